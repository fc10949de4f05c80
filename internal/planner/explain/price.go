package explain

import (
	"math"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// tally is a score before its two means are taken, so that shifts can be added to it and taken from it.
type tally struct {
	priority, penalty, consecutive, shifts, groups, busy, worked int
}

func (x *Explainer) tally(shift roster.Shift) tally {
	score, worked := x.problem.Score([]roster.Shift{shift}, x.view.Weights), int(shift.Length())
	return tally{score.Priority, score.Penalty, score.Consecutive, 1, int(score.Groups), int(math.Round(score.Workload * float64(worked))), worked}
}

func (t tally) plus(times int, u tally) tally {
	return tally{
		t.priority + times*u.priority, t.penalty + times*u.penalty, t.consecutive + times*u.consecutive,
		t.shifts + times*u.shifts, t.groups + times*u.groups, t.busy + times*u.busy, t.worked + times*u.worked,
	}
}

func (t tally) objective(w roster.Weights) float64 {
	return w.Objective(roster.Score{
		Priority: t.priority, Penalty: t.penalty, Consecutive: t.consecutive,
		Groups: float64(t.groups) / float64(max(1, t.shifts)), Workload: float64(t.busy) / float64(max(1, t.worked)),
	})
}

// price fills in what a swap drops, gains and costs, and what outranks it.
func (x *Explainer) price(swap *Swap, f roster.Fixture, dropped []shiftfit.Item) {
	stability, after := x.view.Stability, x.total
	for _, id := range swap.Removed {
		after = after.plus(-1, x.tally(x.shifts[id]))
		swap.ChangeCost += stability.Shift + stability.Hours
	}
	for _, shift := range swap.Shifts {
		after = after.plus(1, x.tally(shift))
		if before, published := x.shifts[shift.ID]; published {
			after = after.plus(-1, x.tally(before))
			swap.ChangeCost += stability.Shift
			if before.Span != shift.Span {
				swap.ChangeCost += stability.Hours
			}
		}
	}
	swap.Gain = after.objective(x.view.Weights) - x.total.objective(x.view.Weights)
	swap.ChangeCost += stability.Assignment * float64(len(dropped))
	if _, covered := x.holders[f.ID]; covered {
		swap.ChangeCost += stability.Assignment
	}

	for _, item := range dropped {
		swap.Drops = append(swap.Drops, item.ID)
	}
	slices.Sort(swap.Drops)
	drops := func(rank int) bool {
		return slices.ContainsFunc(dropped, func(item shiftfit.Item) bool { return item.Rank == rank })
	}
	switch {
	case drops(rankPinned), x.keptByPin(f):
		swap.Obstacle = ObstaclePin
	case drops(rankMandatory):
		swap.Obstacle = ObstacleMandatory
	}
}

// keptByPin reports whether f is with the operator whom its pin names.
func (x *Explainer) keptByPin(f roster.Fixture) bool {
	pin, pinned := x.problem.Pins[f.ID]
	return pinned && x.holders[f.ID].Operator == pin.Operator
}
