package importer

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"
	"unicode"

	"github.com/rosterd/rosterd/internal/importer/calendar"
	"github.com/rosterd/rosterd/internal/importer/meaning"
	"github.com/rosterd/rosterd/internal/importer/table"
)

var (
	bye          = regexp.MustCompile(`(?i)^(bye|spielfrei|freilos)$`)
	shortResult  = regexp.MustCompile(`^(pp|off|void|aa|abd|cc|abg|verl|ausg)$`)
	resultHeader = regexp.MustCompile(`^(result|score|ft|ergebnis|resultat|endstand|state|zustand)$`)
)

// callingOff finds the fixtures of a file that are off.
type callingOff struct {
	Options
	// notes holds the columns with no field, and headed those of them under a header such as "Postponed".
	notes  []table.Column
	headed map[int]bool
	// ticks holds what a tick says in each of them.
	ticks map[int]meaning.Meaning
	// day is that of the fixture in hand, which tells a move to it from a move away.
	day time.Time
}

func newCallingOff(t *table.Table, options Options) callingOff {
	c := callingOff{Options: options, notes: t.Spare(), headed: map[int]bool{}, ticks: map[int]meaning.Meaning{}}
	for _, column := range c.notes {
		c.headed[column.Index] = meaning.NamesCallingOff(column.Header) && !t.Declined("cancelled")
		if !t.Declined("cancelled") {
			c.ticks[column.Index] = meaning.OfFixtureTick(column.Header)
		}
	}
	return c
}

// given is what --code says of a text.
func (c callingOff) given(text string) (off, ok bool) {
	reading, ok := c.Codes.Given(text)
	return ok && reading.Meaning >= meaning.Off, ok
}

// name takes a mark such as "Cancelled:" from a name or a team.
func (c callingOff) name(text, place string) (plain string, off bool) {
	if off, ok := c.given(text); ok {
		return text, off
	}
	plain, off = meaning.CalledOffName(text, c.day)
	if mentioned, _ := meaning.CalledOffNote(text, c.day); mentioned && !off {
		c.Log.Warn("a name speaks of calling off, but the fixture stays; --code TEXT=cancelled removes it",
			"place", place, "text", fmt.Sprintf("%.80s", text))
	}
	return cmp.Or(plain, text), off
}

// row reads the status, the cells for the time, and every column that holds no field.
func (c callingOff) row(row table.Row) (off bool, err error) {
	for _, column := range c.notes {
		off = c.cell(row, column) || off
	}
	status := row.Text("status")
	if status == "" {
		return off, nil
	}
	if given, ok := c.given(status); ok {
		return off || given, nil
	}
	known := cmp.Or(meaning.OfStatus(status, c.day), c.Codes.Other().Meaning)
	if known == meaning.Unknown && !off {
		return false, fmt.Errorf("%s: %w", row.PlaceOf("status"), meaning.Ask(status, "live", "cancelled"))
	}
	return off || known >= meaning.Off, nil
}

// inPlaceOfTime reports whether the date or the time says that the fixture is off.
func (c callingOff) inPlaceOfTime(row table.Row) bool {
	for _, field := range []string{"start", "date", "time"} {
		off, _ := c.given(row.Get(field))
		if off || meaning.OfStatus(row.Get(field), c.day) == meaning.Withdrawn {
			return true
		}
	}
	return false
}

func (c callingOff) cell(row table.Row, column table.Column) bool {
	text := row.Cells[column.Index]
	if c.headed[column.Index] {
		ticked, err := table.YesNo(text)
		return ticked || err != nil
	}
	// Under "Off" or "PP", a number is a race's start or a count of power plays.
	if ticked, err := table.YesNo(text); err == nil && !table.Blank(text) {
		tick := c.ticks[column.Index]
		counts := table.IsNumber(text) && table.Fold(column.Header) == "pp"
		return tick == meaning.Withdrawn && ticked && !counts || tick == meaning.Available && !ticked
	}
	if !strings.ContainsFunc(text, unicode.IsLetter) {
		return false
	}
	if _, given := c.given(text); !given && resultHeader.MatchString(table.Fold(column.Header)) {
		if shortResult.MatchString(table.Fold(text)) {
			return true
		}
	}
	return c.note(text, row.PlaceIn(column))
}

func (c callingOff) note(text, place string) bool {
	if off, ok := c.given(text); ok {
		return off
	}
	mentioned, sure := meaning.CalledOffNote(text, c.day)
	if mentioned && !sure {
		c.Log.Warn("a note speaks of calling off, but the fixture stays; --code TEXT=cancelled removes it",
			"place", place, "text", fmt.Sprintf("%.80s", text))
	}
	return sure
}

// event reads a calendar's title, categories and description.
func (c callingOff) event(o calendar.Occurrence, place string) (name string, off bool) {
	c.day = o.Start
	name, off = c.name(o.Summary, place)
	if _, given := c.given(o.Summary); given || off || o.Cancelled || o.Excluded {
		return name, off || o.Cancelled || o.Excluded
	}
	for _, text := range append([]string{o.Description}, o.Categories...) {
		off = off || c.note(text, place)
	}
	return name, off
}
