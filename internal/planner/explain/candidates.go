package explain

import (
	"cmp"
	"math"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// near is how far from a fixture an availability may lie and still be worth a mention.
const near roster.Minutes = 120

// candidates gives the best few, or all where most is 0, and how many more there are.
func (x *Explainer) candidates(f roster.Fixture, most int) ([]Candidate, int) {
	found := x.nearCandidates(f)
	x.findSwaps(f, found, most)
	slices.SortFunc(found, func(a, b Candidate) int {
		return cmp.Or(x.compare(f, a, b), cmp.Compare(a.Availability, b.Availability))
	})
	best, seen := []Candidate{}, map[string]bool{}
	for _, c := range found {
		if !seen[c.Operator] && (most == 0 || len(best) < most) {
			c.Text = x.candidateText(f, c)
			best = append(best, c)
		}
		seen[c.Operator] = true
	}
	return best, len(seen) - len(best)
}

func (x *Explainer) nearCandidates(f roster.Fixture) (found []Candidate) {
	around := roster.Span{Start: f.Start.Add(-near), End: f.End.Add(near)}
	for _, a := range x.availabilities {
		if !a.Overlaps(around) {
			continue
		}
		_, skilled := x.problem.Operators[a.Operator].Skills[f.Group]
		shift, worked := x.shifts[a.ID]
		if a.Operator == x.holders[f.ID].Operator || worked && (shift.End <= x.now || shift.Operator != a.Operator) || !skilled && !a.Covers(f.Span) {
			continue
		}
		c := Candidate{Operator: a.Operator, Availability: a.ID, Rule: x.ruleInTheWay(f, a), bound: math.Inf(-1)}
		c.uncovered = roster.Minutes(max(0, a.Start-f.Start) + max(0, f.End-a.End))
		if skilled && a.Covers(f.Span) {
			c.bound = x.bound(f, a)
		}
		found = append(found, c)
	}
	return found
}

// findSwaps goes from the most hopeful candidate down, and stops once so many operators have a swap that no later one can beat.
func (x *Explainer) findSwaps(f roster.Fixture, found []Candidate, most int) {
	slices.SortFunc(found, func(a, b Candidate) int { return cmp.Compare(b.bound, a.bound) })
	for i, c := range found {
		ahead := map[string]bool{}
		for _, earlier := range found[:i] {
			if s := earlier.Swap; s != nil && s.Obstacle == ObstacleNone && s.net() > c.bound+rounding {
				ahead[earlier.Operator] = true
			}
		}
		if math.IsInf(c.bound, -1) || most > 0 && len(ahead) >= most {
			return
		}
		found[i].Swap = x.bestSwap(f, x.problem.Availabilities[c.Availability])
	}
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
