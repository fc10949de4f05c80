package shiftfit

import "github.com/rosterd/rosterd/roster"

// never is later than any fact, and far enough from the end of int32 for a rule's minutes to be added.
const never int32 = 1 << 30

// Span is a half-open interval of minutes.
type Span struct{ Start, End int32 }

// SpanOf is s in the arranger's numbers.
func SpanOf(s roster.Span) Span { return Span{minuteOf(s.Start), minuteOf(s.End)} }

// Roster is s in the roster's numbers.
func (s Span) Roster() roster.Span {
	return roster.Span{Start: roster.Minute(s.Start), End: roster.Minute(s.End)}
}

// Overlaps reports whether the two share a minute.
func (s Span) Overlaps(other Span) bool { return s.Start < other.End && other.Start < s.End }

// Covers reports whether all of other lies in s.
func (s Span) Covers(other Span) bool { return s.Start <= other.Start && other.End <= s.End }

// Length is how long s lasts.
func (s Span) Length() int32 { return s.End - s.Start }

// clip is the part of s that lies in other. Where there is none, its length is 0 or less.
func (s Span) clip(other Span) Span { return Span{max(s.Start, other.Start), min(s.End, other.End)} }

// partNear is as much of this length as s holds, starting as near to a minute as it can.
func (s Span) partNear(near, length int32) Span {
	length = min(length, s.Length())
	start := min(max(near, s.Start), s.End-length)
	return Span{start, start + length}
}

func minuteOf(m roster.Minute) int32 { return int32(min(max(m, 0), roster.Minute(never))) }

// minutesOf cuts a duration at some decades, so that a few can be added to a minute.
func minutesOf(m roster.Minutes) int32 { return int32(min(m, 1<<25)) }

func distance(a, b int32) int32 { return max(a-b, b-a) }

// minutesIn is how much of the spans, which do not overlap, lies in the period.
func minutesIn(spans []Span, period Span) int32 {
	var total int32
	for _, span := range spans {
		total += max(0, span.clip(period).Length())
	}
	return total
}

// overlapping are those of the spans, which are in order and apart, that share a minute with the period.
func overlapping(spans []Span, period Span) []Span {
	for len(spans) > 0 && spans[0].End <= period.Start {
		spans = spans[1:]
	}
	n := 0
	for n < len(spans) && spans[n].Start < period.End {
		n++
	}
	if n == 0 {
		return nil
	}
	return spans[:n:n]
}

// appendLess appends what the holes, which are in order, leave of the span. Pieces under the least length are lost.
func appendLess(list []Span, span Span, holes []Span, least int32) []Span {
	for _, hole := range holes {
		if piece := (Span{span.Start, min(span.End, hole.Start)}); piece.Length() >= least {
			list = append(list, piece)
		}
		span.Start = max(span.Start, hole.End)
	}
	if span.Length() >= least {
		list = append(list, span)
	}
	return list
}

// appendSpans appends the spans in the arranger's numbers, and keeps the list in order of start.
func appendSpans(list []Span, spans ...roster.Span) []Span {
	for _, span := range spans {
		list = insertSpan(list, SpanOf(span))
	}
	return list
}

// insertSpan keeps the list in order of start. It is quickest where spans come in that order.
func insertSpan(list []Span, span Span) []Span {
	list = append(list, span)
	for i := len(list) - 1; i > 0 && list[i-1].Start > span.Start; i-- {
		list[i-1], list[i] = list[i], list[i-1]
	}
	return list
}

// joined makes one span of any that touch or overlap, in a list that is in order of start. It works in place.
func joined(list []Span) []Span {
	n := 0
	for _, span := range list {
		if n > 0 && span.Start <= list[n-1].End {
			list[n-1].End = max(list[n-1].End, span.End)
			continue
		}
		list[n] = span
		n++
	}
	return list[:n]
}

// rosterSpans are the parts of the spans that lie in the period, or nil.
func rosterSpans(spans []Span, period Span) []roster.Span {
	var parts []roster.Span
	for _, span := range spans {
		if part := span.clip(period); part.Length() > 0 {
			parts = append(parts, part.Roster())
		}
	}
	return parts
}
