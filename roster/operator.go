package roster

import (
	"cmp"
	"fmt"

	"github.com/tidwall/gjson"
)

// KindOperator is the kind of an Operator.
const KindOperator Kind = "operator"

// Operator is a person who watches fixtures. An empty Ruleset means DefaultRuleset.
type Operator struct {
	ID       string           `json:"id"`
	Skills   map[string]Skill `json:"skills"`
	Ruleset  string           `json:"ruleset,omitempty"`
	Name     string           `json:"name,omitempty"`
	Timezone string           `json:"timezone,omitempty"`
	// Contact is for the planner's eyes. It goes into no message and no feed.
	Contact string `json:"contact,omitempty"`
}

// Skill is how well an operator knows one group, and how many of its fixtures they can watch at once.
type Skill struct {
	Level    int `json:"level"`
	Parallel int `json:"parallel,omitempty"`
}

// Key implements Fact.
func (o Operator) Key() Key { return Key{KindOperator, o.ID} }

// RulesetID is the id of the ruleset that the operator works under.
func (o Operator) RulesetID() string { return cmp.Or(o.Ruleset, DefaultRuleset) }

// Bandwidth is a share of an operator's attention, in parts of FullBandwidth.
type Bandwidth int32

// FullBandwidth is all of an operator's attention. Every number from 1 to 12 divides it, so sums are exact.
const FullBandwidth Bandwidth = 27720

// Bandwidth is what watching f takes from an operator with this skill in its group.
func (s Skill) Bandwidth(f Fixture) Bandwidth {
	return FullBandwidth / Bandwidth(max(1, min(f.Parallel, s.Parallel)))
}

// Penalty is how far this skill falls short of the level that f wants.
func (s Skill) Penalty(f Fixture) int { return max(0, f.Skill-s.Level) }

func readOperator(r *record) Operator {
	o := Operator{
		ID:       r.id("id"),
		Skills:   readSkills(r),
		Ruleset:  r.text("ruleset", optional, maxIDBytes),
		Name:     r.text("name", optional, maxNameBytes),
		Timezone: r.text("timezone", optional, maxIDBytes),
		Contact:  r.text("contact", optional, maxNameBytes),
	}
	if _, err := loadZone(o.Timezone); err != nil {
		r.fail("timezone", "%v", err)
	}
	return o
}

func readSkills(r *record) map[string]Skill {
	value, ok := r.get("skills", required)
	if !ok {
		return nil
	}
	groups := r.child("skills", value)
	skills := make(map[string]Skill, len(groups.fields))
	for _, f := range groups.fields {
		name := gjson.Result{Type: gjson.String, Str: f.name}
		group := r.asText("skills: a group's name", name, required, maxIDBytes)
		if _, twice := skills[group]; twice {
			groups.fail(group, "given twice")
		}
		skill := groups.child(group, f.value)
		skills[group] = Skill{
			Level:    skill.number("level", required, 0, maxLevel),
			Parallel: skill.number("parallel", optional, 1, maxParallel),
		}
		skill.finish("operator.skills.*.")
	}
	return skills
}

func (o Operator) withinLimits() error {
	for _, group := range sortedIDs(o.Skills) {
		skill := o.Skills[group]
		err := cmp.Or(inRange("level", skill.Level, 0, maxLevel), inRange("parallel", skill.Parallel, 0, maxParallel))
		if err != nil {
			return fmt.Errorf("skills.%s.%w", group, err)
		}
	}
	return nil
}
