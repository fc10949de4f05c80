package roster

// Kind is a kind of fact, as it is spelled in an event's type.
type Kind string

// The kinds of fact.
const (
	KindRuleset      Kind = "ruleset"
	KindOperator     Kind = "operator"
	KindAvailability Kind = "availability"
	KindFixture      Kind = "fixture"
	KindPin          Kind = "pin"
	// KindShift is a shift of the roster that a team had before it went live. It is no part of a Problem.
	KindShift Kind = "shift"
)

// Key names one fact.
type Key struct {
	Kind Kind   `json:"kind"`
	ID   string `json:"id"`
}

// Fact is a Ruleset, Operator, Availability, Fixture, Pin or AdoptedShift, by value.
// Facts are never changed in place, so the maps inside them may be shared.
type Fact interface {
	Key() Key
}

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

// Skill is how well an operator knows one group, and how many of its fixtures they can watch at once.
type Skill struct {
	Level    int `json:"level"`
	Parallel int `json:"parallel,omitempty"`
}

// Operator is a person who watches fixtures. An empty Ruleset means DefaultRuleset.
type Operator struct {
	ID       string           `json:"id"`
	Skills   map[string]Skill `json:"skills"`
	Ruleset  string           `json:"ruleset,omitempty"`
	Name     string           `json:"name,omitempty"`
	Timezone string           `json:"timezone,omitempty"`
}

// Availability is a period in which an operator can work one shift.
type Availability struct {
	ID       string `json:"id"`
	Operator string `json:"operator"`
	Span
	// Rules holds the ruleset fields that differ for this availability, by their JSON names.
	Rules map[string]int `json:"rules,omitempty"`
}

// Ruleset is a named set of working-time rules.
type Ruleset struct {
	ID string `json:"id"`
	Rules
}

// Pin gives the fixture with this ID to one operator.
type Pin struct {
	ID       string `json:"id"`
	Operator string `json:"operator"`
}

// AdoptedShift is one shift of an existing roster. Where its ID names no availability,
// it takes the operator's availability that it overlaps most.
type AdoptedShift struct {
	Shift
	// Plan names the roster that it is part of, and PlanShifts says how many shifts make that whole.
	Plan       string `json:"plan"`
	PlanShifts int    `json:"plan_shifts"`
}

// Key implements Fact.
func (f Fixture) Key() Key { return Key{KindFixture, f.ID} }

// Key implements Fact.
func (o Operator) Key() Key { return Key{KindOperator, o.ID} }

// Key implements Fact.
func (a Availability) Key() Key { return Key{KindAvailability, a.ID} }

// Key implements Fact.
func (r Ruleset) Key() Key { return Key{KindRuleset, r.ID} }

// Key implements Fact.
func (p Pin) Key() Key { return Key{KindPin, p.ID} }

// Key implements Fact.
func (s AdoptedShift) Key() Key { return Key{KindShift, s.ID} }

// RulesetID is the id of the ruleset that the operator works under.
func (o Operator) RulesetID() string {
	if o.Ruleset == "" {
		return DefaultRuleset
	}
	return o.Ruleset
}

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
