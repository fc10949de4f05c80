package rota

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/meaning"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/internal/importer/timetable"
)

// dayCells is what a grid has for one person on one day.
type dayCells struct {
	operator string
	day      dates.Stamp
	cells    []gridCell
	// beside is what the row says of all its days: the hours that a tick stands for, or leave.
	beside saying
	// tickFault is the error for a tick, where the row has times that cannot be read.
	tickFault error
	// weekly says that the day is named only by its weekday.
	weekly bool
}

// gridCell is a cell, with what its header says beside the day.
type gridCell struct {
	text, place, label string
	role               role
}

// grid is what the cells of one table share.
type grid struct {
	*reader
	dates *dates.Reader
	when  timetable.Options
	// letters and digits say that some cell is a code of one letter or one digit. "N" is then likelier a night than
	// no, and "1" a shift than yes.
	letters, digits bool
	// leaveTitled says that a title names leave, so that a tick may well be some.
	leaveTitled bool
	// weeklyHours holds the hours that earlier rows gave under a bare weekday.
	weeklyHours map[personDay][]Entry
}

func (r *reader) newGrid() *grid {
	return &grid{reader: r, dates: dates.NewReader(r.When.Dates), when: r.When, weeklyHours: map[personDay][]Entry{}}
}

// learn notes whether a cell writes am or pm, how it writes minutes, and whether it is a short code.
func (g *grid) learn(text string) {
	g.when.TwelveHours = g.when.TwelveHours || timetable.HasHalfOfDay(text)
	if len(text) == 1 {
		g.letters = g.letters || unicode.IsLetter(rune(text[0])) && !strings.ContainsAny(text, "NnYyJjXx")
		g.digits = g.digits || text[0] >= '2' && text[0] <= '9'
	}
	if len(text) <= len("00.00") && strings.Contains(text, ".") {
		g.dates.Learn("", text)
	}
}

// said is what one cell, or a start and an end together, says.
type said struct {
	meaning.Reading
	text, place string
}

// readDay adds the day's entries. An empty day gives one too, so that clearing a cell takes effect.
func (g *grid) readDay(d dayCells) {
	e := Entry{Operator: d.operator, Place: d.cells[0].place, InGrid: true, Meaning: meaning.Withdrawn}
	e.Date = d.day.Date
	if g.Absences {
		e.Meaning = meaning.LeaveWithdrawn
	}
	before := len(g.entries)
	all, err := g.sayDay(d)
	g.faults.Add(err)
	if at := slices.IndexFunc(d.cells, func(c gridCell) bool { return c.role == breaks }); at >= 0 {
		e.Breaks = d.cells[at].text
	}
	for _, s := range all {
		if s.Meaning != meaning.Available && s.Meaning != meaning.Leave {
			continue
		}
		one := e
		one.Meaning, one.Place = s.Meaning, s.place
		when := g.when
		if s.Meaning == meaning.Leave {
			one.Reason = s.text
		}
		if _, isCode := g.Codes.Given(s.text); isCode {
			when.TwelveHours = false
		}
		periods, err := HoursOn(g.dates, d.day, s.Hours, when)
		if err != nil {
			g.faults.Add(fmt.Errorf("%s: %w", s.place, err))
		}
		g.entries = append(g.entries, one.During(periods)...)
	}
	if len(g.entries) == before {
		g.entries = append(g.entries, e)
	}
	if d.weekly {
		g.faults.Add(g.claimHours(personDay{operator: d.operator, date: d.day.Date}, g.entries[before:]))
	}
}

// claimHours refuses hours that overlap those of an earlier row: that is another week, and no split shift.
func (g *grid) claimHours(key personDay, entries []Entry) error {
	earlier := g.weeklyHours[key]
	for _, e := range entries {
		if e.Meaning != meaning.Available {
			continue
		}
		for _, other := range earlier {
			if e.Start.Before(other.End) && other.Start.Before(e.End) {
				return fmt.Errorf("%s: the hours of %.40q overlap those in %s: correct one, or give each row its "+
					"week in a column Week commencing", e.Place, e.Operator, other.Place)
			}
		}
		g.weeklyHours[key] = append(g.weeklyHours[key], e)
	}
	return nil
}

func (g *grid) sayDay(d dayCells) (all []said, err error) {
	switch m := d.beside.meaning; {
	case m.IsAbsence() && !g.Absences:
		return []said{{meaning.Reading{Meaning: meaning.Leave}, d.beside.reason, d.cells[0].place}}, nil
	case m >= meaning.Off && !m.IsAbsence():
		return nil, nil
	}
	paired := slices.ContainsFunc(d.cells, func(c gridCell) bool { return c.role == start })
	for i := 0; i < len(d.cells); i++ {
		c := d.cells[i]
		var s said
		switch {
		case c.role == start && i+1 < len(d.cells) && d.cells[i+1].role == end:
			i++
			s, err = g.sayPair(c, d.cells[i], d)
		case c.role == start || c.role == end:
			s, err = g.sayPair(c, gridCell{}, d)
		case c.role == breaks || len(d.cells) > 1 && (paired || c.role == aside):
			if _, sure := meaning.OfNote(c.text); sure {
				s = said{meaning.Reading{Meaning: meaning.Leave}, c.text, c.place}
			}
		default:
			s, err = g.sayCell(c, d)
		}
		if err != nil {
			return nil, err
		}
		all = append(all, s)
	}
	return all, nil
}

var zeroTime = regexp.MustCompile(`^0+([:.]00)*$`)

// sayPair reads a start and an end. Either may hold words in place of both.
func (g *grid) sayPair(from, to gridCell, d dayCells) (said, error) {
	isTime := func(text string) bool {
		shape, ok := dates.ShapeOf(text)
		return ok && shape.HasClock
	}
	s := said{text: from.text, place: from.place}
	switch {
	case zeroTime.MatchString(from.text) && zeroTime.MatchString(to.text):
		return s, nil
	case isTime(from.text) && isTime(to.text):
		s.Meaning, s.Hours = meaning.Available, []meaning.Hours{{From: from.text, To: to.text}}
		if g.Absences {
			s.Meaning = meaning.Leave
		}
		return s, nil
	}
	for _, c := range []gridCell{from, to} {
		if table.Blank(c.text) || isTime(c.text) {
			continue
		}
		c.label = ""
		s, err := g.sayCell(c, d)
		if err != nil || s.Meaning != meaning.Available || !isTime(from.text) && !isTime(to.text) {
			return s, err
		}
	}
	if isTime(from.text) || isTime(to.text) {
		return s, fmt.Errorf("%s: %.40q needs both a start and an end", from.place, cmp.Or(from.text, to.text))
	}
	return s, nil
}

func (g *grid) sayCell(c gridCell, d dayCells) (said, error) {
	s := said{text: c.text, place: c.place}
	_, given := g.Codes.Given(c.text)
	if table.Blank(c.text) && !given {
		return s, nil
	}
	s.Reading = g.reading(c.text)
	// Under "Which days are you away?", a tick is no offer.
	if g.Absences || c.role == absence {
		if s.Meaning == meaning.Off || s.Meaning >= meaning.Withdrawn {
			return said{}, nil
		}
		if g.Absences && s.Hours == nil && g.Codes.NamesWork(c.text) {
			return said{}, nil
		}
		s.Meaning = meaning.Leave
		return s, nil
	}
	ask := &cellText{c.place, c.text}
	g.saysBoth(s.Meaning, ask)
	switch {
	case !given && (g.letters && strings.EqualFold(c.text, "n") || g.digits && c.text == "1"):
		return s, ask.ask("22:00-06:00", "available", "off")
	case s.Meaning >= meaning.Off || s.Hours != nil:
		return s, nil
	case g.leaveTitled && !given && (s.Meaning == meaning.Yes || strings.EqualFold(c.text, "x")):
		return s, fmt.Errorf("%s: a title speaks of leave, so %w", c.place, meaning.Ask(c.text, "leave", "available"))
	case !s.Meaning.IsTick() && strings.EqualFold(c.text, "x"):
		return s, ask.ask("available", "off", "leave")
	case !s.Meaning.IsTick():
		return s, ask.ask("06:00-14:00", "off", "leave")
	}
	s.Meaning = meaning.Available
	switch {
	case c.role == part:
		s.text, s.Hours = c.label, g.reading(c.label).Hours
		if s.Hours == nil && !g.reading(c.label).Meaning.IsTick() {
			return s, (&cellText{c.place, c.label}).ask("06:00-14:00", "available")
		}
	case timetable.IsWholeDay(c.text):
	case d.tickFault != nil:
		return s, d.tickFault
	default:
		s.Hours = d.beside.hours
	}
	if s.Hours == nil && !g.when.WholeDays {
		return s, ask.ask("06:00-14:00")
	}
	return s, nil
}
