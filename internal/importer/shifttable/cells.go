package shifttable

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/internal/importer/timetable"
	"github.com/rosterd/rosterd/roster"
)

func (r *reader) addBreaks(shift *roster.Shift, row table.Row, period timetable.Period) error {
	add := func(field, from, to string) error {
		part, err := r.span(from, to, period)
		if err != nil {
			return fmt.Errorf("%s: %w", row.PlaceOf(field), err)
		}
		if !slices.Contains(shift.Breaks, part) {
			shift.Breaks = append(shift.Breaks, part)
		}
		return nil
	}
	for _, text := range items(row.Get("breaks"), ",;\n") {
		from, to, ok := dates.SplitRange(text)
		if strings.Count(text, "/") == 1 {
			from, to, ok = strings.Cut(text, "/")
		}
		if !ok {
			return fmt.Errorf("%s: %.60q is not a break such as 14:00-14:30: to have the desk place the breaks, give --column breaks=", row.PlaceOf("breaks"), text)
		}
		if err := add("breaks", from, to); err != nil {
			return err
		}
	}
	if from, to := row.Get("break_start"), row.Get("break_end"); !table.Blank(from) || !table.Blank(to) {
		return add("break_start", from, to)
	}
	return nil
}

func (r *reader) addFixtures(shift *roster.Shift, row table.Row, period timetable.Period) (err error) {
	// A name may hold a comma, so commas part the list only where nothing else does.
	list, separators := row.Get("fixtures"), ";|\n"
	if !strings.ContainsAny(list, separators) {
		separators = ","
	}
	var held []roster.Assignment
	for _, id := range items(list, separators) {
		held = append(held, roster.Assignment{ID: id})
	}
	if id := row.Get("fixture"); !table.Blank(id) {
		one := roster.Assignment{ID: plain(id)}
		if from, to := row.Get("fixture_start"), row.Get("fixture_end"); !table.Blank(from) && !table.Blank(to) {
			one.Group = plain(row.Get("group"))
			if one.Span, err = r.span(from, to, period); err != nil {
				return fmt.Errorf("%s: %w", row.PlaceOf("fixture_start"), err)
			}
		}
		held = append(held, one)
	}
	for _, one := range held {
		if !slices.Contains(shift.Fixtures, one) {
			shift.Fixtures = append(shift.Fixtures, one)
		}
	}
	return nil
}

func items(cell, separators string) []string {
	var found []string
	for item := range strings.FieldsFuncSeq(cell, func(r rune) bool { return strings.ContainsRune(separators, r) }) {
		if item = strings.TrimSpace(item); !table.Blank(item) {
			found = append(found, item)
		}
	}
	return found
}

func (r *reader) span(from, to string, shift timetable.Period) (roster.Span, error) {
	start, err := r.instant(from, shift)
	if err != nil {
		return roster.Span{}, err
	}
	end, err := r.instant(to, shift)
	if err == nil && end <= start {
		err = fmt.Errorf("%.40q is not after %.40q", to, from)
	}
	return roster.Span{Start: start, End: end}, err
}

// instant puts a bare time in the shift's zone, on its first day or, where that is before its start, on the next.
func (r *reader) instant(text string, shift timetable.Period) (roster.Minute, error) {
	stamp, err := r.dates.Read(strings.TrimSpace(text))
	if err == nil && !stamp.HasClock {
		err = errors.New("a time of day is missing")
	}
	if err != nil {
		return 0, err
	}
	if hour, minute, _ := shift.Start.Clock(); !stamp.HasDate {
		stamp.HasDate, stamp.Date = true, shift.Date
		if stamp.Clock < time.Duration(hour*60+minute)*time.Minute {
			stamp.Date = stamp.Date.AddDate(0, 0, 1)
		}
	}
	options := r.options
	options.Zone.Location = shift.Start.Location()
	at, err := dates.NewReader(options).Instant(stamp)
	return nearestMinute(at), err
}
