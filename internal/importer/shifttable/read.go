package shifttable

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"regexp"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/internal/importer/timetable"
	"github.com/rosterd/rosterd/roster"
)

var fields = []table.Field{
	{Name: "id", Headers: "shift id, availability id, schicht id", Vague: "shift, availability", Fits: notHours},
	{Name: "operator", Headers: "operator id, staff id, employee id, personalnummer, operator name, name, employee, staff, person, who, mitarbeiter, mitarbeiterin"},
	{Name: "breaks", Headers: "break, pause, pausen"},
	{Name: "break_start", Headers: "break from, pause von, pausenbeginn"},
	{Name: "break_end", Headers: "break to, break until, pause bis, pausenende"},
	{Name: "fixture", Headers: "fixture id, match id, match, game, spiel, begegnung"},
	{Name: "fixtures", Headers: "fixture ids, matches, games, spiele, begegnungen"},
	{Name: "group", Headers: "sport, sportart"},
	{Name: "fixture_start"},
	{Name: "fixture_end"},
}

var endFields = []string{"end", "end_time", "duration", "minutes", "hours"}

func hasRange(row table.Row) bool {
	return !notHours(row.Get("time")) || !notHours(row.Get("start")) || !notHours(row.Get("date"))
}

func notHours(cell string) bool {
	_, _, hours := dates.SplitRange(cell)
	return !hours
}

// looksLikePlan matches a faulty plan file too, so that its error is not about columns.
var looksLikePlan = regexp.MustCompile(`^\s*\{|"shifts"\s*:\s*\[`)

// Read takes a plan file, or a table with a row for each shift or for each of its fixtures.
func Read(data []byte, layout table.Options, when dates.Options) ([]roster.Shift, error) {
	if text, err := files.Text(bytes.NewReader(data)); err == nil {
		if plan, _ := io.ReadAll(text); looksLikePlan.Match(plan) {
			return roster.DecodePlan(plan)
		}
	}
	layout.Fields, layout.SheetNames = append(timetable.Fields(), fields...), []string{"roster", "shift", "dienstplan", "schicht"}
	tables, err := table.Read(data, layout)
	if err != nil {
		return nil, err
	}
	r := reader{options: when, dates: dates.NewReader(when), index: map[string]int{}}
	for _, t := range tables {
		if err := r.readTable(t); err != nil {
			return nil, err
		}
	}
	for i, shift := range r.shifts {
		r.shifts[i] = shift.Clone()
	}
	return r.shifts, nil
}

type reader struct {
	options dates.Options
	dates   *dates.Reader
	shifts  []roster.Shift
	index   map[string]int // by id
}

func (r *reader) readTable(t *table.Table) error {
	if !t.Has("operator") {
		return t.Missing("operator", "")
	}
	if !t.Has(endFields...) && !slices.ContainsFunc(t.Rows, hasRange) {
		return t.Missing("end", "")
	}
	times, err := timetable.NewReader(t, timetable.Options{Dates: r.options})
	if err != nil {
		return err
	}
	for _, row := range t.Rows {
		if !slices.ContainsFunc(endFields, func(field string) bool { return !table.Blank(row.Get(field)) }) && !hasRange(row) {
			return fmt.Errorf("%s: the shift has no end", row.Place())
		}
		period, err := times.Period(row)
		if err != nil {
			return err
		}
		shift, err := r.shiftOf(row, period)
		if err != nil {
			return err
		}
		if err := r.addBreaks(shift, row, period); err != nil {
			return err
		}
		if err := r.addFixtures(shift, row, period); err != nil {
			return err
		}
	}
	return nil
}

// shiftOf joins the rows of one shift: those with one id or, with none, one operator and the same hours.
func (r *reader) shiftOf(row table.Row, period timetable.Period) (*roster.Shift, error) {
	shift := roster.Shift{
		ID: plain(row.Get("id")), Operator: plain(row.Get("operator")),
		Span: roster.Span{Start: nearestMinute(period.Start), End: nearestMinute(period.End)},
	}
	if shift.Operator == "" {
		return nil, fmt.Errorf("%s: the operator is missing", row.PlaceOf("operator"))
	}
	key := cmp.Or(shift.ID, fmt.Sprint("\x00", shift.Operator, shift.Span))
	if at, known := r.index[key]; known {
		if first := r.shifts[at]; first.Operator != shift.Operator || first.Span != shift.Span {
			return nil, fmt.Errorf("%s: an earlier row gives shift %.60q another operator or other hours: if this column holds no ids, give --column id=",
				row.PlaceOf("id"), shift.ID)
		}
		return &r.shifts[at], nil
	}
	if shift.ID == "" {
		// No availability has such an id, so the desk goes by the hours.
		shift.ID = shift.Operator + "@" + shift.Start.String()
	}
	r.index[key], r.shifts = len(r.shifts), append(r.shifts, shift)
	return &r.shifts[len(r.shifts)-1], nil
}

// nearestMinute allows for a spreadsheet's times, which are fractions of a day.
func nearestMinute(t time.Time) roster.Minute { return roster.Floor(t.Round(time.Minute)) }
