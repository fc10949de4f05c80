package explain

import (
	"cmp"
	"math"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit/obstacle"
	"github.com/rosterd/rosterd/roster"
)

// near is how far from a fixture an availability may lie and still be worth a mention.
const near roster.Minutes = 120

// candidates gives the best few, or all where most is 0, and how many more there are. Those with a swap come first.
// Of the rest, whoever gets furthest through the rules comes first.
func (x *Explainer) candidates(f roster.Fixture, most, enough int) ([]Candidate, int) {
	found := x.nearCandidates(f)
	x.findSwaps(f, found, enough)
	var best []*Candidate
	for _, c := range found {
		if c.Swap != nil {
			best = append(best, c)
		}
	}
	slices.SortFunc(best, func(a, b *Candidate) int {
		return cmp.Or(compareSwaps(f, a.Swap, b.Swap), cmp.Compare(a.Operator, b.Operator))
	})
	best = first(best, most)
	for i := range best {
		best[i].inTheWay = x.finder.AsItStands(f, best[i].Operator)
	}
	if most == 0 || len(best) < most {
		others := slices.DeleteFunc(slices.Clone(found), func(c *Candidate) bool { return c.Swap != nil })
		for i := range others {
			others[i].inTheWay = x.finder.AsItStands(f, others[i].Operator)
		}
		slices.SortFunc(others, func(a, b *Candidate) int {
			return cmp.Or(obstacle.Compare(a.inTheWay, b.inTheWay), cmp.Compare(a.Operator, b.Operator))
		})
		best = first(append(best, others...), most)
	}
	shown := make([]Candidate, len(best))
	for i, c := range best {
		shown[i] = x.complete(f, *c)
	}
	return shown, len(found) - len(shown)
}

// nearCandidates know only whether the facts allow them the fixture, and what they might then gain.
func (x *Explainer) nearCandidates(f roster.Fixture) []*Candidate {
	found := make([]*Candidate, 0, len(x.colleagues))
	rest := roster.Span{Start: max(x.now, f.Start), End: f.End}
	around := roster.Span{Start: max(x.now, f.Start.Add(-near)), End: f.End.Add(near)}
	var forgone float64
	holder, covered := x.holders[f.ID]
	if covered {
		forgone = x.view.Weights.Worth(f, x.problem.Operators[holder.Operator].Skills[f.Group])
	}
	for _, c := range x.colleagues {
		if c.id == holder.Operator || !c.presence.Offered.Overlaps(around) {
			continue
		}
		_, skilled := c.skills[f.Group]
		if !skilled && (!c.presence.Offered.Covers(rest) || c.presence.Absent.Overlaps(f.Span)) {
			continue
		}
		candidate := &Candidate{Operator: c.id}
		candidate.allowed = skilled && c.presence.Present.Covers(rest) && !x.exclusions.Bar(f, c.id)
		if candidate.allowed {
			candidate.estimate = c.estimate(f, x.view.Weights) - forgone
		}
		found = append(found, candidate)
	}
	return found
}

// mostTried bounds the pins that a brief tries once it has enough swaps, where the estimates are far too hopeful.
const mostTried = 16

// findSwaps tries a pin to each candidate whom the facts allow it, from the most hopeful down. It stops once enough
// have a swap, and the best of those gains as much as the next one hopes for.
func (x *Explainer) findSwaps(f roster.Fixture, found []*Candidate, enough int) {
	allowed := slices.DeleteFunc(slices.Clone(found), func(c *Candidate) bool { return !c.allowed })
	slices.SortStableFunc(allowed, func(a, b *Candidate) int { return cmp.Compare(b.estimate, a.estimate) })
	best := math.Inf(-1)
	for tried, c := range allowed {
		if enough <= 0 && (best >= c.estimate-rounding || tried >= mostTried) {
			return
		}
		c.Swap = x.swap(f, c.Operator)
		if c.Swap != nil && c.Swap.Obstacle != ObstacleMandatory {
			best = max(best, c.Swap.Gain)
			enough--
		}
	}
}

// complete fills in what a reader sees of a candidate.
func (x *Explainer) complete(f roster.Fixture, c Candidate) Candidate {
	c.Rule = c.inTheWay.Rule
	c.RuleText = cmp.Or(ruleTexts[c.Rule], string(c.Rule))
	c.Availability = c.inTheWay.Availability
	if c.Swap != nil {
		c.Availability = c.Swap.Shifts[0].ID
	}
	for _, shift := range x.byOperator[c.Operator] {
		if shift.ID == c.Availability {
			c.Hours = &shift.Span
		}
	}
	c.Text = x.candidateText(f, c)
	return c
}

// compareSwaps puts first those that the search may make or that pay, and then goes by what they gain.
func compareSwaps(f roster.Fixture, a, b *Swap) int {
	return cmp.Or(
		cmp.Compare(swapRank(f, a), swapRank(f, b)),
		cmp.Compare(b.net(), a.net()),
		cmp.Compare(len(a.Drops), len(b.Drops)),
	)
}

// swapRank orders swaps by obstacle, except that one which only frozen time or a lock keeps from paying
// comes before any that does not pay: then that is the true answer to "why not".
func swapRank(f roster.Fixture, s *Swap) int {
	rank := slices.Index(obstacles, s.Obstacle)
	if (s.pays() || f.Mandatory) && !s.outranked() {
		return rank - len(obstacles)
	}
	return rank
}
