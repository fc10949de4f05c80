package explain

import (
	"slices"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/shiftfit/repair"
	"github.com/rosterd/rosterd/roster"
)

// swap is what the daemon's repair does for a pin of f to the operator, or nil where the pin would stay unmet.
func (x *Explainer) swap(f roster.Fixture, operator string) *Swap {
	changes, met := x.repair.TryPin(roster.Pin{ID: f.ID, Operator: operator})
	takes := func(c roster.Change) bool {
		return c.After != nil && c.After.Operator == operator && slices.ContainsFunc(c.After.Fixtures, finishing(f))
	}
	at := slices.IndexFunc(changes, takes)
	if !met || at < 0 {
		return nil
	}
	changes[0], changes[at] = changes[at], changes[0]
	swap := &Swap{Hours: changes[0].After.Span, changes: changes}
	for _, change := range changes {
		if change.After != nil {
			swap.Shifts = append(swap.Shifts, *change.After)
		} else {
			swap.Removed = append(swap.Removed, change.Before.ID)
		}
	}
	x.price(swap, f)
	return swap
}

func finishing(f roster.Fixture) func(roster.Assignment) bool {
	return func(held roster.Assignment) bool { return held.ID == f.ID && held.Until == 0 && held.Span == f.Span }
}

// price fills in what a swap drops, gains and costs, and what keeps the search from it.
func (x *Explainer) price(swap *Swap, f roster.Fixture) {
	stability, weights := x.view.Stability, x.view.Weights
	var before []roster.Shift
	var differences []describe.Difference
	after := x.total.Plus(x.problem.Tally(swap.Shifts, roster.Always()))
	for _, change := range swap.changes {
		if change.Before != nil {
			before = append(before, *change.Before)
			after = after.Minus(x.tallies[change.Before.ID])
		}
		d := describe.Compare(change.Before, change.After)
		differences = append(differences, d)
		swap.ChangeCost += d.Disturbance().Cost(stability.Assignment, stability.Hours, stability.Shift)
		swap.meets(x.obstacleTo(change, d))
	}
	gain := after.Score(weights).WithFairness(fairness(x.view), x.addedImbalance(before, swap.Shifts))
	swap.Gain = gain.Objective - x.total.Score(weights).Objective
	swap.forFairness = gain.Objective - after.Score(weights).Objective

	swap.Drops = describe.Unwatched(differences)
	for _, id := range swap.Drops {
		if x.problem.Fixtures[id].Mandatory {
			swap.meets(ObstacleMandatory)
		}
	}
	if x.keptByPin(f) || x.oustedPin(swap) != "" {
		swap.meets(ObstaclePin)
	}
}

// oustedPin is the id of a fixture that the swap takes from the operator to whom it is pinned, or empty.
// The repair allows that where the new pin is on a mandatory fixture, and the old one is not.
func (x *Explainer) oustedPin(swap *Swap) string {
	for _, change := range swap.changes {
		if change.Before == nil {
			continue
		}
		for _, held := range change.Before.Fixtures {
			if _, pinned := x.problem.Pins[held.ID]; !pinned {
				continue
			}
			f := x.problem.Fixtures[held.ID]
			if !x.keptByPin(f) {
				continue
			}
			keeps := func(shift roster.Shift) bool {
				return shift.Operator == x.holders[f.ID].Operator && slices.ContainsFunc(shift.Fixtures, finishing(f))
			}
			if keeps(*change.Before) && !slices.ContainsFunc(swap.Shifts, keeps) {
				return f.ID
			}
		}
	}
	return ""
}

// meets keeps the obstacle that takes the most to overrule.
func (s *Swap) meets(o Obstacle) {
	if slices.Index(obstacles, o) > slices.Index(obstacles, s.Obstacle) {
		s.Obstacle = o
	}
}

// obstacleTo says why the search may not make a change to one shift.
func (x *Explainer) obstacleTo(change roster.Change, d describe.Difference) Obstacle {
	_, locked := x.problem.Locks[change.Shift().ID]
	pastOpenDays := func(shift *roster.Shift) bool { return shift != nil && repair.ReachesPast(*shift, x.open().End) }
	// A fixture belongs to the time in which it starts, whichever part of it changes hands.
	from := d.From
	for _, held := range slices.Concat(d.Gained, d.Lost) {
		from = min(from, held.Start)
	}
	for _, revised := range d.Revised {
		from = min(from, revised.After.Start)
	}
	openFrom := x.open().Start
	if x.view.Rescue == horizon.RescueAll && !d.Hours {
		openFrom = min(openFrom, x.now.Add(repair.RescueNotice))
	}
	switch {
	case locked && change.Before != nil:
		return ObstacleLocked
	case from < openFrom || pastOpenDays(change.Before) || pastOpenDays(change.After):
		return ObstacleFrozen
	}
	return ObstacleNone
}

// addedImbalance is how much the imbalance rises where some shifts take the place of others.
func (x *Explainer) addedImbalance(before, after []roster.Shift) float64 {
	var added roster.Minutes // squared
	counted := map[string]bool{}
	for _, shift := range slices.Concat(before, after) {
		if len(x.weeks) == 0 || counted[shift.Operator] {
			continue
		}
		counted[shift.Operator] = true
		for _, week := range x.weeks[shift.Operator] {
			was := week.Work - week.Target
			is := was + workIn(week, after) - workIn(week, before)
			added += is*is - was*was
		}
	}
	return float64(added) / (60 * 60)
}

func workIn(week roster.Week, shifts []roster.Shift) roster.Minutes {
	var work roster.Minutes
	for _, shift := range shifts {
		if shift.Operator == week.Operator {
			work += shift.Work().Within(week.Span).Length()
		}
	}
	return work
}
