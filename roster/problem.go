package roster

import (
	"fmt"
	"time"
)

// Problem is a set of facts, each under its id. As JSON it is a problem file, with every list in order of id.
type Problem struct {
	Rulesets       map[string]Ruleset
	Operators      map[string]Operator
	Availabilities map[string]Availability
	Fixtures       map[string]Fixture
	Pins           map[string]Pin
	Absences       map[string]Absence
	Exclusions     map[string]Exclusion
	Locks          map[string]Lock
	// Zone gives days and weeks to the operators who have no time zone of their own. Nil is UTC.
	Zone *time.Location
}

// kinds is the table of the kinds of fact. Events, problem files and the store all go by it.
var kinds = []kindEntry{
	newKind("rulesets", optional, readRuleset, func(p *Problem) *map[string]Ruleset { return &p.Rulesets }),
	newKind("operators", required, readOperator, func(p *Problem) *map[string]Operator { return &p.Operators }),
	newKind("availabilities", required, readAvailability,
		func(p *Problem) *map[string]Availability { return &p.Availabilities }),
	newKind("fixtures", required, readFixture, func(p *Problem) *map[string]Fixture { return &p.Fixtures }),
	newKind("pins", optional, readPin, func(p *Problem) *map[string]Pin { return &p.Pins }),
	newKind("absences", optional, readAbsence, func(p *Problem) *map[string]Absence { return &p.Absences }),
	newKind("exclusions", optional, readExclusion, func(p *Problem) *map[string]Exclusion { return &p.Exclusions }),
	newKind("locks", optional, readLock, func(p *Problem) *map[string]Lock { return &p.Locks }),
	newKind("", optional, readAdoptedShift, nil),
}

// NewProblem returns a problem that holds these facts.
func NewProblem(facts ...Fact) *Problem {
	p := new(Problem).Clone()
	for _, fact := range facts {
		p.Put(fact)
	}
	return p
}

// factsOf is nil for a kind that is no part of a problem.
func (p *Problem) factsOf(kind Kind) factSet {
	entry := entryOf(kind)
	if entry == nil || entry.in == nil {
		return nil
	}
	return entry.in(p)
}

// Get returns the fact with this key, or nil.
func (p *Problem) Get(key Key) Fact {
	if facts := p.factsOf(key.Kind); facts != nil {
		return facts.get(key.ID)
	}
	return nil
}

// Put adds a fact, or replaces the one with its key.
func (p *Problem) Put(fact Fact) {
	if fact == nil {
		return
	}
	if facts := p.factsOf(fact.Key().Kind); facts != nil {
		facts.put(fact)
	}
}

// Remove takes out the fact with this key, if there is one.
func (p *Problem) Remove(key Key) {
	if facts := p.factsOf(key.Kind); facts != nil {
		facts.remove(key.ID)
	}
}

// Clone returns a problem whose facts can be put and removed without touching p.
func (p *Problem) Clone() *Problem {
	clone := *p
	for _, entry := range problemKinds() {
		entry.in(&clone).unshare()
	}
	return &clone
}

// Facts lists the facts in the order of Kinds, and those of one kind in order of id.
func (p *Problem) Facts() []Fact {
	facts := make([]Fact, 0, p.Len())
	for _, entry := range problemKinds() {
		facts = append(facts, entry.in(p).sorted()...)
	}
	return facts
}

// Len is how many facts p holds.
func (p *Problem) Len() int {
	count := 0
	for _, entry := range problemKinds() {
		count += entry.in(p).len()
	}
	return count
}

// Validate names a fact whose numbers are outside what can be planned with. Decoded facts always
// pass, so it is for problems that are built in Go. Of several such facts it names the first by kind and id.
func (p *Problem) Validate() error {
	for _, entry := range problemKinds() {
		var firstID string
		var first error
		entry.in(p).each(func(id string, fact Fact) {
			err := validate(id, fact)
			if err != nil && (first == nil || id < firstID) {
				firstID = id
				first = err
			}
		})
		if first != nil {
			return fmt.Errorf("%s %q: %w", entry.kind, firstID, first)
		}
	}
	return nil
}

func validate(id string, fact Fact) error {
	if fact.Key().ID != id {
		return fmt.Errorf("id: it is %q, which is not its key in the map", fact.Key().ID)
	}
	if limited, ok := fact.(interface{ withinLimits() error }); ok {
		return limited.withinLimits()
	}
	return nil
}
