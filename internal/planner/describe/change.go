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
	switch {
	case c.Before == nil:
		return fmt.Sprintf("new shift %s with %s", w.Span(c.After.Span), Count(len(c.After.Fixtures), "fixture"))
	case c.After == nil:
		return fmt.Sprintf("shift %s is off, with its %s", w.Span(c.Before.Span), Count(len(c.Before.Fixtures), "fixture"))
	}
	differences := w.Differences(*c.Before, *c.After)
	if len(differences) == 0 {
		differences = []string{"keeps its hours and fixtures"}
	}
	return fmt.Sprintf("shift %s %s", w.Span(c.Before.Span), strings.Join(differences, "; "))
}

// Why is the change's reason, and what its events did. An event that causes lacks goes by its id.
func (w Words) Why(c roster.Change, causes map[string]string) string {
	var said []string
	for _, id := range c.Events {
		if cause := Text(cmp.Or(causes[id], "event "+id)); !slices.Contains(said, cause) {
			said = append(said, cause)
		}
	}
	if len(said) == 0 {
		return Text(string(c.Reason))
	}
	return Text(string(c.Reason)) + ": " + w.List(said)
}

// Differences has a phrase for each way in which a shift changed: its hours, its breaks, then its fixtures.
func (w Words) Differences(before, after roster.Shift) []string {
	var phrases []string
	switch {
	case before.Span == after.Span:
	case before.Start == after.Start && w.Day(before.End) == w.Day(after.End):
		phrases = append(phrases, "now ends at "+w.Clock(after.End))
	case before.End == after.End && w.Day(before.Start) == w.Day(after.Start):
		phrases = append(phrases, "now starts at "+w.Clock(after.Start))
	case w.Day(before.Start) == w.Day(after.Start):
		phrases = append(phrases, "now runs "+w.Hours(after.Span))
	default:
		phrases = append(phrases, "now runs "+w.Span(after.Span))
	}
	if !slices.Equal(before.Breaks, after.Breaks) {
		phrases = append(phrases, "now has "+w.Breaks(after.Breaks))
	}
	return append(phrases, w.fixtureDifferences(before, after)...)
}

// Breaks is a phrase such as "no break" or "a break 14:00-14:30".
func (w Words) Breaks(breaks []roster.Span) string {
	hours := make([]string, len(breaks))
	for i, part := range breaks {
		hours[i] = w.Hours(part)
	}
	switch len(hours) {
	case 0:
		return "no break"
	case 1:
		return "a break " + hours[0]
	}
	return "breaks " + w.List(hours)
}

func (w Words) fixtureDifferences(before, after roster.Shift) []string {
	var gained, lost, moved, phrases []string
	for _, held := range after.Fixtures {
		switch {
		case !before.Holds(held.ID):
			gained = append(gained, w.Fixture(held.ID))
		case !slices.ContainsFunc(before.Fixtures, func(a roster.Assignment) bool { return a.ID == held.ID && a.Span == held.Span }):
			moved = append(moved, w.Fixture(held.ID)+" at "+w.Hours(held.Span))
		}
	}
	for _, held := range before.Fixtures {
		if !after.Holds(held.ID) {
			lost = append(lost, w.Fixture(held.ID))
		}
	}
	if len(gained) > 0 {
		phrases = append(phrases, "gains "+w.List(gained))
	}
	if len(lost) > 0 {
		phrases = append(phrases, "loses "+w.List(lost))
	}
	if len(moved) > 0 {
		phrases = append(phrases, "now has "+w.List(moved))
	}
	return phrases
}
