package roster

import (
	"cmp"
	"slices"
)

// Spans is a set of minutes, as spans that are in order of time and neither overlap nor touch.
type Spans []Span

// Union is the time that any of the spans covers.
func Union(spans []Span) Spans {
	var union Spans
	sorted := append(make([]Span, 0, 32), spans...) // most lists are short, and stay off the heap
	slices.SortFunc(sorted, compareSpans)
	for _, span := range sorted {
		last := len(union) - 1
		switch {
		case span.Length() <= 0:
		case last >= 0 && span.Start <= union[last].End:
			union[last].End = max(union[last].End, span.End)
		default:
			union = append(union, span)
		}
	}
	return union
}

// Less is the time in s that is not in holes.
func (s Spans) Less(holes Spans) Spans {
	var left Spans
	for _, span := range s {
		for _, hole := range holes {
			if !hole.Overlaps(span) {
				continue
			}
			if hole.Start > span.Start {
				left = append(left, Span{span.Start, hole.Start})
			}
			span.Start = hole.End
		}
		if span.Length() > 0 {
			left = append(left, span)
		}
	}
	return left
}

// Within is the time in s that lies in the period.
func (s Spans) Within(period Span) Spans {
	var inside Spans
	for _, span := range s {
		part := Span{max(span.Start, period.Start), min(span.End, period.End)}
		if part.Length() > 0 {
			inside = append(inside, part)
		}
	}
	return inside
}

// Covers reports whether all of the span lies in s.
func (s Spans) Covers(span Span) bool {
	return slices.ContainsFunc(s, func(own Span) bool { return own.Covers(span) })
}

// Overlaps reports whether any of the span lies in s.
func (s Spans) Overlaps(span Span) bool { return slices.ContainsFunc(s, span.Overlaps) }

// Length is how many minutes s holds.
func (s Spans) Length() Minutes {
	var total Minutes
	for _, span := range s {
		total += span.Length()
	}
	return total
}

func compareSpans(a, b Span) int {
	return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End))
}
