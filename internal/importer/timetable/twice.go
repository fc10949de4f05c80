package timetable

import (
	"fmt"
	"log/slog"
	"regexp"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/table"
)

// This file holds a row against what else the table says of it: a weekday, a time in a second zone, a column of
// times that is not read, and am and pm in other rows.

var (
	clockLike = regexp.MustCompile(`(?i)^(\d\d?[:.][0-5]\d\b|\d\d? ?([ap]m|uhr))`)
	// Odds and scores pass for clockLike, and seldom for this.
	plainClock = regexp.MustCompile(`(?i)^(([01]?\d|2[0-4]):[0-5][05]\b|\d\d?(\.\d\d)? ?([ap]m|uhr))`)
	halfOfDay  = regexp.MustCompile(`(?i)\d ?[ap](\.?m\b|$|\PL)`)
	hourRange  = regexp.MustCompile(`^\d[\d:.]* ?[-–] ?\d[\d:.]*$`)
)

// HasHalfOfDay reports whether the text has a time with am or pm.
func HasHalfOfDay(text string) bool { return halfOfDay.MatchString(text) }

func hasClock(text string) bool {
	shape, ok := dates.ShapeOf(text)
	return ok && shape.HasClock
}

func clockText(s dates.Stamp) string { return time.Time{}.Add(s.Clock).Format("15:04") }

// lacksHalfOfDay reports whether hours within one day would also make sense with the start or the end 12 hours later.
func lacksHalfOfDay(start, end dates.Stamp) bool {
	const noon = 12 * time.Hour
	if !start.HasClock || !end.HasClock || end.Clock <= start.Clock {
		return false
	}
	return end.Vague && end.Clock < noon || start.Vague && start.Clock < 6*time.Hour && start.Clock+noon < end.Clock
}

// weekdayColumn finds the column that has each row's day of the week, or gives -1.
func weekdayColumn(t *table.Table) int {
	if column, ok := t.Column("weekday"); ok {
		return column.Index
	}
	if t.Declined("weekday") {
		return -1
	}
	isWeekday := func(cell string) bool {
		_, ok := dates.Weekday(cell)
		return ok
	}
	return slices.IndexFunc(t.Columns, func(column table.Column) bool {
		named := column.Field == "date" || column.Field == "" && weekdayHeader.MatchString(table.Fold(column.Header))
		return named && t.Mostly(column, isWeekday)
	})
}

var weekdayHeader = regexp.MustCompile(`^(|(week|match|game|start)?day(name|ofweek|oftheweek)?|dow|wd|wt|` +
	`(wochen|spiel)?tag)$`)

// WeekdayOf returns a function that gives each row's weekday, where the table has a column for it.
func WeekdayOf(t *table.Table) func(table.Row) string {
	r := Reader{weekday: weekdayColumn(t)}
	return func(row table.Row) string { return r.weekdayOf(row, true) }
}

func (r *Reader) weekdayOf(row table.Row, ofStart bool) string {
	if r.weekday < 0 || !ofStart {
		return ""
	}
	return row.Cells[r.weekday]
}

// StrayTimes lists the columns of times that hold no field. Among hours of work, "9-17" is a time and not a score.
func StrayTimes(t *table.Table, ranges bool) []table.Column {
	return slices.DeleteFunc(t.Spare(), func(column table.Column) bool {
		return column.Twin != "" || !t.Mostly(column, func(cell string) bool {
			return clockLike.MatchString(cell) && !dates.HasDate(cell) ||
				ranges && hourRange.MatchString(cell) && isRange(cell)
		})
	})
}

// AskForTimes is the error for columns of times that may hold what a row lacks. field is that for the first.
func AskForTimes(stray []table.Column, field string) error {
	fault := fmt.Sprintf("the times under %.40q are not read", stray[0].Header)
	if len(stray) == 1 {
		return dates.Need(fault, "--column "+field, "=%q", stray[0].Header)
	}
	return dates.Need(fault, "--column "+field, "=%q --column end=%q", stray[0].Header, stray[1].Header)
}

// AskForEnd adds to the error for a row with no end that a column which is not read may hold it.
func (r *Reader) AskForEnd(row table.Row, err error) error {
	if len(r.stray) == 0 || r.table.Has("end", "end_time") {
		return err
	}
	return fmt.Errorf("%s: there is no end: %w, or --duration", row.Place(), AskForTimes(r.stray[:1], "end"))
}

// WarnOfStrayTimes names each column of times that is not read.
func WarnOfStrayTimes(t *table.Table, log *slog.Logger) {
	for _, column := range t.Spare() {
		if (column.Twin == "" || !dates.IsZone(column.Note)) && t.Mostly(column, plainClock.MatchString) {
			log.Warn("a column of times is not read; --column time=HEADER or --column end=HEADER reads it",
				"header", column.Header)
		}
	}
}

// checkTwins holds the start against a column that gives it again in a named zone.
func (r *Reader) checkTwins(row table.Row, period Period) error {
	for _, column := range r.table.Columns {
		if column.Twin != "time" && column.Twin != "start" || !dates.IsZone(column.Note) {
			continue
		}
		shape, ok := dates.ShapeOf(row.Cells[column.Index])
		if !ok || !shape.HasClock || period.WholeDays {
			continue
		}
		agrees := slices.ContainsFunc([]int{0, 1, -1}, func(days int) bool {
			twin := dates.Stamp{HasDate: true, HasClock: true, Clock: shape.Clock, Zone: column.Note}
			twin.Date = period.Date.AddDate(0, 0, days)
			at, err := r.dates.Instant(twin)
			return err != nil || at.Equal(period.Start)
		})
		if !agrees {
			fault := fmt.Sprintf("%s: %.40q is not the same time as %s in %s", row.PlaceIn(column),
				row.Cells[column.Index], period.Start.Format("15:04"), period.Start.Location())
			return dates.Need(fault, "--timezone", " with the zone of the column %q", row.Column(column.Twin).Header)
		}
	}
	return nil
}
