// Package calendar lists the occurrences of the events in an iCalendar file (RFC 5545).
package calendar

import (
	"cmp"
	"fmt"
	"log/slog"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/faults"
)

// Options supply what the calendar lacks.
type Options struct {
	Dates dates.Options
	// Duration is the length of an event with no end. With 0, such an event is an error.
	Duration time.Duration
	// Until is where repeating events stop. Where it is zero, endless ones run for 90 days from Now, with a warning.
	Until    time.Time
	Now      time.Time
	Encoding string
	Log      *slog.Logger
}

// Occurrence is one time that an event takes place, or was to.
type Occurrence struct {
	// ID is the UID, and for a repeating event also the day for which the occurrence was first set.
	// It is empty where the event has no UID of its own.
	ID, Summary string
	// Start and End are in the event's own zone.
	Start, End time.Time
	AllDay     bool
	// Cancelled says that a STATUS calls it off, and Excluded that an EXDATE does.
	Cancelled, Excluded bool
	Line                int
	Marks
}

// Marks is what an event says of itself beside its title.
type Marks struct {
	// OutOfOffice is the mark of Outlook and others for time in which a person is away.
	OutOfOffice bool
	Categories  []string
	Description string
}

var outOfOffice = regexp.MustCompile(`(?i)^(oof|out.?of.?office)$`)

// marksOf reads an event's marks. What it leaves out is as in base, if it is a change to one occurrence.
func marksOf(event *component, base Marks) Marks {
	marks := Marks{Description: event.get("DESCRIPTION").value}
	for _, p := range event.each("CATEGORIES") {
		marks.Categories = append(marks.Categories, p.value)
	}
	shown := false
	for _, p := range event.properties {
		if strings.HasPrefix(p.name, "X-") && helpfulLine.MatchString(p.name+":") {
			shown = true
			marks.OutOfOffice = marks.OutOfOffice || outOfOffice.MatchString(p.value)
		}
	}
	marks.OutOfOffice = marks.OutOfOffice || base.OutOfOffice && !shown
	if event.get("SUMMARY").value == "" && marks.Categories == nil {
		marks.Categories = base.Categories
	}
	return marks
}

// calendar is one VCALENDAR of the file.
type calendar struct {
	*component
	options Options
	zones   map[string]*time.Location
	// left is how many more occurrences the file's rules may make.
	left *int
}

const maxOccurrences = 250_000

var (
	opening = regexp.MustCompile(`(?im)^\W*BEGIN:V(CALENDAR|EVENT)\s*$`)
	// Some programs fold a line in the middle of a UTF-8 character.
	foldedBytes = regexp.MustCompile("\r?\n[ \t]")
)

// Is reports whether the file is a calendar, whatever its name.
func Is(data []byte) bool {
	return opening.MatchString(strings.NewReplacer("\x00", "", "\r", "\n").Replace(string(data[:min(len(data), 256)])))
}

// Read returns the occurrences of all the file's events, in order of their start.
func Read(data []byte, options Options) ([]Occurrence, error) {
	text, err := files.Decode(joinCharacters(data), options.Encoding, options.Log)
	if err != nil {
		return nil, err
	}
	root, err := parse(text)
	if err != nil {
		return nil, err
	}
	var found []Occurrence
	var refused faults.List
	left := maxOccurrences
	for _, content := range append([]*component{root}, root.children...) {
		c := &calendar{component: content, options: options, zones: map[string]*time.Location{}, left: &left}
		for _, s := range c.series() {
			occurrences, err := c.occurrences(s)
			if err != nil && faults.FlagOf(err) == "" && c.isLongPast(s) {
				options.Log.Warn("passing over a faulty event that is over a year old", "fault", err)
			} else {
				refused.Add(err)
			}
			if left < 0 {
				return nil, err
			}
			found = append(found, occurrences...)
		}
	}
	if err := refused.Err(); err != nil {
		return nil, err
	}
	slices.SortStableFunc(found, func(a, b Occurrence) int { return a.Start.Compare(b.Start) })
	return found, nil
}

// isLongPast reports whether the series is one event, which began and ended over a year ago.
func (c *calendar) isLongPast(s series) bool {
	if s.event == nil || s.repeats() || len(s.changes) > 0 {
		return false
	}
	yearAgo := c.options.Now.AddDate(-1, 0, 0)
	start, err := parseWall(s.event.get("DTSTART"))
	end, _ := parseWall(s.event.get("DTEND"))
	return err == nil && start.wall.Before(yearAgo) && end.wall.Before(yearAgo)
}

// joinCharacters moves each fold that splits a UTF-8 character to just after it, which keeps the lines' numbers.
func joinCharacters(data []byte) []byte {
	data = slices.Clone(data)
	for _, at := range foldedBytes.FindAllIndex(data, -1) {
		for from, to := at[0], at[1]; to < len(data) && data[to]&0xc0 == 0x80; from, to = from+1, to+1 {
			trailing := data[to]
			copy(data[from+1:], data[from:to])
			data[from] = trailing
		}
	}
	return data
}

// series is an event, and the changes to single occurrences of it. The file may hold changes alone.
type series struct {
	uid     string
	event   *component
	changes []*component
}

func (s series) repeats() bool {
	return s.event == nil || s.event.get("RRULE").value != "" || s.event.get("RDATE").value != ""
}

// series groups the events by UID. Of two versions of one event, that with the higher SEQUENCE counts.
func (c *calendar) series() []series {
	var all []series
	versions, changes := map[string][]*component{}, map[string][]*component{}
	var uids []string
	for _, event := range c.children {
		switch uid := event.get("UID").value; {
		case event.name == "VTODO" || event.name == "VFREEBUSY" || event.name == "VAVAILABILITY":
			c.options.Log.Warn("passing over an entry that is no event", "line", event.line, "kind", event.name)
		case event.name != "VEVENT":
		case uid == "":
			all = append(all, series{event: event})
		default:
			if versions[uid] == nil && changes[uid] == nil {
				uids = append(uids, uid)
			}
			if event.get("RECURRENCE-ID").value == "" {
				versions[uid] = append(versions[uid], event)
			} else {
				changes[uid] = append(changes[uid], event)
			}
		}
	}
	for _, uid := range uids {
		slices.SortStableFunc(changes[uid], bySequence)
		s, latest := series{uid: uid, changes: changes[uid]}, latestVersions(versions[uid])
		if len(latest) == 1 {
			s.event = latest[0]
		} else if len(latest) > 1 {
			c.options.Log.Warn("different events share a UID, so their ids do not come from it",
				"line", latest[1].line, "uid", uid)
			for _, event := range latest {
				all = append(all, series{event: event})
			}
		}
		all = append(all, s)
	}
	return all
}

func bySequence(a, b *component) int {
	first, _ := strconv.Atoi(a.get("SEQUENCE").value)
	second, _ := strconv.Atoi(b.get("SEQUENCE").value)
	return cmp.Compare(first, second)
}

// latestVersions keeps those with the highest SEQUENCE, less plain copies.
func latestVersions(versions []*component) (latest []*component) {
	if len(versions) < 2 {
		return versions
	}
	highest, seen := slices.MaxFunc(versions, bySequence), map[string]bool{}
	for _, version := range versions {
		var content strings.Builder
		for _, p := range version.properties {
			if !helpfulLine.MatchString(p.name + ":") {
				fmt.Fprintln(&content, p.name, p.parameters, p.value)
			}
		}
		if bySequence(version, highest) == 0 && !seen[content.String()] {
			seen[content.String()], latest = true, append(latest, version)
		}
	}
	return latest
}
