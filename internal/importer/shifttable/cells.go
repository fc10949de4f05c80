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

// addUnpaid reads a row's breaks and time away.
func (r *reader) addUnpaid(shift *roster.Shift, row table.Row, period timetable.Period) error {
	for _, list := range []struct {
		field string
		spans *[]roster.Span
	}{{"breaks", &shift.Breaks}, {"away", &shift.Away}} {
		if err := r.addSpans(list.spans, row.Get(list.field), period); errors.Is(err, errNoSpan) {
			return fmt.Errorf("%s: %w: to leave the column out, give --column %s=", row.PlaceOf(list.field),
				err, list.field)
		} else if err != nil {
			return fmt.Errorf("%s: %w", row.PlaceOf(list.field), err)
		}
	}
	from, to := row.Get("break_start"), row.Get("break_end")
	if table.Blank(from) && table.Blank(to) {
		return nil
	}
	if err := r.addSpan(&shift.Breaks, from, to, period); err != nil {
		return fmt.Errorf("%s: %w", row.PlaceOf("break_start"), err)
	}
	return nil
}

var errNoSpan = errors.New("is not a break such as 14:00-14:30")

func (r *reader) addSpans(spans *[]roster.Span, cell string, period timetable.Period) error {
	for _, text := range items(cell, ",;\n") {
		from, to, ok := dates.SplitRange(text)
		if strings.Count(text, "/") == 1 {
			from, to, ok = strings.Cut(text, "/")
		}
		if !ok {
			return fmt.Errorf("%.60q %w", text, errNoSpan)
		}
		if err := r.addSpan(spans, from, to, period); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) addSpan(spans *[]roster.Span, from, to string, period timetable.Period) error {
	part, err := r.span(from, to, period)
	if err == nil && !slices.Contains(*spans, part) {
		*spans = append(*spans, part)
	}
	return err
}

func (r *reader) addFixtures(shift *roster.Shift, row table.Row, period timetable.Period) error {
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
		one, err := r.assignment(row, period)
		if err != nil {
			return err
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

func (r *reader) assignment(row table.Row, period timetable.Period) (held roster.Assignment, err error) {
	held.ID = plain(row.Get("fixture"))
	for _, part := range []struct {
		field string
		at    *roster.Minute
	}{{"fixture_from", &held.From}, {"fixture_until", &held.Until}} {
		if text := row.Text(part.field); text != "" {
			*part.at, err = r.instant(text, period)
		}
		if err != nil {
			return held, fmt.Errorf("%s: %w", row.PlaceOf(part.field), err)
		}
	}
	from, to := row.Text("fixture_start"), row.Text("fixture_end")
	if from == "" || to == "" {
		return held, nil
	}
	held.Group = plain(row.Get("group"))
	// A fixture that is taken over may have begun before the shift.
	if held.From != 0 {
		period.Start = held.From.Time().In(period.Start.Location()).Add(-12 * time.Hour)
		year, month, day := period.Start.Date()
		period.Date = time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	}
	held.Span, err = r.span(from, to, period)
	if err != nil {
		return held, fmt.Errorf("%s: %w", row.PlaceOf("fixture_start"), err)
	}
	return held, nil
}

func items(cell, separators string) []string {
	var found []string
	for item := range strings.FieldsFuncSeq(cell, func(r rune) bool { return strings.ContainsRune(separators, r) }) {
		item = strings.TrimSpace(item)
		if !table.Blank(item) {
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
