package report

import (
	"math"
	"slices"
)

// The drawing area of a chart, in the units of its viewBox.
const (
	chartWidth, chartHeight = 560.0, 290.0
	plotLeft, plotRight     = 58.0, chartWidth - 14
	plotTop, plotBottom     = 12.0, chartHeight - 42
)

// palette stays distinct under the common kinds of colour blindness.
var palette = []string{"#0b63c5", "#d55e00", "#009e73", "#b5539c", "#c99700", "#45a6d9", "#7a5c3e", "#6f5bd3"}

const (
	ink          = "#17212b"
	grey         = "#8793a0"
	forcedColour = "#56657a"
	chosenColour = "#e69f00"
)

// chart is shapes for the template to draw. All text reaches the page through its escaping.
type chart struct {
	Title, XLabel, YLabel string
	XTicks                []tick
	YTicks                []tick
	Boxes                 []box
	Lines                 []line
	Dots                  []dot
	Labels                []label
	Legend                []swatch
}

type tick struct {
	At   float64
	Text string
}

type box struct {
	X, Y, W, H   float64
	Colour, Note string
}

type line struct {
	Points, Colour string
	Dashed, Bold   bool
}

type dot struct {
	X, Y, Radius float64
	Colour, Note string
}

type label struct {
	X, Y                 float64
	Text, Colour, Anchor string
}

type swatch struct{ Colour, Text string }

// scale maps values from least to most onto positions.
type scale struct{ least, most, from, to float64 }

func (s scale) at(value float64) float64 {
	return tenths(s.from + (value-s.least)/(s.most-s.least)*(s.to-s.from))
}

func tenths(x float64) float64 { return math.Round(10*x) / 10 }

// roundAxis spans the values with about five whole steps.
func roundAxis(values []float64, from, to float64, format func(float64) string) (scale, []tick) {
	least, most := slices.Min(values), slices.Max(values)
	rough := max(1, (most-least)/5)
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, times := range []float64{1, 2, 5, 10} {
		if step*times >= rough {
			step *= times
			break
		}
	}
	first := math.Floor(least / step)
	steps := max(1, int(math.Ceil(most/step)-first))
	s := scale{first * step, (first + float64(steps)) * step, from, to}
	ticks := make([]tick, steps+1)
	for i := range ticks {
		value := s.least + float64(i)*step
		ticks[i] = tick{s.at(value), format(value)}
	}
	return s, ticks
}

func wholePercent(value float64) string { return whole(value) + "%" }

func (r *Report) colourOf(c *Column) string {
	switch c {
	case r.Ours:
		return palette[0]
	case r.Actual:
		return ink
	case r.Hindsight:
		return grey
	}
	return palette[1+slices.Index(r.Rivals, c)%(len(palette)-1)]
}
