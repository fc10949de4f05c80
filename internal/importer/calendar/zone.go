package calendar

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/importer/dates"
)

// zone resolves a TZID. A name that is known outranks the file's own definition, which is often cut short or out of
// date.
func (c *calendar) zone(name string) (*time.Location, error) {
	if zone := c.zones[name]; zone != nil {
		return zone, nil
	}
	zone := knownZone(name)
	if i := slices.IndexFunc(c.children, func(child *component) bool {
		return child.name == "VTIMEZONE" && child.get("TZID").value == name
	}); i >= 0 && (zone == nil || !strings.Contains(zone.String(), "/") && len(c.children[i].children) > 1) {
		var err error
		zone, err = c.definedZone(name, c.children[i])
		if err != nil {
			return nil, err
		}
	}
	if zone == nil {
		switch zone = c.options.Dates.Zone.Location; {
		case zone == nil && name == "":
			return nil, dates.Need("neither it nor the calendar names a zone", "--timezone",
				", such as --timezone Europe/London")
		case zone == nil:
			fault := fmt.Sprintf("the zone %.60q is unknown, and the calendar does not define it", name)
			return nil, dates.Need(fault, "--timezone", "")
		case name != "":
			c.options.Log.Warn("taking --timezone for a zone that is unknown", "zone", name)
		}
	}
	c.zones[name] = zone
	return zone, nil
}

// knownZone also finds the name at the end of a path, as in /mozilla.org/20070129_1/Europe/Berlin.
func knownZone(name string) *time.Location {
	for more := len(name) < 200; more; _, name, more = strings.Cut(name, "/") {
		if zone, err := dates.LoadZone(name); err == nil {
			return zone
		}
	}
	return nil
}

type transition struct {
	at     int64
	offset int32
}

// A definition is worked out for the years in between. Outlook starts its rules in 1601.
const firstZoneYear, lastZoneYear = 1970, 2100

// definedZone builds a zone from a VTIMEZONE. It is nil where that has no rules.
func (c *calendar) definedZone(name string, definition *component) (*time.Location, error) {
	var transitions []transition
	for _, part := range definition.children {
		onset, err := parseWall(part.get("DTSTART"))
		from, fromErr := time.Parse("-0700", fmt.Sprintf("%.5s", part.get("TZOFFSETFROM").value))
		to, toErr := time.Parse("-0700", fmt.Sprintf("%.5s", part.get("TZOFFSETTO").value))
		if errors.Join(err, fromErr, toErr) != nil {
			return nil, fmt.Errorf("the zone's rule in line %d needs a valid DTSTART, TZOFFSETFROM and TZOFFSETTO",
				part.line)
		}
		onset.zone = from.Location()
		if onset.wall.Year() < firstZoneYear && part.get("RRULE").value != "" {
			onset.wall = onset.wall.AddDate(firstZoneYear-onset.wall.Year(), 0, 0)
		}
		walls, err := c.repeat(part.all("RRULE"), onset, func(bool) time.Time {
			return time.Date(lastZoneYear, 1, 1, 0, 0, 0, 0, time.UTC)
		})
		if err != nil {
			return nil, err
		}
		for _, p := range part.each("RDATE") {
			extra, err := parseWall(p)
			if err != nil {
				return nil, err
			}
			walls = append(walls, extra.wall)
		}
		_, before := from.Zone()
		_, after := to.Zone()
		for _, wall := range append(walls, onset.wall) {
			transitions = append(transitions, transition{wall.Unix() - int64(before), int32(after)})
		}
	}
	if len(transitions) == 0 {
		return nil, nil
	}
	slices.SortStableFunc(transitions, func(a, b transition) int { return cmp.Compare(a.at, b.at) })
	return time.LoadLocationFromTZData(name, tzif(transitions))
}

// tzif writes RFC 8536's format, the only way to give the time package a zone with rules.
func tzif(transitions []transition) []byte {
	var times, indexes, types []byte
	var offsets []int32
	for _, t := range transitions {
		if !slices.Contains(offsets, t.offset) {
			offsets = append(offsets, t.offset)
			types = append(binary.BigEndian.AppendUint32(types, uint32(t.offset)), 0, 0)
		}
		times = binary.BigEndian.AppendUint64(times, uint64(t.at))
		indexes = append(indexes, byte(slices.Index(offsets, t.offset)))
	}
	header := func(counts ...int) []byte {
		data := append([]byte("TZif2"), make([]byte, 15+3*4)...)
		for _, count := range counts {
			data = binary.BigEndian.AppendUint32(data, uint32(count))
		}
		return data
	}
	return slices.Concat(header(0, 0, 0), header(len(transitions), len(offsets), 1), times, indexes, types, []byte{0})
}
