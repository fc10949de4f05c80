package roster

import (
	"cmp"
	"fmt"
	"sync"
	"time"
	_ "time/tzdata" // a zone is valid or not whatever the machine has installed
)

// zones keeps each zone once it is loaded, since time.LoadLocation reads a file each time.
var zones sync.Map

func loadZone(name string) (*time.Location, error) {
	if zone, ok := zones.Load(name); ok {
		return zone.(*time.Location), nil
	}
	zone, err := time.LoadLocation(name)
	if err != nil || name == "Local" {
		return nil, fmt.Errorf("%q is not a time zone such as Europe/Vienna", name)
	}
	zones.Store(name, zone)
	return zone, nil
}

// ZoneOf is the time zone of the operator's days and weeks.
func (p *Problem) ZoneOf(operator string) *time.Location {
	if name := p.Operators[operator].Timezone; name != "" {
		if zone, err := loadZone(name); err == nil {
			return zone
		}
	}
	return cmp.Or(p.Zone, time.UTC)
}

// DayOf is the local calendar day that holds the instant. It may have 23 or 25 hours.
func DayOf(at Minute, zone *time.Location) Span {
	date := dateOf(at, zone)
	return Span{startOfDate(date, zone), startOfDate(date.Add(day), zone)}
}

// WeekOf is the week that holds the instant, from Monday at 00:00 local time.
func WeekOf(at Minute, zone *time.Location) Span {
	date := dateOf(at, zone)
	sinceMonday := Minutes(date.Time().Weekday()+6) % 7
	monday := date.Add(-sinceMonday * day)
	return Span{startOfDate(monday, zone), startOfDate(monday.Add(week), zone)}
}

// dateOf is the instant's local date, as that date's midnight in UTC.
func dateOf(at Minute, zone *time.Location) Minute {
	year, month, dayOfMonth := at.Time().In(zone).Date()
	return Floor(time.Date(year, month, dayOfMonth, 0, 0, 0, 0, time.UTC))
}

// startOfDate is the first minute that has this local date. It searches,
// because time.Date may pick either side of a clock change at midnight.
func startOfDate(date Minute, zone *time.Location) Minute {
	if zone == time.UTC {
		return date
	}
	before := date.Add(-day)
	after := date.Add(day)
	for after-before > 1 {
		middle := (before + after) / 2
		if dateOf(middle, zone) < date {
			before = middle
		} else {
			after = middle
		}
	}
	return after
}
