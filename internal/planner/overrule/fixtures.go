package overrule

import (
	"fmt"
	"slices"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

// Pin gives a fixture to an operator. Each goes by id or by name.
func (p Planner) Pin(fixture, operator string) (order Order, err error) {
	pin, words := roster.Pin{Operator: operator}, p.Words()
	if pin.ID, err = p.fixtureID(fixture); err != nil {
		return order, err
	}
	if p.View != nil {
		found, err := explain.FindOperator(words, operator)
		if err != nil {
			return order, err
		}
		if pin.Operator = found.ID; p.View.Problem.Fixtures[pin.ID].Start < roster.Ceil(p.Now) {
			return order, Moot(words.Fixture(pin.ID) + " has begun, so it can be given to nobody new")
		}
	}
	p.add(&order, "pin", pin.Key(), pin, "pin %s to %s", p.fixtureText(pin.ID), words.Operator(pin.Operator))
	return order, nil
}

// Unpin leaves the fixtures to the search again.
func (p Planner) Unpin(fixtures []string) (order Order, err error) {
	for _, id := range fixtures {
		// A pin can outlive its fixture, or come before it.
		if !p.pinned(id) {
			if id, err = p.fixtureID(id); err != nil {
				return Order{}, err
			}
		}
		if p.View != nil && !p.pinned(id) {
			return Order{}, Moot(p.Words().Fixture(id) + " has no pin")
		}
		p.add(&order, "unpin", roster.Pin{ID: id}.Key(), nil, "unpin %s", p.fixtureText(id))
	}
	return order, nil
}

// Cancel removes the fixtures, and their pins, which could never be met again.
func (p Planner) Cancel(fixtures []string) (order Order, err error) {
	for _, id := range fixtures {
		if id, err = p.fixtureID(id); err != nil {
			return Order{}, err
		}
		p.add(&order, "cancel", roster.Fixture{ID: id}.Key(), nil, "cancel %s", p.fixtureText(id))
		if p.pinned(id) {
			p.add(&order, "cancel", roster.Pin{ID: id}.Key(), nil, "remove its pin")
		}
	}
	return order, nil
}

func (p Planner) fixtureID(text string) (string, error) {
	if p.View == nil {
		return text, nil
	}
	f, err := explain.FindFixture(p.Words(), text)
	if err != nil {
		return "", fmt.Errorf("in the window, %w (for an id beyond the window, give --force)", err)
	}
	return f.ID, nil
}

func (p Planner) fixtureText(id string) string {
	words := p.Words()
	if p.View != nil {
		if f, known := p.View.Problem.Fixtures[id]; known {
			return fmt.Sprintf("%s (%s)", words.Fixture(id), words.Span(f.Span))
		}
	}
	return words.Fixture(id)
}

func (p Planner) pinned(id string) bool {
	if p.View == nil {
		return false
	}
	_, known := p.View.Problem.Pins[id]
	return known || slices.ContainsFunc(p.View.Waiting, func(w horizon.Waiting) bool { return w.Kind == string(roster.KindPin) && w.ID == id })
}
