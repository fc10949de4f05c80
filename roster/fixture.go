package roster

import "cmp"

// KindFixture is the kind of a Fixture.
const KindFixture Kind = "fixture"

// Fixture is a match to be watched: the paper's task.
type Fixture struct {
	ID    string `json:"id"`
	Group string `json:"group"`
	Span
	Priority  int    `json:"priority"`
	Skill     int    `json:"skill,omitempty"`
	Parallel  int    `json:"parallel,omitempty"`
	Mandatory bool   `json:"mandatory,omitempty"`
	Follows   string `json:"follows,omitempty"`
	Name      string `json:"name,omitempty"`
}

// Key implements Fact.
func (f Fixture) Key() Key { return Key{KindFixture, f.ID} }

func readFixture(r *record) Fixture {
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

func (f Fixture) withinLimits() error {
	return cmp.Or(
		f.inRange(),
		inRange("priority", f.Priority, 0, maxPriority),
		inRange("skill", f.Skill, 0, maxLevel),
		inRange("parallel", f.Parallel, 0, maxParallel),
	)
}
