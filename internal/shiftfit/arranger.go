package shiftfit

import "math"

// Arranger finds legal hours. It holds scratch memory, so it allocates nothing once warm. Its zero value is ready.
type Arranger struct {
	rules  *Rules
	bounds Bounds
	// The start may lie from first to last, and the shift must last until reach.
	first, last, reach int32
	owed               int32  // minutes of break that a long shift still needs
	part               int32  // the shortest break
	latest             int32  // how long after the start a break may end
	gaps               []Span // where a break could lie, given a start that suits it
}

// Any finds legal hours around the busy spans, which are in order and apart, and reports whether there are any.
// It is exact to the minute. Where there are none, out is left as it is.
func (a *Arranger) Any(r *Rules, busy []Span, b *Bounds, out *Hours) bool {
	return a.arrange(r, busy, b, Span{Start: math.MaxInt32}, true, out)
}

// Near is Any for the hours that are nearest to those wanted.
func (a *Arranger) Near(r *Rules, busy []Span, b *Bounds, want Span, out *Hours) bool {
	return a.arrange(r, busy, b, want, false, out)
}

func (a *Arranger) arrange(r *Rules, busy []Span, b *Bounds, want Span, anyWillDo bool, out *Hours) bool {
	if !a.frame(r, busy, b) {
		return false
	}
	if anyWillDo {
		want = Span{a.last, a.reach}
		if end := max(a.reach, a.last+r.MinShift); a.unbroken(Span{a.last, end}) {
			a.write(Span{a.last, end}, out)
			return true
		}
	}
	a.findGaps(busy)
	var best Span
	least := int32(math.MaxInt32)
	try := func(start int32) bool {
		if start < a.first || start > a.last || distance(start, want.Start) >= least {
			return false
		}
		end, ok := a.endFor(start, want.End)
		if away := distance(start, want.Start) + distance(end, want.End); ok && away < least {
			best, least = Span{start, end}, away
		}
		return ok && (anyWillDo || least == 0)
	}
	// The time for breaks is piecewise linear in the start, so it peaks where the window meets the edge of a gap.
	done := try(min(max(want.Start, a.first), a.last)) || try(a.last)
	whole := max(a.owed, a.part)
	for i := len(a.gaps) - 1; i >= 0 && !done; i-- {
		gap := a.gaps[i]
		done = try(gap.End-whole-r.BreakEarliest) || try(gap.Start+whole-a.latest) ||
			try(gap.End-a.part-r.BreakEarliest) || try(gap.Start+a.part-a.latest) ||
			try(gap.Start-r.BreakEarliest) || try(gap.End-a.latest)
	}
	_ = done || try(a.reach-r.BreakAfter) || try(a.first)
	if least == math.MaxInt32 {
		return false
	}
	a.write(best, out)
	return true
}

func distance[T ~int32 | ~int64](a, b T) T { return max(a-b, b-a) }

// frame works out where the shift may start, and reports whether it can at all.
func (a *Arranger) frame(r *Rules, busy []Span, b *Bounds) bool {
	a.rules, a.bounds = r, *b
	a.last, a.reach, a.owed = min(b.LastStart, b.LastEnd-r.MinShift), b.FirstEnd, r.BreakTotal
	if len(busy) > 0 {
		a.last, a.reach = min(a.last, busy[0].Start), max(a.reach, busy[len(busy)-1].End)
	}
	if len(b.Taken) > 0 {
		for _, part := range b.Taken {
			a.owed -= part.Length()
			a.reach = max(a.reach, part.End)
		}
		for _, span := range busy {
			if !r.clearOf(b.Taken, span) {
				return false
			}
		}
	}
	a.first = max(b.FirstStart, a.reach-r.MaxShift)
	a.part, a.latest = max(r.BreakPart, 1), min(r.BreakLatest, r.MaxShift)
	return a.first <= a.last && a.reach <= b.LastEnd && r.MinShift <= r.MaxShift
}

func (a *Arranger) unbroken(s Span) bool { return s.Length() <= a.rules.BreakAfter || a.owed <= 0 }

func (a *Arranger) findGaps(busy []Span) {
	a.gaps = a.gaps[:0]
	from := max(a.first+a.rules.BreakEarliest, a.bounds.BreaksFrom)
	if n := len(a.bounds.Taken); n > 0 {
		from = max(from, a.bounds.Taken[n-1].End)
	}
	until := min(a.last+a.latest, a.bounds.LastEnd)
	for _, span := range busy {
		if end := min(until, span.Start-a.rules.Preparation); end-from >= a.part {
			a.gaps = append(a.gaps, Span{from, end})
		}
		from = max(from, span.End)
	}
	if until-from >= a.part {
		a.gaps = append(a.gaps, Span{from, until})
	}
}

// usable is the part of a gap that a shift with this start may spend on a break.
func (a *Arranger) usable(gap Span, start int32) Span {
	return Span{max(gap.Start, start+a.rules.BreakEarliest), min(gap.End, start+a.latest)}
}

// endFor is the legal end nearest to the one wanted, for a shift with this start.
func (a *Arranger) endFor(start, want int32) (end int32, ok bool) {
	soonest := max(a.reach, start+a.rules.MinShift)
	end = max(soonest, min(want, start+a.rules.MaxShift, a.bounds.LastEnd))
	if a.unbroken(Span{start, end}) {
		return end, true
	}
	owed := a.owed
	for _, gap := range a.gaps {
		if room := a.usable(gap, start); room.Length() >= a.part {
			if room.Length() >= owed {
				return max(end, room.Start+max(owed, a.part)), true
			}
			owed -= room.Length()
		}
	}
	return start + a.rules.BreakAfter, a.unbroken(Span{start, soonest})
}

// write gives the shift its breaks: in one part where a gap has room for that.
func (a *Arranger) write(shift Span, out *Hours) {
	out.Span = shift
	out.Breaks = append(out.Breaks[:0], a.bounds.Taken...)
	if a.unbroken(shift) {
		return
	}
	whole := max(a.owed, a.part)
	for _, gap := range a.gaps {
		if room := a.usable(gap, shift.Start); room.Start+whole <= min(room.End, shift.End) {
			out.Breaks = append(out.Breaks, Span{room.Start, room.Start + whole})
			return
		}
	}
	owed := a.owed
	for _, gap := range a.gaps {
		if room := a.usable(gap, shift.Start); owed > 0 && room.Length() >= a.part {
			length := min(room.Length(), max(owed, a.part))
			out.Breaks = append(out.Breaks, Span{room.Start, room.Start + length})
			owed -= length
		}
	}
}
