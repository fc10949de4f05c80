package explain

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/describe"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/roster"
)

// near is how far from a fixture an availability may lie and still be worth a mention.
const near roster.Minutes = 120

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
	total          tally
}

// New reads a desk's view, or one that ViewOf has made.
func New(view *desk.View) *Explainer {
	x := &Explainer{
		view: view, problem: view.Problem, words: describe.Words{Problem: view.Problem, Most: 4},
		shifts: map[string]roster.Shift{}, byOperator: map[string][]roster.Shift{}, holders: map[string]roster.Shift{},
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
			if f, known := x.problem.Fixtures[held.ID]; known && (held.End > x.now || f.Start < x.now) {
				x.holders[held.ID] = shift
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

// Explain reports false for a fixture that the view does not hold.
func (x *Explainer) Explain(id string) (Explanation, bool) {
	f, known := x.problem.Fixtures[id]
	if !known {
		return Explanation{}, false
	}
	holder := x.holders[id]
	e := Explanation{Fixture: f, Operator: holder.Operator, Shift: holder.ID, Candidates: []Candidate{}}
	if f.Start >= x.now {
		e.Candidates = x.candidates(f)
	}
	e.Verdict = x.verdict(e)
	e.Summary = x.summary(e)
	return e, true
}

func (x *Explainer) candidates(f roster.Fixture) []Candidate {
	found := []Candidate{}
	around := roster.Span{Start: f.Start.Add(-near), End: f.End.Add(near)}
	for _, a := range x.availabilities {
		_, skilled := x.problem.Operators[a.Operator].Skills[f.Group]
		shift, worked := x.shifts[a.ID]
		switch {
		case a.Operator == x.holders[f.ID].Operator, worked && (shift.End <= x.now || shift.Operator != a.Operator):
		case a.Covers(f.Span), skilled && a.Overlaps(around):
			found = append(found, x.candidate(f, a))
		}
	}
	slices.SortStableFunc(found, func(a, b Candidate) int { return x.compare(f, a, b) })
	seen := map[string]bool{}
	return slices.DeleteFunc(found, func(c Candidate) bool {
		again := seen[c.Operator]
		seen[c.Operator] = true
		return again
	})
}

func (x *Explainer) candidate(f roster.Fixture, a roster.Availability) Candidate {
	c := Candidate{Operator: a.Operator, Availability: a.ID, Rule: x.ruleInTheWay(f, a)}
	c.uncovered = roster.Minutes(max(0, a.Start-f.Start) + max(0, f.End-a.End))
	if c.Rule != roster.RuleSkill && c.Rule != roster.RuleAvailability {
		c.Swap = x.bestSwap(f, a)
	}
	c.Text = x.candidateText(f, c)
	return c
}

// compare puts swaps first: those that the search may make or that pay, then by what they gain.
// Of the rest, whoever gets furthest through the rules comes first.
func (x *Explainer) compare(f roster.Fixture, a, b Candidate) int {
	switch {
	case a.Swap != nil && b.Swap != nil:
		return cmp.Or(cmp.Compare(standing(f, a.Swap), standing(f, b.Swap)), cmp.Compare(b.Swap.net(), a.Swap.net()),
			cmp.Compare(len(a.Swap.Drops), len(b.Swap.Drops)))
	case a.Swap != nil:
		return -1
	case b.Swap != nil:
		return 1
	}
	return cmp.Or(cmp.Compare(slices.Index(ruleOrder, b.Rule), slices.Index(ruleOrder, a.Rule)), cmp.Compare(a.uncovered, b.uncovered))
}

// standing orders swaps by obstacle, except that one which only frozen time keeps from paying
// comes before any that does not pay: then frozen time is the true answer to "why not".
func standing(f roster.Fixture, s *Swap) int {
	level := 2 + slices.Index(obstacles, s.Obstacle)
	if (s.pays() || f.Mandatory) && (s.Obstacle == ObstacleNone || s.Obstacle == ObstacleFrozen) {
		level -= 2
	}
	return level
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
