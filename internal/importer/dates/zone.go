package dates

import (
	"fmt"
	"regexp"
	"strings"
	"time"
	_ "time/tzdata" // a file must read the same whatever the machine has installed

	ics "github.com/arran4/golang-ical"
)

// abbreviation is a fixed offset, and the region whose people write it, often all year round.
type abbreviation struct {
	minutes int
	region  string
}

var abbreviations = map[string]abbreviation{
	"WET": {0, "Europe/Lisbon"}, "WEST": {60, "Europe/Lisbon"}, "BST": {60, "Europe/London"},
	"CET": {60, "Europe/Berlin"}, "CEST": {120, "Europe/Berlin"}, "MEZ": {60, "Europe/Berlin"},
	"MESZ": {120, "Europe/Berlin"},
	"EET":  {120, "Europe/Athens"}, "EEST": {180, "Europe/Athens"}, "MSK": {180, "Europe/Moscow"},
	"EST": {-300, "America/New_York"}, "EDT": {-240, "America/New_York"}, "CDT": {-300, "America/Chicago"},
	"MST": {-420, "America/Denver"}, "MDT": {-360, "America/Denver"},
	"PST": {-480, "America/Los_Angeles"}, "PDT": {-420, "America/Los_Angeles"}, "BRT": {-180, "America/Sao_Paulo"},
	"SAST": {120, "Africa/Johannesburg"}, "SGT": {480, "Asia/Singapore"}, "HKT": {480, "Asia/Hong_Kong"},
	"JST": {540, "Asia/Tokyo"}, "KST": {540, "Asia/Seoul"}, "AWST": {480, "Australia/Perth"},
	"AEST": {600, "Australia/Sydney"}, "AEDT": {660, "Australia/Sydney"}, "NZST": {720, "Pacific/Auckland"},
	"NZDT": {780, "Pacific/Auckland"},
	// Each of these is in use for several zones.
	"CST": {}, "IST": {}, "AST": {},
}

var regions = map[string]string{
	"Z": "UTC", "UTC": "UTC", "GMT": "UTC", "UK": "Europe/London",
	"CET/CEST": "Europe/Berlin", "MEZ/MESZ": "Europe/Berlin", "GMT/BST": "Europe/London",
	"ET": "America/New_York", "CT": "America/Chicago", "MT": "America/Denver", "PT": "America/Los_Angeles",
	"EASTERN": "America/New_York", "CENTRAL": "America/Chicago", "MOUNTAIN": "America/Denver",
	"PACIFIC": "America/Los_Angeles",
}

var (
	offsetZone = regexp.MustCompile(`(?i)^(?:utc|gmt)? ?([-+−]) ?(\d\d?)(?::?([0-5]\d))?(?: ?[(\[].*| [a-z]{3,4})?$`)
	zoneWord   = regexp.MustCompile(`[a-z]+`)
)

// LoadZone reads an IANA name, a Windows name or an offset such as UTC+2.
func LoadZone(name string) (*time.Location, error) {
	name = unbracket(name)
	if m := offsetZone.FindStringSubmatch(name); m != nil && number(m[2]) <= 14 {
		seconds := number(m[2])*3600 + max(0, number(m[3]))*60
		if m[1] != "+" {
			seconds = -seconds
		}
		return time.FixedZone(name, seconds), nil
	}
	if zone := ics.WindowsTimezoneToIANA(name); zone != nil && name != "UTC" {
		return zone, nil
	}
	capitalised := zoneWord.ReplaceAllStringFunc(strings.ToLower(name), func(word string) string {
		return strings.ToUpper(word[:1]) + word[1:]
	})
	for _, spelling := range []string{
		regions[strings.TrimSuffix(strings.ToUpper(name), " TIME")], name, strings.ReplaceAll(capitalised, " ", "_"),
	} {
		if spelling == "" || spelling == "Local" {
			continue
		}
		if zone, err := time.LoadLocation(spelling); err == nil {
			return zone, nil
		}
	}
	return nil, fmt.Errorf("%.60q is not a time zone such as Europe/London or UTC+2", name)
}

func unbracket(name string) string {
	name = strings.TrimSpace(name)
	if strings.HasPrefix(name, "(") || strings.HasPrefix(name, "[") {
		return strings.Trim(name, "()[]")
	}
	return name
}

// IsZone reports whether a stamp may have this for its zone.
func IsZone(name string) bool {
	if _, known := abbreviations[strings.ToUpper(unbracket(name))]; known {
		return true
	}
	_, err := LoadZone(name)
	return err == nil
}

func (r *Reader) zoneAt(name string, wall time.Time) (*time.Location, error) {
	if name == "" {
		if r.options.Zone.Location == nil {
			return nil, Need("the time has no zone", "--timezone", ", such as --timezone Europe/London")
		}
		return r.options.Zone.Location, nil
	}
	short := strings.ToUpper(unbracket(name))
	if a, ok := abbreviations[short]; ok {
		return r.abbreviated(short, a, wall)
	}
	return r.load(name)
}

func (r *Reader) load(name string) (zone *time.Location, err error) {
	if r.zones[name] == nil {
		r.zones[name], err = LoadZone(name)
	}
	return r.zones[name], err
}

// abbreviated refuses "CET" in July, which some write for UTC+1 and most for the time in Berlin, unless the options
// settle it.
func (r *Reader) abbreviated(name string, a abbreviation, wall time.Time) (*time.Location, error) {
	if a.region != "" {
		region, err := r.load(a.region)
		if err != nil {
			return nil, err
		}
		if _, offset := wall.Add(-time.Duration(a.minutes) * time.Minute).In(region).Zone(); offset == a.minutes*60 {
			return time.FixedZone(name, offset), nil
		}
	}
	if given := r.options.Zone.Location; given != nil {
		for _, month := range []time.Month{time.January, time.July} {
			called, offset := time.Date(wall.Year(), month, 1, 0, 0, 0, 0, given).Zone()
			if called == name || a.region != "" && offset == a.minutes*60 {
				return given, nil
			}
		}
	}
	if a.region == "" {
		return nil, &Unsettled{"--timezone", name + " is the name of several zones", "say which with --timezone"}
	}
	fault := fmt.Sprintf("%s is not in force in %s on %s", name, a.region, wall.Format(time.DateOnly))
	return nil, Need(fault, "--timezone", " %s for the time there, or --timezone UTC%+d for %s to the letter",
		a.region, a.minutes/60, name)
}

// Local is the instants that a reading of the clock may mean. They differ only where the clocks change.
type Local struct {
	Earlier, Later time.Time
	// Skipped says that the clocks jump over the reading.
	Skipped bool
}

// First is the reading by the offset before the change, which is how iCalendar defines it.
func (l Local) First() time.Time {
	if l.Skipped {
		return l.Later
	}
	return l.Earlier
}

// Place finds a reading of the clock, given as a time in UTC, in a zone.
func Place(wall time.Time, zone *time.Location) Local {
	var readings [2]time.Time
	var right [2]bool
	for i, near := range []time.Time{wall.Add(-day), wall.Add(day)} {
		_, offset := near.In(zone).Zone()
		readings[i] = wall.Add(-time.Duration(offset) * time.Second).In(zone)
		_, actual := readings[i].Zone()
		right[i] = actual == offset
	}
	switch {
	case right[0] && right[1]:
		return Local{Earlier: readings[0], Later: readings[1]}
	case right[0]:
		return Local{Earlier: readings[0], Later: readings[0]}
	case right[1]:
		return Local{Earlier: readings[1], Later: readings[1]}
	}
	return Local{Earlier: readings[1], Later: readings[0], Skipped: true}
}
