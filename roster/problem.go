package roster

import (
	"encoding/json"
	"maps"
	"slices"
)

// Problem is a set of facts, each under its id. As JSON it is a problem file, with every list in order of id.
type Problem struct {
	Rulesets       map[string]Ruleset
	Operators      map[string]Operator
	Availabilities map[string]Availability
	Fixtures       map[string]Fixture
	Pins           map[string]Pin
}

// NewProblem returns a problem that holds these facts.
func NewProblem(facts ...Fact) *Problem {
	p := &Problem{
		Rulesets:       map[string]Ruleset{},
		Operators:      map[string]Operator{},
		Availabilities: map[string]Availability{},
		Fixtures:       map[string]Fixture{},
		Pins:           map[string]Pin{},
	}
	for _, fact := range facts {
		p.Put(fact)
	}
	return p
}

// Put adds a fact, or replaces the one with its key.
func (p *Problem) Put(fact Fact) {
	switch f := fact.(type) {
	case Ruleset:
		p.Rulesets[f.ID] = f
	case Operator:
		p.Operators[f.ID] = f
	case Availability:
		p.Availabilities[f.ID] = f
	case Fixture:
		p.Fixtures[f.ID] = f
	case Pin:
		p.Pins[f.ID] = f
	}
}

// Remove takes out the fact with this key, if there is one.
func (p *Problem) Remove(key Key) {
	switch key.Kind {
	case KindRuleset:
		delete(p.Rulesets, key.ID)
	case KindOperator:
		delete(p.Operators, key.ID)
	case KindAvailability:
		delete(p.Availabilities, key.ID)
	case KindFixture:
		delete(p.Fixtures, key.ID)
	case KindPin:
		delete(p.Pins, key.ID)
	}
}

// Clone returns a problem whose facts can be put and removed without touching p.
func (p *Problem) Clone() *Problem {
	return &Problem{
		Rulesets:       maps.Clone(p.Rulesets),
		Operators:      maps.Clone(p.Operators),
		Availabilities: maps.Clone(p.Availabilities),
		Fixtures:       maps.Clone(p.Fixtures),
		Pins:           maps.Clone(p.Pins),
	}
}

// Facts lists the rulesets, operators, availabilities, fixtures and pins, each in order of id.
func (p *Problem) Facts() []Fact {
	return slices.Concat(asFacts(p.Rulesets), asFacts(p.Operators), asFacts(p.Availabilities), asFacts(p.Fixtures), asFacts(p.Pins))
}

// RulesOf returns the rules for a shift in this availability. It reports false while the
// operator or the ruleset is unknown: such an availability waits, and holds no shift.
func (p *Problem) RulesOf(a Availability) (Rules, bool) {
	operator, ok := p.Operators[a.Operator]
	if !ok {
		return Rules{}, false
	}
	if ruleset, ok := p.Rulesets[operator.RulesetID()]; ok {
		return ruleset.with(a.Rules), true
	}
	if operator.RulesetID() == DefaultRuleset {
		return DefaultRules().with(a.Rules), true
	}
	return Rules{}, false
}

// MarshalJSON writes a problem file.
func (p *Problem) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Rulesets       []Fact `json:"rulesets,omitempty"`
		Operators      []Fact `json:"operators"`
		Availabilities []Fact `json:"availabilities"`
		Fixtures       []Fact `json:"fixtures"`
		Pins           []Fact `json:"pins,omitempty"`
	}{asFacts(p.Rulesets), asFacts(p.Operators), asFacts(p.Availabilities), asFacts(p.Fixtures), asFacts(p.Pins)})
}

// UnmarshalJSON reads what MarshalJSON wrote. Unlike DecodeProblem, it lets availabilities wait.
func (p *Problem) UnmarshalJSON(data []byte) error {
	decoded, _, err := decodeFacts(data)
	if err == nil {
		*p = *decoded
	}
	return err
}

func asFacts[F Fact](byID map[string]F) []Fact {
	facts := make([]Fact, 0, len(byID))
	for _, id := range slices.Sorted(maps.Keys(byID)) {
		facts = append(facts, byID[id])
	}
	return facts
}
