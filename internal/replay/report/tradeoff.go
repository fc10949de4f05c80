package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/rosterd/rosterd/internal/replay/chart"
)

const (
	// widestLinear is the greatest share withdrawn, in per cent, that a linear axis shows without crowding the calm
	// policies.
	widestLinear = 150.0
)

// tradeOff sets each policy's value against the assignments that it withdrew.
func (r *Report) tradeOff() figure {
	c := figure{
		Chart: chart.Chart{
			Title: "Value against disturbance", XLabel: "Assignments withdrawn, as a share of those worked",
			YLabel: "Objective",
		},
	}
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
	var y chart.Scale
	y, c.YTicks = chart.RoundAxis(append(values, slices.Min(values)-0.005*math.Abs(values[0])), chart.Bottom,
		chart.Top+chart.LabelHeight, format)
	x := c.disturbanceAxis(widest)

	for _, column := range r.Columns() {
		colour, height := r.colourOf(column), y.At(value(column))
		if !column.Replayed {
			c.Lines = append(c.Lines, chart.Line{
				Points: fmt.Sprint(chart.Left, height, chart.Right, height), Colour: colour, Dashed: true,
			})
			c.Labels = append(c.Labels, chart.Label{
				X: chart.Right, Y: height - 9, Text: column.Name, Colour: colour, Anchor: "end",
			})
			continue
		}
		share := column.Total.Changes.WithdrawnShare
		note := fmt.Sprintf("%s: objective %s, %s withdrawn", column.Name, whole(column.Total.Work.Objective),
			percent(share))
		at := x(100 * share)
		c.Dots = append(c.Dots, chart.Dot{X: at, Y: height, Radius: 6.5, Colour: colour, Note: note})
		name := shorten(column.Name, 24)
		if widest > widestLinear { // a logarithmic axis hides how far apart they are
			name += ": " + wholePercent(100*share) + " withdrawn"
		}
		if at+11+chart.TextWidth(name) < chart.Right {
			c.Labels = append(c.Labels, chart.Label{X: at + 11, Y: height, Text: name, Colour: colour, Anchor: "start"})
		} else {
			c.Labels = append(c.Labels, chart.Label{X: at - 11, Y: height, Text: name, Colour: colour, Anchor: "end"})
		}
	}
	chart.Separate(c.Labels)
	return c
}

func (c *figure) disturbanceAxis(widest float64) func(float64) float64 {
	if widest <= widestLinear {
		var x chart.Scale
		x, c.XTicks = chart.RoundAxis([]float64{0, 1.1 * widest}, chart.Left, chart.Right, wholePercent)
		return x.At
	}
	c.XLabel += " (logarithmic)"
	x := chart.Scale{Least: 0, Most: math.Log1p(2 * widest), From: chart.Left, To: chart.Right}
	c.XTicks = []chart.Tick{{At: chart.Left, Text: "0%"}}
	for value := 10.0; value < 1.5*widest; value *= 10 {
		c.XTicks = append(c.XTicks, chart.Tick{At: x.At(math.Log1p(value)), Text: wholePercent(value)})
	}
	return func(value float64) float64 { return x.At(math.Log1p(value)) }
}

func shorten(text string, most int) string {
	if letters := []rune(text); len(letters) > most {
		return string(letters[:most-1]) + "…"
	}
	return text
}
