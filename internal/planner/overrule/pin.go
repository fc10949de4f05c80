package overrule

import (
	"fmt"
	"maps"
	"slices"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

// Pin gives a fixture to an operator. Each goes by id or by name. A running fixture is handed over.
func (p Planner) Pin(fixture, operator string) (Order, error) {
	fixture, operator, err := p.fixtureAndOperator(fixture, operator)
	if err != nil {
		return Order{}, err
	}
	if err := p.refuseEnded(fixture); err != nil {
		return Order{}, err
	}
	order := Order{fixtures: []string{fixture}}
	pin := roster.Pin{ID: fixture, Operator: operator}
	p.put(&order, "pin", pin, "pin %s to %s", p.fixtureText(fixture), p.Words().Operator(operator))
	order.Blocked, err = p.spoilsGoodPin(order, pin)
	return order, err
}

// spoilsGoodPin is empty unless the pin cannot be met, and would replace one that is.
func (p Planner) spoilsGoodPin(order Order, pin roster.Pin) (string, error) {
	if p.View == nil {
		return "", nil
	}
	old, pinned := p.View.Problem.Pins[pin.ID]
	if !pinned || old == pin || watchers(p.View.Shifts)[pin.ID] != old.Operator {
		return "", nil
	}
	replan, err := p.forced(order)
	if err != nil || !order.Unmet(replan) {
		return "", err
	}
	words := p.Words()
	return fmt.Sprintf("%s cannot take %s, and this would replace a pin to %s that is met",
		words.Operator(pin.Operator), words.Fixture(pin.ID), words.Operator(old.Operator)), nil
}

// Unpin leaves the fixtures to the search again.
func (p Planner) Unpin(fixtures []string) (Order, error) {
	var order Order
	for _, id := range fixtures {
		// A pin can outlive its fixture, or come before it.
		if !p.pinned(id) {
			var err error
			id, err = p.fixtureID(id)
			if err != nil {
				return Order{}, err
			}
		}
		if p.View != nil && !p.pinned(id) {
			return Order{}, Moot(p.Words().Fixture(id) + " has no pin")
		}
		order.fixtures = append(order.fixtures, id)
		p.remove(&order, "unpin", roster.Pin{ID: id}.Key(), "unpin %s", p.fixtureText(id))
	}
	return order, nil
}

// Avoid keeps an operator off a fixture, whatever date it gets. That outranks a pin, which stays for an undo.
func (p Planner) Avoid(fixture, operator string) (Order, error) {
	fixture, operator, err := p.fixtureAndOperator(fixture, operator)
	if err != nil {
		return Order{}, err
	}
	if err := p.refuseEnded(fixture); err != nil {
		return Order{}, err
	}
	order := Order{fixtures: []string{fixture}}
	exclusion := roster.Exclusion{ID: exclusionID("avoid", fixture, operator), Fixture: fixture, Operator: operator}
	p.put(&order, "avoid", exclusion, "keep %s off %s", p.Words().Operator(operator), p.fixtureText(fixture))
	return order, nil
}

// UndoAvoid removes the exclusion that Avoid sent.
func (p Planner) UndoAvoid(fixture, operator string) (Order, error) {
	fixture, operator, err := p.fixtureAndOperator(fixture, operator)
	if err != nil {
		return Order{}, err
	}
	sent := roster.Exclusion{ID: exclusionID("avoid", fixture, operator)}
	if p.View != nil && p.View.Problem.Get(sent.Key()) == nil {
		return Order{}, p.notAvoided(fixture, operator)
	}
	order := Order{fixtures: []string{fixture}}
	p.remove(&order, "undo", sent.Key(), "let %s have %s again", p.Words().Operator(operator), p.fixtureText(fixture))
	return order, nil
}

func (p Planner) notAvoided(fixture, operator string) Moot {
	words := p.Words()
	text := fmt.Sprintf("rosterd avoid has not kept %s off %s", words.Operator(operator), words.Fixture(fixture))
	exclusions := p.View.Problem.Exclusions
	for _, id := range slices.Sorted(maps.Keys(exclusions)) {
		if exclusions[id].Fixture == fixture && exclusions[id].Operator == operator {
			return Moot(fmt.Sprintf("%s. The exclusion %q came from elsewhere, so change it there", text, id))
		}
	}
	return Moot(text)
}

// fixtureAndOperator turns two ids or names into ids.
func (p Planner) fixtureAndOperator(fixture, operator string) (string, string, error) {
	// With no operator, an exclusion would call the fixture off.
	if operator == "" {
		return "", "", fmt.Errorf("name an operator for %q", fixture)
	}
	id, err := p.fixtureID(fixture)
	if err != nil || p.View == nil {
		return id, operator, err
	}
	found, err := explain.FindOperator(p.Words(), operator)
	return id, found.ID, err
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

func (p Planner) refuseEnded(fixture string) error {
	if p.View != nil && p.View.Problem.Fixtures[fixture].End <= roster.Floor(p.Now) {
		return Moot(p.Words().Fixture(fixture) + " is over, and the past is fixed")
	}
	return nil
}

func (p Planner) fixtureText(id string) string {
	words := p.Words()
	if p.View == nil {
		return words.Fixture(id)
	}
	f, known := p.View.Problem.Fixtures[id]
	if !known {
		return words.Fixture(id)
	}
	return words.Dated(f)
}

func (p Planner) pinned(id string) bool {
	if p.View == nil {
		return false
	}
	_, known := p.View.Problem.Pins[id]
	return known || slices.ContainsFunc(p.View.Waiting, func(w horizon.Waiting) bool {
		return w.Kind == string(roster.KindPin) && w.ID == id
	})
}
