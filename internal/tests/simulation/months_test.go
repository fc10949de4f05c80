package simulation

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/roster"
)

const oneDay = 24 * time.Hour

// months is over twice the default horizon.memory.
var months = shape{days: 70, operators: 3, fixturesPerDay: 3, weekly: true}

// newMonths writes generated months in which each day is announced about a week ahead, and in which much happens whose
// outcome depends on when it is read, or in what order.
func newMonths(rng *rand.Rand) *script {
	s := &script{shape: months, rng: rng, announced: opening}
	s.rules()
	for number := range s.operators {
		s.upsert(opening, s.newOperator(number))
	}
	s.longAvailabilities()
	if rng.IntN(3) > 0 {
		s.adoption()
	}
	for d := range s.days {
		s.announced = opening.Add(time.Duration(max(0, d-6)) * oneDay)
		for number := range s.operators {
			s.availability(s.newAvailability(number, d))
		}
		for number := range s.fixturesPerDay {
			s.fixture(s.newFixture(d*s.fixturesPerDay+number, d))
		}
		s.oddity(d)
	}
	wrongStamps := rng.IntN(2) == 0
	for i := range s.records {
		if wrongStamps && rng.IntN(3) == 0 {
			s.records[i].stampError = s.upTo(80*oneDay) - 40*oneDay
		}
	}
	slices.SortStableFunc(s.records, func(a, b produced) int { return a.at.Compare(b.at) })
	return s
}

// longAvailabilities gives two people of their own 60 days each, and work all along. One withdraws theirs after the
// shift, and offers it again once that removal is older than any memory.
func (s *script) longAvailabilities() {
	for i, group := range []string{"chess", "bowls"} {
		long := roster.Availability{
			ID: "long-" + group, Operator: group, Span: roster.Span{Start: midnight, End: midnight + 60*day},
		}
		s.upsert(opening, roster.Operator{ID: group, Skills: map[string]roster.Skill{group: {Level: 50, Parallel: 1}}})
		s.upsert(opening, long)
		for d := 1; d < 60; d += 3 {
			f := s.newFixture(1000*(i+1)+d, d)
			f.Group = group
			f.Mandatory = false
			s.upsert(opening.Add(time.Duration(max(0, d-6))*oneDay), f)
		}
		if i == 1 {
			s.remove(opening.Add(12*oneDay), long)
			s.upsert(opening.Add(50*oneDay), long)
		}
	}
}

// adoption has a shift that is over, and so is never published, for each operator. One more is still to come.
func (s *script) adoption() {
	adopt := func(id, operator string, start roster.Minute) {
		shift := roster.Shift{ID: id, Operator: operator, Span: roster.Span{Start: start, End: start + 4*hour}}
		s.upsert(opening, roster.AdoptedShift{Shift: shift, Plan: "old", PlanShifts: s.operators + 1})
	}
	for number := range s.operators {
		adopt(fmt.Sprint("worked-", number), operatorID(number), midnight-hour)
	}
	adopt("long-chess", "chess", midnight+10*hour)
}

// sendAt produces an event at another time than its own.
func (s *script) sendAt(at time.Time, event roster.Event) {
	event.Source = "/script"
	if event.ID == "" {
		event.ID = fmt.Sprint("e", len(s.records))
	}
	s.records = append(s.records, produced{at: at, value: must(ingest.Encode(event)), event: &event})
}

// oddity adds to a day one thing that a rebuild could get wrong.
func (s *script) oddity(d int) {
	at := opening.Add(time.Duration(d)*oneDay + s.upTo(oneDay))
	muchLater := at.Add(4*oneDay + s.upTo(32*oneDay))
	soon := s.newFixture(5000+d, d+2+s.rng.IntN(8))
	farOff := s.newFixture(6000+d, d+38)
	upsert := func(dated time.Time, fact roster.Fact) roster.Event {
		return roster.Event{Time: dated, Key: fact.Key(), Fact: fact}
	}
	switch s.rng.IntN(11) {
	case 0: // dated about a day ahead, so that an outage can decide whether it is rejected
		s.sendAt(at, upsert(at.Add(22*time.Hour+s.upTo(6*time.Hour)), soon))
	case 1: // a sick call that is dated days ahead
		s.sendAt(at, roster.Event{Time: at.Add(oneDay + s.upTo(3*oneDay)), Key: s.newAvailability(0, d+6).Key()})
	case 2:
		s.records = append(s.records, produced{at: at, value: fmt.Appendf(nil, `{"bad": %d}`, d)})
	case 3: // versions of one time, which their partitions put in any order
		for range 3 {
			soon.Priority++
			s.sendAt(at, upsert(at, soon))
		}
	case 4: // an id that is used again, at once and much later
		for _, when := range []time.Time{at, at, muchLater} {
			farOff.Priority++
			event := upsert(when, farOff)
			event.ID = fmt.Sprint("used-again-", d)
			s.sendAt(when, event)
		}
	case 5: // stale, unless the removal has been forgotten
		s.remove(at, farOff)
		s.sendAt(muchLater, upsert(at.Add(-time.Hour), farOff))
	case 6: // orders that may be forgotten before their fixture comes
		s.upsert(at, roster.Pin{ID: farOff.ID, Operator: s.anyOperator()})
		s.upsert(at, roster.Exclusion{ID: "not-" + farOff.ID, Fixture: farOff.ID, Operator: s.anyOperator()})
		s.upsert(muchLater, farOff)
	case 7: // an archive of fixtures that are long over
		for number := range 40 {
			s.upsert(at, s.newFixture(10_000+100*d+number, d-40))
		}
	case 8: // an operator who waits for a ruleset
		operator := s.newOperator(s.rng.IntN(s.operators))
		operator.Ruleset = fmt.Sprint("rules-", d)
		s.upsert(at, operator)
		s.upsert(at.Add(s.upTo(3*oneDay)), roster.Ruleset{ID: operator.Ruleset, Rules: s.ruleset.Rules})
	case 9: // too late to adopt
		shift := roster.Shift{ID: "late", Operator: s.anyOperator(), Span: soon.Span}
		s.upsert(at.Add(3*oneDay), roster.AdoptedShift{Shift: shift, Plan: "late", PlanShifts: 1})
	case 10: // an availability that passes to another operator, and back
		a := s.newAvailability(0, d+2)
		for _, operator := range []int{1, 0} {
			a.Operator = operatorID(operator)
			s.upsert(at, a)
			at = s.soonAfter(at)
		}
	}
}
