package explain

import (
	"cmp"
	"math"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// bound is the most that any swap into this availability could gain. It is quick, and spares
// the search for swaps that could not be among the best few. It knows priority and penalty alone.
func (x *Explainer) bound(f roster.Fixture, a roster.Availability) float64 {
	w := x.view.Weights
	if w.Groups != 0 || w.Consecutive != 0 || w.Workload != 0 {
		return math.Inf(1)
	}
	asked := shiftfit.NewItem(f, x.problem.Operators[a.Operator].Skills[f.Group], w)
	gain := asked.Worth + x.burdens[a.Operator]
	if holder, covered := x.holders[f.ID]; covered {
		gain -= w.Worth(f, x.problem.Operators[holder.Operator].Skills[f.Group])
	}
	rules, _ := x.problem.RulesOf(a)
	var beside []shiftfit.Item
	for _, item := range x.items(x.shifts[a.ID], x.future()) {
		item.Worth = max(0, item.Worth)
		if both := (roster.Span{Start: min(f.Start, item.Start), End: max(f.End, item.End)}); both.Length() > rules.MaxShift {
			gain -= item.Worth
		} else if item.Overlaps(f.Span) {
			beside = append(beside, item)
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
