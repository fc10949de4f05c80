package mip

import "github.com/rosterd/rosterd/roster"

// work is the shift's length less its breaks and time away.
func (s *shift) work() sum {
	work := s.length().less(s.breakMinutes())
	for _, a := range s.absences {
		work = append(work, a.inside.times(a.from-a.to))
	}
	return work
}

// workIn is the work of the operator's shifts in a fixed period, and the most that it can be.
func (o *operator) workIn(period roster.Span) (work sum, most roster.Minutes) {
	for _, s := range o.shifts {
		if s.reach.Overlaps(period) {
			work = work.with(s.workAfter(period.Start)...).less(s.workAfter(period.End))
			most += s.longest()
		}
	}
	return work, min(most, period.Length())
}

// workAfter is the shift's work from a fixed minute on.
func (s *shift) workAfter(at roster.Minute) sum {
	if _, known := s.workFrom[at]; !known {
		if s.workFrom == nil {
			s.workFrom = map[roster.Minute]sum{}
		}
		s.workFrom[at] = s.workAfterAny(roster.Span{Start: at, End: at + 1}, nil)
	}
	return s.workFrom[at]
}

// workAfterAny is the shift's work from a minute on that the solver chooses: the range's start plus an offset.
// Of any span, the part after that minute is how far its end is past it, less how far its start is.
func (s *shift) workAfterAny(within roster.Span, offset sum) sum {
	switch {
	case within.End-1 <= s.reach.Start:
		return s.work()
	case within.Start >= s.reach.End:
		return nil
	}
	at := offset.with(s.constant(s.minute(within.Start))...)
	furthest := float64(max(within.End, s.reach.End) - min(within.Start, s.reach.Start))
	partOf := func(start, finish sum) sum {
		return sum{s.positive(finish.less(at), furthest).plus(), s.positive(start.less(at), furthest).minus()}
	}
	work := partOf(sum{s.start.plus()}, sum{s.finish.plus()})
	for _, p := range s.parts {
		work = work.less(partOf(sum{p.start.plus()}, sum{p.finish.plus()}))
	}
	for _, a := range s.absences {
		part := s.real(a.to-a.from, "%s_part%d", a.inside, s.rowCount)
		s.exactly("work", 0, partOf(s.constant(a.from), s.constant(a.to)).with(part.minus())...)
		work = append(work, s.product(part, a.to-a.from, a.inside, "%s_inside", part).minus())
	}
	return work
}
