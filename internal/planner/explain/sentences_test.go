package explain

import (
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

var monday = time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)

func hours(from, to float64) roster.Span {
	return roster.Span{Start: roster.Floor(monday).Add(roster.Minutes(from * 60)), End: roster.Floor(monday).Add(roster.Minutes(to * 60))}
}

func soccer(id string, span roster.Span, priority int) roster.Fixture {
	return roster.Fixture{ID: id, Group: "soccer", Span: span, Priority: priority}
}

// tuesday has one operator, with a shift from 10:00 to 14:00 on Tuesday that holds one fixture.
func tuesday(facts ...roster.Fact) *desk.View {
	p := roster.NewProblem(
		roster.Operator{ID: "op", Skills: map[string]roster.Skill{"soccer": {Level: 50}}},
		roster.Availability{ID: "tue", Operator: "op", Span: hours(32, 48)},
		roster.Availability{ID: "wed", Operator: "op", Span: hours(48, 56)},
		soccer("held", hours(34, 36), 50),
	)
	for _, fact := range facts {
		p.Put(fact)
	}
	shifts := p.Resolve([]roster.Shift{{ID: "tue", Operator: "op", Span: hours(34, 38), Fixtures: []roster.Assignment{{ID: "held"}}}})
	return ViewOf(p, shifts, roster.DefaultWeights(), time.UTC)
}

func liveAt(hour float64, view *desk.View) *desk.View {
	view.At, view.Stability = hours(hour, hour).Start.Time(), desk.Stability{Assignment: 10, Hours: 20, Shift: 15}
	view.Window = horizon.DefaultSettings().WindowAt(view.At)
	return view
}

func TestWhatAPlannerIsTold(t *testing.T) {
	clash, dear := soccer("it", hours(35, 37), 20), soccer("it", hours(35, 37), 60)
	mandatory := soccer("held", hours(34, 36), 50)
	mandatory.Mandatory = true
	for _, c := range []struct {
		view               *desk.View
		summary, candidate string
	}{
		{tuesday(clash), "Not worth it: the best swap, with op, loses 30.",
			"Has no bandwidth left for it. Could take it by dropping held (priority 50): that loses 30."},
		{liveAt(12, tuesday(dear)), "Not worth it: the best swap, with op, gains 10, where the change costs 25.", "dropping held"},
		{tuesday(dear), "It could be covered: the search has not found the swap that gives it to op.", "that gains 10."},
		{tuesday(soccer("it", hours(44, 46), 5)), "Not worth it", "No shift of 4 h to 9 h holds it too. Could take it by dropping held (priority 50), with other hours"},
		{tuesday(soccer("it", hours(36, 41), 5)), "Not worth it", "Would have no room left for a break."},
		{tuesday(soccer("it", hours(48, 50), 5)), "It could be covered", "Would get too little rest between shifts. Could take it with a new shift and another of their shifts moved or cut: that gains 5."},
		{tuesday(soccer("it", hours(31.5, 33), 5)), "Nobody could: no operator with a skill in soccer is available for all of it.", "Would have to be available for 30 minutes more."},
		{tuesday(soccer("it", hours(32, 42), 5)), "Nobody could: those with the skill and the time would break a rule, whatever they dropped.", "does not help"},
		{tuesday(roster.Fixture{ID: "it", Group: "darts", Span: hours(37, 38)}), "Nobody could: no operator has a skill in darts.", "Is available, but has no skill in darts."},
		{tuesday(dear, roster.Pin{ID: "held", Operator: "op"}), "Outranked", "held is pinned to them."},
		{tuesday(dear, mandatory), "Outranked", "held is mandatory."},
		{liveAt(25, tuesday(dear)), "Frozen: it starts in frozen time, which the search leaves alone. A pin can give it to op, which gains 10", "It changes frozen time, so it takes a pin."},
		{liveAt(-60, tuesday(dear)), "Not planned yet", "so it takes a pin."},
		{liveAt(34.5, tuesday(dear)), "Nobody could", "Has no bandwidth left for it."},
		{liveAt(35.5, tuesday(dear)), "Too late", ""},
	} {
		e, _ := New(c.view).Explain("it", 0)
		var printed strings.Builder
		e.Print(&printed, describe.Words{Location: time.UTC, Problem: c.view.Problem})
		if !strings.HasPrefix(e.Summary, c.summary) || !strings.Contains(printed.String(), c.candidate) {
			t.Errorf("got\n%swant %q and %q", &printed, c.summary, c.candidate)
		}
	}
}

func TestANameIsNeverGuessed(t *testing.T) {
	named := func(id, name string) roster.Fact { return roster.Fixture{ID: id, Name: name, Span: hours(10, 12)} }
	words := describe.Words{Problem: roster.NewProblem(named("a", "North v South"), named("b", "Final"), named("c", "Final"), named("d", "a"))}
	for text, want := range map[string]string{
		"a":             "a",
		"north V south": "a",
		"final":         `"final" names 2 fixtures, so give an id: b (Final Mon 2 Mar 10:00-12:00) and c (Final Mon 2 Mar 10:00-12:00)`,
		"North":         `no fixture has the id or name "North"; close to it: a (North v South Mon 2 Mar 10:00-12:00)`,
		"":              `no fixture has the id or name ""`,
	} {
		f, err := FindFixture(words, text)
		if got := f.ID; err != nil && err.Error() != want || err == nil && got != want {
			t.Errorf("%q gives %q, %v", text, got, err)
		}
	}
}
