package bench

import (
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/replay/chart"
	"github.com/rosterd/rosterd/solver"
)

type drawnText struct {
	X      float64 `xml:"x,attr"`
	Y      float64 `xml:"y,attr"`
	Anchor string  `xml:"text-anchor,attr"`
	Text   string  `xml:",chardata"`
}

type drawnPlot struct {
	ViewBox string      `xml:"viewBox,attr"`
	Texts   []drawnText `xml:"text"`
	Lines   []struct {
		Points string `xml:"points,attr"`
	} `xml:"polyline"`
}

// plotOf draws a run for each final value, against a reference of 100.
func plotOf(t *testing.T, values []float64) (plot drawnPlot) {
	var c Comparison
	row := Row{Name: "week", Reference: 100}
	for _, value := range values {
		run := Run{Trace: []solver.Progress{
			{Elapsed: time.Millisecond, Objective: value - 1}, {Elapsed: time.Second, Objective: value},
		}}
		run.Plan.Score.Objective = value
		c.Methods = append(c.Methods, solver.MethodPriorityFirst)
		row.Runs = append(row.Runs, []Run{run})
	}
	svg, err := c.Plot([]Row{row})
	if err == nil {
		err = xml.Unmarshal(svg, &plot)
	}
	if err != nil {
		t.Fatal(err)
	}
	return plot
}

func pairOf(t *testing.T, text, format string) (x, y float64) {
	if _, err := fmt.Sscanf(text, format, &x, &y); err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return x, y
}

func TestNoLabelOfAPlotCoversALineOrAnotherLabel(t *testing.T) {
	for name, values := range map[string][]float64{
		"one line near the foot":   {100, 81},
		"all at the top":           {100, 100, 100},
		"below the axis":           {100, 20, 10},
		"above the reference":      {104, 103.9},
		"more than the plot holds": slices.Repeat([]float64{90}, 25),
	} {
		t.Run(name, func(t *testing.T) {
			plot := plotOf(t, values)
			width, height := pairOf(t, plot.ViewBox, "0 0 %g %g")
			linesEnd := 0.0
			for _, line := range plot.Lines {
				for point := range strings.FieldsSeq(line.Points) {
					x, _ := pairOf(t, point, "%g,%g")
					linesEnd = max(linesEnd, x)
				}
			}
			labels := slices.DeleteFunc(plot.Texts, func(text drawnText) bool {
				return !strings.HasPrefix(text.Text, string(solver.MethodPriorityFirst))
			})
			if len(labels) != len(values) || len(plot.Lines) != len(values) {
				t.Fatalf("there are %d labels and %d lines", len(labels), len(plot.Lines))
			}
			for i, label := range labels {
				if label.Anchor != "start" || label.X <= linesEnd {
					t.Errorf("%+v is not clear of the lines, which end at %g", label, linesEnd)
				}
				if label.X+chart.TextWidth(label.Text) > width || label.Y < chart.Top || label.Y >= height {
					t.Errorf("%+v is outside the picture, %s", label, plot.ViewBox)
				}
				for _, other := range labels[:i] {
					if chart.Tenths(math.Abs(label.Y-other.Y)) < chart.LabelHeight {
						t.Errorf("%+v covers %+v", label, other)
					}
				}
			}
		})
	}
}

func TestARunThatEndsAtOnceStillHasALine(t *testing.T) {
	x := chart.Scale{Least: -3, Most: 0, From: 0, To: 300}
	y := chart.Scale{Least: 0, Most: 100, From: 0, To: 100}
	run := Run{Trace: []solver.Progress{{Elapsed: 10 * time.Millisecond, Objective: 65}}}
	if got, want := steps(Row{Reference: 100}, run, x, y), "100,65 300,65"; got != want {
		t.Errorf("its points are %q, not %q", got, want)
	}
}
