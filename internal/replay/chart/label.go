package chart

import (
	"cmp"
	"slices"
	"unicode/utf8"
)

// LabelHeight is the room that a label takes.
const LabelHeight = 14.0

const letterWidth = 6.8

// Label is a name beside a shape. Its Anchor is start or end.
type Label struct {
	X, Y                 float64
	Text, Colour, Anchor string
}

// Separate moves labels down until none covers another.
func Separate(labels []Label) {
	slices.SortStableFunc(labels, func(a, b Label) int { return cmp.Compare(a.Y, b.Y) })
	for i := range labels {
		left, right := labels[i].extent()
		for _, above := range labels[:i] {
			if from, to := above.extent(); from < right && left < to && labels[i].Y < above.Y+LabelHeight {
				labels[i].Y = above.Y + LabelHeight
			}
		}
	}
}

func (l Label) extent() (left, right float64) {
	if l.Anchor == "end" {
		return l.X - TextWidth(l.Text), l.X
	}
	return l.X, l.X + TextWidth(l.Text)
}

// TextWidth is about how wide a label with this text is.
func TextWidth(text string) float64 { return letterWidth * float64(utf8.RuneCountInString(text)) }
