package rota

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/faults"
	"github.com/rosterd/rosterd/internal/importer/meaning"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/internal/importer/timetable"
)

// Rows reads a table that has a row for each period.
type Rows struct {
	*reader
	table *table.Table
	times *timetable.Reader
	words wordColumns
	// leaveList says that the headers of the dates name leave, as "Leave start" does.
	leaveList bool
}

// NewRows is for a caller that reads the rows' other cells itself.
func NewRows(t *table.Table, options Options) (*Rows, error) { return newReader(options).rows(t) }

func (r *reader) rows(t *table.Table) (*Rows, error) {
	// "Hours" is a length, unless it holds a range among the days off.
	if hours, ok := t.Column("hours"); ok && !t.Has("time", "start") {
		if slices.ContainsFunc(t.Rows, func(row table.Row) bool { return r.reading(row.Get("hours")).Hours != nil }) {
			t.Unassign("hours")
			t.Assign("time", hours)
		}
	}
	times, err := timetable.NewReader(t, r.When)
	if err != nil {
		return nil, err
	}
	rows := &Rows{reader: r, table: t, times: times, words: r.wordColumnsOf(t)}
	date, _ := t.Column("date")
	rows.leaveList = r.Absences || meaning.NamesLeave(date.Header)
	return rows, nil
}

func (r *reader) readRows(t *table.Table) error {
	var missing faults.List
	if !t.Has("operator", "last_name") && r.Operator == "" {
		missing.Add(&dates.Unsettled{Flag: "--operator", Fault: t.Missing("operator", "--operator").Error()})
	}
	missing.Add(refuseListsOfDays(t))
	further := takeFurtherHours(t)
	rows, err := r.rows(t)
	missing.Add(err)
	if err := missing.Err(); err != nil {
		return err
	}
	if t.Has("time", "start") {
		timetable.WarnOfStrayTimes(t, r.Log)
	}
	for _, row := range DataRows(t, r.Log) {
		e, periods, err := rows.Read(row)
		if err == nil && e.Meaning == meaning.Available {
			periods, err = rows.withFurtherHours(periods, row, further)
		}
		r.faults.Add(err)
		r.entries = append(r.entries, e.During(periods)...)
	}
	return nil
}

// Read returns what a row says, and each period for which it says so.
func (r *Rows) Read(row table.Row) (Entry, []timetable.Period, error) {
	e := Entry{ID: row.Text("id"), Place: row.Place(), Row: &row, HasStatus: r.table.Has("status", "type", "code")}
	e.Operator = cmp.Or(Person(row, "operator"), r.Operator)
	if e.Operator == "" {
		err := dates.Need(errNobody.Error(), "--operator", ", or fill it in")
		return e, nil, fmt.Errorf("%s: %w", row.PlaceOf("operator"), err)
	}
	s := r.say(row, r.words)
	timed, err := r.sayHours(&s, row)
	if err != nil {
		return e, nil, err
	}
	if s.holiday != "" && !timed && s.hours == nil && !s.tick {
		s.add(meaning.Reading{Meaning: meaning.Leave}, s.holiday)
	}
	e.Meaning, e.Reason = r.settle(s), s.reason
	if e.Meaning == meaning.Available {
		periods, err := r.hours(&e, row, s, timed)
		return e, periods, err
	}
	if e.Meaning == meaning.Leave {
		periods, err := r.leave(row, s, timed)
		return e, periods, err
	}
	if r.Absences && s.works {
		r.Log.Warn("passing over a row that names work; --code TEXT=leave makes it an absence", "place", e.Place)
	}
	period, err := r.times.Period(row)
	if err != nil {
		// The day is all that a removal needs.
		var first, last dates.Stamp
		first, last, err = r.times.Days(row)
		period, _ = r.wholeDays(first, last)
	}
	return e, []timetable.Period{period}, err
}

// sayHours adds what the cell for the hours says, where that is words, a code or a list. It reports whether the row
// has times that the timetable can read.
func (r *Rows) sayHours(s *saying, row table.Row) (timed bool, err error) {
	for _, field := range []string{"time", "start"} {
		text := row.Text(field)
		if text == "" {
			continue
		}
		shape, isStamp := dates.ShapeOf(text)
		_, given := r.Codes.Given(text)
		// "DO" is a day off, and Thursday only where a day belongs.
		isStamp = isStamp && !given && (!shape.Weekly || shape.HasClock || !r.table.Has("date"))
		from, _, isRange := dates.SplitRange(text)
		if isStamp || isRange {
			start, _ := dates.ShapeOf(from)
			timed = timed || shape.HasClock || start.HasClock
			continue
		}
		reading := r.reading(text)
		s.add(reading, text)
		if reading.Meaning >= meaning.Yes || s.meaning >= meaning.Off || r.Absences && r.table.Has("date") {
			continue
		}
		if strings.ContainsAny(text, "0123456789") && len(text) > len("E10") {
			_, err = r.times.Period(row)
			return false, err
		}
		return false, (&cellText{row.PlaceOf(field), text}).ask("06:00-14:00", "off", "leave")
	}
	return timed, nil
}

// settle narrows what a row says to one of the meanings of an entry.
func (r *Rows) settle(s saying) meaning.Meaning {
	switch m := s.meaning; {
	case m == meaning.Withdrawn && r.leaveList:
		return meaning.LeaveWithdrawn
	case m >= meaning.Withdrawn:
		return m
	case m.IsAbsence():
		return meaning.Leave
	case r.leaveList && s.works && m != meaning.Off:
		return meaning.LeaveWithdrawn
	case r.leaveList:
		return meaning.Leave
	case m == meaning.Off:
		return m
	case s.calledOff:
		return meaning.Withdrawn
	}
	return meaning.Available
}

// hours reads a row that offers time. Nothing that is not understood may make it a whole day.
func (r *Rows) hours(e *Entry, row table.Row, s saying, timed bool) ([]timetable.Period, error) {
	choices := []string{"available", "off", "leave"}
	if !timed {
		choices = slices.Insert(choices, 0, "06:00-14:00")
	}
	if s.unknown != nil && r.ReadRows == nil {
		return nil, s.unknown.ask(choices...)
	}
	if doubtful := cmp.Or(s.unknown, s.doubtful); doubtful != nil && (timed || s.hours != nil) {
		r.warnOnce("a word is not known, and the row's hours count; --code TEXT=leave or --code TEXT=off says "+
			"otherwise",
			doubtful.place, doubtful.text)
	}
	if !timed && s.hours != nil {
		return r.eachDay(row, s.hours)
	}
	if open := cmp.Or(s.unknown, s.doubtful, s.timeless); open != nil && !timed && !r.When.WholeDays {
		return nil, open.ask("06:00-14:00", "off")
	}
	period, err := r.times.Period(row)
	if err != nil && s.tick && !timed && !errors.Is(err, timetable.ErrUnscheduled) && faults.FlagOf(err) == "" {
		period, err = r.daysOf(row)
	}
	if errors.Is(err, timetable.ErrNoEnd) {
		err = r.times.AskForEnd(row, err)
	}
	if err != nil || !period.WholeDays {
		return []timetable.Period{period}, err
	}
	hasHours := r.table.Has("date") && r.table.Has("time", "start", "end_time")
	switch open := cmp.Or(s.doubtful, s.timeless); {
	case open != nil && (s.doubtful != nil || !s.tick) && !hasHours:
		return nil, open.ask(choices...)
	case s.tick:
	case hasHours || r.table.Has("code"):
		e.Meaning = meaning.Withdrawn
		r.Log.Warn(`a row without hours is no availability; write "all day" for a whole one`, "place", e.Place)
	case slices.ContainsFunc(r.table.Above, meaning.NamesLeave):
		return nil, fmt.Errorf("%s: the table's title speaks of leave: %s", r.table.Place(), readAsAbsences)
	default:
		if err := r.countsLeave(row); err != nil {
			return nil, err
		}
	}
	return []timetable.Period{period}, nil
}

// eachDay gives the hours on every day from the row's first to its last.
func (r *Rows) eachDay(row table.Row, hours []meaning.Hours) (periods []timetable.Period, err error) {
	const mostDays = 366
	day, last, err := r.times.Days(row)
	if err != nil {
		return nil, err
	}
	if last.Date.After(day.Date.AddDate(0, 0, mostDays)) {
		return nil, fmt.Errorf("%s: hours are repeated on at most %d days", row.Place(), mostDays)
	}
	for more := true; more; more = !day.Date.After(last.Date) {
		found, err := HoursOn(r.times.Dates(), day, hours, r.times.Options())
		if err != nil {
			return nil, fmt.Errorf("%s: %w", row.Place(), err)
		}
		periods = append(periods, found...)
		day.Date = day.Date.AddDate(0, 0, 1)
	}
	return periods, nil
}

var dayCount = regexp.MustCompile(`^((numberof|noof|total|leave|working)?days|(anzahl|arbeits|urlaubs)?tage)$`)

// leave reads when somebody is away. Where the row leaves that open, it takes the longer reading or refuses.
func (r *Rows) leave(row table.Row, s saying, timed bool) ([]timetable.Period, error) {
	first, last, err := r.times.Days(row)
	if err != nil {
		return nil, err
	}
	if !timed && s.hours != nil {
		return r.eachDay(row, s.hours)
	}
	if timed {
		// A length is no end here, since --duration is that of a shift.
		period, err := r.times.Period(row)
		ends := row.Text("end") != "" || row.Text("end_time") != "" || timetable.HasRange(row)
		if err == nil && ends && !isMidnights(period, row) || faults.FlagOf(err) == "--clock-change" {
			return []timetable.Period{period}, err
		}
	}
	if !last.HasDate {
		last, err = r.lastDay(row, first)
		if err != nil {
			return nil, err
		}
	}
	period, err := r.wholeDays(first, last)
	if err != nil {
		err = fmt.Errorf("%s: %w", row.Place(), err)
	}
	return []timetable.Period{period}, err
}

// isMidnights reports whether a row's times are only the midnight that an export writes after each date, so that its
// last day is included. A calendar's export, which has the time apart, ends on the day after.
func isMidnights(period timetable.Period, row table.Row) bool {
	atMidnight := period.Start.Format("15:04") == "00:00" && period.End.Format("15:04") == "00:00"
	return atMidnight && row.Text("time") == "" && row.Text("end_time") == ""
}

// lastDay looks for the end of leave that has none: a day of return, or another column that may hold it.
func (r *Rows) lastDay(row table.Row, first dates.Stamp) (dates.Stamp, error) {
	if text := row.Text("back"); text != "" {
		back, err := r.times.Dates().Read(text)
		if err != nil {
			return back, fmt.Errorf("%s: %w", row.PlaceOf("back"), err)
		}
		return dates.Stamp{HasDate: back.HasDate, Date: back.Date.AddDate(0, 0, -1)}, nil
	}
	for _, column := range r.table.Spare() {
		text := row.Cells[column.Index]
		if count, _ := table.Whole(text); count > 1 && dayCount.MatchString(table.Fold(column.Header)) {
			return first, fmt.Errorf("%s: %d days may be working days or not: write the last day in a column End date",
				row.PlaceIn(column), count)
		}
		if isDated(text) && !r.table.Has("end", "end_date") && !r.table.Declined("end_date") {
			fault := fmt.Sprintf("%s: %.40q may be the last day", row.PlaceIn(column), text)
			return first,
				dates.Need(fault, "--column end_date", "=%q if it is, or else --column end_date=", column.Header)
		}
	}
	if r.table.Has("end_date") || r.table.Has("end") && !r.table.Has("date") {
		r.Log.Warn("leave has no last day, so it lasts one day", "place", row.Place())
	}
	return dates.Stamp{}, nil
}

func (r *Rows) daysOf(row table.Row) (timetable.Period, error) {
	first, last, err := r.times.Days(row)
	if err != nil {
		return timetable.Period{}, err
	}
	period, err := r.wholeDays(first, last)
	if err != nil {
		err = fmt.Errorf("%s: %w", row.Place(), err)
	}
	return period, err
}

func (r *Rows) wholeDays(first, last dates.Stamp) (timetable.Period, error) {
	return timetable.Between(r.times.Dates(), first, last, 0, timetable.Options{WholeDays: true})
}
