package explain

import (
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/shiftfit/obstacle"
	"github.com/rosterd/rosterd/internal/shiftfit/repair"
	"github.com/rosterd/rosterd/roster"
)

// Explainer answers questions about one view. It may be used from several goroutines.
type Explainer struct {
	view    *desk.View
	problem *roster.Problem
	words   describe.Words
	// now is 0 for a plan file, which has no past.
	now roster.Minute

	// repair says what a pin would do, and finder which rule is in the way.
	repair *repair.Roster
	finder *obstacle.Finder

	operators  []string // in order of id
	presences  map[string]roster.Presence
	exclusions roster.Exclusions
	byOperator map[string][]roster.Shift
	// holders has, by fixture, the shift that sees its end, and leavers the last one that leaves it before that.
	holders, leavers map[string]roster.Shift
	total            roster.Tally
	weeks            map[string][]roster.Week // by operator, where fairness counts
}

// New reads a desk's view, or one that ViewOf has made.
func New(view *desk.View) *Explainer {
	x := &Explainer{
		view:       view,
		problem:    view.Problem,
		words:      describe.Words{Problem: view.Problem, Most: 4},
		operators:  slices.Sorted(maps.Keys(view.Problem.Operators)),
		presences:  view.Problem.Presences(),
		exclusions: view.Problem.ExclusionsByFixture(),
		byOperator: map[string][]roster.Shift{},
		holders:    map[string]roster.Shift{},
		leavers:    map[string]roster.Shift{},
		total:      view.Problem.Tally(view.Shifts, roster.Always()),
		weeks:      map[string][]roster.Week{},
	}
	situation := situationOf(view)
	x.now = situation.Now
	x.repair = repair.Prepare(situation)
	x.finder = obstacle.New(x.problem, view.Shifts, obstacle.When{Now: x.now, Open: view.Window.Open})
	for _, shift := range view.Shifts {
		x.index(shift)
	}
	if fairness(view) > 0 {
		for _, week := range x.problem.Weeks(withDraft(view)) {
			x.weeks[week.Operator] = append(x.weeks[week.Operator], week)
		}
	}
	return x
}

// withDraft adds the shifts that are planned for the rest of the week and not yet published, as the search does when
// it weighs fairness.
func withDraft(view *desk.View) []roster.Shift {
	shifts := slices.Clone(view.Shifts)
	for _, draft := range view.Draft {
		if !slices.ContainsFunc(view.Shifts, func(shift roster.Shift) bool { return shift.ID == draft.ID }) {
			shifts = append(shifts, draft)
		}
	}
	return shifts
}

func (x *Explainer) index(shift roster.Shift) {
	x.byOperator[shift.Operator] = append(x.byOperator[shift.Operator], shift)
	for _, held := range shift.Fixtures {
		f, known := x.problem.Fixtures[held.ID]
		switch {
		case !known:
		case held.End <= x.now && f.Start >= held.End && !held.Bare():
			// A fixture that was worked and then given a later date is new work.
		case held.Until == 0:
			x.holders[held.ID] = shift
		case held.Until > leftAt(x.leavers[held.ID], held.ID):
			x.leavers[held.ID] = shift
		}
	}
}

// leftAt is the last minute at which the shift leaves a fixture before its end, or 0.
func leftAt(shift roster.Shift, fixture string) roster.Minute {
	var until roster.Minute
	for _, held := range shift.Fixtures {
		if held.ID == fixture {
			until = max(until, held.Until)
		}
	}
	return until
}

// NewAt reads a desk's view at a later instant, since fixtures go on beginning between replans.
func NewAt(view *desk.View, now time.Time) *Explainer {
	later := *view
	if !view.At.IsZero() && now.After(view.At) {
		later.At = now
	}
	return New(&later)
}

// Explain tries a pin to every near operator, and names the best so many, or all with 0.
// It reports false for a fixture that the view does not hold.
func (x *Explainer) Explain(id string, most int) (Explanation, bool) {
	f, known := x.problem.Fixtures[id]
	if !known {
		return Explanation{}, false
	}
	return x.explain(f, most, len(x.operators)), true
}

// explain may stop trying pins once it has found enough swaps.
func (x *Explainer) explain(f roster.Fixture, most, enough int) Explanation {
	holder := x.holders[f.ID]
	e := Explanation{Fixture: f, Operator: holder.Operator, Shift: holder.ID, Candidates: []Candidate{}}
	if f.End > x.now && f.Start < x.view.Window.End && !x.calledOff(f) {
		e.Candidates, e.More = x.candidates(f, most, enough)
	}
	e.Verdict, e.Summary = x.judge(e)
	e.Summary += x.pinText(f)
	return e
}

func (x *Explainer) calledOff(f roster.Fixture) bool { return x.exclusions.Bar(f, "") }

// open is the time that the search may still change.
func (x *Explainer) open() roster.Span {
	return roster.Span{Start: max(x.now, x.view.Window.Open.Start), End: x.view.Window.Open.End}
}

// keptByPin reports whether f is with the operator whom its pin names.
func (x *Explainer) keptByPin(f roster.Fixture) bool {
	pin, pinned := x.problem.Pins[f.ID]
	return pinned && x.holders[f.ID].Operator == pin.Operator
}
