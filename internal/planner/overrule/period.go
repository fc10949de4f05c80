package overrule

import (
	"cmp"
	"fmt"
	"time"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/roster"
)

// Period is a time off.
type Period struct {
	roster.Span
	// FromDayStart says that it starts with a day, and UntilDayEnd that its end was given as a day and not as a time.
	FromDayStart, UntilDayEnd bool
}

// ParseDay reads a day such as today, friday or 2026-03-02. No text stands for any day.
func (p Planner) ParseDay(text string) (roster.Span, error) {
	if text == "" {
		return roster.Always(), nil
	}
	start, err := p.dateFlag().Start(text)
	if err != nil {
		return roster.Span{}, fmt.Errorf("--day: %w", err)
	}
	return roster.DayOf(roster.Floor(start), p.zone()), nil
}

func (p Planner) zone() *time.Location { return cmp.Or(p.Words().Location, time.UTC) }

func (p Planner) dateFlag() dates.Flag {
	return dates.Flag{Options: dates.Options{Zone: dates.Zone{Location: p.zone()}}, Now: p.Now, Fixed: true}
}

// parseLength reads a length of time in whole minutes. A bare number is minutes.
func parseLength(text string) (roster.Minutes, error) {
	length, err := dates.Duration(text, time.Minute)
	if err != nil || length < time.Minute || length%time.Minute != 0 {
		return 0, fmt.Errorf("%.40q is not a length of time in whole minutes, such as 30m or 1h15m", text)
	}
	return roster.Minutes(length / time.Minute), nil
}

// ParsePeriod reads the values of --from and --until. Each is a time, a day, or both, and a day may be today,
// tomorrow or a weekday. With no from it starts now, and with no until it lasts to the end of its first day.
func ParsePeriod(from, until string, now time.Time, options dates.Options) (Period, error) {
	flag := dates.Flag{Options: options, Now: now}
	start, err := flag.Start(cmp.Or(from, "now"))
	if err != nil {
		return Period{}, fmt.Errorf("--from: %w", err)
	}
	end, wholeDays, err := flag.End(until, start)
	if err != nil {
		return Period{}, fmt.Errorf("--until: %w", err)
	}
	if !end.After(start) {
		return Period{}, fmt.Errorf("--until: %s is not after the start, %s",
			end.Format(time.RFC3339), start.Format(time.RFC3339))
	}
	local := start.In(cmp.Or(options.Zone.Location, time.UTC))
	return Period{
		Span:         roster.Span{Start: roster.Floor(start), End: roster.Ceil(end)},
		FromDayStart: local.Day() != local.Add(-time.Second).Day(),
		UntilDayEnd:  wholeDays,
	}, nil
}
