package importer

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/internal/importer/timetable"
)

// gridCell is one operator's hours on one day, in a table with a column for each day or for each operator.
type gridCell struct{ operator, date, hours, zone, place string }

var (
	available     = regexp.MustCompile(`(?i)^(yes|y|true|1|available|confirmed|ok|ja|j|wahr|verfügbar|✓|✔|✅)$`)
	betweenRanges = regexp.MustCompile(`\s*(?:[,;/&\n]| and | und )\s*`)
)

func saysAvailable(cell string) bool {
	return available.MatchString(cell) || timetable.IsWholeDay(cell)
}

// gridCells is nil where the table is not a grid, but has a row for each availability.
func gridCells(t *table.Table, options Options) (grid []gridCell) {
	if t.Has("start", "time", "end", "end_date", "end_time") {
		return nil
	}
	peopleAcross := t.Has("date") && !t.Has("operator", "last_name", "status") && options.Operator == ""
	for _, column := range t.Columns {
		dayColumn := dates.HasDate(column.Header) && !t.Has("date")
		if !dayColumn && (!peopleAcross || column.Field != "" || column.Header == "" || !holdsHours(t, column)) {
			continue
		}
		for _, row := range t.Rows {
			c := cells{Row: row}
			cell := gridCell{column.Header, row.Get("date"), row.Cells[column.Index], c.text("timezone"), row.PlaceIn(column)}
			if dayColumn {
				cell.operator, cell.date = cmp.Or(c.person("operator"), c.text("id"), cornerCell(t, row), options.Operator), column.Header
			}
			if cell.operator != "" && cell.date != "" || cell.hours != "" {
				grid = append(grid, cell)
			}
		}
	}
	return grid
}

// cornerCell is the row's first cell where that column has no header, as is usual above a grid's names.
func cornerCell(t *table.Table, row table.Row) string {
	if t.Columns[0].Header == "" {
		return row.Cells[0]
	}
	return ""
}

func holdsHours(t *table.Table, column table.Column) bool {
	return slices.ContainsFunc(t.Rows, func(row table.Row) bool {
		cell := row.Cells[column.Index]
		_, _, isRange := dates.SplitRange(betweenRanges.Split(cell, 2)[0])
		return isRange || !isNumber(cell) && (saysAvailable(cell) || away.MatchString(cell))
	})
}

func readGrid(grid []gridCell, when timetable.Options, faults *faults) (slots []slot) {
	reader := dates.NewReader(when.Dates)
	for _, cell := range grid {
		reader.Learn(cell.place, cell.date)
	}
	for _, cell := range grid {
		found, err := cell.slots(reader, when)
		if err != nil {
			faults.add(fmt.Errorf("%s: %w", cell.place, err))
		}
		slots = append(slots, found...)
	}
	return slots
}

// slots gives a removal for an empty cell, so that clearing one in a corrected grid takes effect.
func (g gridCell) slots(reader *dates.Reader, when timetable.Options) ([]slot, error) {
	day, err := reader.Read(g.date)
	s := slot{operator: g.operator, place: g.place, Period: timetable.Period{Date: day.Date}}
	day = dates.Stamp{HasDate: day.HasDate, Date: day.Date, Zone: g.zone}
	switch {
	case err != nil:
		return nil, err
	case !day.HasDate:
		return nil, timetable.ErrUnscheduled
	case g.operator == "":
		return nil, errors.New("the operator is missing: give --column operator=HEADER")
	case table.Blank(g.hours) || away.MatchString(g.hours):
		s.off = true
		return []slot{s}, nil
	case saysAvailable(g.hours):
		s.Period, err = timetable.Between(reader, day, dates.Stamp{}, 0, when)
		return []slot{s}, err
	}
	var slots []slot
	for _, hours := range betweenRanges.Split(strings.TrimSpace(g.hours), -1) {
		from, to, ok := dates.SplitRange(hours)
		start, startErr := reader.Read(from)
		end, endErr := reader.Read(to)
		if !ok || startErr != nil || endErr != nil || start.HasDate {
			return nil, fmt.Errorf(`%.40q is none of "09:00-17:00", "all day" and "off"`, g.hours)
		}
		start.HasDate, start.Date, start.Zone = true, day.Date, cmp.Or(start.Zone, end.Zone, day.Zone)
		if s.Period, err = timetable.Between(reader, start, end, 0, when); err != nil {
			return nil, err
		}
		slots = append(slots, s)
	}
	return slots, nil
}
