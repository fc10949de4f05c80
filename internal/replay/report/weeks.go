package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/replay/chart"
	"github.com/rosterd/rosterd/internal/replay/tally"
	"github.com/rosterd/rosterd/roster"
)

// How much of the table of weeks a terminal is shown.
const mostOperators, mostWeeks = 10, 8

// weekTable has a row for each operator, with the one who had the longest week first, and a column for each week.
type weekTable struct {
	Mondays []string
	Rows    []weekRow
}

// weekRow has the limit and the target of the operator's last week.
type weekRow struct {
	Operator, Limit, Target string
	Cells                   []weekCell
}

// weekCell is empty for a week in which the operator was not available.
type weekCell struct {
	Hours, Note string
	// Percent is the length of its bar.
	Percent float64
	// Over says that the week passes its limit, or 48 hours where it has none.
	Over bool
}

func (r *Report) weekTable() weekTable {
	weeks := r.Ours.Total.Weeks
	byOperator := map[string][]roster.Week{}
	var mondays []roster.Minute
	for _, week := range weeks {
		byOperator[week.Operator] = append(byOperator[week.Operator], week)
		mondays = append(mondays, mondayOf(week))
	}
	slices.Sort(mondays)
	mondays = slices.Compact(mondays)
	var table weekTable
	for _, monday := range mondays {
		table.Mondays = append(table.Mondays, monday.Time().Format("2 Jan"))
	}
	operators := slices.SortedFunc(maps.Keys(byOperator), func(a, b string) int {
		return cmp.Or(cmp.Compare(longestWeek(byOperator[b]), longestWeek(byOperator[a])), cmp.Compare(a, b))
	})
	longest := longestWeek(weeks)
	for _, operator := range operators {
		row := weekRow{Operator: describe.Text(operator), Cells: make([]weekCell, len(mondays))}
		for _, week := range byOperator[operator] {
			row.Limit, row.Target = hoursOrNone(week.Limit), hoursOrNone(week.Target)
			column, _ := slices.BinarySearch(mondays, mondayOf(week))
			row.Cells[column] = weekCell{
				Hours:   hours(week.Work),
				Note:    "Limit " + row.Limit + ", target " + row.Target,
				Percent: chart.Tenths(100 * tally.Share(int(week.Work), int(longest))),
				Over:    week.LacksLimit() || week.Limit > 0 && week.Work > week.Limit,
			}
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

// mondayOf is the same for one week in every time zone.
func mondayOf(week roster.Week) roster.Minute {
	return roster.WeekOf(week.Start.Add(week.Length()/2), time.UTC).Start
}

func longestWeek(weeks []roster.Week) roster.Minutes {
	var longest roster.Minutes
	for _, week := range weeks {
		longest = max(longest, week.Work)
	}
	return longest
}

func hoursOrNone(m roster.Minutes) string {
	if m == 0 {
		return none
	}
	return hours(m)
}

// write gives a terminal the first operators, and the last weeks.
func (t weekTable) write(text *strings.Builder) {
	if len(t.Rows) == 0 {
		return
	}
	first := max(0, len(t.Mondays)-mostWeeks)
	table := [][]string{append([]string{"Hours by week", "Limit", "Target"}, t.Mondays[first:]...)}
	for _, row := range t.Rows[:min(len(t.Rows), mostOperators)] {
		cells := []string{shorten(row.Operator, 20), row.Limit, row.Target}
		for _, cell := range row.Cells[first:] {
			cells = append(cells, cmp.Or(cell.Hours, none))
		}
		table = append(table, cells)
	}
	align(text, table)
	if first > 0 || len(t.Rows) > mostOperators {
		fmt.Fprintf(text, "The report and the summary have all %s, over %s.\n",
			describe.Count(len(t.Rows), "operator"), describe.Count(len(t.Mondays), "week"))
	}
	text.WriteString("\n")
}
