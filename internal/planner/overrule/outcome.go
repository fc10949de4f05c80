package overrule

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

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
	shifts := describe.Count(len(replan.Changes), "shift")
	switch {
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
			fmt.Fprintf(out, "  %s, priority %d\n", words.Dated(f), f.Priority)
		}
	}
	for _, unmet := range replan.Unmet {
		known := slices.ContainsFunc(p.View.Unmet, func(old roster.Unmet) bool {
			return old.Fixture == unmet.Fixture && old.Operator == unmet.Operator
		})
		if !known || order.pins(unmet) {
			reason := describe.Text(unmet.Reason)
			fmt.Fprintf(out, "Unmet: %s %s: %s.\n", unmet.Kind, words.Fixture(unmet.Fixture), reason)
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
	var differences []describe.Difference
	for _, change := range changes {
		differences = append(differences, describe.Compare(change.Before, change.After))
	}
	var lost []roster.Fixture
	for _, id := range describe.Unwatched(differences) {
		f, known := p.View.Problem.Fixtures[id]
		cancelled := slices.ContainsFunc(order.Events, func(e roster.Event) bool { return e.Key == f.Key() })
		if known && !cancelled {
			lost = append(lost, f)
		}
	}
	slices.SortFunc(lost, func(a, b roster.Fixture) int {
		return cmp.Or(cmp.Compare(b.Priority, a.Priority), cmp.Compare(a.ID, b.ID))
	})
	return lost
}
