package mip

import "github.com/rosterd/rosterd/roster"

// The rows in this file follow from the others in whole numbers. They say slice by slice what
// those say of sums, so that a mix of fractional shifts cannot dodge a rule and weaken the bound.

// tightenLength says that work that has begun is over within the limit, unless the exception is -1.
func (s *shift) tightenLength(limit roster.Minutes, exception sum) {
	for i, sl := range s.slices {
		if beyond := s.sliceAt(sl.from + float64(limit)); beyond < len(s.slices) {
			s.atMost("tight", 0, exception.with(s.working.begun[i].plus(), s.working.over[beyond].minus())...)
		}
	}
}

// tightenPart says that a part touches slices for its length and the preparation, and comes in time.
func (s *shift) tightenPart(p part) {
	preparation := float64(s.rules.Preparation)
	shortest := float64(s.shortestPart())
	run := p.touched
	s.atLeast("tight", 0, run.to.less(run.from).with(p.finish.minus(), p.start.plus(), p.used.times(-preparation))...)
	for i, sl := range s.slices {
		if latest := sl.from - shortest - preparation; latest < float64(s.rules.BreakEarliest) {
			s.atMost("tight", 0, run.over[i].plus())
		} else {
			s.atMost("tight", 0, run.over[i].plus(), run.begun[s.sliceAt(latest)].minus())
		}
		if due := s.sliceAt(sl.from + float64(s.rules.BreakLatest) - shortest); due < len(s.slices) {
			s.atMost("tight", 0, s.working.begun[i].plus(), p.used.plus(), s.worked.minus(), run.begun[due].minus())
		}
	}
}
