package horizon

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// maxAhead is how far ahead of the clock an event may be dated. A later one would outrank every correction.
const maxAhead = 24 * time.Hour

// dated is what is kept about a fact's latest event.
type dated struct {
	Time time.Time     `json:"time"`
	Read roster.Minute `json:"read"`
}

// eventDigest stands for an event's source and id, in a fixed size.
type eventDigest [16]byte

func digestOf(event roster.Event) eventDigest {
	sum := sha256.Sum256([]byte(strconv.Itoa(len(event.Source)) + ":" + event.Source + event.ID))
	return eventDigest(sum[:16])
}

// Apply takes in one event, read at now. With OutcomeRejected, the error says why, and nothing has changed.
func (s *State) Apply(event roster.Event, now time.Time) (Outcome, error) {
	now = s.Instant(now)
	s.forget(now)
	digest := digestOf(event)
	if _, repeated := s.seen[digest]; repeated {
		return OutcomeRepeated, nil
	}
	if err := s.admit(event, now); err != nil {
		return OutcomeRejected, err
	}
	s.remember(digest, now)

	old := s.fact(event.Key)
	if event.Time.Before(s.dates[event.Key].Time) {
		s.noteStale(event, now)
		return OutcomeStale, nil
	}
	previous := s.dates[event.Key].Time
	s.dates[event.Key] = dated{Time: event.Time, Read: roster.Floor(now)}
	s.touch(recordKey{tableFact, event.Key})
	unchanged := reflect.DeepEqual(old, event.Fact)
	if s.isNews(event, old, unchanged, now) {
		s.note(event, version{time: previous, fact: old})
	}
	if unchanged {
		return OutcomeUnchanged, nil
	}
	s.setFact(event.Key, event.Fact)
	s.lastChange = now
	return OutcomeApplied, nil
}

func (s *State) admit(event roster.Event, now time.Time) error {
	if event.Time.Sub(now) > maxAhead {
		return fmt.Errorf("time: %s is over a day ahead of the clock, %s", event.Time.Format(time.RFC3339), now.Format(time.RFC3339))
	}
	if event.Key.Kind == roster.KindShift && s.progress.Started {
		return errors.New("a roster can be adopted only before the first shift is published")
	}
	if _, known := s.dates[event.Key]; !known && len(s.dates) >= s.settings.MaxFacts {
		return fmt.Errorf("the desk already holds its limit of %d facts and removals (horizon.max_facts)", s.settings.MaxFacts)
	}
	return nil
}

// fact is nil where there is none with this key.
func (s *State) fact(key roster.Key) roster.Fact {
	switch key.Kind {
	case roster.KindRuleset:
		return lookUp(s.facts.Rulesets, key.ID)
	case roster.KindOperator:
		return lookUp(s.facts.Operators, key.ID)
	case roster.KindAvailability:
		return lookUp(s.facts.Availabilities, key.ID)
	case roster.KindFixture:
		return lookUp(s.facts.Fixtures, key.ID)
	case roster.KindPin:
		return lookUp(s.facts.Pins, key.ID)
	}
	return lookUp(s.adopted, key.ID)
}

func lookUp[F roster.Fact](facts map[string]F, id string) roster.Fact {
	if fact, ok := facts[id]; ok {
		return fact
	}
	return nil
}

// setFact removes the fact where it is given nil.
func (s *State) setFact(key roster.Key, fact roster.Fact) {
	if shift, ok := fact.(roster.AdoptedShift); ok {
		s.adopted[key.ID] = shift
	} else if key.Kind == roster.KindShift {
		delete(s.adopted, key.ID)
	} else {
		replace(s.facts, key, fact)
	}
}

func replace(p *roster.Problem, key roster.Key, fact roster.Fact) {
	if fact == nil {
		p.Remove(key)
	} else {
		p.Put(fact)
	}
}

// spanOf is when a fixture or availability is. Other facts have no time.
func spanOf(fact roster.Fact) (roster.Span, bool) {
	switch f := fact.(type) {
	case roster.Fixture:
		return f.Span, true
	case roster.Availability:
		return f.Span, true
	}
	return roster.Span{}, false
}

// factsFor copies out the facts that bear on a period, and those that the shifts name wherever they now lie.
func (s *State) factsFor(period roster.Span, shifts map[string]roster.Shift) *roster.Problem {
	p := roster.NewProblem()
	for _, ruleset := range s.facts.Rulesets {
		p.Rulesets[ruleset.ID] = ruleset
	}
	for _, operator := range s.facts.Operators {
		p.Operators[operator.ID] = operator
	}
	for id, a := range s.facts.Availabilities {
		if _, used := shifts[id]; used || a.Overlaps(period) {
			p.Availabilities[id] = a
		}
	}
	p.Fixtures = make(map[string]roster.Fixture, s.lastFixtures)
	for id, f := range s.facts.Fixtures {
		if f.Overlaps(period) {
			p.Fixtures[id] = f
		}
	}
	s.lastFixtures = len(p.Fixtures)
	for _, shift := range shifts {
		for _, held := range shift.Fixtures {
			if _, have := p.Fixtures[held.ID]; !have {
				p.Put(lookUp(s.facts.Fixtures, held.ID))
			}
		}
	}
	for id, pin := range s.facts.Pins {
		if _, near := p.Fixtures[id]; near {
			p.Pins[id] = pin
		}
	}
	return p
}
