package mip

import (
	"cmp"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// part is one part of a shift's break. One that is not used has no length.
type part struct{ start, finish variable }

func (s *shift) addBreaks() {
	rules := s.rules
	longest := min(rules.MaxShift, s.Length())
	if rules.BreakTotal == 0 || longest <= rules.BreakAfter {
		return
	}
	needed := s.binary("long_a%d", s.index)
	s.atMost("break", 0, needed.plus(), s.worked.minus())
	s.atMost("break", 0, s.finish.plus(), s.start.minus(), s.worked.times(-float64(rules.BreakAfter)), needed.times(-float64(longest-rules.BreakAfter)))

	s.tightenLength(rules.BreakAfter, sum{needed.minus()})

	total := sum{needed.times(-float64(rules.BreakTotal))}
	earliest := sum{s.start.plus(), needed.times(float64(rules.BreakEarliest))}
	previous := needed
	for k := range s.mostParts() {
		used := s.binary("break_a%d_b%d", s.index, k)
		s.atMost("break", 0, used.plus(), previous.minus())
		p := s.newPart(used)
		s.atMost("break", 0, earliest.with(p.start.minus())...)
		s.parts, total = append(s.parts, p), total.with(p.finish.plus(), p.start.minus())
		earliest, previous = sum{p.finish.plus()}, used
	}
	s.atLeast("break", 0, total...)
	s.atMost("break", 0, earliest.with(s.finish.minus())...)
	s.atMost("break", 0, earliest.with(s.start.minus(), needed.times(-float64(min(rules.BreakLatest, longest))))...)
}

func (s *shift) newPart(used variable) part {
	length, preparation := float64(s.Length()), float64(s.rules.Preparation)
	p := part{s.integer(length, "%s_start", used), s.integer(length, "%s_finish", used)}
	s.atLeast("break", 0, p.finish.plus(), p.start.minus(), used.times(-float64(s.shortestPart())))
	s.atMost("break", 0, p.finish.plus(), p.start.minus(), used.times(-float64(max(s.shortestPart(), s.rules.BreakTotal))))

	away := s.newStretch(string(used), used)
	s.atMost("break", 0, away.from.with(p.start.minus())...)
	s.atLeast("break", -length, away.to.with(p.finish.minus(), used.times(-preparation-length))...)
	s.tightenPart(p, used, away)
	for i := range s.slices {
		s.slices[i].away = s.slices[i].away.with(away.covers(i)...)
	}
	return p
}

func (s *shift) shortestPart() roster.Minutes { return max(1, s.rules.BreakPart) }

// mostParts is enough for every legal shift. Parts with no fixture between them can be joined,
// so each has a gap of its own, and any beyond those that reach the total can be left out.
func (s *shift) mostParts() int {
	gaps, free := 1, s.Start
	for _, c := range slices.SortedFunc(slices.Values(s.candidates), func(a, b candidate) int { return cmp.Compare(a.End, b.End) }) {
		if c.Start >= free {
			gaps, free = gaps+1, c.End
		}
	}
	return min(gaps, int((s.rules.BreakTotal+s.shortestPart()-1)/s.shortestPart()))
}
