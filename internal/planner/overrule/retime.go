package overrule

import (
	"fmt"
	"maps"
	"slices"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

// Overrun sends a fixture again with a later end, or with an earlier one to take that back.
func (p Planner) Overrun(fixture, by string, undo bool) (Order, error) {
	f, length, err := p.toRetime(fixture, by, undo)
	if err != nil {
		return Order{}, err
	}
	name := p.Words().Fixture(f.ID)
	title := fmt.Sprintf("%s runs %s longer", name, describe.Duration(length))
	if undo {
		title = fmt.Sprintf("%s ends %s sooner", name, describe.Duration(length))
		length = -length
	}
	if f.End.Add(length) <= f.Start {
		return Order{}, fmt.Errorf("%s lasts only %s", name, describe.Duration(f.Length()))
	}
	return p.retime("overrun", title, f, roster.Span{Start: f.Start, End: f.End.Add(length)}), nil
}

// Delay sends a fixture again with a later start and end, or with earlier ones to take that back.
func (p Planner) Delay(fixture, by string, undo bool) (Order, error) {
	f, length, err := p.toRetime(fixture, by, undo)
	if err != nil {
		return Order{}, err
	}
	name := p.Words().Fixture(f.ID)
	title := fmt.Sprintf("%s starts %s later", name, describe.Duration(length))
	if undo {
		title = fmt.Sprintf("%s starts %s sooner", name, describe.Duration(length))
		length = -length
	}
	return p.retime("delay", title, f, roster.Span{Start: f.Start.Add(length), End: f.End.Add(length)}), nil
}

func (p Planner) toRetime(fixture, by string, undo bool) (roster.Fixture, roster.Minutes, error) {
	words := p.Words()
	f, err := explain.FindFixture(words, fixture)
	if err != nil {
		return f, 0, err
	}
	length, err := parseLength(by)
	switch {
	case err != nil:
		return f, 0, err
	case p.View.Problem.ExclusionsByFixture().Bar(f, ""):
		return f, 0, Moot(words.Dated(f) + " is called off")
	case f.End.Add(p.View.Grace) < p.minute() || undo && f.End <= p.minute():
		return f, 0, Moot(fmt.Sprintf("%s ended at %s, and the past is fixed. Add what is left of it as a new match",
			words.Fixture(f.ID), words.Clock(f.End)))
	}
	return f, length, nil
}

func (p Planner) retime(verb, title string, f roster.Fixture, span roster.Span) Order {
	words := p.Words()
	order := Order{Title: title, cause: title, fixtures: []string{f.ID}}
	was := words.Dated(f)
	f.Span = span
	p.put(&order, verb, f, "%s now runs %s", was, words.Hours(span))
	for _, id := range slices.Sorted(maps.Keys(p.View.Problem.Fixtures)) {
		if next := p.View.Problem.Fixtures[id]; next.Follows == f.ID && next.Start < f.End {
			order.note("%s follows it, and keeps its time unless you delay it too.", words.Dated(next))
		}
	}
	// The latest event for a fact wins, so that a feed can still give the true end.
	if !isAdded(f) {
		order.note("If your feed or an import sends this fixture again, its times replace these.")
	}
	return order
}
