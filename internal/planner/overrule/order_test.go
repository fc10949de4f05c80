package overrule

import (
	"strings"
	"testing"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/roster"
)

func TestOrdersOnFixtures(t *testing.T) {
	p, unasked := plannerAt(11), Planner{Now: monday}
	for _, c := range [][2]string{
		{said(p.Pin("final", "op")), "pin Final (Tue 3 Mar 18:00-20:00) to Early desk"},
		{said(p.Pin("early", "op")), "early has begun, so it can be given to nobody new"},
		{said(p.Pin("late", "opp")), `no operator has the id or name "opp"`},
		{said(p.Unpin([]string{"Final", "never-heard-of"})), "unpin Final (Tue 3 Mar 18:00-20:00); unpin never-heard-of"},
		{said(p.Unpin([]string{"early"})), "early has no pin"},
		{said(p.Cancel([]string{"late"})), "cancel Final (Tue 3 Mar 18:00-20:00); remove its pin"},
		{said(p.Cancel([]string{"late", "far"})), `in the window, no fixture has the id or name "far" (for an id beyond the window, give --force)`},
		{said(unasked.Cancel([]string{"far"})), "cancel far"},
	} {
		if c[0] != c[1] {
			t.Errorf("got  %s\nwant %s", c[0], c[1])
		}
	}
	if got := said(unasked.Pin("far", "")); !strings.Contains(got, `pin "far": data: operator`) {
		t.Errorf("an event that the daemon would reject gives %q", got)
	}
}

func TestAnOrderIsNotCarriedOutUntilItsReplanIsIn(t *testing.T) {
	p := plannerAt(6)
	order, _ := p.Sick("op", Period{Span: hours(0, 24)})
	view := *p.View
	if _, done := p.carriedOut(order, &view); done {
		t.Error("done before the event was read")
	}
	view.Problem = view.Problem.Clone()
	view.Problem.Remove(order.Events[0].Key)
	if _, done := p.carriedOut(order, &view); done {
		t.Error("done while the shift still stands")
	}
	view.Recent = []desk.Replan{
		{Revision: 5, Changes: []roster.Change{{After: &view.Shifts[1]}}},
		{Revision: 4, Changes: []roster.Change{{Before: &view.Shifts[0]}}, Causes: map[string]string{order.Events[0].ID: "it was removed"}},
	}
	if replan, done := p.carriedOut(order, &view); !done || replan.Revision != 4 || len(replan.Changes) != 1 {
		t.Errorf("got %+v, %v", replan, done)
	}
}

func TestAdoptionResolvesNamesAndReportsWhatIsBroken(t *testing.T) {
	facts := plannerAt(6).View.Problem
	p := Planner{Now: monday}
	shifts := []roster.Shift{
		{ID: "row-1", Operator: "Early desk", Span: hours(10, 12), Fixtures: []roster.Assignment{{ID: "early"}}},
		{ID: "row-2", Operator: "op", Span: hours(41, 45), Fixtures: []roster.Assignment{{ID: "final"}}},
	}
	order, err := p.Adopt(shifts, facts)
	if err != nil {
		t.Fatal(err)
	}
	broken, err := p.Broken(order, facts, desk.DefaultSettings())
	if err != nil || len(broken) != 1 || broken[0].Shift != "mon" || broken[0].Rule != roster.RuleLength {
		t.Errorf("got %v, %v", broken, err)
	}
	for want, got := range map[string]string{
		`two shifts have the id "row-1"`: said(p.Adopt(append(shifts, shifts[0]), nil)),
		"there is no shift to adopt":     said(p.Adopt(nil, nil)),
		"has already published":          said(plannerAt(6).Adopt(shifts, nil)),
	} {
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
