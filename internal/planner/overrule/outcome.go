package overrule

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

const askEvery = 200 * time.Millisecond

// Await asks for the desk's view until it shows the order carried out. It returns the
// replan that did so, which has no revision where no shift had to change.
func (p Planner) Await(ctx context.Context, order Order, view func(context.Context) (*desk.View, error)) (desk.Replan, error) {
	for {
		latest, err := view(ctx)
		if err == nil {
			if replan, done := p.carriedOut(order, latest); done {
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

func (p Planner) carriedOut(order Order, view *desk.View) (desk.Replan, bool) {
	if slices.ContainsFunc(order.Events, func(event roster.Event) bool { return !shows(view, event) }) {
		return desk.Replan{}, false
	}
	all := desk.Replan{Unmet: view.Unmet, Causes: map[string]string{}}
	for _, replan := range slices.Backward(view.Recent) {
		if slices.ContainsFunc(order.Events, func(event roster.Event) bool { return replan.Causes[event.ID] != "" }) {
			all.Revision, all.Changes = replan.Revision, append(all.Changes, replan.Changes...)
			for id, cause := range replan.Causes {
				all.Causes[id] = cause
			}
		}
	}
	// A view can hold the new facts before the replan for them is in.
	return all, all.Revision > 0 || len(view.Problem.CheckAt(view.Shifts, roster.Ceil(view.At))) == 0 && pinsSettled(order, view)
}

// shows reports whether the view has the fact as the event left it.
func shows(view *desk.View, event roster.Event) bool {
	switch id := event.Key.ID; event.Key.Kind {
	case roster.KindFixture:
		_, still := view.Problem.Fixtures[id]
		return !still
	case roster.KindPin:
		pin, wanted := event.Fact.(roster.Pin)
		return view.Problem.Pins[id] == pin && wanted == Planner{View: view}.pinned(id)
	default:
		wanted, _ := event.Fact.(roster.Availability)
		if at := slices.IndexFunc(view.Later, func(a roster.Availability) bool { return a.ID == id }); at >= 0 {
			return view.Later[at].Span == wanted.Span
		}
		return view.Problem.Availabilities[id].Span == wanted.Span
	}
}

func pinsSettled(order Order, view *desk.View) bool {
	return !slices.ContainsFunc(order.Events, func(event roster.Event) bool {
		pin, isPin := event.Fact.(roster.Pin)
		return isPin && !slices.ContainsFunc(view.Shifts, func(s roster.Shift) bool { return s.Operator == pin.Operator && s.Holds(pin.ID) }) &&
			!slices.ContainsFunc(view.Unmet, func(u roster.Unmet) bool { return u.Operator == pin.Operator && u.Fixture == pin.ID })
	})
}

// Print writes a line for each event, after a heading such as "Sent".
func (o Order) Print(out io.Writer, heading string) {
	fmt.Fprintf(out, "%s %s:\n", heading, describe.Count(len(o.Events), "event"))
	for _, line := range o.Lines {
		fmt.Fprintln(out, " ", line)
	}
}

// PrintOutcome writes a replan's changes, what it leaves uncovered, and what it leaves unmet that was not so before.
func (p Planner) PrintOutcome(out io.Writer, order Order, replan desk.Replan, dryRun bool) {
	words := p.Words()
	switch shifts := describe.Count(len(replan.Changes), "shift"); {
	case len(replan.Changes) == 0 && dryRun:
		fmt.Fprintln(out, "No shift would change.")
	case len(replan.Changes) == 0:
		fmt.Fprintln(out, "No shift had to change.")
	case dryRun:
		fmt.Fprintf(out, "%s would change:\n", shifts)
	default:
		fmt.Fprintf(out, "Revision %d changed %s:\n", replan.Revision, shifts)
	}
	for _, change := range replan.Changes {
		fmt.Fprintln(out, " ", words.Line(change, replan.Causes))
	}
	if lost := p.leftUncovered(order, replan.Changes); len(lost) > 0 {
		fmt.Fprintf(out, "Left uncovered, %s:\n", describe.Count(len(lost), "fixture"))
		for _, f := range lost {
			fmt.Fprintf(out, "  %s, priority %d\n", p.fixtureText(f.ID), f.Priority)
		}
	}
	for _, unmet := range replan.Unmet {
		if !slices.Contains(p.View.Unmet, unmet) || order.pins(unmet) {
			fmt.Fprintf(out, "Unmet: %s %s: %s.\n", unmet.Kind, words.Fixture(unmet.Fixture), describe.Text(unmet.Reason))
		}
	}
}

// Unmet reports whether the replan leaves a pin of this order unmet.
func (o Order) Unmet(replan desk.Replan) bool { return slices.ContainsFunc(replan.Unmet, o.pins) }

func (o Order) pins(unmet roster.Unmet) bool {
	return slices.ContainsFunc(o.Events, func(e roster.Event) bool {
		return e.Fact == roster.Fact(roster.Pin{ID: unmet.Fixture, Operator: unmet.Operator})
	})
}

// leftUncovered has the dearest first, and passes over what the order itself cancels.
func (p Planner) leftUncovered(order Order, changes []roster.Change) []roster.Fixture {
	balance := map[string]int{}
	for _, change := range changes {
		for sign, shift := range map[int]*roster.Shift{-1: change.Before, 1: change.After} {
			for i := 0; shift != nil && i < len(shift.Fixtures); i++ {
				balance[shift.Fixtures[i].ID] += sign
			}
		}
	}
	var lost []roster.Fixture
	for id, f := range p.View.Problem.Fixtures {
		if balance[id] < 0 && !slices.ContainsFunc(order.Events, func(e roster.Event) bool { return e.Key == f.Key() }) {
			lost = append(lost, f)
		}
	}
	slices.SortFunc(lost, func(a, b roster.Fixture) int {
		return cmp.Or(cmp.Compare(b.Priority, a.Priority), cmp.Compare(a.ID, b.ID))
	})
	return lost
}
