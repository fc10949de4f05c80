package mip

import (
	"cmp"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// part is one part of a shift's break. One that is not used has no length, and lies where the one before it ends.
type part struct {
	used, start, finish variable
	// touched are the slices that it and the preparation after it touch.
	touched sliceRun
}

// breakStep is a length past which a shift owes a total of breaks.
type breakStep struct {
	name         string
	after, total roster.Minutes
}

// breakSteps are those that the shift can pass.
func (s *shift) breakSteps() []breakStep {
	steps := []breakStep{{"long", s.rules.BreakAfter, s.rules.BreakTotal}}
	if s.rules.LongBreakAfter > 0 {
		steps = append(steps, breakStep{"longer", s.rules.LongBreakAfter, s.rules.LongBreakTotal})
	}
	return slices.DeleteFunc(steps, func(step breakStep) bool { return step.total == 0 || step.after >= s.longest() })
}

// addBreaks gives the shift parts of a break, and makes them and the time away add up to what its length owes.
func (s *shift) addBreaks(fair bool) {
	steps := s.breakSteps()
	var mostOwed roster.Minutes
	for _, step := range steps {
		mostOwed = max(mostOwed, step.total)
	}
	s.addParts(mostOwed, fair)
	if len(steps) == 0 {
		return
	}
	had := s.breakMinutes().with(s.awayAsBreak()...)
	for _, step := range steps {
		passed := s.binary("%s_a%d", step.name, s.index)
		allowed := sum{s.worked.times(float64(step.after)), passed.times(float64(s.longest() - step.after))}
		s.atMost("break", 0, passed.plus(), s.worked.minus())
		s.atMost("break", 0, s.length().less(allowed)...)
		s.atLeast("break", 0, had.with(passed.times(-float64(step.total)))...)
		s.tightenLength(step.after, sum{passed.minus()})
	}
}

// addParts adds as many parts, and as long, as the best plan can need.
//
// Where a break serves only to reach the total owed, no more than that is needed. A limit on a stretch or on work may
// need more, and fairness may gain by it. Parts with no fixture or absence between them can be joined, by resting in
// between too, so one for each gap is enough. But not with a target to work up to: there more rest may cost points.
func (s *shift) addParts(mostOwed roster.Minutes, fair bool) {
	r := s.rules
	shortest := s.shortestPart()
	window := max(0, min(r.BreakLatest, s.longest())-r.BreakEarliest)
	count := int(window / shortest)
	longest := window
	if !fair && !s.needsMoreBreak() {
		count = min(count, int((mostOwed+shortest-1)/shortest))
		longest = max(shortest, mostOwed)
	}
	if !fair || r.TargetWeek == 0 {
		count = min(count, s.mostGaps())
		s.partsApart = len(s.absences) == 0
	}
	if count == 0 {
		return
	}
	for k := range count {
		s.parts = append(s.parts, s.newPart(k, longest))
	}
	for k, p := range s.parts[1:] {
		s.atMost("break", 0, p.used.plus(), s.parts[k].used.minus())
		s.atMost("break", 0, s.parts[k].finish.plus(), p.start.minus())
	}
	first, last := s.parts[0], s.parts[count-1]
	s.atMost("break", 0, first.used.plus(), s.worked.minus())
	s.atLeast("break", 0, first.start.plus(), s.start.minus(), first.used.times(-float64(r.BreakEarliest)))
	s.atMost("break", 0, last.finish.plus(), s.start.minus(), first.used.times(-float64(r.BreakEarliest+window)))
	s.atMost("break", 0, last.finish.plus(), s.finish.minus())
}

func (s *shift) newPart(k int, longest roster.Minutes) part {
	used := s.binary("break_a%d_b%d", s.index, k)
	p := part{used: used}
	p.start = s.integer(s.latest(), "%s_start", used)
	p.finish = s.integer(s.latest(), "%s_finish", used)
	s.atLeast("break", 0, p.finish.plus(), p.start.minus(), used.times(-float64(s.shortestPart())))
	s.atMost("break", 0, p.finish.plus(), p.start.minus(), used.times(-float64(longest)))
	s.keepOutOfAbsences(p)

	preparation := float64(s.rules.Preparation)
	p.touched = s.newSliceRun(used)
	s.atMost("break", 0, p.touched.from.with(p.start.minus())...)
	s.atMostIf(used, s.latest()+preparation, "break", -preparation, sum{p.finish.plus()}.less(p.touched.to)...)
	s.tightenPart(p)
	return p
}

func (s *shift) shortestPart() roster.Minutes { return max(1, s.rules.BreakPart) }

func (s *shift) breakMinutes() (minutes sum) {
	for _, p := range s.parts {
		minutes = append(minutes, p.finish.plus(), p.start.minus())
	}
	return minutes
}

// mostGaps is how many pieces the candidates and the absences can cut the shift's free time into.
func (s *shift) mostGaps() int {
	gaps := 1 + len(s.absences)
	free := s.Start
	byEnd := func(a, b candidate) int { return cmp.Compare(a.End, b.End) }
	for _, c := range slices.SortedFunc(slices.Values(s.candidates), byEnd) {
		if c.Start >= free {
			gaps++
			free = c.End
		}
	}
	return gaps
}

func (s *shift) limitsStretch() bool {
	return s.rules.MaxStretch > 0 && s.rules.MaxStretch < s.longest()
}

// moment is a time at which work starts or stops, if it exists.
type moment struct {
	at     sum
	exists variable
}

// addStretch makes work stop in time wherever it starts: after the shift's start, a break or time away.
func (s *shift) addStretch() {
	if !s.limitsStretch() {
		return
	}
	// Work starts again at starts[i] after it stopped at stops[i]. The first pair is the shift's own start and end.
	starts := []moment{{sum{s.start.plus()}, s.worked}}
	stops := []moment{{sum{s.finish.plus()}, s.worked}}
	for _, p := range s.parts {
		starts = append(starts, moment{sum{p.finish.plus()}, p.used})
		stops = append(stops, moment{sum{p.start.plus()}, p.used})
	}
	for _, a := range s.absences {
		starts = append(starts, moment{s.constant(a.to), a.inside})
		stops = append(stops, moment{s.constant(a.from), a.inside})
	}
	for i, start := range starts {
		stopped := sum{start.exists.minus()}
		for j, stop := range stops {
			bothBreaks := i <= len(s.parts) && j <= len(s.parts)
			if j > 0 && (j == i || (bothBreaks && j != i+1)) {
				continue // the only break that can come next is the next
			}
			next := s.binary("stretch_a%d_p%d_p%d", s.index, i, j)
			s.atMost("stretch", 0, next.plus(), stop.exists.minus())
			s.atMostIf(next, s.latest(), "stretch", 0, start.at.less(stop.at)...)
			s.atMostIf(next, s.latest(), "stretch", float64(s.rules.MaxStretch), stop.at.less(start.at)...)
			stopped = append(stopped, next.plus())
		}
		s.exactly("stretch", 0, stopped...)
	}
}
