package explain

import (
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/shiftfit/obstacle"
	"github.com/rosterd/rosterd/internal/shiftfit/repair"
	"github.com/rosterd/rosterd/roster"
)

// Explainer answers questions about one view. It may be used from several goroutines.
type Explainer struct {
	*Standing

	// repair says what a pin would do, and finder which rule is in the way.
	repair *repair.Roster
	finder *obstacle.Finder

	colleagues []*colleague // in order of id
	byOperator map[string][]roster.Shift
	total      roster.Tally
	tallies    map[string]roster.Tally  // by shift
	weeks      map[string][]roster.Week // by operator, where fairness counts
}

// New reads a desk's view, or one that ViewOf has made.
func New(view *desk.View) *Explainer { return NewAt(view, view.At) }

// NewAt reads a desk's view at a later instant, since fixtures go on beginning between replans.
func NewAt(view *desk.View, now time.Time) *Explainer {
	x := &Explainer{
		Standing:   StandingAt(view, now),
		tallies:    map[string]roster.Tally{},
		byOperator: map[string][]roster.Shift{},
		total:      view.Problem.Tally(view.Shifts, roster.Always()),
		weeks:      map[string][]roster.Week{},
	}
	x.repair = repair.Prepare(situationOf(x.view))
	x.finder = obstacle.New(x.problem, view.Shifts, obstacle.When{Now: x.now, Open: view.Window.Open})
	for _, shift := range view.Shifts {
		x.byOperator[shift.Operator] = append(x.byOperator[shift.Operator], shift)
		x.tallies[shift.ID] = x.problem.Tally([]roster.Shift{shift}, roster.Always())
	}
	for _, id := range slices.Sorted(maps.Keys(x.problem.Operators)) {
		x.colleagues = append(x.colleagues, x.newColleague(id))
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

// Explain tries a pin to every near operator, and names the best so many, or all with 0.
// It reports false for a fixture that the view does not hold.
func (x *Explainer) Explain(id string, most int) (Explanation, bool) {
	f, known := x.problem.Fixtures[id]
	if !known {
		return Explanation{}, false
	}
	return x.explain(f, most, len(x.colleagues)), true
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
	e.Ways = x.ways(e)
	return e
}
