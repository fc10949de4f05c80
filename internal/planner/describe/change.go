package describe

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/roster"
)

// Line says who, what changed and why. The causes, by event id, may be nil.
func (w Words) Line(c roster.Change, causes map[string]string) string {
	return fmt.Sprintf("%s: %s (%s)", w.Operator(c.Shift().Operator), w.Change(c), w.Why(c, causes))
}

// Change says what changed, such as "shift Tue 3 Mar 10:00-18:30 now ends at 19:00; gains fx-9".
func (w Words) Change(c roster.Change) string {
	shift := c.Shift()
	fixtures := Count(len(shift.Fixtures), "fixture")
	switch {
	case c.Before == nil && len(shift.Away) > 0:
		return fmt.Sprintf("new shift %s with %s, %s", w.Span(shift.Span), fixtures, w.away(shift.Away))
	case c.Before == nil:
		return fmt.Sprintf("new shift %s with %s", w.Span(shift.Span), fixtures)
	case c.After == nil:
		return fmt.Sprintf("shift %s is off, with its %s", w.Span(shift.Span), fixtures)
	}
	differences := w.Differences(*c.Before, *c.After)
	if len(differences) == 0 {
		differences = []string{"keeps its hours and fixtures"}
	}
	return fmt.Sprintf("shift %s %s", w.Span(c.Before.Span), strings.Join(differences, "; "))
}

// Why says what the events behind a change did, or else what kind of change it is. An event that causes lacks is
// passed over, since its id would tell a reader nothing.
func (w Words) Why(c roster.Change, causes map[string]string) string {
	var said []string
	for _, id := range c.Events {
		if cause := Text(causes[id]); cause != "" && !slices.Contains(said, cause) {
			said = append(said, cause)
		}
	}
	return cmp.Or(w.List(said), reasons[c.Reason], Text(string(c.Reason)))
}

var reasons = map[roster.Reason]string{
	roster.ReasonPlanned:  "newly planned",
	roster.ReasonImproved: "a better plan was found",
	roster.ReasonForced:   "an event made it necessary",
	roster.ReasonPinned:   "a pin asked for it",
}

// Differences has a phrase for each way in which a shift changed: its hours, time away and breaks, then its fixtures.
func (w Words) Differences(before, after roster.Shift) []string {
	d := Compare(&before, &after)
	var phrases []string
	if d.Hours {
		phrases = append(phrases, w.newHours(before.Span, after.Span))
	}
	switch {
	case d.Away && len(after.Away) == 0:
		phrases = append(phrases, "now has no time away")
	case d.Away:
		phrases = append(phrases, "is now "+w.away(after.Away))
	}
	if d.Breaks {
		phrases = append(phrases, "now has "+w.Breaks(after.Breaks))
	}
	return append(phrases, w.fixtureDifferences(d)...)
}

func (w Words) newHours(before, after roster.Span) string {
	sameDay := w.Day(before.Start) == w.Day(after.Start)
	switch {
	case before.Start == after.Start && w.Day(before.End) == w.Day(after.End):
		return "now ends at " + w.Clock(after.End)
	case before.End == after.End && sameDay:
		return "now starts at " + w.Clock(after.Start)
	case sameDay:
		return "now runs " + w.Hours(after)
	}
	return "now runs " + w.Span(after)
}

// Breaks is a phrase such as "no break" or "a break 14:00-14:30".
func (w Words) Breaks(breaks []roster.Span) string {
	switch len(breaks) {
	case 0:
		return "no break"
	case 1:
		return "a break " + w.listHours(breaks)
	}
	return "breaks " + w.listHours(breaks)
}

func (w Words) away(parts []roster.Span) string { return "away " + w.listHours(parts) }

func (w Words) listHours(spans []roster.Span) string {
	hours := make([]string, len(spans))
	for i, span := range spans {
		hours[i] = w.Hours(span)
	}
	return w.List(hours)
}

// Part is a fixture's name with the part that is watched, such as "Final from 14:20", or the name alone.
func (w Words) Part(held roster.Assignment) string {
	text := w.Fixture(held.ID)
	if held.From != 0 {
		text += " from " + w.Clock(held.From)
	}
	if held.Until != 0 {
		text += " until " + w.Clock(held.Until)
	}
	return text
}

func (w Words) fixtureDifferences(d Difference) []string {
	var gained, lost, moved, left, joined, regained []string
	for _, held := range d.Gained {
		gained = append(gained, w.Part(held))
	}
	for _, held := range d.Lost {
		lost = append(lost, w.Fixture(held.ID))
	}
	for _, revised := range d.Revised {
		held, name := revised.After, w.Fixture(revised.After.ID)
		if revised.Moved() {
			moved = append(moved, name+" at "+w.Hours(held.Span))
		}
		if revised.JoinedLate() {
			joined = append(joined, name+" at "+w.Clock(held.From))
		}
		if revised.HandedOver() {
			left = append(left, name+" at "+w.Clock(held.Until))
		}
		if revised.Before.From != 0 && held.From == 0 {
			regained = append(regained, name+" from its start")
		}
		if revised.Before.Until != 0 && held.Until == 0 {
			regained = append(regained, name+" to its end")
		}
	}
	var phrases []string
	say := func(verb string, fixtures []string) {
		if len(fixtures) > 0 {
			phrases = append(phrases, verb+" "+w.List(fixtures))
		}
	}
	say("gains", gained)
	say("loses", lost)
	say("now has", moved)
	say("joins", joined)
	// Whether anybody takes over is not known from one shift.
	say("stops watching", left)
	say("now watches", regained)
	return phrases
}
