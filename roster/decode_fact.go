package roster

import (
	"fmt"
	"time"
	_ "time/tzdata" // a zone is valid or not whatever the machine has installed

	"github.com/tidwall/gjson"
)

// DecodeFact reads and validates one fact. An error names the field. The second
// result names the fields that were ignored as unknown, such as "fixture.venue".
func DecodeFact(kind Kind, data []byte) (Fact, []string, error) {
	value, err := parseJSON(data)
	if err != nil {
		return nil, nil, err
	}
	var found findings
	fact := readFact(kind, value, &found)
	if found.err != nil {
		return nil, nil, found.err
	}
	return fact, found.unknown, nil
}

// DecodeRemoval reads the data of a removal, {"id": ...}. Other fields are ignored, so it may be the whole fact.
func DecodeRemoval(kind Kind, data []byte) (Key, error) {
	value, err := parseJSON(data)
	if err != nil {
		return Key{}, err
	}
	r := newRecord(value, "", &findings{})
	id := r.id("id")
	return Key{kind, id}, r.err
}

func readFact(kind Kind, value gjson.Result, found *findings) Fact {
	r := newRecord(value, "", found)
	defer r.finish(string(kind) + ".")
	switch kind {
	case KindRuleset:
		return r.ruleset()
	case KindOperator:
		return r.operator()
	case KindAvailability:
		return r.availability()
	case KindFixture:
		return r.fixture()
	case KindPin:
		return Pin{ID: r.id("id"), Operator: r.id("operator")}
	case KindShift:
		return AdoptedShift{Shift: r.shift(), Plan: r.id("plan"), PlanShifts: r.number("plan_shifts", required, 1, maxRuleValue)}
	}
	found.err = fmt.Errorf("%q is no kind of fact", kind)
	return nil
}

func (r *record) id(name string) string { return r.text(name, required, maxIDBytes) }

func (r *record) fixture() Fixture {
	f := Fixture{
		ID:        r.id("id"),
		Group:     r.id("group"),
		Span:      r.span(Floor, Ceil, maxFixture),
		Priority:  r.number("priority", required, 0, maxPriority),
		Skill:     r.number("skill", optional, 0, maxLevel),
		Parallel:  r.number("parallel", optional, 1, maxParallel),
		Mandatory: r.flag("mandatory"),
		Follows:   r.text("follows", optional, maxIDBytes),
		Name:      r.text("name", optional, maxNameBytes),
	}
	if f.Follows == f.ID {
		r.fail("follows", "a fixture cannot follow itself")
	}
	return f
}

func (r *record) operator() Operator {
	o := Operator{
		ID:       r.id("id"),
		Skills:   r.skills(),
		Ruleset:  r.text("ruleset", optional, maxIDBytes),
		Name:     r.text("name", optional, maxNameBytes),
		Timezone: r.text("timezone", optional, maxIDBytes),
	}
	if _, err := time.LoadLocation(o.Timezone); err != nil || o.Timezone == "Local" {
		r.fail("timezone", "%q is not a time zone such as Europe/Vienna", o.Timezone)
	}
	return o
}

func (r *record) skills() map[string]Skill {
	value, ok := r.get("skills", required)
	if !ok {
		return nil
	}
	groups := r.child("skills", value)
	skills := make(map[string]Skill, len(groups.fields))
	for _, f := range groups.fields {
		group := r.asText("skills: a group's name", gjson.Result{Type: gjson.String, Str: f.name}, required, maxIDBytes)
		if _, twice := skills[group]; twice {
			groups.fail(group, "given twice")
		}
		skill := groups.child(group, f.value)
		skills[group] = Skill{Level: skill.number("level", required, 0, maxLevel), Parallel: skill.number("parallel", optional, 1, maxParallel)}
		skill.finish("operator.skills.*.")
	}
	return skills
}

func (r *record) availability() Availability {
	a := Availability{ID: r.id("id"), Operator: r.id("operator"), Span: r.span(Ceil, Floor, maxAvailability)}
	if value, ok := r.get("rules", optional); ok {
		rules := r.child("rules", value)
		a.Rules = rules.ruleValues()
		rules.finish("availability.rules.")
		least, hasLeast := a.Rules["min_shift_minutes"]
		if most, hasMost := a.Rules["max_shift_minutes"]; hasLeast && hasMost {
			rules.checkShiftLengths(Minutes(least), Minutes(most))
		}
	}
	return a
}

func (r *record) ruleset() Ruleset {
	ruleset := Ruleset{ID: r.id("id"), Rules: DefaultRules().with(r.ruleValues())}
	r.checkShiftLengths(ruleset.MinShift, ruleset.MaxShift)
	return ruleset
}

func (r *record) checkShiftLengths(least, most Minutes) {
	if least > most {
		r.fail("min_shift_minutes", "%d is above max_shift_minutes, %d", least, most)
	}
}

// ruleValues is nil where no rule is given, so that equal facts compare equal.
func (r *record) ruleValues() map[string]int {
	var values map[string]int
	for _, rule := range ruleFields {
		if value, ok := r.whole(rule.name, optional, rule.least, maxRuleValue); ok {
			if values == nil {
				values = map[string]int{}
			}
			values[rule.name] = value
		}
	}
	return values
}
