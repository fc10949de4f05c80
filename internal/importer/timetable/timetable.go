// Package timetable reads when each row of a table starts and ends, from whichever columns say so.
package timetable

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/table"
)

const day = 24 * time.Hour

// ErrUnscheduled is wrapped by the error for a row whose date or time is missing, or still to be announced.
var ErrUnscheduled = errors.New("the date or time is not set")

// ErrNoEnd is wrapped by the error for a row that has a start and nothing to say how long it lasts.
var ErrNoEnd = dates.Need("there is no end or duration", "--duration", ", such as --duration 2h")

// Options supply what the table lacks.
type Options struct {
	Dates dates.Options
	// Duration is the length of a row with no end. With 0, such a row is an error.
	Duration time.Duration
	// WholeDays lets a date with no time stand for all of that day.
	WholeDays bool
	// Overnight is the longest that a row may last by ending on the next day without saying so. 0 stands for a day.
	Overnight time.Duration
	// TwelveHours says that some time has am or pm, so that an hour with neither is in doubt.
	TwelveHours bool
}

// Period is when a row is. Its times are in the row's own zone.
type Period struct {
	Start, End time.Time
	// Date is the day on which it starts, as midnight in UTC. It may be known beside ErrUnscheduled.
	Date      time.Time
	WholeDays bool
}

// Reader reads the rows of one table.
type Reader struct {
	table   *table.Table
	options Options
	dates   *dates.Reader
	// longNumbers says that the duration column has a bare number too large to be hours.
	longNumbers bool
	// stray lists the columns of times that hold no field.
	stray []table.Column
	// weekday is the column that repeats the day of the week, or -1.
	weekday int
	// timed says that some row has a time, or says that it will have.
	timed bool
	// weekdays says that the column for the date holds only the day of the week.
	weekdays bool
	// twelveHours says that some time has a pm, so that 7:30 with neither am nor pm is in doubt.
	twelveHours bool
}

// NewReader looks at all the table's dates, to learn whether day or month comes first.
func NewReader(t *table.Table, options Options) (*Reader, error) {
	if !t.Has(startFields...) {
		return nil, t.Missing("start", "")
	}
	for _, column := range t.Columns {
		if slices.Contains(startFields, column.Field) {
			options.Dates.Order = cmp.Or(dates.OrderOf(column.Note), options.Dates.Order)
		}
	}
	r := &Reader{table: t, options: options, dates: dates.NewReader(options.Dates)}
	if column, ok := t.Column("date"); ok {
		r.weekdays = t.Mostly(column, dates.IsWeekly)
	}
	r.stray, r.weekday = StrayTimes(t, options.WholeDays), weekdayColumn(t)
	for _, row := range t.Rows {
		start, end := r.cells(row)
		for _, c := range slices.Concat(start, end) {
			r.dates.LearnOn(row.Place(), c.text, r.weekdayOf(row, !c.isEnd))
			r.twelveHours = r.twelveHours || afternoon.MatchString(c.text)
			r.options.TwelveHours = r.options.TwelveHours || HasHalfOfDay(c.text)
			r.timed = r.timed || toBeAnnounced.MatchString(c.text) || hasClock(c.text)
		}
		if minutes, err := table.Whole(row.Get("duration")); err == nil && minutes > 24 {
			r.longNumbers = true
		}
	}
	return r, nil
}

// Period reads one row. An error names the row, and the column where one is at fault.
func (r *Reader) Period(row table.Row) (Period, error) {
	startCells, endCells := r.cells(row)
	start, err := r.stamp(row, startCells)
	if err != nil {
		return Period{Date: start.Date}, err
	}
	end, err := r.stamp(row, endCells)
	if errors.Is(err, ErrUnscheduled) {
		end = dates.Stamp{}
	} else if err != nil {
		return Period{}, err
	}
	length, err := r.length(row, end)
	if err != nil {
		return Period{}, err
	}
	if start.HasClock && !start.HasDate && !r.table.Has("date") {
		return Period{}, fmt.Errorf("%s: there is a time but no date: %w", row.Place(), r.table.Missing("date", ""))
	}
	if start.HasDate && !start.HasClock && !r.table.Has("time") && len(r.stray) > 0 {
		return Period{}, fmt.Errorf("%s: there is a date but no time: %w", row.Place(), AskForTimes(r.stray, "time"))
	}
	if start.HasDate && !start.HasClock && !r.options.WholeDays && !r.timed && !r.hasTimeColumn() {
		return Period{Date: start.Date}, r.NoTimes()
	}
	if r.twelveHours && start.Vague && start.Clock < 10*time.Hour && !end.HasClock {
		return Period{}, fmt.Errorf("%s: the time has no am or pm, though others have: write it", row.Place())
	}
	period, err := Between(r.dates, start, end, length, r.options)
	if err != nil {
		return period, fmt.Errorf("%s: %w", row.Place(), err)
	}
	return period, r.checkTwins(row, period)
}

// NoTimes is the error for a table in which no row has a time, and nil for any other.
func (r *Reader) NoTimes() error {
	if r.timed {
		return nil
	}
	return fmt.Errorf("%s: the table has no times, only dates: fill them in, "+
		"or name their column with --column time=HEADER", r.table.Place())
}

func (r *Reader) hasTimeColumn() bool {
	return r.table.Has("time") || r.table.Has("start") && r.table.Has("date")
}

// Days reads only the first and last day of a row, for one whose other cells hold words in place of times.
// The last has no date where the row names none.
func (r *Reader) Days(row table.Row) (first, last dates.Stamp, err error) {
	start, end := r.cells(row)
	undated := func(c cell) bool { return !dates.HasDate(c.text) }
	first, err = r.stamp(row, slices.DeleteFunc(start, undated))
	if err == nil && !first.HasDate {
		err = fmt.Errorf("%s: %w", row.Place(), ErrUnscheduled)
	}
	if err != nil {
		return first, last, err
	}
	last, err = r.stamp(row, slices.DeleteFunc(end, undated))
	return dateOnly(first), dateOnly(last), err
}

func dateOnly(s dates.Stamp) dates.Stamp {
	return dates.Stamp{HasDate: s.HasDate, Date: s.Date, Zone: s.Zone}
}

// Dates is the reader that has seen the table's dates.
func (r *Reader) Dates() *dates.Reader { return r.dates }

// Options is the options, with what the table has shown.
func (r *Reader) Options() Options { return r.options }

// Between places a start and an end. The end may lack a date, or be empty so that the length or the options give it.
func Between(
	reader *dates.Reader, start, end dates.Stamp, length time.Duration, options Options,
) (period Period, err error) {
	period.Date = start.Date
	period.WholeDays = options.WholeDays && !start.HasClock && !end.HasClock && length == 0
	if !start.HasDate || !start.HasClock && !period.WholeDays {
		return period, ErrUnscheduled
	}
	if start.Zone == "" {
		start.Zone = end.Zone
	} else if end.Zone == "" {
		end.Zone = start.Zone
	}
	if options.TwelveHours && lacksHalfOfDay(start, end) {
		return period, fmt.Errorf("%s to %s lacks am or pm, though other times have it: write it, or write the hours "+
			"as in 06:00 and 18:00", clockText(start), clockText(end))
	}
	period.Start, err = reader.Instant(start)
	if err != nil {
		return period, err
	}
	switch {
	case period.WholeDays:
		if !end.HasDate {
			end.Date = start.Date
		}
		end.Date = end.Date.Add(day) // "to Friday" includes Friday
	case !end.HasClock && end.HasDate && !end.Date.Equal(start.Date):
		return period, errors.New("the end has a date but no time")
	case !end.HasClock:
		if length == 0 {
			length = options.Duration
		}
		period.End = period.Start.Add(length)
		if length == 0 {
			return period, ErrNoEnd
		}
		return period, nil
	case !end.HasDate:
		end.Date, err = endDate(start, end, options.Overnight)
		if err != nil {
			return period, err
		}
	}
	period.End, err = reader.Instant(end)
	if err == nil && !period.End.After(period.Start) {
		err = fmt.Errorf("the end, %s, is not after the start, %s", period.End.Format(time.RFC3339),
			period.Start.Format(time.RFC3339))
	}
	return period, err
}

// endDate is the start's, or the next where the end is past midnight.
func endDate(start, end dates.Stamp, overnight time.Duration) (time.Time, error) {
	if end.Clock > start.Clock {
		return start.Date, nil
	}
	from, to := clockText(start), clockText(end)
	switch length := end.Clock + day - start.Clock; {
	case end.Vague && length > 12*time.Hour:
		return time.Time{},
			fmt.Errorf("%s to %s could end that day or the next: write am or pm, or the end's date", from, to)
	case length == day || overnight > 0 && length > overnight:
		return time.Time{},
			fmt.Errorf("the end, %s, is not after the start, %s: if it is on the next day, write its date", to, from)
	}
	return start.Date.Add(day), nil
}
