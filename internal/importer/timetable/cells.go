package timetable

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/table"
)

// cell is a date, a time or both, and the field that it is from.
type cell struct {
	field, text string
	isEnd       bool
}

var (
	toBeAnnounced = regexp.MustCompile(`(?i)(?:^|[ ,]+)\(?(?:t\.?b\.?[acd]\.?|to be (?:announced|confirmed|` +
		`decided|determined)|postponed|ppd|` +
		`offen|n\.? ?n\.?|verlegt|verschoben|\?+(?::\?+)?|--:--)\)?$`)
	afternoon = regexp.MustCompile(`(?i)\d\PL?p(\.?m|$)`)
	wholeDay  = regexp.MustCompile(`(?i)^(all[- ]day|whole day|any ?time|ganztags|ganztägig|ganzer tag)$`)
)

// IsWholeDay reports whether a cell says "all day" in place of a time.
func IsWholeDay(cell string) bool { return wholeDay.MatchString(cell) }

// cells lists what the row has for its start and its end. In a row with no end, a range gives both.
func (r *Reader) cells(row table.Row) (start, end []cell) {
	for _, field := range endFields {
		if text := row.Get(field); !table.Blank(text) {
			end = append(end, cell{field, text, true})
		}
	}
	hasEnd := len(end) > 0
	for _, field := range startFields {
		text := row.Get(field)
		if table.Blank(text) || IsWholeDay(text) {
			continue
		}
		if !hasEnd {
			if from, to, ok := dates.SplitRange(text); ok {
				text, end = from, append(end, cell{field, to, true})
			}
		}
		start = append(start, cell{field, text, false})
	}
	// A weekday beside a real date adds nothing.
	if r.weekdays &&
		slices.ContainsFunc(start, func(c cell) bool { return dates.HasDate(c.text) && !dates.IsWeekly(c.text) }) {
		start = slices.DeleteFunc(start, func(c cell) bool { return c.field == "date" && dates.IsWeekly(c.text) })
	}
	return start, end
}

// stamp joins the cells' date, time and zone. It reads no further once it has a date and a time.
func (r *Reader) stamp(row table.Row, cells []cell) (joined dates.Stamp, err error) {
	for i, c := range cells {
		if at := toBeAnnounced.FindStringIndex(c.text); at != nil {
			if known, err := r.dates.Read(c.text[:at[0]]); err == nil && !joined.HasDate {
				joined.Date = known.Date
			}
			return joined, fmt.Errorf("%s: %.40q: %w", row.PlaceOf(c.field), c.text, ErrUnscheduled)
		}
		s, err := r.dates.ReadOn(c.text, r.weekdayOf(row, !c.isEnd))
		if err != nil {
			return joined, fmt.Errorf("%s: %w", row.PlaceOf(c.field), err)
		}
		if column, _ := r.table.Column(c.field); s.Zone == "" && column.Note != "" && dates.IsZone(column.Note) {
			s.Zone = column.Note
		}
		// Exports write a plain date with midnight after it, and the time in the next column.
		if s.HasDate && s.Clock == 0 &&
			slices.ContainsFunc(cells[i+1:], func(later cell) bool { return !dates.HasDate(later.text) }) {
			s.HasClock = false
		}
		if s.HasDate && !joined.HasDate {
			joined.HasDate, joined.Date, joined.Zone = true, s.Date, cmp.Or(joined.Zone, s.Zone)
		}
		if s.HasClock && !joined.HasClock {
			joined.HasClock, joined.Clock, joined.Vague, joined.Zone = true, s.Clock, s.Vague,
				cmp.Or(s.Zone, joined.Zone)
		}
		if joined.HasDate && joined.HasClock {
			break
		}
	}
	if zone := row.Get("timezone"); joined.Zone == "" && !table.Blank(zone) {
		joined.Zone = zone
	}
	return joined, nil
}

// length is the row's duration, or 0 where it has none or has an end instead.
func (r *Reader) length(row table.Row, end dates.Stamp) (time.Duration, error) {
	for _, field := range lengthFields {
		text := row.Get(field)
		if end.HasClock || table.Blank(text) {
			continue
		}
		column, _ := r.table.Column(field)
		unit := cmp.Or(dates.Unit(field), dates.Unit(column.Note))
		if unit == 0 && r.longNumbers {
			unit = time.Minute
		}
		length, err := dates.Duration(table.Decimal(text), unit)
		if errors.Is(err, dates.ErrNoUnit) {
			err = dates.Need(err.Error(), "--column minutes", "=%[1]q or --column hours=%[1]q", column.Header)
		} else if err == nil && length == 0 {
			err = errors.New("the duration is zero")
		}
		if err != nil {
			return 0, fmt.Errorf("%s: %w", row.PlaceOf(field), err)
		}
		return length, nil
	}
	return 0, nil
}
