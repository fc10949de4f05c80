package web

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	ics "github.com/arran4/golang-ical"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

// serveFeed gives an operator's shifts as iCalendar. It speaks in their own zone, where they have one.
func serveFeed(w http.ResponseWriter, r request) error {
	operator, shifts, err := r.operatorShifts()
	if err != nil {
		return err
	}
	words := describe.Words{Location: r.zone, Problem: r.view.Problem}
	if own := r.view.Problem.Operators[operator].Timezone; own != "" && !r.URL.Query().Has("timezone") {
		if zone, err := time.LoadLocation(own); err == nil {
			words.Location = zone
		}
	}
	calendar := ics.NewCalendarFor("rosterd")
	calendar.SetProductId("-//rosterd//roster//EN")
	// There is no METHOD, since RFC 5546 would then demand an ORGANIZER in each event.
	calendar.SetXWRCalName("Shifts of " + words.Operator(operator))
	calendar.SetRefreshInterval("PT15M")
	calendar.SetXPublishedTTL("PT15M")
	for _, shift := range shifts {
		addShift(calendar, r.view, shift, words)
	}
	if len(shifts) == 0 {
		addUTC(calendar) // RFC 5545 wants at least one component
	}
	w.Header().Set("Content-Type", "text/calendar; charset=utf-8")
	return calendar.SerializeTo(w, ics.WithNewLineWindows)
}

func addShift(calendar *ics.Calendar, view *desk.View, shift roster.Shift, words describe.Words) {
	name := sha256.Sum256(fmt.Appendf(nil, "%q %q %q", view.Desk, shift.Operator, shift.ID))
	event := calendar.AddEvent(fmt.Sprintf("%x@rosterd", name[:16]))
	// The operator's sequence rises with each change to any of their shifts, and outlives a restart.
	event.SetSequence(int(view.Sequences[shift.Operator]))
	event.SetDtStampTime(view.At)
	event.SetStartAt(shift.Start.Time())
	event.SetEndAt(shift.End.Time())
	event.SetSummary("Shift: " + describe.Count(len(shift.Fixtures), "fixture"))
	event.SetDescription("Times are in " + words.Location.String() + "." + agenda(shift, words))
}

// agenda has a line for each fixture, break and time away, in order of time. It never says why somebody is away.
func agenda(shift roster.Shift, words describe.Words) string {
	type entry struct {
		roster.Span
		what string
	}
	var entries []entry
	for _, held := range shift.Fixtures {
		what := fmt.Sprintf("%s (%s)", words.Fixture(held.ID), describe.Text(held.Group))
		if held.Watched() != held.Span {
			what += ", part of " + words.Hours(held.Span)
		}
		entries = append(entries, entry{held.Watched(), what})
	}
	for _, part := range shift.Breaks {
		entries = append(entries, entry{part, "Break"})
	}
	for _, part := range shift.Away {
		entries = append(entries, entry{part, "Away"})
	}
	slices.SortStableFunc(entries, func(a, b entry) int { return cmp.Compare(a.Start, b.Start) })
	var lines strings.Builder
	for _, e := range entries {
		fmt.Fprintf(&lines, "\n%s %s", words.Hours(e.Span), e.what)
	}
	return lines.String()
}

func addUTC(calendar *ics.Calendar) {
	standard := calendar.AddTimezone("UTC").AddStandard()
	standard.SetProperty(ics.ComponentPropertyDtStart, "19700101T000000")
	standard.SetProperty(ics.ComponentProperty(ics.PropertyTzoffsetfrom), "+0000")
	standard.SetProperty(ics.ComponentProperty(ics.PropertyTzoffsetto), "+0000")
}
