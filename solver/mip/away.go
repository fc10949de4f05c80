package mip

import "github.com/rosterd/rosterd/roster"

// absence is time in the shift's reach in which the operator is absent. No candidate runs in it.
type absence struct {
	roster.Span
	from, to float64
	// inside is 1 where the shift holds it, as time away.
	inside variable
}

// addTimeAway makes a worked shift end before each absence, start after it, or have work on both sides of it.
func (s *shift) addTimeAway() {
	for k := range s.absences {
		a := &s.absences[k]
		a.inside = s.binary("away_a%d_k%d", s.index, k)
		before := s.binary("%s_before", a.inside)
		after := s.binary("%s_after", a.inside)
		s.exactly("absence", 0, before.plus(), a.inside.plus(), after.plus(), s.worked.minus())
		unlessInside := sum{before.times(-a.from), after.times(-s.latest())}
		s.atMost("absence", 0, unlessInside.with(s.finish.plus(), a.inside.times(-s.latest()))...)
		s.atMost("absence", 0, unlessInside.with(s.start.plus(), a.inside.times(1-a.from))...)
		s.atLeast("absence", 0, s.start.plus(), after.times(-a.to))
		s.atLeast("absence", 0, s.finish.plus(), a.inside.times(-a.to-1))
	}
}

// awayAsBreak is the time away that counts toward the break owed: parts that are long enough, and late enough.
func (s *shift) awayAsBreak() (minutes sum) {
	for _, a := range s.absences {
		if a.Length() < s.rules.BreakPart {
			continue
		}
		counts := s.binary("%s_counts", a.inside)
		s.atMost("break", 0, counts.plus(), a.inside.minus())
		earliest := float64(s.rules.BreakEarliest)
		s.atMostIf(counts, s.latest()+earliest, "break", a.from-earliest, s.start.plus())
		minutes = append(minutes, counts.times(a.to-a.from))
	}
	return minutes
}

// keepOutOfAbsences puts a part of the break before or after each absence.
func (s *shift) keepOutOfAbsences(p part) {
	for k, a := range s.absences {
		after := s.binary("%s_after_k%d", p.used, k)
		s.atLeast("absence", 0, p.start.plus(), after.times(-a.to))
		s.atMost("absence", a.from, p.finish.plus(), after.times(a.from-s.latest()))
	}
}
