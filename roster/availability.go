package roster

import "fmt"

// KindAvailability is the kind of an Availability.
const KindAvailability Kind = "availability"

// Availability is a period in which an operator can start one shift.
type Availability struct {
	ID       string `json:"id"`
	Operator string `json:"operator"`
	Span
	// Rules holds the ruleset fields that differ for this availability, by their JSON names.
	Rules map[string]int `json:"rules,omitempty"`
}

// Key implements Fact.
func (a Availability) Key() Key { return Key{KindAvailability, a.ID} }

func readAvailability(r *record) Availability {
	a := Availability{ID: r.id("id"), Operator: r.id("operator"), Span: r.span(Ceil, Floor, maxAvailability)}
	value, ok := r.get("rules", optional)
	if !ok {
		return a
	}
	rules := r.child("rules", value)
	a.Rules = readRuleValues(rules, forOneShift)
	rules.finish("availability.rules.")
	least, hasLeast := a.Rules["min_shift_minutes"]
	most, hasMost := a.Rules["max_shift_minutes"]
	if hasLeast && hasMost && least > most {
		rules.fail("min_shift_minutes", "%d is above max_shift_minutes, %d", least, most)
	}
	return a
}

func (a Availability) withinLimits() error {
	for _, field := range ruleFields {
		if err := inRange(field.name, a.Rules[field.name], 0, maxRuleValue); err != nil {
			return fmt.Errorf("rules.%w", err)
		}
	}
	return a.inRange()
}

// RulesOf returns the rules for a shift in this availability. It reports false while the
// operator or the ruleset is unknown: such an availability waits, and holds no shift.
func (p *Problem) RulesOf(a Availability) (Rules, bool) {
	operator, ok := p.Operators[a.Operator]
	if !ok {
		return Rules{}, false
	}
	if ruleset, ok := p.Rulesets[operator.RulesetID()]; ok {
		return ruleset.with(a.Rules, forOneShift), true
	}
	if operator.RulesetID() == DefaultRuleset {
		return DefaultRules().with(a.Rules, forOneShift), true
	}
	return Rules{}, false
}

// RulesFor is RulesOf for an availability of this operator that has no rules of its own.
func (p *Problem) RulesFor(operator string) (Rules, bool) {
	return p.RulesOf(Availability{Operator: operator})
}

// WaitsFor names what an availability needs before it can hold a shift, and is empty where it needs nothing.
func (p *Problem) WaitsFor(a Availability) string {
	operator, known := p.Operators[a.Operator]
	if !known {
		return fmt.Sprintf("operator %q", a.Operator)
	}
	rules, known := p.RulesOf(a)
	if !known {
		return fmt.Sprintf("ruleset %q", operator.RulesetID())
	}
	if conflict := rules.conflict(); conflict != "" {
		return fmt.Sprintf("rules that leave a legal shift (%s)", conflict)
	}
	return ""
}
