package web

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"strings"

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
	zone, _ := r.zoneOf(operator)
	words := describe.Words{Location: zone, Problem: r.view.Problem}
	calendar := ics.NewCalendarFor("rosterd")
	calendar.SetProductId("-//rosterd//roster//EN")
	// There is no METHOD, since RFC 5546 would then demand that each event names who organises it.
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
	lines := []string{"Times are in " + words.Location.String() + "."}
	for _, entry := range agenda(shift, words) {
		lines = append(lines, words.Hours(entry.Span)+" "+entry.what)
	}
	event.SetDescription(strings.Join(lines, "\n"))
}

func addUTC(calendar *ics.Calendar) {
	standard := calendar.AddTimezone("UTC").AddStandard()
	standard.SetProperty(ics.ComponentPropertyDtStart, "19700101T000000")
	standard.SetProperty(ics.ComponentProperty(ics.PropertyTzoffsetfrom), "+0000")
	standard.SetProperty(ics.ComponentProperty(ics.PropertyTzoffsetto), "+0000")
}
