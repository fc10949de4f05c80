package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

var reasons = map[roster.Reason]string{
	roster.ReasonImproved: " This makes the roster better.",
	roster.ReasonForced:   " A change to the fixtures or the staff made this necessary.",
	roster.ReasonPinned:   " A planner asked for this.",
}

// wording speaks in an operator's own time zone.
type wording struct {
	zone  *time.Location
	names map[string]string
}

// sentence is one line that tells an operator of one change.
func sentence(m publish.RosterChanged, change roster.Change) string {
	zone, err := time.LoadLocation(m.Timezone)
	if err != nil {
		zone = time.UTC
	}
	w := wording{zone, m.FixtureNames}
	var text string
	switch before, after := change.Before, change.After; {
	case before == nil:
		text = "you have a new shift on " + w.when(after.Span) + "." + w.breaks(after.Breaks) + w.away(after.Away) +
			w.fixtures("You watch", after.Fixtures)
	case after == nil:
		text = "your shift on " + w.when(before.Span) + " is cancelled."
	default:
		text = "your shift on " + w.when(before.Span) + " has changed." + w.differences(*before, *after)
	}
	// Names come from events, and must not start a line or steer a terminal.
	return strings.Map(func(r rune) rune {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) {
			return ' '
		}
		return r
	}, cmp.Or(m.Name, m.Operator)+": "+text+reasons[change.Reason])
}

func (w wording) differences(before, after roster.Shift) (text string) {
	if before.Span != after.Span {
		text = " It is now on " + w.when(after.Span) + "."
	}
	if !slices.Equal(before.Breaks, after.Breaks) {
		text += cmp.Or(w.breaks(after.Breaks), " It has no break.")
	}
	if !slices.Equal(before.Away, after.Away) {
		text += cmp.Or(w.away(after.Away), " It has no time away.")
	}
	var added, moved, parts, removed []roster.Assignment
	for _, held := range after.Fixtures {
		sameTimes := func(old roster.Assignment) bool { return old.ID == held.ID && old.Span == held.Span }
		switch {
		case slices.Contains(before.Fixtures, held):
		case !before.Holds(held.ID):
			added = append(added, held)
		case slices.ContainsFunc(before.Fixtures, sameTimes):
			parts = append(parts, held)
		default:
			moved = append(moved, held)
		}
	}
	for _, held := range before.Fixtures {
		if !after.Holds(held.ID) {
			removed = append(removed, held)
		}
	}
	return text + w.fixtures("Added:", added) + w.fixtures("Moved:", moved) + w.fixtures("You now watch", parts) +
		w.fixtures("Removed:", removed)
}

func (w wording) when(s roster.Span) string {
	end := "15:04 MST"
	if w.format(s.Start, time.DateOnly) != w.format(s.End, time.DateOnly) {
		end = "Mon " + end
	}
	return w.format(s.Start, "Mon 2 Jan from 15:04") + " to " + w.format(s.End, end)
}

func (w wording) hours(s roster.Span) string {
	return w.format(s.Start, "15:04") + "-" + w.format(s.End, "15:04")
}

func (w wording) breaks(parts []roster.Span) string {
	return list("Break:", parts, w.hours)
}

func (w wording) away(parts []roster.Span) string {
	return list("Away, unpaid:", parts, w.hours)
}

// part is empty for a fixture that is watched whole.
func (w wording) part(held roster.Assignment) (text string) {
	if held.From != 0 {
		text = " from " + w.format(held.From, "15:04")
	}
	if held.Until != 0 {
		text += " until you leave it at " + w.format(held.Until, "15:04")
	}
	return text
}

func (w wording) fixtures(opening string, held []roster.Assignment) string {
	return list(opening, held, func(a roster.Assignment) string {
		return fmt.Sprintf("%s (%s, %s)", cmp.Or(w.names[a.ID], a.ID), a.Group, w.hours(a.Span)) + w.part(a)
	})
}

func (w wording) format(m roster.Minute, layout string) string {
	return m.Time().In(w.zone).Format(layout)
}

func list[T any](opening string, items []T, name func(T) string) string {
	if len(items) == 0 {
		return ""
	}
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = name(item)
	}
	return " " + opening + " " + strings.Join(names, ", ") + "."
}
