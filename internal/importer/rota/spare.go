package rota

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/meaning"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/internal/importer/timetable"
)

// This file looks at the columns with no field that change when a row is, or what its days are.

const readAsAbsences = "read it with rosterd import absences, or add a column Status that says available"

var leaveLeft = regexp.MustCompile(`balance|entitle|allowance|remain|left|anspruch|rest`)

// countsLeave is the error for whole days beside a number of days of leave.
func (r *Rows) countsLeave(row table.Row) error {
	for _, column := range r.words.notes {
		text := row.Cells[column.Index]
		named := meaning.NamesLeave(column.Header) || r.words.ticks[column.Index] == meaning.Off
		if named && strings.ContainsAny(text, "123456789") && !leaveLeft.MatchString(table.Fold(column.Header)) {
			return fmt.Errorf("%s: the column %.40q speaks of leave: %s",
				r.table.Place(), column.Header, readAsAbsences)
		}
	}
	return nil
}

var betweenDays = regexp.MustCompile(`\s*[,;]\s*`)

// refuseListsOfDays is the error for a form that has all of somebody's weekdays in one answer. No flag reads that.
func refuseListsOfDays(t *table.Table) error {
	for _, column := range t.Columns {
		if column.Field != "date" && (column.Field != "" || t.Has("date")) {
			continue
		}
		for _, row := range t.Rows {
			days := betweenDays.Split(row.Cells[column.Index], -1)
			listed := len(days) > 1 && !slices.ContainsFunc(days, func(day string) bool {
				_, ok := dates.Weekday(day)
				return !ok
			})
			if listed && !dates.HasDate(row.Get("start")) {
				return fmt.Errorf("%s: a cell lists several days: write a row for each day, under the header Day",
					row.PlaceIn(column))
			}
		}
	}
	return nil
}

// takeFurtherHours finds each start and end that repeat the first pair's headers with a number, as "From 2" does.
func takeFurtherHours(t *table.Table) (pairs [][2]table.Column) {
	repeats := func(column table.Column, fields ...string) bool {
		stem := func(c table.Column) string { return strings.Trim(table.Fold(c.Header), "0123456789") }
		return slices.ContainsFunc(fields, func(field string) bool {
			first, ok := t.Column(field)
			return ok && stem(first) == stem(column)
		})
	}
	spare := t.Spare()
	for i := 1; i < len(spare); i++ {
		from, to := spare[i-1], spare[i]
		if t.Has("date") && repeats(from, "start", "time") && repeats(to, "end", "end_time") {
			t.Columns[from.Index].Field, t.Columns[to.Index].Field = "further start", "further end"
			pairs = append(pairs, [2]table.Column{from, to})
		}
	}
	return pairs
}

func (r *Rows) withFurtherHours(periods []timetable.Period, row table.Row, pairs [][2]table.Column) (
	[]timetable.Period, error,
) {
	for _, pair := range pairs {
		from, to := row.Cells[pair[0].Index], row.Cells[pair[1].Index]
		if table.Blank(from) && table.Blank(to) {
			continue
		}
		more, err := r.eachDay(row, []meaning.Hours{{From: from, To: to}})
		if err != nil {
			return nil, err
		}
		periods = append(periods, more...)
	}
	return periods, nil
}
