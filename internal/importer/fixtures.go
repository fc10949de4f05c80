package importer

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/importer/calendar"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/internal/importer/timetable"
	"github.com/rosterd/rosterd/roster"
)

// longestOvernight tells a late match from an end that was mistyped before its start.
const longestOvernight = 12 * time.Hour

// meeting is a fixture that may not have its id yet.
type meeting struct {
	roster.Fixture
	place string
	// number is the file's running number, if any. It outranks the start in saying which meeting of a name this is.
	number int
	off    bool
}

func fixtures(data []byte, options Options) ([]entry, error) {
	read := tableMeetings
	if calendar.Is(data) {
		read = calendarMeetings
	}
	meetings, err := read(data, options)
	if err != nil {
		return nil, err
	}
	giveIDs(meetings, options)
	resolveFollows(meetings, options)
	entries := make([]entry, len(meetings))
	groups := spellings{}
	for i, m := range meetings {
		if entries[i] = (entry{id: m.ID, place: m.place}); !m.off {
			entries[i].fact = m.Fixture
			groups.note(m.Group, m.place, options)
		}
	}
	return entries, nil
}

func calendarMeetings(data []byte, options Options) ([]meeting, error) {
	if options.Group == "" || options.Priority == nil {
		return nil, errors.New("a calendar names no sport and no priority: give --group and --priority")
	}
	all, err := occurrences(data, options)
	meetings := make([]meeting, len(all))
	for i, o := range all {
		meetings[i] = meeting{place: fmt.Sprintf("line %d", o.Line), off: o.Cancelled || o.Excluded, Fixture: roster.Fixture{
			ID: shorten(o.ID, longestUID), Name: o.Summary, Group: options.Group, Priority: *options.Priority,
			Span: roster.Span{Start: roster.Floor(o.Start), End: roster.Ceil(o.End)},
		}}
		if m := &meetings[i]; o.AllDay && !m.off && options.SkipUnscheduled {
			m.off = true
			options.Log.Warn("removing a fixture that has no time", "place", m.place, "name", m.Name)
		} else if o.AllDay && !m.off {
			options.Log.Warn("an all-day fixture lasts all day; --skip-unscheduled leaves it out", "place", m.place, "name", m.Name)
		}
	}
	return meetings, err
}

func tableMeetings(data []byte, options Options) ([]meeting, error) {
	tables, err := readTables(data, options, fixtureFields(options), "fixture", "match", "game", "spiel")
	if err != nil {
		return nil, err
	}
	var meetings []meeting
	var faults faults
	for _, t := range tables {
		times, err := timetable.NewReader(t, timetable.Options{Dates: options.Dates, Duration: options.Duration, Overnight: longestOvernight})
		switch {
		case err != nil:
			return nil, err
		case !t.Has("id", "name", "home", "away"):
			return nil, t.Missing("name", "")
		case !t.Has("id", "name", "away"):
			return nil, t.Missing("away", "")
		case !t.Has("group") && options.Group == "":
			return nil, t.Missing("group", "--group with the sport")
		case !t.Has("priority") && options.Priority == nil:
			return nil, t.Missing("priority", "--priority")
		}
		reportColumns(t, options)
		for _, row := range dataRows(t, options) {
			m, err := readMeeting(row, times, options)
			faults.add(err)
			meetings = append(meetings, m)
		}
	}
	return meetings, faults.err()
}

func readMeeting(row table.Row, times *timetable.Reader, options Options) (meeting, error) {
	c := cells{Row: row}
	m := meeting{place: row.Place(), off: c.yes("cancelled") || calledOff.MatchString(row.Get("status"))}
	m.ID, m.Name = c.text("id"), c.text("name")
	// Beside two teams, a column such as "Event" may well hold the competition.
	home, away := c.text("home"), c.text("away")
	if home != "" && away != "" && (m.Name == "" || !row.Column("name").Named) {
		m.Name = home + " v " + away
	}
	m.Name = cmp.Or(m.Name, home, away)
	m.off = m.off || bye.MatchString(home) || bye.MatchString(away)
	if m.ID == "" && m.Name == "" {
		c.fail("name", errors.New("the fixture has neither a name nor an id"))
	}
	m.number, _ = table.Whole(row.Get("number"))

	period, err := times.Period(row)
	switch m.Span = (roster.Span{Start: roster.Floor(period.Start), End: roster.Ceil(period.End)}); {
	case err == nil:
	case m.off || options.SkipUnscheduled && errors.Is(err, timetable.ErrUnscheduled):
		m.off, m.Start = true, roster.Always().End
		if !period.Date.IsZero() {
			m.Start = roster.Floor(period.Date)
		}
	case errors.Is(err, timetable.ErrUnscheduled):
		return m, fmt.Errorf("%w: fill it in, or give --skip-unscheduled to leave such fixtures out", err)
	default:
		return m, err
	}
	if m.off {
		options.Log.Warn("removing a fixture that is called off or has no time", "place", m.place, "name", m.Name)
		return m, c.err
	}

	if m.Group = cmp.Or(c.text("group"), options.Group); m.Group == "" {
		c.fail("group", errors.New("the sport is missing: fill it in, or give --group"))
	}
	var given bool
	if !strings.EqualFold(row.Get("priority"), "normal") { // as Outlook exports every appointment
		m.Priority, given = c.whole("priority")
	}
	if !given && options.Priority != nil {
		m.Priority = *options.Priority
	} else if !given {
		c.fail("priority", errors.New("the priority is missing: fill it in, or give --priority"))
	}
	m.Skill, _ = c.whole("skill")
	m.Parallel, m.Mandatory, m.Follows = c.parallel(), c.yes("mandatory"), c.text("follows")
	return m, c.err
}

// giveIDs names each fixture that has no id after its name, and which meeting of that name it is.
func giveIDs(meetings []meeting, options Options) {
	byName := map[string][]*meeting{}
	var names []string
	for i := range meetings {
		m := &meetings[i]
		if m.ID != "" {
			m.ID = options.IDPrefix + m.ID
			continue
		}
		name := slug(m.Name)
		if byName[name] = append(byName[name], m); len(byName[name]) == 1 {
			names = append(names, name)
		}
	}
	for _, name := range names {
		same := byName[name]
		slices.SortStableFunc(same, func(a, b *meeting) int { return cmp.Or(cmp.Compare(a.number, b.number), cmp.Compare(a.Start, b.Start)) })
		for i, m := range same {
			m.ID = fmt.Sprintf("%s%s-%d", options.IDPrefix, name, i+1)
			if i > 0 && !m.off && !same[i-1].off && m.Start == same[i-1].Start && m.Group == same[i-1].Group {
				options.Log.Warn("two fixtures have the same name and start, and both are kept", "place", m.place, "other", same[i-1].place)
			}
		}
	}
}

// resolveFollows lets a fixture name the one before it by its id, or by a name that only one has.
func resolveFollows(meetings []meeting, options Options) {
	ids, named := map[string]bool{}, map[string][]string{}
	for _, m := range meetings {
		ids[m.ID], named[slug(m.Name)] = true, append(named[slug(m.Name)], m.ID)
	}
	for i := range meetings {
		switch m := &meetings[i]; {
		case m.Follows == "":
		case ids[options.IDPrefix+m.Follows]:
			m.Follows = options.IDPrefix + m.Follows
		case len(named[slug(m.Follows)]) == 1:
			m.Follows = named[slug(m.Follows)][0]
		case !ids[m.Follows]:
			options.Log.Warn("a fixture follows one that is not in this file", "place", m.place, "follows", m.Follows)
		}
	}
}
