package overrule

import (
	"fmt"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/roster"
)

// Period is a time off.
type Period struct {
	roster.Span
	// WholeDays says that its end was given as a day, and not as a time.
	WholeDays bool
}

// ParsePeriod reads the values of --from and --until. Each is a time, a day, or both, and a day may be today,
// tomorrow or a weekday. With no from it starts now, and with no until it lasts to the end of its first day.
func ParsePeriod(from, until string, now time.Time, options dates.Options) (Period, error) {
	now = now.In(options.Zone.Location)
	reader := dates.NewReader(options)
	start := now
	if from != "" && !strings.EqualFold(from, "now") {
		stamp, err := readStamp(reader, from, now, now)
		if err == nil {
			start, err = reader.Instant(stamp)
		}
		if err != nil {
			return Period{}, fmt.Errorf("--from: %w", err)
		}
	}
	end, wholeDays, err := readEnd(reader, until, now, start.In(now.Location()))
	if err != nil {
		return Period{}, fmt.Errorf("--until: %w", err)
	}
	if !end.After(start) {
		return Period{}, fmt.Errorf("--until: %s is not after the start, %s", end.Format(time.RFC3339), start.Format(time.RFC3339))
	}
	return Period{roster.Span{Start: roster.Floor(start), End: roster.Ceil(end)}, wholeDays}, nil
}

func readEnd(reader *dates.Reader, text string, now, start time.Time) (end time.Time, wholeDays bool, err error) {
	stamp := dates.Stamp{HasDate: true, Date: dateOf(start)}
	if text != "" {
		if stamp, err = readStamp(reader, text, now, start); err != nil {
			return end, false, err
		}
	}
	if !stamp.HasClock {
		stamp.Date = stamp.Date.AddDate(0, 0, 1) // "until Friday" includes Friday
	}
	end, err = reader.Instant(stamp)
	if onlyTime, _ := reader.Read(text); err == nil && onlyTime.HasClock && !onlyTime.HasDate && !end.After(start) {
		stamp.Date = stamp.Date.AddDate(0, 0, 1)
		end, err = reader.Instant(stamp)
	}
	return end, !stamp.HasClock, err
}

// readStamp puts a bare time on the day of base, and a weekday on the first such day from then on.
func readStamp(reader *dates.Reader, text string, now, base time.Time) (dates.Stamp, error) {
	word, rest, _ := strings.Cut(strings.ToLower(strings.TrimSpace(text)), " ")
	if date, named := namedDay(word, now, base); named && !dates.HasDate(rest) {
		text = date.Format(time.DateOnly) + " " + rest
	}
	stamp, err := reader.Read(strings.TrimSpace(text))
	if err != nil {
		return stamp, fmt.Errorf("%w: write a day or time such as tomorrow, friday 14:00 or 2026-03-02 14:00", err)
	}
	if !stamp.HasDate {
		stamp.HasDate, stamp.Date = true, dateOf(base)
	}
	return stamp, nil
}

func namedDay(word string, now, base time.Time) (time.Time, bool) {
	switch word {
	case "today":
		return dateOf(now), true
	case "tomorrow":
		return dateOf(now).AddDate(0, 0, 1), true
	}
	for ahead := range 7 {
		date := dateOf(base).AddDate(0, 0, ahead)
		if name := strings.ToLower(date.Weekday().String()); word == name || word == name[:3] {
			return date, true
		}
	}
	return time.Time{}, false
}

// dateOf is t's date in its own zone, as midnight in UTC.
func dateOf(t time.Time) time.Time {
	year, month, day := t.Date()
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}
