package explain

import (
	"cmp"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// estimate is about what a swap that gives f to the operator gains, from the fixtures that cannot stay beside it.
// It is quick and errs high, and only says whom to try: a poor one costs a good candidate, and never a true answer.
func (x *Explainer) estimate(f roster.Fixture, operator string) float64 {
	weights, skills := x.view.Weights, x.problem.Operators[operator].Skills
	rules, _ := x.problem.RulesFor(operator)
	asked := shiftfit.NewItem(f, skills[f.Group], weights)
	gain := asked.Worth
	if holder, covered := x.holders[f.ID]; covered {
		gain -= weights.Worth(f, x.problem.Operators[holder.Operator].Skills[f.Group])
	}
	var beside []shiftfit.Item
	for _, shift := range x.byOperator[operator] {
		if shift.End.Add(rules.Rest) <= f.Start || f.End.Add(rules.Rest) <= shift.Start {
			continue
		}
		for _, held := range shift.Fixtures {
			both := roster.Span{Start: min(f.Start, held.Start), End: max(f.End, held.End)}
			tooFar := both.Length() > rules.MaxShift && both.Length() < f.Length()+held.Length()+rules.Rest
			if held.End <= x.now || !tooFar && !held.Overlaps(f.Span) {
				continue
			}
			item := shiftfit.NewItem(x.problem.Fixtures[held.ID], skills[held.Group], weights)
			item.Worth = max(0, item.Worth)
			if tooFar {
				gain -= item.Worth
			} else {
				beside = append(beside, item)
			}
		}
	}
	slices.SortFunc(beside, func(p, q shiftfit.Item) int {
		return cmp.Compare(p.Worth/float64(p.Bandwidth), q.Worth/float64(q.Bandwidth))
	})
	var loss float64
	for _, item := range beside {
		loss = max(loss, leastLossAt(max(f.Start, item.Start), asked, beside))
	}
	return gain - loss
}

// leastLossAt makes room at one instant as if a part of a fixture could be dropped. The items come cheapest first.
func leastLossAt(at roster.Minute, asked shiftfit.Item, items []shiftfit.Item) (loss float64) {
	excess := asked.Bandwidth - roster.FullBandwidth
	for _, item := range items {
		if item.Has(at) {
			excess += item.Bandwidth
		}
	}
	for _, item := range items {
		if item.Has(at) && excess > 0 {
			loss += item.Worth * float64(min(excess, item.Bandwidth)) / float64(item.Bandwidth)
			excess -= item.Bandwidth
		}
	}
	return loss
}
