package calendar

import (
	"cmp"
	"regexp"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/importer/dates"
)

const day = 24 * time.Hour

// moment is a reading of a zone's clock. Rules repeat the reading, not the instant.
type moment struct {
	wall   time.Time // in UTC, whatever the zone
	zone   *time.Location
	allDay bool
}

func (m moment) instant() time.Time { return dates.Place(m.wall, m.zone).First() }

// wallIn is what the clocks of another zone read at this moment.
func (m moment) wallIn(zone *time.Location) time.Time {
	if m.zone == zone || m.allDay {
		return m.wall
	}
	at := m.instant().In(zone)
	_, offset := at.Zone()
	return at.UTC().Add(time.Duration(offset) * time.Second)
}

var dateOrTime = regexp.MustCompile(`^(\d{4})-?(\d\d)-?(\d\d)(?:T(\d\d):?(\d\d):?(\d\d)?)?(Z?)$`)

func parseWall(p property) (m moment, err error) {
	parts := dateOrTime.FindStringSubmatch(strings.ToUpper(p.value))
	if parts != nil {
		m.wall, err = time.Parse("20060102150405", (strings.Join(parts[1:7], "") + "000000")[:14])
	}
	if parts == nil || err != nil {
		return m, p.fault("%.40q is not a date or a time such as 20260321T183000", p.value)
	}
	m.allDay = parts[4] == ""
	if parts[7] != "" && !m.allDay {
		m.zone = time.UTC
	}
	return m, nil
}

// moment reads a date or a time. One that names no zone is in that of its event, if given, else in the calendar's.
func (c *calendar) moment(p property, eventZone *time.Location) (moment, error) {
	m, err := parseWall(p)
	if err != nil || m.zone != nil {
		return m, err
	}
	name := p.parameters["TZID"]
	if name == "" && eventZone != nil {
		m.zone = eventZone
		return m, nil
	}
	m.zone, err = c.zone(cmp.Or(name, c.get("X-WR-TIMEZONE").value, c.get("TIMEZONE-ID").value))
	if err != nil {
		return m, p.fault("%w", err)
	}
	return m, nil
}

// extent is how long an event lasts. Days are those of the calendar, which a change of the clocks stretches.
type extent struct {
	days  int
	exact time.Duration
}

func (e extent) after(start moment) time.Time {
	start.wall = start.wall.AddDate(0, 0, e.days)
	return start.instant().Add(e.exact)
}

// extent reads DTEND or DURATION. It is zero where the event has neither, or takes no time.
func (c *calendar) extent(event *component, start moment) (extent, error) {
	if p := event.get("DTEND"); p.value != "" {
		return c.extentUntil(p, start)
	}
	if p := event.get("DURATION"); p.value != "" {
		return parseExtent(p)
	}
	return extent{}, nil
}

func (c *calendar) extentUntil(p property, start moment) (extent, error) {
	end, err := c.moment(p, start.zone)
	switch {
	case err != nil:
		return extent{}, err
	case end.instant().Before(start.instant()):
		return extent{}, p.fault("%s is before the start", p.value)
	case start.allDay && end.allDay:
		return extent{days: int(end.wall.Sub(start.wall) / day)}, nil
	}
	return extent{exact: end.instant().Sub(start.instant())}, nil
}

func parseExtent(p property) (extent, error) {
	text := strings.TrimPrefix(strings.ToUpper(p.value), "+")
	length, err := dates.Duration(text, 0)
	if err != nil {
		return extent{}, p.fault("%.40q is not a duration such as PT1H30M", p.value)
	}
	var days time.Duration
	if nominal, _, _ := strings.Cut(text, "T"); strings.HasPrefix(nominal, "P") && nominal != "P" {
		days, _ = dates.Duration(nominal, 0)
	}
	return extent{days: int(days / day), exact: length - days}, nil
}
