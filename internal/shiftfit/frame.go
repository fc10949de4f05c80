// Package shiftfit fits fixtures into one shift: its hours, its breaks, and what must go where not all fit.
// It is exact and unhurried, for the few shifts that an event strikes. The search has its own fast test.
package shiftfit

import (
	"cmp"
	"slices"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// Frame is what a shift's hours and breaks may be.
type Frame struct {
	Rules roster.Rules
	// Within holds the whole shift.
	Within roster.Span
	// LatestStart and EarliestEnd, where not 0, limit how far the hours may draw in.
	LatestStart, EarliestEnd roster.Minute
	// Hours and Breaks are what to stay closest to. With no Hours, the shortest shift is best.
	Hours  roster.Span
	Breaks []roster.Span
	// BreaksFrom is the first minute at which a break may be put or moved. Those in Breaks that start earlier stay, unjudged.
	BreaksFrom roster.Minute
	// Away is when the operator is not available, in order and apart. It may reach outside the shift.
	Away []roster.Span
	// Others are the operator's other shifts, in any order. The hours keep every rule across shifts with them.
	Others []Neighbour
	// Zone is where the operator's days and weeks are counted. Nil is UTC.
	Zone *time.Location
	// Now is the minute before which nothing is judged. At 0, no shift has begun.
	Now roster.Minute
}

// Neighbour is another shift of the same operator.
type Neighbour struct {
	Shift roster.Shift
	// Rest is what that shift needs before it.
	Rest roster.Minutes
}

// Arrange finds the legal hours and breaks around the busy spans that are closest to
// the frame's, or reports that there are none. It does not look at bandwidth or groups.
func Arrange(frame Frame, busy []roster.Span) (hours roster.Span, breaks []roster.Span, ok bool) {
	a, ok := newArranger(frame, busy)
	if !ok {
		return roster.Span{}, nil, false
	}
	best := roster.Minute(-1)
	first := max(frame.Within.Start, a.core.End.Add(-frame.Rules.MaxShift))
	for start := min(a.core.Start, frame.Within.End.Add(-a.Rules.MinShift)); start >= first; start-- {
		if best >= 0 && start < a.wanted.Start && a.wanted.Start-start >= best {
			break
		}
		if end, fits := a.endFor(start); fits {
			if cost := distance(start, a.wanted.Start) + distance(end, a.wanted.End); best < 0 || cost < best {
				best, hours = cost, roster.Span{Start: start, End: end}
			}
		}
	}
	if best < 0 {
		return roster.Span{}, nil, false
	}
	return hours, a.breaksIn(hours), true
}

type arranger struct {
	Frame
	core    roster.Span // the shift starts no later and ends no earlier; inside out where nothing holds it
	wanted  roster.Span
	taken   []roster.Span
	movable []roster.Span
	owed    roster.Minutes // of breaks, beyond those taken, in a shift that needs any
	gaps    []roster.Span  // where a break could lie, whatever the hours
}

func newArranger(frame Frame, busy []roster.Span) (*arranger, bool) {
	a := &arranger{Frame: frame, owed: frame.Rules.BreakTotal}
	a.Rules.BreakPart = max(1, a.Rules.BreakPart)
	a.Rules.MinShift = max(1, a.Rules.MinShift)
	a.core = roster.Span{Start: cmp.Or(frame.LatestStart, frame.Within.End), End: max(frame.EarliestEnd, frame.Within.Start)}
	for _, span := range busy {
		a.hold(span)
	}
	free := frame.BreaksFrom
	for _, part := range frame.Breaks {
		if part.Start >= frame.BreaksFrom {
			a.movable = append(a.movable, part)
			continue
		}
		if slices.ContainsFunc(busy, roster.Span{Start: part.Start, End: part.End.Add(a.Rules.Preparation)}.Overlaps) {
			return nil, false
		}
		a.taken, a.owed, free = append(a.taken, part), a.owed-part.Length(), max(free, part.End)
		a.hold(part)
	}
	ordered := append(make([]roster.Span, 0, 32), busy...)
	slices.SortFunc(ordered, func(a, b roster.Span) int { return cmp.Compare(a.Start, b.Start) })
	for _, span := range ordered {
		if gap := (roster.Span{Start: free, End: span.Start.Add(-a.Rules.Preparation)}); gap.Length() > 0 {
			a.gaps = append(a.gaps, gap)
		}
		free = max(free, span.End)
	}
	a.gaps = append(a.gaps, roster.Span{Start: free, End: frame.Within.End})
	a.wanted = cmp.Or(frame.Hours, a.core)
	return a, true
}

func (a *arranger) hold(span roster.Span) {
	a.core = roster.Span{Start: min(a.core.Start, span.Start), End: max(a.core.End, span.End)}
}

// endFor is the legal end nearest to the wanted one for this start.
func (a *arranger) endFor(start roster.Minute) (roster.Minute, bool) {
	least, most := max(a.core.End, start.Add(a.Rules.MinShift)), min(a.Within.End, start.Add(a.Rules.MaxShift))
	if least > most {
		return 0, false
	}
	end := min(max(a.wanted.End, least), most)
	unbroken := start.Add(a.Rules.BreakAfter)
	if end <= unbroken || a.owed <= 0 {
		return end, true
	}
	// Either run on until the breaks fit, or stop before any is needed.
	longer, fits := a.breaksDoneBy(start)
	longer = max(longer, end)
	fits = fits && longer <= most
	if unbroken >= least && (!fits || distance(unbroken, a.wanted.End) < distance(longer, a.wanted.End)) {
		return unbroken, true
	}
	return longer, fits
}

// breaksDoneBy is the earliest minute by which a shift with this start can have had all its breaks.
func (a *arranger) breaksDoneBy(start roster.Minute) (roster.Minute, bool) {
	owed := a.owed
	for _, gap := range a.gaps {
		if gap = a.usable(gap, roster.Span{Start: start, End: a.Within.End}); gap.Length() < a.Rules.BreakPart {
			continue
		}
		if gap.Length() >= owed {
			return gap.Start.Add(max(owed, a.Rules.BreakPart)), true
		}
		owed -= gap.Length()
	}
	return 0, false
}

// usable is the part of a gap that lies in the break window of these hours. Its length may be below 0.
func (a *arranger) usable(gap, hours roster.Span) roster.Span {
	return roster.Span{
		Start: max(gap.Start, hours.Start.Add(a.Rules.BreakEarliest)),
		End:   min(gap.End, hours.Start.Add(a.Rules.BreakLatest), hours.End),
	}
}

// breaksIn keeps the frame's breaks where they still serve, and else puts as few parts as it can, close to them.
func (a *arranger) breaksIn(hours roster.Span) []roster.Span {
	var gaps []roster.Span
	for _, gap := range a.gaps {
		if gap = a.usable(gap, hours); gap.Length() >= a.Rules.BreakPart {
			gaps = append(gaps, gap)
		}
	}
	kept, owed, free := slices.Clone(a.taken), a.owed, roster.Minute(0)
	for _, part := range a.movable {
		if part.Start >= free && part.Length() >= a.Rules.BreakPart && slices.ContainsFunc(gaps, func(gap roster.Span) bool { return gap.Covers(part) }) {
			kept, owed, free = append(kept, part), owed-part.Length(), part.End
		}
	}
	if owed <= 0 || hours.Length() <= a.Rules.BreakAfter {
		return kept
	}
	near := (hours.Start + hours.End) / 2
	if len(a.movable) > 0 {
		near = a.movable[0].Start
	}
	breaks := slices.Clone(a.taken)
	for owed = a.owed; owed > 0; {
		length := max(owed, a.Rules.BreakPart)
		gap := slices.MinFunc(gaps, func(x, y roster.Span) int {
			return cmp.Or(cmp.Compare(min(y.Length(), length), min(x.Length(), length)),
				cmp.Compare(distance(partIn(x, length, near).Start, near), distance(partIn(y, length, near).Start, near)))
		})
		part := partIn(gap, length, near)
		breaks, owed = append(breaks, part), owed-part.Length()
		gaps = slices.DeleteFunc(gaps, func(other roster.Span) bool { return other == gap })
	}
	return breaks
}

// partIn is as much of this length as the gap holds, starting as near to a minute as it can.
func partIn(gap roster.Span, length roster.Minutes, near roster.Minute) roster.Span {
	length = min(length, gap.Length())
	start := min(max(near, gap.Start), gap.End.Add(-length))
	return roster.Span{Start: start, End: start.Add(length)}
}
