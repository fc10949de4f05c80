package explain

import (
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// bestSwap prefers what the search may do, and turns to what a pin may do where that is no good.
func (x *Explainer) bestSwap(f roster.Fixture, a roster.Availability) *Swap {
	var best *Swap
	if x.open().Has(f.Start) {
		best = x.swapWithin(f, a, x.open())
	}
	if x.open() == x.future() || (best != nil && standing(f, best) == 0) {
		return best
	}
	pinned := x.swapWithin(f, a, x.future())
	if pinned != nil && pinned.Obstacle == ObstacleNone {
		pinned.Obstacle = ObstacleFrozen
	}
	return better(f, best, pinned)
}

// better keeps the first on a tie.
func better(f roster.Fixture, a, b *Swap) *Swap {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	case standing(f, b) < standing(f, a), standing(f, b) == standing(f, a) && b.net() > a.net():
		return b
	}
	return a
}

// swapWithin changes nothing outside the free time. The operator's other shifts give way where that is cheaper.
func (x *Explainer) swapWithin(f roster.Fixture, a roster.Availability, free roster.Span) *Swap {
	rested := x.rested(a, f.Start)
	best := x.swapBetween(f, a, free, rested)
	if rested.Covers(a.Span) || best != nil && len(best.Drops) == 0 {
		return best
	}
	// The shift may reach into the rest by just the fixture, or freely on either side.
	reach := roster.Span{Start: min(rested.Start, f.Start), End: max(rested.End, f.End)}
	inside := func(s roster.Span) roster.Span {
		return roster.Span{Start: max(s.Start, a.Start), End: min(s.End, a.End)}
	}
	tried := []roster.Span{inside(rested)}
	for _, bounds := range []roster.Span{reach, {Start: a.Start, End: reach.End}, {Start: reach.Start, End: a.End}, a.Span} {
		if bounds = inside(bounds); !slices.Contains(tried, bounds) {
			best, tried = better(f, best, x.swapBetween(f, a, free, bounds)), append(tried, bounds)
		}
	}
	return best
}

// swapBetween lays the shift that takes f inside the bounds, and then the operator's other shifts around it.
func (x *Explainer) swapBetween(f roster.Fixture, a roster.Availability, free, bounds roster.Span) *Swap {
	frame, changeable := x.frame(a, free)
	if !changeable {
		return nil
	}
	asked := shiftfit.NewItem(f, x.problem.Operators[a.Operator].Skills[f.Group], x.view.Weights)
	asked.Rank = rankAsked
	frame = narrowed(narrowed(frame, bounds), x.leftByFixedShifts(a, f.Start, free))
	taker, dropped, ok := x.refit(a, frame, append(x.items(x.shifts[a.ID], free), asked))
	if !ok {
		return nil
	}
	swap := &Swap{Hours: taker.Span, Shifts: []roster.Shift{taker}}
	for _, other := range x.neighbours(a) {
		lost, ok := x.giveWay(swap, other, f, free)
		if !ok {
			return nil
		}
		dropped = append(dropped, lost...)
	}
	x.release(swap, f, free)
	x.price(swap, f, dropped)
	return swap
}

// leftByFixedShifts is the time around an instant that the operator's other shifts cannot give up.
func (x *Explainer) leftByFixedShifts(a roster.Availability, around roster.Minute, free roster.Span) roster.Span {
	left := roster.Always()
	if own, worked := x.shifts[a.ID]; worked && own.Start < free.Start {
		return left // its start stays, and so does all before it
	}
	for _, other := range x.neighbours(a) {
		if other.Start >= free.Start || other.Start > around {
			continue
		}
		end := min(other.End, free.Start)
		for _, held := range other.Fixtures {
			if held.Start < free.Start {
				end = max(end, held.End)
			}
		}
		left.Start = max(left.Start, end.Add(x.rest(a.ID)))
	}
	return left
}

// giveWay moves, shortens or removes another shift of the taker's operator where the rest between the two is too short.
func (x *Explainer) giveWay(swap *Swap, other roster.Shift, f roster.Fixture, free roster.Span) ([]shiftfit.Item, bool) {
	taker := swap.Shifts[0]
	left := roster.Span{Start: taker.End.Add(x.rest(other.ID)), End: roster.Always().End}
	if other.Start <= f.Start {
		left = roster.Span{Start: 0, End: taker.Start.Add(-x.rest(taker.ID))}
	}
	if left.Covers(other.Span) || (taker.Start < x.now && other.Start < taker.Start) {
		return nil, true
	}
	a := x.problem.Availabilities[other.ID]
	frame, changeable := x.frame(a, free)
	if !changeable || x.view.Completed[other.ID] {
		return nil, false
	}
	// It may move away from the taker as far as the rest to a third shift allows.
	third := x.rested(a, other.Start, taker.ID)
	items := x.items(other, free)
	moved, dropped, ok := x.refit(a, narrowed(narrowed(frame, left), third), items)
	switch {
	case ok && (len(moved.Fixtures) > 0 || !free.Has(other.Start)):
		swap.Shifts = append(swap.Shifts, moved)
		return dropped, true
	case free.Has(other.Start) && !slices.ContainsFunc(items, func(item shiftfit.Item) bool { return item.Rank == rankFixed }):
		swap.Removed = append(swap.Removed, other.ID)
		return items, true
	}
	return nil, false
}

// release takes a covered fixture from its shift, which keeps its hours unless it is left empty on an open day.
func (x *Explainer) release(swap *Swap, f roster.Fixture, free roster.Span) {
	holder, covered := x.holders[f.ID]
	if !covered {
		return
	}
	holder = holder.Clone()
	holder.Fixtures = slices.DeleteFunc(holder.Fixtures, func(held roster.Assignment) bool { return held.ID == f.ID && held.End > x.now })
	if len(holder.Fixtures) == 0 && free.Has(holder.Start) && x.open().Has(holder.Start) {
		swap.Removed = append(swap.Removed, holder.ID)
	} else {
		swap.Shifts = append(swap.Shifts, holder)
	}
}
