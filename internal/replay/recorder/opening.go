package recorder

import (
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/roster"
)

// openingFacts gathers the facts that stood at the start of a range. Without them a log would lack its operators.
type openingFacts struct {
	start   time.Time
	facts   *roster.Problem
	winners map[roster.Key]roster.Event
	judge   latest.Judge
	// over names the fixtures that start before the range.
	over map[string]bool
}

func newOpeningFacts(start time.Time) *openingFacts {
	return &openingFacts{
		start: start, facts: roster.NewProblem(), winners: map[roster.Key]roster.Event{}, over: map[string]bool{},
	}
}

func (s *openingFacts) apply(line []byte) {
	event, _, err := ingest.Decode(ingest.Record{Value: line})
	if err != nil || !s.judge.Wins(event) {
		return
	}
	if fixture, ok := event.Fact.(roster.Fixture); ok {
		s.over[fixture.ID] = !s.matters(fixture)
	}
	if s.matters(event.Fact) {
		s.facts.Put(event.Fact)
		s.winners[event.Key] = event
	} else {
		s.facts.Remove(event.Key)
		delete(s.winners, event.Key)
	}
}

func (s *openingFacts) matters(fact roster.Fact) bool {
	switch f := fact.(type) {
	case nil, roster.AdoptedShift:
		return false
	case roster.Fixture:
		return !f.Start.Time().Before(s.start)
	case roster.Availability:
		return f.End.Time().After(s.start)
	case roster.Absence:
		return f.End.Time().After(s.start)
	}
	return true
}

// namesThePast reports whether a fact is about a fixture or a shift that the log leaves out.
func (s *openingFacts) namesThePast(fact roster.Fact) bool {
	var named roster.Key
	switch f := fact.(type) {
	case roster.Pin:
		named = roster.Key{Kind: roster.KindFixture, ID: f.ID}
	case roster.Lock:
		named = roster.Key{Kind: roster.KindAvailability, ID: f.ID}
	case roster.Exclusion:
		// It outlasts its fixture's removal, since an import may bring that back.
		return s.over[f.Fixture]
	default:
		return false
	}
	return s.facts.Get(named) == nil
}

// events gives the latest event of each fact, dated at the start so that a replay's clock begins there.
func (s *openingFacts) events() []roster.Event {
	var events []roster.Event
	for _, fact := range s.facts.Facts() {
		if s.namesThePast(fact) {
			continue
		}
		event := s.winners[fact.Key()]
		event.Time = s.start
		events = append(events, event)
	}
	return events
}
