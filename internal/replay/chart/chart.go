// Package chart draws charts as SVG, for a replay's report and for the plot of a benchmark.
package chart

import (
	_ "embed"
	"html/template"
	"strings"
)

// The drawing area of a chart, in the units of its viewBox.
const (
	Left   = 58.0
	Right  = 546.0
	Top    = 12.0
	Bottom = 248.0
)

// Palette stays distinct under the common kinds of colour blindness.
var Palette = []string{"#0b63c5", "#d55e00", "#009e73", "#b5539c", "#c99700", "#45a6d9", "#7a5c3e", "#6f5bd3"}

// Chart is shapes to draw. All its text is escaped.
type Chart struct {
	Title, XLabel, YLabel string
	XTicks, YTicks        []Tick
	Boxes                 []Box
	Lines                 []Line
	Dots                  []Dot
	Labels                []Label
}

// Tick is a mark on an axis.
type Tick struct {
	At   float64
	Text string
}

// Box is a filled rectangle. Its Note is shown to whoever points at it.
type Box struct {
	X, Y, W, H   float64
	Colour, Note string
}

// Line joins its points, which are pairs of numbers as SVG has them.
type Line struct {
	Points, Colour string
	Dashed, Bold   bool
}

// Dot is a filled circle. Its Note is shown to whoever points at it.
type Dot struct {
	X, Y, Radius float64
	Colour, Note string
}

//go:embed chart.svg
var source string

var drawing = template.Must(template.New("chart").Parse(source))

// SVG draws the chart as an element that needs no style sheet, and so is a whole file too.
func (c Chart) SVG() (template.HTML, error) {
	var svg strings.Builder
	err := drawing.Execute(&svg, c)
	return template.HTML(svg.String()), err
}
