package shiftfit

import "slices"

// Span is a half-open interval of minutes.
type Span struct{ Start, End int32 }

// Overlaps reports whether the two share a minute.
func (s Span) Overlaps(other Span) bool { return s.Start < other.End && other.Start < s.End }

// Covers reports whether all of other lies in s.
func (s Span) Covers(other Span) bool { return s.Start <= other.Start && other.End <= s.End }

// Length is how long s lasts.
func (s Span) Length() int32 { return s.End - s.Start }

// Hours are a shift's start and end, and its breaks in order of time.
type Hours struct {
	Span
	Breaks []Span
}

// Set makes h a copy of other, in the memory that h already has.
func (h *Hours) Set(other *Hours) {
	h.Span, h.Breaks = other.Span, append(h.Breaks[:0], other.Breaks...)
}

// Equal reports whether the two are the same.
func (h *Hours) Equal(other *Hours) bool {
	return h.Span == other.Span && slices.Equal(h.Breaks, other.Breaks)
}

// BreaksBefore are the breaks that start before the instant.
func (h *Hours) BreaksBefore(at int32) []Span {
	n := 0
	for n < len(h.Breaks) && h.Breaks[n].Start < at {
		n++
	}
	return h.Breaks[:n]
}

// Rules are the limits on one shift's length and breaks.
type Rules struct {
	MinShift, MaxShift                int32
	BreakAfter, BreakTotal, BreakPart int32
	BreakEarliest, BreakLatest        int32
	Preparation                       int32
}

// Bounds are what the rest of the plan leaves to a shift. Each range includes both its ends.
type Bounds struct {
	FirstStart, LastStart int32
	FirstEnd, LastEnd     int32
	// Taken are breaks that must stay, and must be legal for every start that is allowed.
	Taken []Span
	// BreaksFrom is the earliest start of any other break.
	BreaksFrom int32
}

// Allow reports whether a shift may start and end like this.
func (b *Bounds) Allow(s Span) bool {
	return b.FirstStart <= s.Start && s.Start <= b.LastStart && b.FirstEnd <= s.End && s.End <= b.LastEnd
}

// Admit reports whether a fixture can run in these hours as they are.
func (r *Rules) Admit(h *Hours, fixture Span) bool {
	return h.Covers(fixture) && r.clearOf(h.Breaks, fixture)
}

func (r *Rules) clearOf(breaks []Span, fixture Span) bool {
	for _, part := range breaks {
		if fixture.Start < part.End+r.Preparation && part.Start < fixture.End {
			return false
		}
	}
	return true
}

// Legal reports whether the hours keep the rules, with fixtures running in the busy spans.
func (r *Rules) Legal(h *Hours, busy []Span) bool {
	if h.Length() < r.MinShift || h.Length() > r.MaxShift {
		return false
	}
	allowed := Span{h.Start + r.BreakEarliest, min(h.End, h.Start+r.BreakLatest)}
	var total int32
	for _, part := range h.Breaks {
		if !allowed.Covers(part) || part.Length() < r.BreakPart {
			return false
		}
		allowed.Start = part.End
		total += part.Length()
	}
	for _, span := range busy {
		if !r.Admit(h, span) {
			return false
		}
	}
	return h.Length() <= r.BreakAfter || total >= r.BreakTotal
}
