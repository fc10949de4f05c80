package report

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/replay/tally"
)

const mostDateLabels = 7

// coverageByDay draws a line for each column through the share of each day's priority that it covered.
func (r *Report) coverageByDay() chart {
	c := chart{Title: "Priority covered, by day"}
	// A day that nobody covered is mostly one that the log's availabilities do not reach.
	var dates []string
	for _, column := range r.Columns() {
		for _, day := range column.Days {
			if day.CoveredPriority > 0 {
				dates = append(dates, day.Date)
			}
		}
	}
	slices.Sort(dates)
	dates = slices.Compact(dates)
	x, values := c.dateAxis(dates), []float64{}
	covered := func(column *Column, each func(day Day, i int, share float64)) {
		for _, day := range column.Days {
			if i, ok := slices.BinarySearch(dates, day.Date); ok {
				each(day, i, 100*tally.Share(day.CoveredPriority, day.Priority))
			}
		}
	}
	for _, column := range r.Columns() {
		covered(column, func(_ Day, _ int, share float64) { values = append(values, share) })
	}
	if len(values) == 0 {
		values = []float64{0, 100}
	}
	var y scale
	y, c.YTicks = roundAxis(append(values, max(0, slices.Min(values)-1)), plotBottom, plotTop, wholePercent)
	for _, column := range r.Columns() {
		var points strings.Builder
		colour := r.colourOf(column)
		covered(column, func(day Day, i int, share float64) {
			fmt.Fprint(&points, x.at(float64(i)), ",", y.at(share), " ")
			if len(dates) <= mostDays {
				note := fmt.Sprintf("%s, %s: %s of priority, %s of %s fixtures", column.Name, day.Date, percent(share/100), whole(day.Covered), whole(day.Fixtures))
				c.Dots = append(c.Dots, dot{x.at(float64(i)), y.at(share), 2.6, colour, note})
			}
		})
		c.Lines = append(c.Lines, line{points.String(), colour, !column.Replayed, column == r.Ours})
		c.Legend = append(c.Legend, swatch{colour, column.Name})
	}
	return c
}

// changesByDay stacks the forced and the chosen part of one of our counts, on the day on which they were published.
func (r *Report) changesByDay(title string, of func(Day) tally.Split) chart {
	c := chart{Title: title, Legend: []swatch{{forcedColour, "forced by an event or a pin"}, {chosenColour, "chosen for gain"}}}
	days := r.Ours.rosteredDays()
	dates, values := make([]string, len(days)), []float64{0}
	for i, day := range days {
		dates[i], values = day.Date, append(values, float64(of(day).Forced+of(day).Chosen))
	}
	x := c.dateAxis(dates)
	var y scale
	y, c.YTicks = roundAxis(values, plotBottom, plotTop, whole[float64])
	width := tenths(min(44, 0.7*(plotRight-plotLeft)/float64(max(1, len(days)))))
	for i, day := range days {
		split, left := of(day), tenths(x.at(float64(i))-width/2)
		middle, top := y.at(float64(split.Forced)), y.at(float64(split.Forced+split.Chosen))
		note := fmt.Sprintf("%s: %s forced, %s chosen", day.Date, whole(split.Forced), whole(split.Chosen))
		c.Boxes = append(c.Boxes,
			box{left, middle, width, tenths(plotBottom - middle), forcedColour, note},
			box{left, top, width, tenths(middle - top), chosenColour, note})
	}
	return c
}

func (c *chart) dateAxis(dates []string) scale {
	x := scale{-0.5, float64(max(1, len(dates))) - 0.5, plotLeft, plotRight}
	for i := 0; i < len(dates); i += (len(dates) + mostDateLabels - 1) / mostDateLabels {
		c.XTicks = append(c.XTicks, tick{x.at(float64(i)), reformat(dates[i], "2 Jan")})
	}
	return x
}

func reformat(date, layout string) string {
	day, err := time.Parse(time.DateOnly, date)
	if err != nil {
		return date
	}
	return day.Format(layout)
}
