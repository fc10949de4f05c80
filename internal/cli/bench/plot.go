package bench

import (
	"fmt"
	"math"
	"strings"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/replay/chart"
)

// lowestShare keeps a very poor start from squashing the rest of the picture.
const lowestShare = 50

// Plot draws the best value so far against time as SVG, with a line for each run.
func (c Comparison) Plot(rows []Row) ([]byte, error) {
	subject := describe.Count(len(rows), "problem")
	if len(rows) == 1 {
		subject = describe.Text(rows[0].Name)
	}
	title := "Best value so far, as a share of the reference: " + subject
	plot := chart.Chart{Title: title, YLabel: title, XLabel: "Time since the start, on a logarithmic scale"}
	x, y := addAxes(&plot, rows)
	for i, method := range c.Methods {
		colour := chart.Palette[i%len(chart.Palette)]
		mean := 0.0
		for _, row := range rows {
			for _, run := range row.Runs[i] {
				plot.Lines = append(plot.Lines, chart.Line{Points: steps(row, run, x, y), Colour: colour})
			}
			_, gap, _ := row.means(i)
			mean += (100 - gap) / float64(len(rows))
		}
		plot.Labels = append(plot.Labels, chart.Label{
			Y: y.At(mean), Text: fmt.Sprintf("%s: %.1f%%", method, mean), Colour: colour,
		})
	}
	plot.Labels = chart.InMargin(plot.Labels)
	svg, err := plot.SVG()
	return []byte(svg), err
}

// addAxes gives the scales of the logarithm of seconds, and of shares of the reference.
func addAxes(plot *chart.Chart, rows []Row) (x, y chart.Scale) {
	first, last := math.Inf(1), 0.01
	shares := []float64{99, 100}
	for _, row := range rows {
		for _, runs := range row.Runs {
			for _, run := range runs {
				for _, p := range run.Trace {
					first = min(first, p.Elapsed.Seconds())
					last = max(last, p.Elapsed.Seconds())
					shares = append(shares, max(lowestShare, 100-row.gap(p.Objective)))
				}
			}
		}
	}
	percent := func(share float64) string { return fmt.Sprintf("%g%%", share) }
	y, plot.YTicks = chart.RoundAxis(shares, chart.Bottom, chart.Top+chart.LabelHeight, percent)

	firstDecade := math.Floor(math.Log10(min(max(first, 0.001), last/2)))
	x = chart.Scale{Least: firstDecade, Most: math.Log10(last), From: chart.Left, To: chart.Right}
	for decade := x.Least; decade <= x.Most+0.01; decade++ {
		text := fmt.Sprintf("%g s", math.Pow10(int(decade)))
		plot.XTicks = append(plot.XTicks, chart.Tick{At: x.At(decade), Text: text})
	}
	return x, y
}

// steps keeps each value level until the next is found, and the last until the edge, where its label is.
func steps(row Row, run Run, x, y chart.Scale) string {
	var points strings.Builder
	var level float64
	for i, p := range run.Trace {
		at := x.At(max(math.Log10(p.Elapsed.Seconds()), x.Least))
		if i > 0 {
			fmt.Fprint(&points, at, ",", level, " ")
		}
		level = y.At(max(100-row.gap(p.Objective), y.Least))
		fmt.Fprint(&points, at, ",", level, " ")
	}
	if len(run.Trace) > 0 {
		fmt.Fprint(&points, x.To, ",", level)
	}
	return points.String()
}
