package shiftfit

import (
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// Hours are a shift's start and end, and its breaks and time away in order of time.
type Hours struct {
	Span
	Breaks []Span
	// Away is shared between copies, and never written to. Its first and last part may reach outside the shift.
	Away []Span
}

// HoursOf are the shift's hours in the arranger's numbers.
func HoursOf(shift *roster.Shift) Hours {
	return Hours{
		Span:   SpanOf(shift.Span),
		Breaks: appendSpans(nil, shift.Breaks...),
		Away:   appendSpans(nil, shift.Away...),
	}
}

// Shift is a shift with these hours, breaks and time away, and nothing else.
func (h *Hours) Shift() roster.Shift {
	return roster.Shift{Span: h.Roster(), Breaks: rosterSpans(h.Breaks, h.Span), Away: rosterSpans(h.Away, h.Span)}
}

// Set makes h a copy of other, in the memory that h already has.
func (h *Hours) Set(other *Hours) {
	h.Span = other.Span
	h.Breaks = append(h.Breaks[:0], other.Breaks...)
	h.Away = other.Away
}

// Equal reports whether the two are the same.
func (h *Hours) Equal(other *Hours) bool {
	return h.Span == other.Span && slices.Equal(h.Breaks, other.Breaks) && h.hasAway(other.Away)
}

// hasAway reports whether the shift's time away is just what it holds of these spans.
func (h *Hours) hasAway(away []Span) bool {
	if len(away) == 0 && len(h.Away) == 0 {
		return true
	}
	return slices.EqualFunc(overlapping(h.Away, h.Span), overlapping(away, h.Span), func(a, b Span) bool {
		return a.clip(h.Span) == b.clip(h.Span)
	})
}

// BreaksBefore are the breaks that start before the instant.
func (h *Hours) BreaksBefore(at int32) []Span {
	n := 0
	for n < len(h.Breaks) && h.Breaks[n].Start < at {
		n++
	}
	return h.Breaks[:n]
}

// Work is the shift's length less its breaks and time away.
func (h *Hours) Work() int32 { return h.WorkIn(h.Span) }

// WorkIn is how much of the shift's work lies in the period.
func (h *Hours) WorkIn(period Span) int32 {
	part := h.clip(period)
	if part.Length() <= 0 {
		return 0
	}
	return part.Length() - minutesIn(h.Breaks, part) - minutesIn(h.Away, part)
}

// Bounds are what the rest of the plan leaves to a shift. Each range includes both its ends.
type Bounds struct {
	FirstStart, LastStart int32
	FirstEnd, LastEnd     int32
	// Taken are breaks that must stay. They count as they are, and are not judged.
	Taken []Span
	// BreaksFrom is the earliest start of any other break.
	BreaksFrom int32
	// Now ends the past, which is not judged: a start before it or an end up to it may lie in time away,
	// and a stretch of work that was too long before it may run on.
	Now int32
	// Away is when the operator is not available, in order and apart, and clear of Taken.
	Away []Span
	// MaxAway, where not 0, is how much of Away a shift may hold.
	MaxAway int32
	// Room, where not nil, holds the hours to the rules across shifts. Room.Narrow sets it.
	Room *Room
}

// Allow reports whether a shift may start and end like this. It does not ask the Room, which needs the breaks too.
func (b *Bounds) Allow(s Span) bool {
	inRange := b.FirstStart <= s.Start && s.Start <= b.LastStart && b.FirstEnd <= s.End && s.End <= b.LastEnd
	return inRange && (len(b.Away) == 0 || b.allowAway(s))
}

func (b *Bounds) allowAway(s Span) bool {
	c := only(s)
	c.avoidAway(b)
	return c.settle()
}

// Holds reports whether the hours, as they are, keep every rule with fixtures running in the busy spans.
// Breaks that began before Now are not judged.
func (b *Bounds) Holds(r *Rules, h *Hours, busy []Span) bool {
	return b.Allow(h.Span) && h.hasAway(b.Away) && r.legalAt(h, busy, b.Now) && (b.Room == nil || b.Room.allows(h))
}
