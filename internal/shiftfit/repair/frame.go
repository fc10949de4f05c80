package repair

import (
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// forcedReach is how far an event may move or stretch published hours, unless only more saves the shift.
const forcedReach roster.Minutes = 60

// frameOf is what a shift may be within a span, given its rules, its operator's other shifts, and the past.
// A shift with no hours is a new one, in the availability of its id. It reports false where the shift has no rules.
func (t *trial) frameOf(shift roster.Shift, within roster.Span) (shiftfit.Frame, bool) {
	a, available := t.AvailabilityOf(shift)
	rules, known := t.rulesOf(shift)
	frame := shiftfit.Frame{
		Rules:      rules,
		Within:     within,
		Hours:      shift.Span,
		Breaks:     shift.Breaks,
		BreaksFrom: t.Now,
		Others:     t.neighbours(t.othersOf(shift)),
		Zone:       t.Facts.ZoneOf(shift.Operator),
		Now:        t.Now,
	}
	if t.hasBegun(shift) {
		t.fixThePast(&frame, shift)
		return frame, known
	}
	frame.Within.Start = max(within.Start, a.Start, t.Now)
	frame.LatestStart = a.End - 1
	frame.Away = t.notPresent(shift.Operator, frame.Within)
	return frame, known && available
}

func (r *Roster) hasBegun(shift roster.Shift) bool {
	return shift.Span != roster.Span{} && shift.Start < r.Now
}

func (r *Roster) notPresent(operator string, span roster.Span) roster.Spans {
	return roster.Spans{span}.Less(r.presences[operator].Present)
}

func (t *trial) othersOf(shift roster.Shift) []roster.Shift {
	return slices.DeleteFunc(t.shiftsOf(shift.Operator), func(other roster.Shift) bool { return other.ID == shift.ID })
}

func (r *Roster) neighbours(shifts []roster.Shift) []shiftfit.Neighbour {
	neighbours := make([]shiftfit.Neighbour, len(shifts))
	for i, shift := range shifts {
		rules, _ := r.rulesOf(shift)
		neighbours[i] = shiftfit.Neighbour{Shift: shift, Rest: rules.Rest}
	}
	return neighbours
}

// fixThePast holds a shift that has begun to its start, and to the breaks and time away that it has had.
// New time away begins now at the earliest. A break that has just begun moves only for a fixture that runs on.
func (t *trial) fixThePast(frame *shiftfit.Frame, shift roster.Shift) {
	frame.Rules.MinShift = 0
	frame.Within.Start = shift.Start
	frame.LatestStart = shift.Start
	frame.EarliestEnd = min(shift.End, t.Now+1)
	for _, held := range shift.Fixtures {
		if !t.runsOn(held) {
			continue
		}
		// The minutes that it adds are new work, and are judged as such.
		frame.Now = min(frame.Now, held.End)
		begunSince := func(part roster.Span) bool { return held.End <= part.Start && part.Start < t.Now }
		if slices.ContainsFunc(shift.Breaks, begunSince) {
			frame.BreaksFrom = min(frame.BreaksFrom, held.End)
		}
	}
	past := roster.Spans(shift.Away).Within(roster.Span{Start: shift.Start, End: t.Now})
	coming := t.notPresent(shift.Operator, roster.Span{Start: min(shift.End, t.Now), End: max(frame.Within.End, t.Now)})
	frame.Away = roster.Union(slices.Concat(past, coming))
	t.endBreakInProgress(frame, shift)
	t.holdToLimits(frame, shift.ID)
}

// endBreakInProgress ends it where the operator goes. If that leaves too
// little to count as a break, it ends now, and what was taken of it is time away. Both are unpaid.
func (t *trial) endBreakInProgress(frame *shiftfit.Frame, shift roster.Shift) {
	at := slices.IndexFunc(frame.Breaks, func(part roster.Span) bool {
		return part.Start < frame.BreaksFrom && part.End > t.Now
	})
	if at < 0 {
		return
	}
	part := frame.Breaks[at]
	gone := t.notPresent(shift.Operator, roster.Span{Start: t.Now, End: part.End})
	if len(gone) == 0 {
		return
	}
	part.End = gone[0].Start
	frame.Breaks = slices.Clone(frame.Breaks)
	frame.Breaks[at] = part
	if part.Length() < frame.Rules.BreakPart {
		frame.Breaks = slices.Delete(frame.Breaks, at, at+1)
		frame.Away = roster.Union(append(frame.Away, roster.Span{Start: part.Start, End: t.Now}))
	}
}

// holdToLimits keeps a shift that has begun from passing a limit on the day or the week, whether by a later
// end or by less unpaid time. One that is over a limit already is not cut for it, and is not stretched either.
func (t *trial) holdToLimits(frame *shiftfit.Frame, id string) {
	present, _ := t.shift(id)
	frame.Rules.Rest = 0 // the rest before it is past
	frame.LimitsFrom = present.Start
	alone := *frame
	alone.Others = earlierThan(present, frame.Others)
	if len(alone.Breaches(present)) > 0 {
		frame.LimitsFrom = 0
		frame.Within.End = min(frame.Within.End, present.End)
	}
}

func earlierThan(shift roster.Shift, others []shiftfit.Neighbour) []shiftfit.Neighbour {
	return slices.DeleteFunc(slices.Clone(others), func(n shiftfit.Neighbour) bool {
		return n.Shift.Start > shift.Start
	})
}

// presentAround is the time in which a shift may lie after an event: from where the operator comes before its
// first minute with them, to where they go after its last. It reports false where they are there for none of it.
func (r *Roster) presentAround(shift roster.Shift) (roster.Span, bool) {
	remaining := roster.Span{Start: max(shift.Start, r.Now), End: shift.End}
	if shift.End <= r.Now {
		remaining = roster.Span{Start: shift.End, End: shift.End + 1}
	}
	around, found := hullOfOverlapping(r.presences[shift.Operator].Present, remaining)
	if !found && shift.End <= r.Now {
		return shift.Span, true
	}
	return around, found
}

func hullOfOverlapping(spans roster.Spans, with roster.Span) (roster.Span, bool) {
	var hull roster.Span
	found := false
	for _, span := range spans {
		if !span.Overlaps(with) {
			continue
		}
		if !found {
			hull.Start = span.Start
		}
		hull.End = span.End
		found = true
	}
	return hull, found
}

// wideFrame lets a shift move by any amount in the time around it in which its operator is there.
func (t *trial) wideFrame(shift roster.Shift) (shiftfit.Frame, bool) {
	within, present := t.presentAround(shift)
	if !present {
		return shiftfit.Frame{}, false
	}
	from := func(earliest roster.Minute) (shiftfit.Frame, bool) {
		return t.frameOf(shift, roster.Span{Start: max(within.Start, min(shift.Start, earliest)), End: within.End})
	}
	frame, ok := from(t.EarliestNotifiable)
	if !ok || t.handoverMinute() == t.Now {
		return frame, ok
	}
	// In an outage nobody could hear of an earlier start. It is given only where the shift and its pay would be lost.
	if _, _, fits := shiftfit.Arrange(frame, nil); !fits {
		return from(t.Now + 1)
	}
	return frame, true
}

// nearestFrame is the narrowest frame inside a wide one that holds any shift. The hours stay within an hour of the
// published ones, and draw in further only by what the rules take. They move further where that alone saves the shift.
func nearestFrame(wide shiftfit.Frame) (shiftfit.Frame, bool) {
	frame := wide
	frame.Within.Start = max(wide.Within.Start, wide.Hours.Start.Add(-forcedReach))
	frame.Within.End = min(wide.Within.End, wide.Hours.End.Add(forcedReach))
	nearest, _, fits := shiftfit.Arrange(frame, nil)
	if !fits {
		_, _, fits = shiftfit.Arrange(wide, nil)
		return wide, fits
	}
	// What a limit on work takes may come off either end.
	possible := roster.Spans{wide.Hours}.Within(frame.Within).Length()
	drawIn := max(forcedReach, possible-nearest.Length())
	frame.LatestStart = min(wide.LatestStart, max(nearest.Start, wide.Hours.Start.Add(drawIn)))
	frame.EarliestEnd = max(wide.EarliestEnd, min(nearest.End, wide.Hours.End.Add(-drawIn)))
	return frame, true
}

// fixedFrame holds a shift to its hours. Its breaks that have not begun may move where that is asked for.
func (t *trial) fixedFrame(shift roster.Shift, breaksMove bool) shiftfit.Frame {
	frame, _ := t.frameOf(shift, shift.Span)
	frame.Within = shift.Span
	frame.LatestStart = shift.Start
	frame.EarliestEnd = shift.End
	if !breaksMove {
		frame.BreaksFrom = shift.End
	}
	return frame
}

// breaches lists the rules across shifts that a shift breaks, or makes a later one break.
func (t *trial) breaches(shift roster.Shift) []shiftfit.Breach {
	rules, _ := t.rulesOf(shift)
	frame := shiftfit.Frame{
		Rules:  rules,
		Others: t.neighbours(t.othersOf(shift)),
		Zone:   t.Facts.ZoneOf(shift.Operator),
		Now:    t.Now,
	}
	return frame.Breaches(shift)
}
