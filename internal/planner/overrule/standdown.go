package overrule

import (
	"fmt"
	"slices"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

// covering is what Cover has sent for one operator, as far as it is not over.
type covering struct {
	availabilities []roster.Availability
	// fixtures are those still pinned to whoever came in, and uncovered what nobody took of the same shifts.
	fixtures, uncovered []roster.Fixture
}

func (p Planner) coveringOf(operator string, wanted func(roster.Availability) bool) covering {
	var c covering
	losses := p.losses(operator)
	for _, a := range p.sentAvailabilities(coverPrefix(operator)) {
		if !wanted(a) || a.Operator == operator {
			continue
		}
		c.availabilities = append(c.availabilities, a)
		for _, f := range p.pinnedIn(a) {
			at := slices.IndexFunc(losses, func(lost loss) bool { return lost.Holds(f.ID) })
			if at < 0 || slices.Contains(c.fixtures, f) {
				continue
			}
			c.fixtures = append(c.fixtures, f)
			c.uncovered = append(c.uncovered, losses[at].uncovered...)
			losses[at].uncovered = nil
		}
	}
	return c
}

func (c covering) names(words describe.Words) string {
	var names []string
	for _, a := range c.availabilities {
		if name := words.Operator(a.Operator); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return words.List(names)
}

// UndoCover stands down whoever covers for the operator, or just the one who is named. The day may be empty.
func (p Planner) UndoCover(operator, other, dayText string) (Order, error) {
	words := p.Words()
	found, err := explain.FindOperator(words, operator)
	if err != nil {
		return Order{}, err
	}
	var named roster.Operator
	if other != "" {
		named, err = explain.FindOperator(words, other)
		if err != nil {
			return Order{}, err
		}
	}
	within, err := p.ParseDay(dayText)
	if err != nil {
		return Order{}, err
	}
	c := p.coveringOf(found.ID, func(a roster.Availability) bool {
		return (other == "" || a.Operator == named.ID) && p.isOn(within, roster.Shift{Span: a.Span})
	})
	name := words.Operator(found.ID)
	if len(c.availabilities) == 0 {
		return Order{}, Moot("there is no such cover for " + name + " to take back")
	}
	order := Order{Title: fmt.Sprintf("The cover by %s for %s is off", c.names(words), name), operator: found.ID}
	order.cause = "the cover for " + name + " is off"
	handedBack, possible, err := p.handBack(order, c)
	if err != nil || possible {
		return handedBack, err
	}
	return p.standDown(order, c, nil), nil
}

// welcomeBack completes the order that takes back an operator's absence in a span. Whoever covers there is stood down
// only where the operator can take all that work back, since it must not be left uncovered.
func (p Planner) welcomeBack(order Order, back roster.Span, keepCover bool) (Order, error) {
	words := p.Words()
	name := words.Operator(order.operator)
	c := p.coveringOf(order.operator, func(a roster.Availability) bool { return a.Overlaps(back) })
	if len(c.availabilities) > 0 && !keepCover {
		order.cause = order.Title
		handedBack, possible, err := p.handBack(order, c)
		if err != nil || possible {
			return handedBack, err
		}
		order.note("The cover by %s stays, since %s cannot legally take all of it back.", c.names(words), name)
	}
	for _, lost := range p.losses(order.operator) {
		published := slices.ContainsFunc(p.View.Shifts, func(shift roster.Shift) bool { return shift.ID == lost.ID })
		if !published && lost.Start < p.minute() && lost.Overlaps(back) && len(lost.uncovered) > 0 {
			order.note("%s should have begun, so it does not come back by itself. Bring %s in as their own cover.",
				p.shiftText(lost.Shift), name)
		}
	}
	return order, nil
}

// handBack tries ever more pins until the order's operator has all that the cover took. A shift that comes back
// regains by itself only the fixtures that nobody has, and none once its start has passed.
func (p Planner) handBack(order Order, c covering) (Order, bool, error) {
	for _, pinned := range [][]roster.Fixture{nil, slices.Concat(c.fixtures, c.uncovered), c.fixtures} {
		option := p.standDown(order.clone(), c, pinned)
		replan, err := p.forced(option)
		if err != nil {
			return Order{}, false, err
		}
		if p.givesAll(replan, order.operator, slices.Concat(c.fixtures, pinned)) {
			p.noteEmptyShifts(&option, replan)
			return option, true, nil
		}
	}
	return Order{}, false, nil
}

// standDown takes back a cover's hours, and its pins or else pins those fixtures to the order's operator.
func (p Planner) standDown(order Order, c covering, pinned []roster.Fixture) Order {
	words := p.Words()
	if len(pinned) > 0 {
		p.pinAll(&order, "undo", order.operator, pinned)
	} else {
		for _, f := range c.fixtures {
			p.remove(&order, "undo", roster.Pin{ID: f.ID}.Key(), "")
		}
		order.fixtures = idsOf(c.fixtures)
	}
	for _, a := range c.availabilities {
		p.remove(&order, describe.StandDown, a.Key(), "%s no longer covers %s",
			words.Operator(a.Operator), words.Span(a.Span))
	}
	return order
}

func (p Planner) noteEmptyShifts(order *Order, replan desk.Replan) {
	for _, change := range replan.Changes {
		if left := change.After; left != nil && left.End > p.minute() && len(p.toCome(*left)) == 0 {
			order.note("%s stays, with nothing to watch, since those are hours that they offered.", p.shiftText(*left))
		}
	}
}

// toCome lists the fixtures that a shift is to see to their end, and that are not over.
func (p Planner) toCome(shift roster.Shift) []roster.Fixture {
	var fixtures []roster.Fixture
	for _, held := range shift.Fixtures {
		if f := p.View.Problem.Fixtures[held.ID]; held.Until == 0 && held.End > p.minute() && f.End > p.minute() {
			fixtures = append(fixtures, f)
		}
	}
	return fixtures
}
