package web

import (
	"net/url"
	"strings"
	"testing"

	ics "github.com/arran4/golang-ical"

	"github.com/rosterd/rosterd/roster"
)

func feedOf(t *testing.T, site *Site, operator string) *ics.Calendar {
	t.Helper()
	text := get(site, feedPath+"?operator="+url.QueryEscape(operator)).Body.String()
	for line := range strings.SplitSeq(text, "\r\n") {
		if len(line) > 75 || strings.ContainsAny(line, "\r\n") {
			t.Errorf("RFC 5545 does not allow the line %q", line)
		}
	}
	calendar, err := ics.ParseCalendar(strings.NewReader(text))
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return calendar
}

func TestAChangedShiftKeepsItsUIDAndRaisesItsSequence(t *testing.T) {
	view := sampleView(t)
	before, after := feedOf(t, siteShowing("", view), "op-1").Events(),
		feedOf(t, siteShowing("", afterSickCall(view)), "op-1").Events()
	if len(before) != 2 || len(after) != 2 || before[0].Id() == before[1].Id() || before[1].Id() != after[1].Id() {
		t.Fatalf("the events do not match: %v and %v", before, after)
	}
	for event, want := range map[*ics.VEvent]map[ics.ComponentProperty]string{
		before[1]: {
			ics.ComponentPropertySequence: "1", ics.ComponentPropertyDtStart: "20260328T100000Z",
			ics.ComponentPropertyDtEnd: "20260328T180000Z",
			ics.ComponentPropertyDescription: "Times are in Asia/Tokyo.\n19:00-21:00 Centre court " +
				"(tennis)\n19:00-21:00 quarter (soccer)\n22:00-22:30 Break\n01:00-03:00 late (soccer)",
		},
		after[1]: {ics.ComponentPropertySequence: "2"},
	} {
		for property, value := range want {
			if got := event.GetProperty(property).Value; got != value {
				t.Errorf("%s is %q, want %q", property, got, value)
			}
		}
	}
}

func TestAFeedShowsTimeAwayAndThePartThatIsWatched(t *testing.T) {
	site := siteShowing("", afterHandover(t))
	for operator, want := range map[string]string{
		"op-1":  "Times are in Asia/Tokyo.\n20:00-21:00 running (tennis), part of 20:00-22:00\n21:00-22:00 Away",
		"op-10": "Times are in UTC.\n12:00-13:00 running (tennis), part of 11:00-13:00",
	} {
		got := feedOf(t, site, operator).Events()[0].GetProperty(ics.ComponentPropertyDescription).Value
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAnEarlierShiftCountsInTheWeekAndIsNotListedAsEmpty(t *testing.T) {
	view := sampleView(t)
	view.Shifts = append(view.Shifts, roster.Shift{ID: "earlier", Operator: "op-1", Span: hours(-40, -35)}.Clone())
	view.Completed = map[string]bool{"earlier": true}
	site := siteShowing("", view)
	if events := feedOf(t, site, "op-1").Events(); len(events) != 2 {
		t.Errorf("the feed has %d events", len(events))
	}
	for _, path := range []string{"/api/v1/roster", "/api/v1/roster.csv", "/api/v1/shifts?operator=op-1"} {
		if text := get(site, path).Body.String(); strings.Contains(text, "earlier") || !strings.Contains(text, "saturday") {
			t.Errorf("%s gives %s", path, text)
		}
	}
	// It lasts 5 h, beside 4 h and 7 h 30 min.
	if text := get(site, "/api/v1/shifts?operator=op-1").Body.String(); !strings.Contains(text, `"work_minutes":990`) {
		t.Errorf("got %s", text)
	}
}

func TestANameStaysTextInAFeed(t *testing.T) {
	events := feedOf(t, siteShowing("", sampleView(t)), "op/2").Events()
	if len(events) != 1 ||
		!strings.Contains(events[0].GetProperty(ics.ComponentPropertyDescription).Value, `"Co", Ltd;\r\nEND:VEVENT`) {
		t.Errorf("got %v", events)
	}
}

func TestTheFeedOfSomebodyWhoHasLeftIsEmptyAndValid(t *testing.T) {
	if calendar := feedOf(t, siteShowing("", sampleView(t)), "left"); len(calendar.Events()) != 0 ||
		len(calendar.Components) == 0 {
		t.Errorf("got %v", calendar.Components)
	}
}
