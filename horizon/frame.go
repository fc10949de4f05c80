package horizon

import (
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// frameOf is the room that its availability and the past leave a shift, which may be
// a new one with no hours. It reports false where the shift has no availability.
func (r *repair) frameOf(shift roster.Shift) (shiftfit.Frame, bool) {
	a := r.facts.Availabilities[shift.ID]
	rules, known := r.facts.RulesOf(a)
	if !known || a.Operator != shift.Operator {
		return shiftfit.Frame{}, false
	}
	frame := shiftfit.Frame{Rules: rules, Within: a.Span, Hours: shift.Span, Breaks: shift.Breaks, BreaksFrom: r.now}
	switch {
	case shift.Span == roster.Span{}:
		frame.Within.Start = max(a.Start, r.told)
	case shift.Start >= r.now:
		frame.Within.Start = max(a.Start, min(shift.Start, r.told))
	case !a.Has(r.now):
		return shiftfit.Frame{}, false
	default:
		frame.Within.Start, frame.LatestStart, frame.EarliestEnd = shift.Start, shift.Start, r.now+1
		frame.Rules.MinShift, frame.Breaks = 0, slices.Clone(shift.Breaks)
		for i, part := range frame.Breaks {
			if part.Has(r.now) && part.Start < r.now {
				frame.Breaks[i].End = min(part.End, a.End) // a break in progress ends with the availability
			}
		}
	}
	return frame, true
}

// clearOf narrows a frame by the rest around the operator's other shifts that bind, on either side of an instant.
func (r *repair) clearOf(frame *shiftfit.Frame, shift roster.Shift, at roster.Minute, binds func(roster.Shift) bool) {
	underWay := shift.Span != roster.Span{} && shift.Start < r.now
	for id, other := range r.shifts {
		if id == shift.ID || other.Operator != shift.Operator || !binds(other) {
			continue
		}
		if other.Start > at {
			if rules, known := r.facts.RulesOf(r.facts.Availabilities[id]); known {
				frame.Within.End = min(frame.Within.End, other.Start.Add(-rules.Rest))
			}
		} else if !underWay {
			frame.Within.Start = max(frame.Within.Start, other.End.Add(frame.Rules.Rest))
		}
	}
}

// limitReach holds a frame to within an hour of the published hours. They draw in
// further only where the facts leave no choice. It reports whether any shift then fits.
func (r *repair) limitReach(frame *shiftfit.Frame, shift roster.Shift) bool {
	reach := repairReach
	if r.inOutage && shift.Start < r.told {
		reach = 0 // nobody worked hours that they were not told of
	}
	frame.Within.Start = max(frame.Within.Start, shift.Start.Add(-reach))
	frame.Within.End = min(frame.Within.End, shift.End.Add(reach))
	near := *frame
	if near.LatestStart == 0 {
		near.LatestStart = max(frame.Within.Start, shift.Start.Add(reach))
	}
	near.EarliestEnd = max(near.EarliestEnd, min(frame.Within.End, shift.End.Add(-reach)))
	if _, _, ok := shiftfit.Arrange(near, nil); ok {
		*frame = near
		return true
	}
	_, _, ok := shiftfit.Arrange(*frame, nil)
	return ok
}
