package dates

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// Flag reads the value of any flag that takes a day or a time. That is "now", RFC 3339, or whatever a table's cell
// may hold, where the day may also be today, tomorrow, yesterday or a weekday, or be left out before a time.
type Flag struct {
	// Options has the zone of times that name none, which is UTC by default.
	Options Options
	Now     time.Time
	// Back says that the command looks at the past, so that a weekday is the last such day and not the next.
	Back bool
	// Fixed says that the command has no flags for the options, so that no error may advise one.
	Fixed bool
}

// Start reads an instant. A day stands for its first moment, and a time with no day is today's.
func (f Flag) Start(text string) (time.Time, error) {
	v, err := f.read(text, f.Now)
	if err != nil {
		return time.Time{}, err
	}
	return f.instant(v)
}

// End reads the end of a period, and says whether it was given as a day. A day is included, and no text stands for
// the day of the start. A weekday, or a time with no day, is the first such after the start.
func (f Flag) End(text string, start time.Time) (end time.Time, wholeDay bool, err error) {
	f.Back = false
	v := flagValue{Stamp: Stamp{Date: f.dateOf(start)}}
	if text != "" {
		v, err = f.read(text, start)
		if err != nil {
			return end, false, err
		}
	}
	if !v.HasClock {
		v.Date = v.Date.AddDate(0, 0, 1)
	}
	end, err = f.instant(v)
	if err == nil && v.HasClock && !v.HasDate && !end.After(start) {
		v.Date = v.Date.AddDate(0, 0, 1)
		end, err = f.instant(v)
	}
	return end, !v.HasClock, err
}

// Day reads a day, and returns it as midnight in UTC. A time stands for the day on which it falls in the zone.
func (f Flag) Day(text string) (time.Time, error) {
	at, err := f.Start(text)
	return f.dateOf(at), err
}

// Span reads START/END. A day stands for its first moment at either end, so the day of END is left out.
func (f Flag) Span(text string) (start, end time.Time, err error) {
	err = fmt.Errorf("%q is not START/END, such as 2026-03-03/2026-03-06", text)
	// Dates and zones may hold slashes too, so each is tried as the joint.
	for i, r := range text {
		if r != '/' {
			continue
		}
		start, err = f.Start(text[:i])
		if err != nil {
			continue
		}
		var v flagValue
		f.Back = false
		v, err = f.read(text[i+1:], start)
		if err == nil {
			end, err = f.instant(v)
			return start, end, err
		}
	}
	return start, end, err
}

// flagValue always has a Date, but HasDate only where the text named the day.
type flagValue struct {
	Stamp
	// exact is set where the text is an instant as it stands.
	exact time.Time
}

var daysFromToday = map[string]int{"yesterday": -1, "gestern": -1, "today": 0, "heute": 0, "tomorrow": 1, "morgen": 1}

// read puts a bare time on the day of base, and counts a weekday from there.
func (f Flag) read(text string, base time.Time) (flagValue, error) {
	text = strings.TrimSpace(text)
	whole := Stamp{HasDate: true, HasClock: true}
	if strings.EqualFold(text, "now") {
		return flagValue{whole, f.Now}, nil
	}
	if exact, err := roster.ParseTime(text); err == nil {
		return flagValue{whole, exact}, nil
	}
	word, rest, _ := strings.Cut(text, " ")
	if days, ok := daysFromToday[strings.ToLower(word)]; ok && !HasDate(rest) {
		text = f.dateOf(f.Now).AddDate(0, 0, days).Format(time.DateOnly) + " " + rest
	}
	options := f.Options
	if !options.Week.IsSet() {
		first := f.dateOf(base)
		if f.Back {
			first = first.AddDate(0, 0, -6)
		}
		options.Week = Week{text: first.Format(time.DateOnly)}
	}
	stamp, err := NewReader(options).Read(text)
	if err != nil {
		return flagValue{}, f.advise(err)
	}
	if !stamp.HasDate {
		stamp.Date = f.dateOf(base)
	}
	return flagValue{Stamp: stamp}, nil
}

func (f Flag) instant(v flagValue) (time.Time, error) {
	if !v.exact.IsZero() {
		return v.exact, nil
	}
	options := f.Options
	options.Zone.Location = f.zone()
	at, err := NewReader(options).Instant(v.Stamp)
	return at, f.advise(err)
}

func (f Flag) advise(err error) error {
	open, unsettled := errors.AsType[*Unsettled](err)
	switch {
	case err == nil || unsettled && !f.Fixed:
		return err
	case unsettled:
		return fmt.Errorf("%s: write it in full, such as 2026-03-02 or 2026-03-02T14:00:00+01:00", open.Fault)
	}
	return fmt.Errorf("%w. A day such as tomorrow or friday 14:00 will do too", err)
}

func (f Flag) zone() *time.Location { return cmp.Or(f.Options.Zone.Location, time.UTC) }

// dateOf is t's date in the zone, as midnight in UTC.
func (f Flag) dateOf(t time.Time) time.Time {
	year, month, day := t.In(f.zone()).Date()
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}
