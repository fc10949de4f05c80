package overrule

import (
	"cmp"
	"context"
	"maps"
	"math"
	"reflect"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/roster"
)

const askEvery = 200 * time.Millisecond

// Await asks for the desk's view until it shows the order carried out. It returns the
// replan that did so, which has no revision where no shift had to change.
func (p Planner) Await(
	ctx context.Context, order Order, view func(context.Context) (*desk.View, error),
) (desk.Replan, error) {
	// On a busy desk some change is always pending. The second revision after the order
	// was first shown comes from a replan that began with it, so that ends the wait too.
	settledBy := int64(math.MaxInt64)
	for {
		latest, err := view(ctx)
		if err == nil && order.shownIn(latest) {
			settledBy = min(settledBy, latest.Revision+2)
			replan := p.effects(order, latest)
			if replan.Revision > 0 || !latest.Pending || latest.Revision >= settledBy {
				return replan, nil
			}
		}
		select {
		case <-ctx.Done():
			return desk.Replan{}, cmp.Or(err, ctx.Err())
		case <-time.After(askEvery):
		}
	}
}

func (o Order) shownIn(view *desk.View) bool {
	return !slices.ContainsFunc(o.Events, func(event roster.Event) bool { return !shows(view, event) })
}

// effects gathers what the order has done so far.
// A revision counts whole where it names one of the order's events as a cause. Of any other that came after the
// order, only the changes count that are about the same operator, fixture or shift: the search names no causes.
func (p Planner) effects(order Order, view *desk.View) desk.Replan {
	all := desk.Replan{Unmet: view.Unmet, Causes: map[string]string{}}
	for _, replan := range slices.Backward(view.Recent) {
		if replan.Revision <= p.View.Revision {
			continue
		}
		changes := replan.Changes
		if !slices.ContainsFunc(order.Events, func(event roster.Event) bool { return replan.Causes[event.ID] != "" }) {
			changes = slices.DeleteFunc(slices.Clone(changes), func(c roster.Change) bool { return !order.isAbout(c) })
		}
		if len(changes) > 0 {
			all.Revision = replan.Revision
			all.Changes = append(all.Changes, changes...)
			maps.Copy(all.Causes, replan.Causes)
		}
	}
	return all
}

func (o Order) isAbout(change roster.Change) bool {
	shift := change.Shift()
	if shift.Operator == o.operator || slices.Contains(o.shifts, shift.ID) {
		return true
	}
	return slices.ContainsFunc(o.fixtures, func(id string) bool {
		held := change.Before != nil && change.Before.Holds(id)
		holds := change.After != nil && change.After.Holds(id)
		return held != holds
	})
}

// shows reports whether the view has the fact as the event left it, or is no place for it.
func shows(view *desk.View, event roster.Event) bool {
	shown := view.Problem.Get(event.Key)
	switch fact := event.Fact.(type) {
	case nil:
		waits := event.Key.Kind == roster.KindPin && Planner{View: view}.pinned(event.Key.ID)
		return shown == nil && !waits
	case roster.Fixture:
		return shown == event.Fact || shown == nil && !fact.Overlaps(view.Window.Span)
	case roster.Pin:
		_, inWindow := view.Problem.Fixtures[fact.ID]
		return shown == event.Fact || !inWindow
	}
	return reflect.DeepEqual(shown, event.Fact)
}
