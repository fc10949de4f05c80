package explain

import (
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

// Explainer answers questions about one view. It may be used from several goroutines.
type Explainer struct {
	view    *desk.View
	problem *roster.Problem
	words   describe.Words
	// now is 0 for a plan file, which has no past.
	now            roster.Minute
	availabilities []roster.Availability // those that can still hold work, in order of id
	shifts         map[string]roster.Shift
	byOperator     map[string][]roster.Shift
	holders        map[string]roster.Shift // by fixture
	burdens        map[string]float64      // by operator: what dropping their fixtures of negative worth would gain
	total          tally
}

// New reads a desk's view, or one that ViewOf has made.
func New(view *desk.View) *Explainer {
	x := &Explainer{
		view: view, problem: view.Problem, words: describe.Words{Problem: view.Problem, Most: 4},
		shifts: map[string]roster.Shift{}, byOperator: map[string][]roster.Shift{}, holders: map[string]roster.Shift{},
		burdens: map[string]float64{},
	}
	if !view.At.IsZero() {
		x.now = roster.Ceil(view.At)
	}
	for _, id := range slices.Sorted(maps.Keys(x.problem.Availabilities)) {
		a := x.problem.Availabilities[id]
		if _, known := x.problem.RulesOf(a); known && !view.Completed[id] {
			x.availabilities = append(x.availabilities, a)
		}
	}
	for _, shift := range view.Shifts {
		x.shifts[shift.ID] = shift
		x.byOperator[shift.Operator] = append(x.byOperator[shift.Operator], shift)
		x.total = x.total.plus(1, x.tally(shift))
		for _, held := range shift.Fixtures {
			// A fixture that was worked and then given a future date is new work.
			if f, known := x.problem.Fixtures[held.ID]; known && held.Until == 0 && (held.End > x.now || f.Start < x.now) {
				x.holders[held.ID] = shift
				x.burdens[shift.Operator] -= min(0, view.Weights.Worth(f, x.problem.Operators[shift.Operator].Skills[f.Group]))
			}
		}
	}
	return x
}

// NewAt reads a desk's view at a later instant, since fixtures go on beginning between replans.
func NewAt(view *desk.View, now time.Time) *Explainer {
	later := *view
	if !view.At.IsZero() && now.After(view.At) {
		later.At = now
	}
	return New(&later)
}

// Explain names so many candidates, or all with 0. It reports false for a fixture that the view does not hold.
func (x *Explainer) Explain(id string, most int) (Explanation, bool) {
	f, known := x.problem.Fixtures[id]
	if !known {
		return Explanation{}, false
	}
	holder := x.holders[id]
	e := Explanation{Fixture: f, Operator: holder.Operator, Shift: holder.ID, Candidates: []Candidate{}}
	if f.Start >= x.now {
		e.Candidates, e.More = x.candidates(f, most)
	}
	e.Verdict = x.verdict(e)
	e.Summary = x.summary(e)
	return e, true
}

func (x *Explainer) verdict(e Explanation) Verdict {
	switch {
	case e.Shift != "":
		return VerdictCovered
	case e.Fixture.Start < x.now:
		return VerdictBegun
	case len(e.Candidates) == 0 || e.Candidates[0].Swap == nil:
		return VerdictImpossible
	}
	switch best := e.Candidates[0].Swap; {
	case best.Obstacle == ObstacleFrozen:
		return VerdictFrozen
	case best.Obstacle != ObstacleNone:
		return VerdictOutranked
	case best.pays() || e.Fixture.Mandatory:
		return VerdictImprovable
	}
	return VerdictNotWorthIt
}
