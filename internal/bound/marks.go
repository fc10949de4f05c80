package bound

import (
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// marks turn the rule on rest into resources. A shift and the rest before it take up a period, and one operator's
// periods never overlap. So any one minute is in at most one of them, and can be priced like a fixture.
type marks struct {
	minutes []int32
	// first is the resource of the first minute.
	first int32
}

// The marks of one operator lie a share of the longest shift apart, or further where there would be too many.
const (
	marksInShift = 50
	mostMarks    = 2000
)

// addMarks gives one operator's slots their marks, in the time that two of them could claim.
func (m *model) addMarks(slots []slot) {
	var claimed, contested []roster.Span
	stride := int32(1)
	for i := range slots {
		s := &slots[i]
		reach := span{Start: s.starts[0].Start - s.rest, End: s.lastEnd(s.starts[len(s.starts)-1].End - 1)}.Roster()
		contested = append(contested, roster.Spans(claimed).Within(reach)...)
		claimed = roster.Union(append(claimed, reach))
		stride = max(stride, s.rules.MaxShift/marksInShift)
	}
	union := roster.Union(contested)
	stride = max(stride, int32(union.Length()/mostMarks))
	all := marks{first: int32(len(m.supply))}
	for _, period := range spansOf(union) {
		for minute := period.Start; minute < period.End; minute += stride {
			all.minutes = append(all.minutes, minute)
			m.supply = append(m.supply, 1)
		}
	}
	for i := range slots {
		slots[i].marks = all
	}
}

// from is the first resource at or after a minute.
func (m marks) from(minute int32) int32 {
	index, _ := slices.BinarySearch(m.minutes, minute)
	return m.first + int32(index)
}

// markRange is the resources from first up to, but not including, end.
type markRange struct{ first, end int32 }

// marksOf are those that a shift with these hours takes up.
func (s *slot) marksOf(hours span) markRange {
	return markRange{s.marks.from(hours.Start - s.rest), s.marks.from(hours.End)}
}
