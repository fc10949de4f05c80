package horizon

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"time"

	"github.com/rosterd/rosterd/internal/desk/journal"
	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/roster"
)

// dated is what is kept about a fact's latest event.
type dated struct {
	Time time.Time     `json:"time"`
	Read roster.Minute `json:"read"`
	// OfferedUntil is the latest end that an availability has had, where it has since been shortened or removed.
	OfferedUntil roster.Minute `json:"offered_until,omitempty"`
	// event is the id of an event that said what was already known, in case an older one is still to be read.
	// It is not stored, since it only names the cause of a change.
	event string
}

// Apply takes in one event, read at now. With OutcomeRejected, the error says why, and nothing has changed.
func (s *State) Apply(event roster.Event, now time.Time) (Outcome, error) {
	now = s.Instant(now)
	s.forget(now)
	digest := latest.DigestOf(event)
	if _, repeated := s.seen[digest]; repeated {
		s.doubtRepeat(event)
		return OutcomeRepeated, nil
	}
	if err := s.admit(event, now); err != nil {
		return OutcomeRejected, err
	}
	s.makeRoomForID()
	stale := latest.Stale(event, s.dates[event.Key].Time)
	return s.take(event, reading{digest: digest, at: roster.Floor(now), stale: stale}, now), nil
}

// reading is how an event that is neither repeated nor rejected was read.
type reading struct {
	digest latest.Digest
	at     roster.Minute
	stale  bool
	// served says that a replan has already taken it into account, as it may have before a rebuild.
	served bool
}

// take decides nothing by the clock or a limit, so that a rebuild can do it again.
func (s *State) take(event roster.Event, how reading, now time.Time) Outcome {
	s.seen[how.digest] = how.at
	s.touch(seenKey(how.digest))
	s.doubtRules(event)

	held, known := s.dates[event.Key]
	before := version{time: held.Time, fact: s.fact(event.Key)}
	if how.stale {
		if until := offeredUntil(held, event.Fact, before.fact); known && until != held.OfferedUntil {
			held.OfferedUntil = until
			s.setDate(event.Key, held)
		}
		if !how.served {
			s.noteStale(event, now)
			s.doubtStale(event, now)
		}
		return OutcomeStale
	}
	unchanged := reflect.DeepEqual(before.fact, event.Fact)
	tied := !unchanged && event.Time.Equal(held.Time)
	s.journal.Winning(journal.Win{Key: event.Key, Time: event.Time, First: !known, Tied: tied})
	date := dated{Time: event.Time, Read: how.at, OfferedUntil: offeredUntil(held, before.fact, event.Fact)}
	if unchanged {
		date.event = event.ID
	}
	s.setDate(event.Key, date)
	if !how.served && s.bearsOnRoster(event, before.fact, unchanged, now) {
		s.note(event, before)
	}
	if unchanged {
		return OutcomeUnchanged
	}
	s.keepLastRules(event)
	s.setFact(event.Key, event.Fact)
	s.noteIfExpired(event)
	s.lastChange = now
	return OutcomeApplied
}

func (s *State) setDate(key roster.Key, date dated) {
	s.dates[key] = date
	s.touch(recordKey{tableFact, key})
}

// offeredUntil is the same in whatever order an availability's versions are read.
func offeredUntil(held dated, loser, winner roster.Fact) roster.Minute {
	lost, _ := loser.(roster.Availability)
	won, _ := winner.(roster.Availability)
	if until := max(held.OfferedUntil, lost.End); until > won.End {
		return until
	}
	return 0
}

var errAdoptedLate = errors.New("a roster can be adopted only before the first shift is published")

func checkDate(event roster.Event, now time.Time) error {
	if latest.TooFarAhead(event.Time, now, journal.MaxAhead) {
		return fmt.Errorf("time: %s is over a day ahead of the clock, %s",
			event.Time.Format(time.RFC3339), now.Format(time.RFC3339))
	}
	return nil
}

func (s *State) admit(event roster.Event, now time.Time) error {
	if err := checkDate(event, now); err != nil {
		return err
	}
	if event.Key.Kind == roster.KindShift && s.progress.Started {
		return errAdoptedLate
	}
	if _, known := s.dates[event.Key]; !known && !s.makeRoomForFact() {
		return fmt.Errorf("the desk already holds its limit of %d facts and removals (horizon.max_facts)",
			s.settings.MaxFacts)
	}
	return nil
}

func (s *State) hasRuleset(id string) bool {
	_, known := s.facts.Rulesets[id]
	return known || id == roster.DefaultRuleset
}

// keepLastRules notes the rules of the operators whom an event is about to leave waiting for a ruleset.
func (s *State) keepLastRules(event roster.Event) {
	keep := func(operator string) {
		if rules, known := s.facts.RulesFor(operator); known {
			s.lastRules[operator] = rules
			s.touch(recordKey{tableLastRules, roster.Key{ID: operator}})
		}
	}
	if operator, ok := event.Fact.(roster.Operator); ok && !s.hasRuleset(operator.RulesetID()) {
		keep(operator.ID)
	}
	if event.Key.Kind == roster.KindRuleset && event.Fact == nil {
		for id, operator := range s.facts.Operators {
			if operator.Ruleset == event.Key.ID {
				keep(id)
			}
		}
	}
}

// fact is nil where there is none with this key.
func (s *State) fact(key roster.Key) roster.Fact {
	if shift, ok := s.adopted[key.ID]; ok && key.Kind == roster.KindShift {
		return shift
	}
	return s.facts.Get(key)
}

// setFact removes the fact where it is given nil.
func (s *State) setFact(key roster.Key, fact roster.Fact) {
	if key.Kind != roster.KindShift {
		replace(s.facts, key, fact)
	} else if shift, ok := fact.(roster.AdoptedShift); ok {
		s.adopted[key.ID] = shift
	} else {
		delete(s.adopted, key.ID)
	}
}

func replace(p *roster.Problem, key roster.Key, fact roster.Fact) {
	if fact == nil {
		p.Remove(key)
	} else {
		p.Put(fact)
	}
}

// spanOf is when a fixture, an availability or an absence is. Other facts have no time.
func spanOf(fact roster.Fact) (roster.Span, bool) {
	switch f := fact.(type) {
	case roster.Fixture:
		return f.Span, true
	case roster.Availability:
		return f.Span, true
	case roster.Absence:
		return f.Span, true
	}
	return roster.Span{}, false
}

// factsFor copies out the facts that bear on a period, and those that the shifts name wherever they now lie.
// Of the kinds that it does not select from, it copies every fact.
func (s *State) factsFor(period roster.Span, shifts map[string]roster.Shift) *roster.Problem {
	others := *s.facts
	others.Availabilities = nil
	others.Fixtures = nil
	others.Pins = nil
	p := others.Clone()

	maps.DeleteFunc(p.Absences, func(_ string, a roster.Absence) bool { return a.End < period.Start })
	// A shift may run on into the next availability, and an adopted one may lie past the period.
	reach := period
	for _, shift := range shifts {
		reach.End = max(reach.End, shift.End)
	}
	for id, a := range s.facts.Availabilities {
		if _, used := shifts[id]; used || a.Start <= reach.End && a.End >= reach.Start {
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
				p.Put(s.facts.Get(roster.Key{Kind: roster.KindFixture, ID: held.ID}))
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
