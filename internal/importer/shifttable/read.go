package shifttable

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/faults"
	"github.com/rosterd/rosterd/internal/importer/meaning"
	"github.com/rosterd/rosterd/internal/importer/rota"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/internal/importer/timetable"
	"github.com/rosterd/rosterd/roster"
)

func fields(codes meaning.Codes) []table.Field {
	isID := func(cell string) bool { return codes.Read(cell).Hours == nil && codes.Read(cell).Meaning < meaning.Off }
	// The id comes first, since a column "Shift" holds one unless it holds hours or codes for them.
	return slices.Concat([]table.Field{
		{Name: "id", Headers: "shift id, availability id, schicht id", Vague: "shift, availability", Fits: isID},
	}, rota.Fields(), []table.Field{
		{Name: "operator", Headers: "operator id, staff id, employee id, personalnummer, operator name, name, " +
			"employee, staff, person, who, mitarbeiter, mitarbeiterin, " + rota.IDHeaders + ", " + rota.NameHeaders},
		{Name: "breaks", Headers: "break, pause, pausen"},
		{Name: "break_start", Headers: "break from, pause von, pausenbeginn"},
		{Name: "break_end", Headers: "break to, break until, pause bis, pausenende"},
		// "Away" is also a team.
		{Name: "away", Headers: "time away", Vague: "away, abwesend", Fits: func(cell string) bool {
			return cell[0] >= '0' && cell[0] <= '9' && strings.ContainsAny(cell, "-–/")
		}},
		{Name: "fixture", Headers: "fixture id, match id, match, game, spiel, begegnung"},
		{Name: "fixtures", Headers: "fixture ids, matches, games, spiele, begegnungen"},
		{Name: "group", Headers: "sport, sportart"},
		{Name: "fixture_start"},
		{Name: "fixture_end"},
		{Name: "fixture_from"},
		{Name: "fixture_until"},
	})
}

var endFields = []string{"end", "end_time", "duration", "minutes", "hours"}

// looksLikePlan matches a faulty plan file too, so that its error is not about columns.
var looksLikePlan = regexp.MustCompile(`^\s*\{|"shifts"\s*:\s*\[`)

// Read takes a plan file, a table with a row for each shift or for each of its fixtures, or a rota's grid.
// Its error names every flag that the file needs.
func Read(data []byte, layout table.Options, when dates.Options, codes meaning.Codes) ([]roster.Shift, error) {
	if text, err := files.Text(bytes.NewReader(data)); err == nil {
		if plan, _ := io.ReadAll(text); looksLikePlan.Match(plan) {
			return roster.DecodePlan(plan)
		}
	}
	layout.Fields, layout.SheetNames = fields(codes), []string{"roster", "shift", "dienstplan", "schicht"}
	shifts, err := readSheets(data, layout, when, codes)
	if err == nil {
		return shifts, nil
	}
	layout.Log = slog.New(slog.DiscardHandler)
	assume := func(flag string) bool { return when.Assume(flag) || codes.Assume(flag) }
	return nil, faults.Complete(err, assume, func() error {
		_, err := readSheets(data, layout, when, codes)
		return err
	})
}

func readSheets(data []byte, layout table.Options, when dates.Options, codes meaning.Codes) ([]roster.Shift, error) {
	sheets, err := table.Open(data, layout)
	if err != nil {
		return nil, err
	}
	r := &reader{options: when, dates: dates.NewReader(when), index: map[string]int{}}
	r.rota = rota.Options{When: timetable.Options{Dates: when}, Codes: codes, ReadRows: r.readTable, Log: layout.Log}
	entries, err := rota.Read(sheets, r.rota)
	if err != nil {
		return nil, err
	}
	for _, e := range entries {
		if err := r.addCell(e); err != nil {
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
	rota    rota.Options
	dates   *dates.Reader
	shifts  []roster.Shift
	index   map[string]int // by id
}

// addCell takes the hours in a grid's cell for a shift.
func (r *reader) addCell(e rota.Entry) error {
	if e.Meaning != meaning.Available {
		return nil
	}
	shift, err := r.shiftOf(e, e.Period)
	if err != nil {
		return err
	}
	// A length such as "30" says that there is a break but not when, so the desk places it.
	if err := r.addSpans(&shift.Breaks, e.Breaks, e.Period); err != nil && !errors.Is(err, errNoSpan) {
		return fmt.Errorf("%s: %w", e.Place, err)
	}
	return nil
}

func (r *reader) readTable(t *table.Table) error {
	// With no other column for the hours, "Shift" holds codes for them.
	if shift, _ := t.Column("id"); table.Fold(shift.Header) == "shift" && !t.Has("start", "time") {
		t.Unassign("id")
		t.Assign("code", shift)
	}
	var found faults.List
	if !t.Has("operator", "last_name") {
		found.Add(t.Missing("operator", ""))
	}
	if !t.Has(endFields...) && !t.Has("code", "status") && !slices.ContainsFunc(t.Rows, r.hasHours) {
		found.Add(t.Missing("end", ""))
	}
	rows, err := rota.NewRows(t, r.rota)
	found.Add(err)
	if err := found.Err(); err != nil {
		return err
	}
	for _, row := range t.Rows {
		found.Add(r.readRow(rows, row))
	}
	return found.Err()
}

func (r *reader) hasHours(row table.Row) bool {
	return timetable.HasRange(row) || r.rota.Codes.Read(cmp.Or(row.Get("time"), row.Get("start"))).Hours != nil
}

func (r *reader) readRow(rows *rota.Rows, row table.Row) error {
	e, periods, err := rows.Read(row)
	switch {
	case e.Operator == "":
		return fmt.Errorf("%s: the operator is missing", row.PlaceOf("operator"))
	case errors.Is(err, timetable.ErrNoEnd):
		return fmt.Errorf("%s: the shift has no end", row.Place())
	case e.Meaning >= meaning.Off:
		r.rota.Log.Info("passing over a row that is no shift", "place", row.Place())
		return nil
	case err != nil:
		return err
	}
	e.ID = row.Get("id")
	if whole := row.Get("operator"); !row.Has("first_name") && !row.Has("last_name") {
		e.Operator = whole
	}
	for _, part := range e.During(periods) {
		shift, err := r.shiftOf(part, part.Period)
		if err != nil {
			return err
		}
		if err := cmp.Or(r.addUnpaid(shift, row, part.Period), r.addFixtures(shift, row, part.Period)); err != nil {
			return err
		}
	}
	return nil
}

// shiftOf joins the rows of one shift: those with one id or, with none, one operator and the same hours.
func (r *reader) shiftOf(e rota.Entry, period timetable.Period) (*roster.Shift, error) {
	shift := roster.Shift{
		ID: plain(e.ID), Operator: plain(e.Operator),
		Span: roster.Span{Start: nearestMinute(period.Start), End: nearestMinute(period.End)},
	}
	key := cmp.Or(shift.ID, fmt.Sprint("\x00", shift.Operator, shift.Span))
	if at, known := r.index[key]; known {
		if first := r.shifts[at]; first.Operator != shift.Operator || first.Span != shift.Span {
			return nil, fmt.Errorf("%s: an earlier row gives shift %.60q another operator or other hours: "+
				"if this column holds no ids, give --column id=", e.Row.PlaceOf("id"), shift.ID)
		}
		return &r.shifts[at], nil
	}
	if shift.ID == "" {
		// No availability has such an id, so the desk goes by the hours.
		shift.ID = shift.Operator + "@" + shift.Start.String()
	}
	r.index[key] = len(r.shifts)
	r.shifts = append(r.shifts, shift)
	return &r.shifts[len(r.shifts)-1], nil
}

// nearestMinute allows for a spreadsheet's times, which are fractions of a day.
func nearestMinute(t time.Time) roster.Minute { return roster.Floor(t.Round(time.Minute)) }
