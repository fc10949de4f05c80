package chart

import "slices"

const (
	// plainWidth is that of a chart with no margin, and marginLeft is where a margin's labels start.
	plainWidth = 560.0
	marginLeft = Right + 8
	// widerFont allows for fonts in which a label is longer than TextWidth says.
	widerFont = 1.2
)

// InMargin lays labels out to the right of the drawing area, where no shape can lie under them.
// Each stays as near to its Y as the others allow.
func InMargin(labels []Label) []Label {
	labels = slices.Clone(labels)
	for i := range labels {
		labels[i].X = marginLeft
		labels[i].Y = max(labels[i].Y, Top+LabelHeight)
		labels[i].Anchor = "start"
	}
	Separate(labels)
	lowest := max(Bottom, Top+LabelHeight*float64(len(labels)))
	for i := range slices.Backward(labels) {
		labels[i].Y = Tenths(min(labels[i].Y, lowest))
		lowest = labels[i].Y - LabelHeight
	}
	return labels
}

// Size is that of the picture, which grows to hold the labels in its margin.
func (c Chart) Size() (size struct{ Width, Height float64 }) {
	size.Width = plainWidth
	size.Height = 270
	if c.XLabel != "" {
		size.Height = 290
	}
	for _, label := range c.Labels {
		if label.X == marginLeft && label.Anchor == "start" {
			size.Width = max(size.Width, Tenths(label.X+widerFont*TextWidth(label.Text)))
			size.Height = max(size.Height, label.Y+LabelHeight)
		}
	}
	return size
}
