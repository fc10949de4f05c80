package report

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/replay/chart"
	"github.com/rosterd/rosterd/internal/replay/tally"
)

const mostDateLabels = 7

// coverageByDay draws a line for each column through the share of each day's priority that it covered.
func (r *Report) coverageByDay() figure {
	c := figure{Chart: chart.Chart{Title: "Priority covered, by day"}}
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
	var y chart.Scale
	y, c.YTicks = chart.RoundAxis(append(values, max(0, slices.Min(values)-1)), chart.Bottom, chart.Top, wholePercent)
	for _, column := range r.Columns() {
		var points strings.Builder
		colour := r.colourOf(column)
		covered(column, func(day Day, i int, share float64) {
			fmt.Fprint(&points, x.At(float64(i)), ",", y.At(share), " ")
			if len(dates) <= mostDays {
				note := fmt.Sprintf("%s, %s: %s of priority, %s of %s fixtures", column.Name, day.Date,
					percent(share/100), whole(day.Covered), whole(day.Fixtures))
				c.Dots = append(c.Dots, chart.Dot{
					X: x.At(float64(i)), Y: y.At(share), Radius: 2.6, Colour: colour, Note: note,
				})
			}
		})
		c.Lines = append(c.Lines, chart.Line{
			Points: points.String(), Colour: colour, Dashed: !column.Replayed, Bold: column == r.Ours,
		})
		c.Legend = append(c.Legend, swatch{colour, column.Name})
	}
	return c
}

// changesByDay stacks the forced and the chosen part of one of our counts, on the day on which they were published.
func (r *Report) changesByDay(title string, of func(Day) tally.Split) figure {
	c := figure{
		Chart: chart.Chart{Title: title}, Legend: []swatch{
			{forcedColour, "forced by an event or a pin"}, {chosenColour, "chosen for gain"},
		},
	}
	days := r.Ours.rosteredDays()
	dates, values := make([]string, len(days)), []float64{0}
	for i, day := range days {
		dates[i], values = day.Date, append(values, float64(of(day).Forced+of(day).Chosen))
	}
	x := c.dateAxis(dates)
	var y chart.Scale
	y, c.YTicks = chart.RoundAxis(values, chart.Bottom, chart.Top, whole[float64])
	width := chart.Tenths(min(44, 0.7*(chart.Right-chart.Left)/float64(max(1, len(days)))))
	for i, day := range days {
		split, left := of(day), chart.Tenths(x.At(float64(i))-width/2)
		middle, top := y.At(float64(split.Forced)), y.At(float64(split.Forced+split.Chosen))
		note := fmt.Sprintf("%s: %s forced, %s chosen", day.Date, whole(split.Forced), whole(split.Chosen))
		c.Boxes = append(c.Boxes,
			chart.Box{
				X: left, Y: middle, W: width, H: chart.Tenths(chart.Bottom - middle), Colour: forcedColour, Note: note,
			},
			chart.Box{X: left, Y: top, W: width, H: chart.Tenths(middle - top), Colour: chosenColour, Note: note})
	}
	return c
}

func (c *figure) dateAxis(dates []string) chart.Scale {
	x := chart.Scale{Least: -0.5, Most: float64(max(1, len(dates))) - 0.5, From: chart.Left, To: chart.Right}
	for i := 0; i < len(dates); i += (len(dates) + mostDateLabels - 1) / mostDateLabels {
		c.XTicks = append(c.XTicks, chart.Tick{At: x.At(float64(i)), Text: reformat(dates[i], "2 Jan")})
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
