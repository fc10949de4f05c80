package simulation

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/roster"
)

// Two of the first 10,000 seeds showed what an outage revision knows under a wrong clock. What a seed
// does changes with the generator, so each one's story is written out here, under the seed's number.

// story is a world with no random faults, in which two operators have a shift each on Tuesday.
type story struct {
	*world
	t              *testing.T
	availabilities [2]roster.Availability
}

func at(hours float64) time.Time {
	return midnight.Time().Add(time.Duration(hours * float64(time.Hour)))
}

func tuesdayFixture(id string, operator int, start roster.Minute) roster.Fixture {
	span := roster.Span{Start: midnight + day + start, End: midnight + day + start + hour}
	return roster.Fixture{ID: id, Group: groups[operator], Span: span, Priority: 90, Parallel: 1}
}

func newStory(t *testing.T, clockError time.Duration) *story {
	rng := rand.New(rand.NewPCG(1, 0))
	s := &story{t: t, world: calmWorld(rng, &script{shape: shape{days: 2, operators: 2, inOrder: true}, rng: rng})}
	s.clockError = clockError
	for i := range s.availabilities {
		id := operatorID(i)
		tuesday := roster.Span{Start: midnight + day + 10*hour, End: midnight + day + 14*hour}
		s.availabilities[i] = roster.Availability{ID: "av-" + groups[i], Operator: id, Span: tuesday}
		skills := map[string]roster.Skill{groups[i]: {Level: 50, Parallel: 1}}
		s.script.upsert(opening, roster.Operator{ID: id, Skills: skills})
		s.script.upsert(opening, s.availabilities[i])
		s.script.upsert(opening, tuesdayFixture("fx-"+groups[i], i, 10*hour))
	}
	return s
}

func (s *story) runUntil(end time.Time) {
	s.t.Helper()
	if err := s.runOwner(&owner{world: s.world, stopAt: end}); err != nil {
		s.t.Fatal(err)
	}
}

// needs runs to the end, and demands that the audit passes, and only thanks to this reading.
func (s *story) needs(reading string) {
	s.t.Helper()
	s.runUntil(at(72))
	if err := s.audit(true); err != nil || s.readingsUsed[reading] == 0 {
		s.t.Errorf("the audit used the readings %v, and gave %v", s.readingsUsed, err)
	}
}

// Under a slow clock a shift is withdrawn and restored, and then a fixture is added. The store is lost. The
// rebuild meets the withdrawal again, in a revision that is dated before the fixture that the roster rests on.
func TestSeed2631ARosteredFactWhoseFirstEventIsDatedLater(t *testing.T) {
	s := newStory(t, -2*time.Hour)
	s.script.remove(at(10), s.availabilities[1])
	s.script.upsert(at(10.1), s.availabilities[1])
	s.script.upsert(at(10.2), tuesdayFixture("late", 0, 12*hour))
	s.unsent = s.script.records
	s.runUntil(at(10.5))
	s.forget(store.Snapshot{})
	s.flaw = noJournal // as with an earlier release's topics, since the journal would say that all this was served
	s.pass(3 * time.Hour)
	s.needs(withFirsts)
}

// Under a fast clock the desk replans at 12:00, and stops. Two availabilities are withdrawn at times before that,
// and one is restored later. The restoring event is read first, so the outage revision never sees that one gone.
func TestSeed6210AnOvertakenEventDatedBeforeTheLastReplan(t *testing.T) {
	s := newStory(t, 2*time.Hour)
	s.script.remove(at(10.2), s.availabilities[0])
	s.script.remove(at(10.3), s.availabilities[1])
	s.script.upsert(at(12.5), s.availabilities[0])
	s.unsent = s.script.records
	s.runUntil(at(10.1))
	s.pass(3 * time.Hour)
	for _, records := range s.input {
		if last := len(records) - 1; last > 0 && records[last].at.Equal(at(12.5)) {
			records[last-1], records[last] = records[last], records[last-1]
		}
	}
	s.needs(withoutStale)
}

func TestATrueClockAllowsOneReadingAndNoSlack(t *testing.T) {
	for seed := uint64(1); seed <= 8; seed++ {
		w := newWorld(seed, intact)
		w.enabled[clockForward] = false
		w.enabled[clockBack] = false
		if err := w.run(); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		for _, k := range w.known {
			if len(k.readings) != 1 {
				t.Errorf("seed %d: a revision has %d readings", seed, len(k.readings))
			}
		}
		for event, s := range w.skews {
			if s != (skew{}) {
				t.Errorf("seed %d: event %s has the slack %+v", seed, event.ID, s)
			}
		}
	}
}
