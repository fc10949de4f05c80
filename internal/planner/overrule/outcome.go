package overrule

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

// Report is an order and what comes of it, in words. The commands print it, and the board shows it.
type Report struct {
	Title   string   `json:"title"`
	Lines   []string `json:"lines"`
	Summary string   `json:"summary"`
	// Changes has those of the order's own operator first.
	Changes []ChangeLine `json:"changes"`
	// Uncovered has the dearest first.
	Uncovered []FixtureLine `json:"uncovered"`
	Warnings  []string      `json:"warnings"`
}

// ChangeLine is what becomes of one shift.
type ChangeLine struct {
	Operator string `json:"operator"`
	Name     string `json:"name"`
	Shift    string `json:"shift"`
	Text     string `json:"text"`
}

// FixtureLine is a fixture that is left with no watcher.
type FixtureLine struct {
	Fixture string `json:"fixture"`
	Text    string `json:"text"`
}

// namedInAChange is how many fixtures a line names before it counts the rest.
const namedInAChange = 6

// Print writes what the events do, after a heading such as "Sent".
func (o Order) Print(out io.Writer, heading string) {
	fmt.Fprintf(out, "%s %s:\n", heading, describe.Count(len(o.Events), "event"))
	for _, line := range o.Lines {
		fmt.Fprintln(out, " ", line)
	}
}

// Report tells a replan's changes, what it leaves uncovered, and what it leaves unmet that was not so before.
func (p Planner) Report(order Order, replan desk.Replan, dryRun bool) Report {
	words := p.wordsAfter(order)
	r := Report{
		Title: cmp.Or(order.Title, capital(order.Lines[0])), Lines: order.Lines,
		Changes: []ChangeLine{}, Uncovered: []FixtureLine{}, Warnings: []string{},
	}
	causes := map[string]string{}
	maps.Copy(causes, replan.Causes)
	for _, event := range order.Events {
		causes[event.ID] = cmp.Or(order.cause, causes[event.ID])
	}
	own := 0
	for _, change := range replan.Changes {
		shift := change.Shift()
		line := ChangeLine{shift.Operator, words.Operator(shift.Operator), shift.ID, words.Line(change, causes)}
		if shift.Operator == order.operator {
			r.Changes = slices.Insert(r.Changes, own, line)
			own++
		} else {
			r.Changes = append(r.Changes, line)
		}
	}
	for _, f := range p.leftUncovered(order, replan.Changes) {
		text := fmt.Sprintf("%s, priority %d", words.Dated(f), f.Priority)
		if f.Mandatory {
			text += ", mandatory"
		}
		r.Uncovered = append(r.Uncovered, FixtureLine{f.ID, text})
	}
	for _, unmet := range replan.Unmet {
		known := slices.ContainsFunc(p.View.Unmet, func(old roster.Unmet) bool {
			return old.Fixture == unmet.Fixture && old.Operator == unmet.Operator
		})
		if !known || order.pins(unmet) {
			r.Warnings = append(r.Warnings, unmetText(words, unmet))
		}
	}
	r.Warnings = append(r.Warnings, order.Notes...)
	r.Summary = r.summary(dryRun)
	return r
}

// wordsAfter know the fixtures that the order adds or moves.
func (p Planner) wordsAfter(order Order) describe.Words {
	words := p.Words()
	words.Most = namedInAChange
	words.Problem = words.Problem.Clone()
	for _, event := range order.Events {
		words.Problem.Put(event.Fact)
	}
	return words
}

func (r Report) summary(dryRun bool) string {
	shifts, fixtures := describe.Count(len(r.Changes), "shift"), describe.Count(len(r.Uncovered), "fixture")
	var text string
	switch {
	case len(r.Changes) == 0 && dryRun:
		text = "No shift would change"
	case len(r.Changes) == 0:
		text = "No shift had to change"
	case dryRun:
		text = shifts + " would change"
	default:
		text = shifts + " changed"
	}
	if len(r.Uncovered) > 0 {
		text += ", leaving " + fixtures + " uncovered"
	}
	return text + "."
}

func unmetText(words describe.Words, unmet roster.Unmet) string {
	fixture, reason := words.Fixture(unmet.Fixture), words.Reason(unmet)
	if unmet.Operator == "" {
		return fmt.Sprintf("Unmet: %s is mandatory and has no watcher, as %s.", fixture, reason)
	}
	return fmt.Sprintf("Unmet: the pin of %s to %s, as %s.", fixture, words.Operator(unmet.Operator), reason)
}

// PrintOutcome writes the report of a replan, but for the order's own lines.
func (p Planner) PrintOutcome(out io.Writer, order Order, replan desk.Replan, dryRun bool) {
	r := p.Report(order, replan, dryRun)
	shifts := describe.Count(len(r.Changes), "shift")
	switch {
	case len(r.Changes) == 0:
		fmt.Fprintln(out, r.Summary)
	case dryRun:
		fmt.Fprintf(out, "%s would change:\n", shifts)
	default:
		fmt.Fprintf(out, "Revision %d changed %s:\n", replan.Revision, shifts)
	}
	for _, change := range r.Changes {
		fmt.Fprintln(out, " ", change.Text)
	}
	if len(r.Uncovered) > 0 {
		fmt.Fprintf(out, "Left uncovered, %s:\n", describe.Count(len(r.Uncovered), "fixture"))
	}
	for _, f := range r.Uncovered {
		fmt.Fprintln(out, " ", f.Text)
	}
	for _, warning := range r.Warnings {
		fmt.Fprintln(out, warning)
	}
}

// Unmet reports whether the replan leaves a pin of this order unmet.
func (o Order) Unmet(replan desk.Replan) bool { return slices.ContainsFunc(replan.Unmet, o.pins) }

func (o Order) pins(unmet roster.Unmet) bool {
	return slices.ContainsFunc(o.Events, func(e roster.Event) bool {
		return e.Fact == roster.Fact(roster.Pin{ID: unmet.Fixture, Operator: unmet.Operator})
	})
}

// leftUncovered has the dearest first, with what the order adds and nobody takes, and without what it cancels.
func (p Planner) leftUncovered(order Order, changes []roster.Change) []roster.Fixture {
	var differences []describe.Difference
	for _, change := range changes {
		differences = append(differences, describe.Compare(change.Before, change.After))
	}
	facts := p.wordsAfter(order).Problem
	ids := describe.Unwatched(differences)
	watcher := watchers(p.shiftsAfter(changes))
	for _, event := range order.Events {
		_, known := p.View.Problem.Fixtures[event.Key.ID]
		f, isFixture := event.Fact.(roster.Fixture)
		if isFixture && !known && watcher[f.ID] == "" && f.Start < p.View.Window.Open.End {
			ids = append(ids, f.ID)
		}
	}
	var lost []roster.Fixture
	for _, id := range ids {
		f, known := facts.Fixtures[id]
		cancelled := slices.ContainsFunc(order.Events, func(e roster.Event) bool {
			return e.Key == f.Key() && e.Fact == nil
		})
		if known && !cancelled {
			lost = append(lost, f)
		}
	}
	slices.SortFunc(lost, func(a, b roster.Fixture) int {
		return cmp.Or(cmp.Compare(b.Priority, a.Priority), cmp.Compare(a.ID, b.ID))
	})
	return lost
}
