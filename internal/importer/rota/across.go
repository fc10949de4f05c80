package rota

import (
	"fmt"
	"slices"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/meaning"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/internal/importer/timetable"
)

// peopleAcross lists the columns that are named after people, in a table with a row for each day.
func (r *reader) peopleAcross(t *table.Table) (people []table.Column) {
	if t.Has("start", "time", "end", "end_date", "end_time", "operator", "last_name", "status") || r.Operator != "" {
		return nil
	}
	if corner := t.Columns[0]; !t.Has("date") && corner.Header == "" && t.Mostly(corner, dates.HasDate) {
		t.Assign("date", corner)
	}
	if !t.Has("date") {
		return nil
	}
	var coded []table.Column
	for _, column := range t.Spare() {
		if noteHeader.MatchString(table.Fold(column.Header)) || t.Mostly(column, dates.IsWeekly) {
			continue
		}
		holdsHours := slices.ContainsFunc(t.Rows, func(row table.Row) bool {
			cell := row.Cells[column.Index]
			return cell != "" && !table.IsNumber(cell) && r.reading(cell).Meaning >= meaning.Yes
		})
		if holdsHours {
			people = append(people, column)
		} else if t.Mostly(column, isShortCode) {
			coded = append(coded, column)
		}
	}
	if people == nil {
		return coded
	}
	for _, column := range coded {
		r.Log.Warn("passing over a column of codes that are not known; --code says what they mean",
			"header", column.Header)
	}
	return people
}

func isShortCode(cell string) bool { return len(cell) <= len("D/O") && !table.IsNumber(cell) }

func (r *reader) readAcross(t *table.Table, people []table.Column) {
	g, weekdayOf := r.newGrid(), timetable.WeekdayOf(t)
	g.leaveTitled = slices.ContainsFunc(t.Above, meaning.NamesLeave)
	for _, row := range t.Rows {
		g.dates.LearnOn(row.PlaceOf("date"), row.Get("date"), weekdayOf(row))
		for _, column := range people {
			g.learn(row.Cell(column.Index))
		}
	}
	for _, column := range people {
		for _, row := range t.Rows {
			cell := gridCell{text: row.Cell(column.Index), place: row.PlaceIn(column)}
			if row.Get("date") == "" && cell.text == "" {
				continue
			}
			day, err := g.dates.ReadOn(row.Get("date"), weekdayOf(row))
			if err == nil && !day.HasDate {
				err = timetable.ErrUnscheduled
			}
			if err != nil {
				r.faults.Add(fmt.Errorf("%s: %w", row.PlaceOf("date"), err))
				continue
			}
			day = dates.Stamp{HasDate: true, Date: day.Date, Zone: row.Text("timezone")}
			g.readDay(dayCells{operator: column.Header, day: day, cells: []gridCell{cell}})
		}
	}
}
