package simulation

import (
	"time"

	"github.com/rosterd/rosterd/roster"
)

// availability announces one, and then whatever happens to it.
func (s *script) availability(a roster.Availability) {
	s.upsert(s.announced, a)
	at := s.before(a.End)
	absence := roster.Absence{ID: "off-" + a.ID, Operator: a.Operator, Span: a.Span}
	switch s.rng.IntN(16) {
	case 0, 1: // withdrawn
		s.remove(at, a)
	case 2: // leaving early
		a.End -= s.minutes(4 * hour)
		s.upsert(at, a)
	case 3: // withdrawn by mistake
		s.remove(at, a)
		s.upsert(s.soonAfter(at), a)
	case 4: // sick
		s.upsert(at, absence)
	case 5: // sick by mistake
		s.upsert(at, absence)
		s.remove(s.soonAfter(at), absence)
	case 6: // away for a while
		absence.Start += s.minutes(5 * hour)
		absence.End = absence.Start + 10 + s.minutes(2*hour)
		s.upsert(s.before(absence.End), absence)
	case 7: // late, and saying so at about the time
		absence.End = a.Start + 10 + s.minutes(2*hour)
		s.upsert(absence.End.Time().Add(-s.upTo(90*time.Minute)), absence)
	case 8: // sent again under another id, as an import may
		s.remove(at, a)
		again := a
		again.ID += "-again"
		s.upsert(at, again)
	case 9:
		s.upsertAndTakeBack(s.before(a.Start), roster.Lock{ID: a.ID})
	}
}

// fixture announces one, mostly in good time, and then whatever happens to it.
func (s *script) fixture(f roster.Fixture) {
	at := s.before(f.End)
	fate := s.rng.IntN(24)
	if s.payOnly && fate < 8 {
		fate += 8
	}
	if fate > 0 {
		s.upsert(s.announced, f)
	}
	switch fate {
	case 0: // announced late
		s.upsert(at, f)
	case 1, 2, 3: // moved
		by := []roster.Minute{-30, 20, 55, 150, day}[s.rng.IntN(5)]
		s.upsert(at, delayed(f, by))
	case 4: // delayed at about its start
		s.upsert(f.Start.Time().Add(5*time.Minute-s.upTo(30*time.Minute)), delayed(f, 5+s.minutes(hour)))
	case 5, 6:
		s.upsertAndTakeBack(at, roster.Pin{ID: f.ID, Operator: s.anyOperator()})
	case 7:
		s.upsertAndTakeBack(at, roster.Exclusion{ID: "not-" + f.ID, Fixture: f.ID, Operator: s.anyOperator()})
	case 8: // cancelled
		s.remove(at, f)
	case 9: // called off
		s.upsertAndTakeBack(at, roster.Exclusion{ID: "off-" + f.ID, Fixture: f.ID, Start: f.Start})
	case 10, 11, 12: // running on, which is said a little before or after its end
		said := f.End.Time().Add(20*time.Minute - s.upTo(40*time.Minute))
		f.End += 5 + s.minutes(45)
		s.upsert(said, f)
	}
}

func delayed(f roster.Fixture, by roster.Minute) roster.Fixture {
	f.Span = roster.Span{Start: f.Start + by, End: f.End + by}
	return f
}

// upsertAndTakeBack sends a planner's order, which one time in three was a mistake.
func (s *script) upsertAndTakeBack(at time.Time, fact roster.Fact) {
	s.upsert(at, fact)
	if s.rng.IntN(3) == 0 {
		s.remove(s.soonAfter(at), fact)
	}
}
