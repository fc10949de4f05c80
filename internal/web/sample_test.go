package web

import (
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/roster"
)

// markup is a name that would show if it were ever taken for anything but text.
const markup = `</script><img src=x onerror="window.struck=1"> & "Co", Ltd;` + "\r\nEND:VEVENT"

// The window holds the night on which Europe's clocks go forward.
var (
	friday = time.Date(2026, 3, 27, 0, 0, 0, 0, time.UTC)
	noon   = friday.Add(12 * time.Hour)
)

func hours(from, to float64) roster.Span {
	return roster.Span{
		Start: roster.Floor(friday).Add(roster.Minutes(from * 60)),
		End:   roster.Floor(friday).Add(roster.Minutes(to * 60)),
	}
}

// sampleView is a legal roster at noon on its first day, with one of everything that can be shown.
func sampleView(t testing.TB) *desk.View {
	both := map[string]roster.Skill{"soccer": {Level: 80, Parallel: 4}, "tennis": {Level: 50, Parallel: 2}}
	p := roster.NewProblem(
		roster.Operator{ID: "op-1", Name: "Early desk", Skills: both, Timezone: "Asia/Tokyo"},
		roster.Operator{
			ID: "op/2", Name: markup, Skills: map[string]roster.Skill{"soccer": {Level: 60, Parallel: 4}, markup: {}},
		},
		roster.Operator{ID: "op-10", Skills: both},
		roster.Availability{ID: "today", Operator: "op-1", Span: hours(8, 18)},
		roster.Availability{ID: "saturday", Operator: "op-1", Span: hours(32, 44)},
		roster.Availability{ID: "other", Operator: "op/2", Span: hours(32, 44)},
		roster.Fixture{ID: "running", Group: "tennis", Span: hours(11, 13), Priority: 10},
		roster.Fixture{
			ID: "half", Name: "Centre court", Group: "tennis", Span: hours(34, 36), Priority: 60,
			Parallel: 2, Skill: 55,
		},
		roster.Fixture{ID: "quarter", Group: "soccer", Span: hours(34, 36), Priority: 50, Parallel: 6, Mandatory: true},
		roster.Fixture{ID: "late", Group: "soccer", Span: hours(40, 42), Priority: 40, Follows: "quarter"},
		roster.Fixture{ID: markup, Name: markup, Group: markup, Span: hours(35, 37), Priority: 30},
		roster.Fixture{ID: "clash", Group: "tennis", Span: hours(41, 42), Priority: 20},
		roster.Fixture{ID: "night", Group: "soccer", Span: hours(50, 52), Priority: 5, Mandatory: true},
		roster.Fixture{ID: "dear", Group: "darts", Span: hours(60, 61), Priority: 90},
		roster.Fixture{ID: "fifth-day", Group: "soccer", Span: hours(100, 102), Priority: 99},
		roster.Pin{ID: "half", Operator: "op-1"}, roster.Pin{ID: "dear", Operator: "op/2"},
	)
	shifts := p.Resolve([]roster.Shift{
		{ID: "today", Operator: "op-1", Span: hours(10, 14), Fixtures: []roster.Assignment{{ID: "running"}}},
		{
			ID: "saturday", Operator: "op-1", Span: hours(34, 42), Breaks: []roster.Span{hours(37, 37.5)},
			Fixtures: []roster.Assignment{{ID: "half"}, {ID: "quarter"}, {ID: "late"}},
		},
		{ID: "other", Operator: "op/2", Span: hours(35, 39), Fixtures: []roster.Assignment{{ID: markup}}},
	})
	if broken := p.Check(shifts); len(broken) > 0 {
		t.Fatal(broken)
	}
	window := horizon.DefaultSettings().WindowAt(noon)
	return &desk.View{
		Desk: "default", Revision: 1, Weights: roster.DefaultWeights(),
		Stability: desk.Stability{Assignment: 10, Hours: 20, Shift: 15},
		Picture: horizon.Picture{
			At: noon, Window: window, Problem: p, Shifts: shifts, Unmet: p.Unmet(shifts, window.Open),
			Waiting: []horizon.Waiting{{Kind: "availability", ID: "stray", For: markup}},
		},
		Sequences: map[string]int64{"op-1": 1, "op/2": 1, "left": 3},
		Rejected:  []desk.Rejection{{At: noon, Topic: "fixtures", Offset: 7, Reason: "time: missing", Excerpt: markup}},
	}
}

// afterSickCall is the next revision: the second operator's shift is off, and the first swaps a fixture.
func afterSickCall(before *desk.View) *desk.View {
	view := *before
	view.Revision, view.Problem, view.Sequences = 2, before.Problem.Clone(), maps.Clone(before.Sequences)
	view.Problem.Remove(roster.Key{Kind: roster.KindAvailability, ID: "other"})
	view.Shifts = slices.Clone(before.Shifts[:2])
	view.Shifts[1] = view.Shifts[1].Clone()
	view.Shifts[1].Fixtures[2] = view.Problem.Fixtures["clash"].Assignment()
	view.Sequences["op-1"], view.Sequences["op/2"] = 2, 2
	view.Recent = []desk.Replan{{Revision: 2, At: noon,
		Causes: map[string]string{"e9": "availability other was removed"}, Changes: []roster.Change{
			{Before: &before.Shifts[1], After: &view.Shifts[1], Reason: roster.ReasonImproved},
			{Before: &before.Shifts[2], Reason: roster.ReasonForced, Events: []string{"e9"}},
		}}}
	return &view
}

// private is what only a planner may read.
const private = "for the planner alone"

// afterHandover is the first revision with an hour at the doctor's from noon: the running fixture goes to a colleague,
// and the shift goes on afterwards. Saturday's shift is locked, and a fixture on Sunday is called off.
func afterHandover(t testing.TB) *desk.View {
	view := sampleView(t)
	p, doctor := view.Problem, hours(12, 13)
	early := p.Operators["op-1"]
	early.Contact = private
	early.Ruleset = "weekly"
	rules := roster.DefaultRules()
	rules.MaxWeek = 48 * 60
	rules.TargetWeek = 40 * 60
	for _, fact := range []roster.Fact{
		early,
		roster.Ruleset{ID: "weekly", Rules: rules},
		roster.Absence{ID: "doctor", Operator: "op-1", Span: doctor, Reason: private},
		roster.Availability{ID: "cover", Operator: "op-10", Span: hours(8, 18)},
		roster.Lock{ID: "saturday"},
		roster.Exclusion{ID: "off", Fixture: "night"},
	} {
		p.Put(fact)
	}
	rest := p.Fixtures["running"].Assignment()
	rest.From = doctor.Start
	view.Shifts[0].Fixtures[0].Until = doctor.Start
	view.Shifts[0].Away = []roster.Span{doctor}
	cover := roster.Shift{ID: "cover", Operator: "op-10", Span: hours(11, 15), Fixtures: []roster.Assignment{rest}}
	view.Shifts = append(view.Shifts, cover.Clone())
	if broken := p.CheckAt(view.Shifts, doctor.Start); len(broken) > 0 {
		t.Fatal(broken)
	}
	return view
}

func siteShowing(token string, views ...*desk.View) *Site {
	site := New(token)
	site.now = func() time.Time { return noon }
	for _, view := range views {
		site.Show(view)
	}
	return site
}

func serve(t testing.TB, site *Site, handler http.Handler) string {
	server := httptest.NewUnstartedServer(nil)
	server.Config.Handler = site.Guard(server.Listener.Addr(), handler)
	server.Start()
	t.Cleanup(func() { site.Close(); server.Close() })
	return server.URL
}

func get(handler http.Handler, target string) *httptest.ResponseRecorder {
	response := httptest.NewRecorder()
	handler.ServeHTTP(response, httptest.NewRequest(http.MethodGet, target, nil))
	return response
}
