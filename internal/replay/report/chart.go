package report

import (
	"slices"

	"github.com/rosterd/rosterd/internal/replay/chart"
)

const (
	ink          = "#17212b"
	grey         = "#8793a0"
	forcedColour = "#56657a"
	chosenColour = "#e69f00"
)

// figure is a chart with its legend.
type figure struct {
	chart.Chart
	Legend []swatch
}

type swatch struct{ Colour, Text string }

func wholePercent(value float64) string { return whole(value) + "%" }

func (r *Report) colourOf(c *Column) string {
	switch c {
	case r.Ours:
		return chart.Palette[0]
	case r.Actual:
		return ink
	case r.Hindsight:
		return grey
	}
	return chart.Palette[1+slices.Index(r.Rivals, c)%(len(chart.Palette)-1)]
}
