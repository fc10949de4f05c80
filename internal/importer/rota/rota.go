// Package rota reads tables of who works when, and who is away: a row for each period, a column for each day, or a
// column for each person.
package rota

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/faults"
	"github.com/rosterd/rosterd/internal/importer/meaning"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/internal/importer/timetable"
)

// Options supply what the table lacks.
type Options struct {
	When     timetable.Options
	Codes    meaning.Codes
	Operator string
	// Absences says that the table lists nothing but absences.
	Absences bool
	// ReadRows, if set, takes over each table that has a row for each period.
	ReadRows func(*table.Table) error
	Log      *slog.Logger
}

// Entry is what a table says about one person and one period.
type Entry struct {
	ID, Operator, Place string
	// Period may be no more than a Date, where the entry gives neither hours nor leave.
	timetable.Period
	// Meaning is Available, Off, Leave, Withdrawn or LeaveWithdrawn.
	Meaning meaning.Meaning
	Reason  string
	InGrid  bool
	// HasStatus says that the row has a column in which leave may have been written before.
	HasStatus bool
	// Row is set where the entry has a row to itself.
	Row *table.Row
	// Breaks is the text under a day's header for breaks.
	Breaks string
}

// Read returns the entries of all the sheets, or every fault that it finds.
func Read(sheets []table.Sheet, options Options) ([]Entry, error) {
	r := newReader(options)
	for _, sheet := range sheets {
		r.faults.Add(r.readSheet(sheet))
	}
	return r.entries, r.faults.Err()
}

type reader struct {
	Options
	entries []Entry
	faults  faults.List
	// undated holds the row that gave each person's day of a week that the file does not date.
	undated map[personDay]weekRow
	// A rota has few different texts in many cells, so what they say is kept.
	readings map[string]meaning.Reading
	headings map[string]heading
	twoWays  map[string]bool
	warned   map[string]bool
}

func newReader(options Options) *reader {
	return &reader{
		Options: options, undated: map[personDay]weekRow{}, twoWays: map[string]bool{},
		readings: map[string]meaning.Reading{}, headings: map[string]heading{}, warned: map[string]bool{},
	}
}

func (r *reader) readSheet(sheet table.Sheet) error {
	if isGrid, err := r.readGrid(sheet); isGrid {
		return err
	}
	t, err := sheet.Table()
	if err != nil {
		return err
	}
	dropAnswerTimes(t)
	takeNameQuestion(t)
	if people := r.peopleAcross(t); people != nil {
		ReportColumns(t, r.Log)
		r.readAcross(t, people)
		return nil
	}
	if r.ReadRows != nil {
		return r.ReadRows(t)
	}
	ReportColumns(t, r.Log)
	return r.readRows(t)
}

func (r *reader) reading(text string) meaning.Reading {
	reading, known := r.readings[text]
	if !known {
		reading = r.Codes.Read(text)
		r.readings[text] = reading
	}
	return reading
}

// warnOnce gives a warning about a text only where that is first met.
func (r *reader) warnOnce(message, place, text string) {
	if !r.warned[message+text] {
		r.warned[message+text] = true
		r.Log.Warn(message, "place", place, "text", text)
	}
}

// HoursOn places hours on a day. With none, it gives the whole day.
func HoursOn(reader *dates.Reader, day dates.Stamp, hours []meaning.Hours, when timetable.Options) (
	[]timetable.Period, error,
) {
	if len(hours) == 0 {
		when.WholeDays = true
		period, err := timetable.Between(reader, day, dates.Stamp{}, 0, when)
		return []timetable.Period{period}, err
	}
	var periods []timetable.Period
	for _, h := range hours {
		start, startErr := reader.Read(h.From)
		end, endErr := reader.Read(h.To)
		if err := cmp.Or(startErr, endErr); err != nil {
			return nil, err
		}
		if !start.HasClock || !end.HasClock {
			return nil, fmt.Errorf("%.40q to %.40q is not two times of day", h.From, h.To)
		}
		if start.HasDate && !start.Date.Equal(day.Date) {
			return nil, fmt.Errorf("%.40q is not on %s", h.From, day.Date.Format("2 January 2006"))
		}
		start.HasDate, start.Date = true, day.Date
		start.Zone = cmp.Or(start.Zone, end.Zone, day.Zone)
		period, err := timetable.Between(reader, start, end, 0, when)
		if err != nil {
			return nil, err
		}
		periods = append(periods, period)
	}
	return periods, nil
}

// During repeats the entry for each period. An id of its own gets a number from the second on.
func (e Entry) During(periods []timetable.Period) []Entry {
	parts := make([]Entry, len(periods))
	for i, period := range periods {
		parts[i] = e
		parts[i].Period = period
		if e.ID != "" && i > 0 {
			parts[i].ID = fmt.Sprintf("%s/%d", e.ID, i+1)
		}
	}
	return parts
}

var errNobody = errors.New("the operator is missing")

// Person is the cell that names somebody, with their first name where that has a column of its own.
func Person(row table.Row, field string) string {
	whole, first := row.Text(field), row.Text("first_name")
	last := row.Text("last_name")
	if header := table.Fold(row.Column(field).Header); whole != "" && (header != "name" || last != "" || first == "") {
		return whole
	}
	return strings.TrimSpace(first + " " + cmp.Or(last, whole))
}

// Corner is the row's first cell where that column has no header, as is usual above a grid's names.
func Corner(t *table.Table, row table.Row) string {
	if t.Columns[0].Header == "" {
		return row.Cells[0]
	}
	return ""
}

// ReportColumns says which column was taken for what, so that a planner can see a wrong choice.
func ReportColumns(t *table.Table, log *slog.Logger) {
	var used []string
	for _, column := range t.Columns {
		if column.Field != "" && column.Field != table.Unread && column.Field != dayField {
			used = append(used, column.Field+"="+column.Header)
		}
		isStart := slices.Contains([]string{"start", "time"}, column.Field)
		if isStart && !dates.IsZone(column.Note) && !harmlessNote.MatchString(column.Note) {
			log.Warn("a header's note is no known zone, and has no effect", "header", column.Header)
		}
	}
	log.Info("reading a table", "rows", len(t.Rows), "columns", strings.Join(used, ", "))
}

// DataRows leaves out headings and footnotes: rows with nothing but words in the first of several columns.
func DataRows(t *table.Table, log *slog.Logger) []table.Row {
	first := slices.IndexFunc(t.Columns, func(c table.Column) bool { return c.Header != "" })
	return slices.DeleteFunc(slices.Clone(t.Rows), func(row table.Row) bool {
		if first < 0 || len(t.Columns)-first < 3 || strings.Join(row.Cells, "") != row.Cells[first] {
			return false
		}
		text, field := row.Cells[first], t.Columns[first].Field
		// A lone name or date may be a row that was cut short, and must fail as one.
		if field == "name" || field == "home" || field == "operator" || dates.HasDate(text) || table.IsNumber(text) {
			return false
		}
		log.Warn("passing over a heading or a note", "place", row.Place(), "text", text)
		return true
	})
}
