package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"
)

const (
	// widestLinear is the greatest share withdrawn, in per cent, that a linear axis shows without crowding the calm policies.
	widestLinear = 150.0
	labelHeight  = 14.0
	letterWidth  = 6.8
)

// tradeOff sets each policy's value against the assignments that it withdrew.
func (r *Report) tradeOff() chart {
	c := chart{Title: "Value against disturbance", XLabel: "Assignments withdrawn, as a share of those worked", YLabel: "Objective"}
	value, format := func(c *Column) float64 { return c.Total.Work.Objective }, whole[float64]
	if r.ShareOfHindsight(r.Hindsight) > 0 {
		value, format = func(c *Column) float64 { return 100 * r.ShareOfHindsight(c) }, wholePercent
		c.YLabel = "Share of hindsight"
	}
	c.YLabel += ". Higher and further left is better."
	var values []float64
	widest := 0.0
	for _, column := range r.Columns() {
		values, widest = append(values, value(column)), max(widest, 100*column.Total.Changes.WithdrawnShare)
	}
	var y scale
	y, c.YTicks = roundAxis(append(values, slices.Min(values)-0.005*math.Abs(values[0])), plotBottom, plotTop+labelHeight, format)
	x := c.disturbanceAxis(widest)

	for _, column := range r.Columns() {
		colour, height := r.colourOf(column), y.at(value(column))
		if !column.Replayed {
			c.Lines = append(c.Lines, line{Points: fmt.Sprint(plotLeft, height, plotRight, height), Colour: colour, Dashed: true})
			c.Labels = append(c.Labels, label{plotRight, height - 9, column.Name, colour, "end"})
			continue
		}
		share := column.Total.Changes.WithdrawnShare
		note := fmt.Sprintf("%s: objective %s, %s withdrawn", column.Name, whole(column.Total.Work.Objective), percent(share))
		at := x(100 * share)
		c.Dots = append(c.Dots, dot{at, height, 6.5, colour, note})
		name := shorten(column.Name, 24)
		if widest > widestLinear { // a logarithmic axis hides how far apart they are
			name += ": " + wholePercent(100*share) + " withdrawn"
		}
		if at+11+textWidth(name) < plotRight {
			c.Labels = append(c.Labels, label{at + 11, height, name, colour, "start"})
		} else {
			c.Labels = append(c.Labels, label{at - 11, height, name, colour, "end"})
		}
	}
	separate(c.Labels)
	return c
}

func (c *chart) disturbanceAxis(widest float64) func(float64) float64 {
	if widest <= widestLinear {
		var x scale
		x, c.XTicks = roundAxis([]float64{0, 1.1 * widest}, plotLeft, plotRight, wholePercent)
		return x.at
	}
	c.XLabel += " (logarithmic)"
	x := scale{0, math.Log1p(2 * widest), plotLeft, plotRight}
	c.XTicks = []tick{{plotLeft, "0%"}}
	for value := 10.0; value < 1.5*widest; value *= 10 {
		c.XTicks = append(c.XTicks, tick{x.at(math.Log1p(value)), wholePercent(value)})
	}
	return func(value float64) float64 { return x.at(math.Log1p(value)) }
}

// separate moves labels down until none covers another.
func separate(labels []label) {
	slices.SortStableFunc(labels, func(a, b label) int { return cmp.Compare(a.Y, b.Y) })
	for i := range labels {
		left, right := labels[i].extent()
		for _, above := range labels[:i] {
			if from, to := above.extent(); from < right && left < to && labels[i].Y < above.Y+labelHeight {
				labels[i].Y = above.Y + labelHeight
			}
		}
	}
}

func (l label) extent() (left, right float64) {
	if l.Anchor == "end" {
		return l.X - textWidth(l.Text), l.X
	}
	return l.X, l.X + textWidth(l.Text)
}

func textWidth(text string) float64 { return letterWidth * float64(utf8.RuneCountInString(text)) }

func shorten(text string, most int) string {
	if letters := []rune(text); len(letters) > most {
		return string(letters[:most-1]) + "…"
	}
	return text
}
