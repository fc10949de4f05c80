package replay

import (
	"reflect"
	"time"

	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/roster"
)

// finalFacts is how a log leaves each fact.
type finalFacts struct {
	judge latest.Judge
	facts map[roster.Key]lastWord
}

type lastWord struct {
	// fact is the last upsert, also after a removal.
	fact    roster.Fact
	removed bool
	// changed is the time of the latest event to alter the fact.
	changed time.Time
}

func newFinalFacts() *finalFacts {
	return &finalFacts{facts: map[roster.Key]lastWord{}}
}

func (f *finalFacts) apply(event roster.Event) {
	if !f.judge.Wins(event) {
		return
	}
	last := f.facts[event.Key]
	next := lastWord{fact: event.Fact, removed: event.Fact == nil, changed: last.changed}
	if next.removed {
		next.fact = last.fact
	}
	if next.removed != last.removed || !reflect.DeepEqual(next.fact, last.fact) {
		next.changed = event.Time
	}
	f.facts[event.Key] = next
}

// problem holds the facts that stand.
func (f *finalFacts) problem(zone *time.Location) *roster.Problem {
	problem := roster.NewProblem()
	problem.Zone = zone
	for _, last := range f.facts {
		if !last.removed {
			problem.Put(last.fact)
		}
	}
	return problem
}

// changedAfter gives a fact that was altered or removed after an instant, and false for any other.
func (f *finalFacts) changedAfter(kind roster.Kind, id string, instant roster.Minute) (roster.Fact, bool) {
	last := f.facts[roster.Key{Kind: kind, ID: id}]
	return last.fact, last.fact != nil && last.changed.After(instant.Time())
}
