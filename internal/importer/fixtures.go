package importer

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/importer/calendar"
	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/faults"
	"github.com/rosterd/rosterd/internal/importer/rota"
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
	// dispensable is as in entry.
	dispensable bool

	// These serve to find the fixture in an earlier import.
	slug     string
	position int
	paired   bool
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
		key := roster.Key{Kind: roster.KindFixture, ID: m.ID}
		entries[i] = entry{key: key, place: m.place, number: m.number, dispensable: m.dispensable}
		if !m.off {
			entries[i].fact = m.Fixture
			groups.note(m.Group, m.place, options)
		}
	}
	return entries, nil
}

func calendarMeetings(data []byte, options Options) ([]meeting, error) {
	var found faults.List
	if options.Group == "" {
		found.Add(dates.Need("a calendar names no sport", "--group", ""))
	}
	if options.Priority == nil {
		found.Add(dates.Need("a calendar names no priority", "--priority", ""))
	}
	if err := found.Err(); err != nil {
		return nil, err
	}
	all, err := occurrences(data, options)
	meetings := make([]meeting, len(all))
	for i, o := range all {
		m := &meetings[i]
		m.Fixture = roster.Fixture{
			ID: shorten(o.ID, longestUID), Group: options.Group, Priority: *options.Priority,
			Span: roster.Span{Start: roster.Floor(o.Start), End: roster.Ceil(o.End)},
		}
		m.place = fmt.Sprintf("line %d", o.Line)
		m.Name, m.off = callingOff{Options: options}.event(o, m.place)
		// A summer break, or anything that is over, must not keep the matches out.
		m.dispensable = o.AllDay || o.End.Before(options.At)
		switch {
		case m.off && !o.Cancelled && !o.Excluded:
			options.Log.Warn("removing a fixture that is called off", "place", m.place, "title", o.Summary)
		case m.off || !o.AllDay:
		case options.SkipUnscheduled:
			m.off = true
			options.Log.Warn("removing a fixture that has no time", "place", m.place, "name", m.Name)
		default:
			options.Log.Warn("an all-day fixture lasts all day; --skip-unscheduled leaves it out",
				"place", m.place, "name", m.Name)
		}
	}
	return meetings, err
}

func tableMeetings(data []byte, options Options) ([]meeting, error) {
	tables, err := table.Read(data, layoutOf(options, fixtureFields(options), "fixture", "match", "game", "spiel"))
	if err != nil {
		return nil, err
	}
	var meetings []meeting
	var found faults.List
	when := timetable.Options{Dates: options.Dates, Duration: options.Duration, Overnight: longestOvernight}
	for _, t := range tables {
		dropAnswerTime(t)
		times, err := timetable.NewReader(t, when)
		found.Add(err)
		if !hasColumns(t, options, &found) || err != nil {
			continue
		}
		rota.ReportColumns(t, options.Log)
		if t.Has("time", "start") {
			timetable.WarnOfStrayTimes(t, options.Log)
		}
		r := meetingReader{times, newCallingOff(t, options)}
		for _, row := range rota.DataRows(t, options.Log) {
			m, err := r.read(row)
			found.Add(err)
			meetings = append(meetings, m)
		}
	}
	if len(meetings) == 0 && found.Err() == nil {
		return nil, errNothing
	}
	warnOfNewYear(meetings, options)
	return meetings, found.Err()
}

// warnOfNewYear looks for a list that runs from December into January, and was given one year for both.
func warnOfNewYear(meetings []meeting, options Options) {
	for i := 1; i < len(meetings); i++ {
		before, after := meetings[i-1].Start.Time(), meetings[i].Start.Time()
		inOneYear := before.Year() == options.Dates.Year.First() && after.Year() == before.Year()
		if inOneYear && before.Month() >= time.November && after.Month() <= time.February {
			options.Log.Warn("the dates go back from the year's end to its start; a season is given as in --year "+
				"2026/27",
				"place", meetings[i].place)
			return
		}
	}
}

// A club's own list names only the other side.
var opponent = regexp.MustCompile(`^(opponent|gegner)$`)

// hasColumns adds a fault for each column that the table needs and lacks.
func hasColumns(t *table.Table, options Options, found *faults.List) bool {
	var lacks []error
	noName := func(field, words string) {
		lacks = append(lacks, &dates.Unsettled{Flag: "--column name", Fault: t.Missing(field, words).Error()})
	}
	away, _ := t.Column("away")
	switch {
	case options.nameless || t.Has("id", "name") || t.Has("home") && t.Has("away"):
	case t.Has("home"):
		noName("away", "")
	case !t.Has("away"):
		noName("name", "")
	case opponent.MatchString(table.Fold(away.Header)):
		options.Log.Warn("there is no home team, so each fixture is named after its opponent; --column home=HEADER " +
			"names one")
	default:
		noName("home", fmt.Sprintf("--column name=%q if that is the whole name", away.Header))
	}
	if !t.Has("group") && options.Group == "" {
		lacks = append(lacks, missing(t, "group", "--group", " with the sport"))
	}
	if !t.Has("priority") && options.Priority == nil {
		lacks = append(lacks, missing(t, "priority", "--priority", ""))
	}
	for _, err := range lacks {
		found.Add(err)
	}
	return len(lacks) == 0
}

type meetingReader struct {
	times *timetable.Reader
	callingOff
}

func (r meetingReader) read(row table.Row) (meeting, error) {
	c := cells{Row: row}
	m := meeting{place: row.Place()}
	m.ID = row.Text("id")
	m.number, _ = table.Whole(row.Get("number"))
	period, periodErr := r.times.Period(row)
	r.day = period.Date
	m.Name, m.off = r.nameOf(&c)
	timeIsOff := r.inPlaceOfTime(row)
	off, err := r.row(row)
	m.off = c.yes("cancelled") || m.off || off || timeIsOff
	if !m.off && c.err == nil {
		c.err = err
	}

	err = periodErr
	m.Span = roster.Span{Start: roster.Floor(period.Start), End: roster.Ceil(period.End)}
	switch {
	case err == nil:
	case m.off || r.SkipUnscheduled && errors.Is(err, timetable.ErrUnscheduled):
		if first, _, err := r.times.Days(row); err == nil && timeIsOff {
			period.Date = first.Date
		}
		m.off, m.Start = true, roster.Always().End
		if !period.Date.IsZero() {
			m.Start = roster.Floor(period.Date)
		}
	case errors.Is(err, timetable.ErrUnscheduled):
		return m, cmp.Or(r.times.NoTimes(), fmt.Errorf("%w: %w", err, errUnscheduled))
	case errors.Is(err, timetable.ErrNoEnd):
		return m, r.times.AskForEnd(row, err)
	default:
		return m, err
	}
	if m.off {
		r.Log.Warn("removing a fixture that is called off or has no time", "place", m.place, "name", m.Name)
		return m, c.err
	}
	r.readWorth(&c, &m)
	return m, c.err
}

var errUnscheduled = &dates.Unsettled{
	Flag: "--skip-unscheduled", Fault: "fill it in, or give --skip-unscheduled to leave such fixtures out",
}

// nameOf also reports whether the name or a team says that the fixture is off.
func (r meetingReader) nameOf(c *cells) (name string, off bool) {
	name, nameOff := r.name(c.Text("name"), c.Place())
	home, homeOff := r.name(c.Text("home"), c.Place())
	away, awayOff := r.name(c.Text("away"), c.Place())
	off = nameOff || homeOff || awayOff || bye.MatchString(home) || bye.MatchString(away)
	switch named := name != "" || c.Text("id") != "" || r.nameless; {
	// Beside two teams, a column such as "Event" may well hold the competition.
	case home != "" && away != "" && (name == "" || !c.Column("name").Named):
		return home + " v " + away, off
	case named || off && home+away != "":
	case home != "":
		r.Log.Warn("a fixture has only a home team", "place", c.Place(), "name", home)
	case away == "":
		c.fail("name", errors.New("the fixture has neither a name nor an id"))
	case c.Column("home").Field != "":
		c.fail("home", fmt.Errorf("%.40q has no home team: fill it in, if only with TBD", away))
	}
	return cmp.Or(name, home, away), off
}

func (r meetingReader) readWorth(c *cells, m *meeting) {
	m.Group = cmp.Or(c.Text("group"), r.Group)
	if m.Group == "" {
		c.fail("group", dates.Need("the sport is missing", "--group", ", or fill it in"))
	}
	var given bool
	if !strings.EqualFold(c.Get("priority"), "normal") { // as Outlook exports every appointment
		m.Priority, given = c.whole("priority")
	}
	if !given && r.Priority != nil {
		m.Priority = *r.Priority
	} else if !given {
		c.fail("priority", dates.Need("the priority is missing", "--priority", ", or fill it in"))
	}
	m.Skill, _ = c.whole("skill")
	m.Parallel = c.parallel()
	m.Mandatory = c.yes("mandatory")
	m.Follows = c.Text("follows")
}

// resolveFollows lets a fixture name the one before it by its id, or by a name that only one has.
func resolveFollows(meetings []meeting, options Options) {
	ids, named := map[string]bool{}, map[string][]string{}
	for _, m := range meetings {
		ids[m.ID] = true
		named[slug(m.Name)] = append(named[slug(m.Name)], m.ID)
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
