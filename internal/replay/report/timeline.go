package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/replay/chart"
	"github.com/rosterd/rosterd/roster"
)

const (
	timelineLeft, timelineRight = 130.0, 1150.0
	timelineTop, rowHeight      = 22.0, 20.0
	shiftColour, breakColour    = "#dde3ea", "#ffffff"
	awayColour                  = "#f6c9c4"
)

// timeline is one column's day, with a row for each operator who worked in it.
type timeline struct {
	Name, Summary string
	Chosen        bool
	Height        float64
	Hours         []chart.Tick
	Rows          []timelineRow
}

type timelineRow struct {
	Y          float64
	Name, Note string
	Boxes      []chart.Box
}

func (r *Report) timelines() ([]timeline, []swatch) {
	colours, legend := r.groupColours()
	var all []timeline
	for _, column := range r.Columns() {
		all = append(all, r.timeline(column, colours))
	}
	return all, legend
}

func (r *Report) timeline(column *Column, colours map[string]string) timeline {
	t := timeline{Name: column.Name, Chosen: column == r.Ours}
	words := describe.Words{Location: r.Location, Problem: column.Facts}
	x := chart.Scale{Least: float64(r.Shown.Start), Most: float64(r.Shown.End), From: timelineLeft, To: timelineRight}
	for at := r.Shown.Start; at < r.Shown.End; at = at.Add(120) {
		t.Hours = append(t.Hours, chart.Tick{At: x.At(float64(at)), Text: words.Clock(at)})
	}

	shifts := slices.Clone(column.Shifts)
	rowOf := map[string]int{}
	watched := 0
	roster.SortShifts(shifts)
	for _, shift := range shifts {
		if _, known := rowOf[shift.Operator]; !known {
			rowOf[shift.Operator] = len(t.Rows)
			name := words.Operator(shift.Operator)
			t.Rows = append(t.Rows, timelineRow{
				Y: timelineTop + rowHeight*float64(len(t.Rows)), Name: shorten(name, 18), Note: name,
			})
		}
		row := &t.Rows[rowOf[shift.Operator]]
		draw := func(span roster.Span, y, height float64, colour, note string) {
			if span.Overlaps(r.Shown) {
				left, right := x.At(float64(max(span.Start, r.Shown.Start))), x.At(float64(min(span.End, r.Shown.End)))
				row.Boxes = append(row.Boxes, chart.Box{
					X: left, Y: chart.Tenths(y), W: chart.Tenths(right - left), H: chart.Tenths(height), Colour: colour,
					Note: note + ", " + words.Hours(span),
				})
			}
		}
		draw(shift.Span, 1, rowHeight-2, shiftColour, row.Note)
		for _, part := range shift.Breaks {
			draw(part, 4, rowHeight-8, breakColour, "Break")
		}
		for _, part := range shift.Away {
			draw(part, 4, rowHeight-8, awayColour, "Away")
		}
		lanes, count := packLanes(shift.Fixtures)
		height := (rowHeight - 4) / float64(max(1, count))
		for i, held := range shift.Fixtures {
			note := fmt.Sprintf("%s (%s, priority %d)", words.Fixture(held.ID), describe.Text(held.Group),
				column.Facts.Fixtures[held.ID].Priority)
			draw(held.Watched(), 2+height*float64(lanes[i]), height, cmp.Or(colours[held.Group], grey), note)
			if r.Shown.Has(held.Start) && held.Until == 0 {
				watched++
			}
		}
	}
	t.Height = timelineTop + rowHeight*float64(len(t.Rows)) + 4
	t.Summary = describe.Count(len(t.Rows), "operator") + ", " + describe.Count(watched, "fixture")
	return t
}

// packLanes gives each fixture, in order of start, the first lane that is free.
func packLanes(fixtures []roster.Assignment) (lanes []int, count int) {
	var busyUntil []roster.Minute
	for _, held := range fixtures {
		lane := slices.IndexFunc(busyUntil, func(until roster.Minute) bool { return until <= held.Watched().Start })
		if lane < 0 {
			lane = len(busyUntil)
			busyUntil = append(busyUntil, 0)
		}
		lanes = append(lanes, lane)
		busyUntil[lane] = held.Watched().End
	}
	return lanes, len(busyUntil)
}

// groupColours gives the palette to the groups with the most fixtures.
func (r *Report) groupColours() (map[string]string, []swatch) {
	colours, groups := map[string]string{}, r.groupsBySize()
	var legend []swatch
	for i, group := range groups {
		if i == len(chart.Palette) {
			return colours, append(legend, swatch{grey, "other groups"})
		}
		colours[group], legend = chart.Palette[i], append(legend, swatch{
			chart.Palette[i], shorten(describe.Text(group), 30),
		})
	}
	return colours, legend
}

func (r *Report) groupsBySize() []string {
	byGroup := r.Ours.Total.Coverage.ByGroup
	return slices.SortedFunc(maps.Keys(byGroup), func(a, b string) int {
		return cmp.Or(cmp.Compare(byGroup[b].Fixtures, byGroup[a].Fixtures), cmp.Compare(a, b))
	})
}
