// Package describe puts times, shifts and changes into words for people.
package describe

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/rosterd/rosterd/roster"
)

// Words describes things in one time zone. Its zero value speaks of ids, in UTC.
// Each result is one line that is safe to print on a terminal.
type Words struct {
	Location *time.Location
	// Problem, where given, supplies the names of operators and fixtures.
	Problem *roster.Problem
	// Names, where given, supplies the names of fixtures that Problem lacks.
	Names map[string]string
	// Most, where above 0, is how many items of a list are named before the rest are only counted.
	Most int
}

// Text escapes whatever in s could start a new line, steer a terminal or turn the text around.
func Text(s string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' }) {
		return s
	}
	var safe strings.Builder
	for _, r := range s {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			safe.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}

// Count is a number with its noun, such as "1 fixture" or "3 fixtures".
func Count(n int, noun string) string {
	switch {
	case n == 1:
		return "1 " + noun
	case strings.HasSuffix(noun, "ty"):
		return fmt.Sprintf("%d %sies", n, strings.TrimSuffix(noun, "y"))
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Duration is a length of time such as "45 min", "8 h" or "8 h 30 min".
func Duration(m roster.Minutes) string {
	switch {
	case m > 0 && m < 60:
		return fmt.Sprintf("%d min", m)
	case m%60 == 0:
		return fmt.Sprintf("%d h", m/60)
	}
	return fmt.Sprintf("%d h %d min", m/60, m%60)
}

// Operator is the operator's name, or the id where no name is known.
func (w Words) Operator(id string) string {
	if w.Problem == nil {
		return Text(id)
	}
	return Text(cmp.Or(w.Problem.Operators[id].Name, id))
}

// Fixture is the fixture's name, or the id where no name is known.
func (w Words) Fixture(id string) string {
	if w.Problem == nil {
		return Text(cmp.Or(w.Names[id], id))
	}
	return Text(cmp.Or(w.Problem.Fixtures[id].Name, w.Names[id], id))
}

// Dated is a fixture with its times, such as "Final (Tue 3 Mar 18:00-20:00)".
func (w Words) Dated(f roster.Fixture) string {
	return fmt.Sprintf("%s (%s)", Text(cmp.Or(f.Name, f.ID)), w.Span(f.Span))
}

// Day is a date such as "Tue 3 Mar".
func (w Words) Day(m roster.Minute) string { return w.format(m, "Mon 2 Jan") }

// Clock is a time of day such as "18:30".
func (w Words) Clock(m roster.Minute) string { return w.format(m, "15:04") }

// Hours is a span without its date, such as "10:00-18:30", or "22:00-Wed 02:00" where it ends on another day.
func (w Words) Hours(s roster.Span) string {
	if w.Day(s.Start) != w.Day(s.End) {
		return w.Clock(s.Start) + "-" + w.format(s.End, "Mon 15:04")
	}
	return w.Clock(s.Start) + "-" + w.Clock(s.End)
}

// Span is a span with its date, such as "Tue 3 Mar 10:00-18:30".
func (w Words) Span(s roster.Span) string {
	if s.Length() > 24*60 {
		return fmt.Sprintf("%s %s to %s %s", w.Day(s.Start), w.Clock(s.Start), w.Day(s.End), w.Clock(s.End))
	}
	return w.Day(s.Start) + " " + w.Hours(s)
}

// List joins items with commas and a last "and", and counts those past Most.
func (w Words) List(items []string) string {
	last := len(items) - 1
	switch {
	case w.Most > 0 && len(items) > w.Most:
		return fmt.Sprintf("%s and %d more", strings.Join(items[:w.Most], ", "), len(items)-w.Most)
	case last < 1:
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}

func (w Words) format(m roster.Minute, layout string) string {
	return m.Time().In(cmp.Or(w.Location, time.UTC)).Format(layout)
}
