package overrule

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

// A swap replaces each person's availability by one for the other's hours, and pins the other's fixtures to them.
// The availabilities are new ones, since an import would undo a change to its own.

// SwapList says with whom a shift could be swapped.
type SwapList struct {
	Candidates []SwapCandidate `json:"candidates"`
	Unable     []Unable        `json:"unable"`
}

// SwapCandidate is somebody with a shift on the same day or in the same night, for whom a swap is legal.
type SwapCandidate struct {
	Operator string `json:"operator"`
	Name     string `json:"name"`
	// With names their shift in an action: by its operator where that and the day are enough, and else by its id.
	With string `json:"with"`
	roster.Span
	Text string `json:"text"`
	// Left counts the fixtures that the two could not take from each other. With any, the swap takes force.
	Left int `json:"left"`
}

// Swaps tries the operator's shift against each other one of its day. With no day it takes their next shift.
func (p Planner) Swaps(operator, day string) (SwapList, error) {
	shifts, err := p.shiftsToSwap(operator, day)
	if err != nil {
		return SwapList{}, err
	}
	words, own := p.Words(), shifts[0]
	list := SwapList{Candidates: []SwapCandidate{}, Unable: []Unable{}}
	for _, other := range p.View.Shifts {
		if other.Operator == own.Operator || other.End <= p.minute() || !p.goTogether(own, other) {
			continue
		}
		name := words.Operator(other.Operator)
		order, err := p.swapShifts(own, other)
		moot, illegal := errors.AsType[Moot](err)
		switch {
		case illegal:
			list.Unable = append(list.Unable, Unable{other.Operator, name, string(moot) + "."})
		case err != nil:
			return SwapList{}, err
		default:
			c := SwapCandidate{Operator: other.Operator, Name: name, Span: other.Span, Text: words.Span(other.Span)}
			c.With = p.nameOnDay(other, own.Start)
			c.Left = len(p.toCome(own)) + len(p.toCome(other)) - len(order.fixtures)
			if c.Left > 0 {
				c.Text += ", but for " + describe.Count(c.Left, "fixture")
			}
			list.Candidates = append(list.Candidates, c)
		}
	}
	slices.SortStableFunc(list.Candidates, func(a, b SwapCandidate) int { return cmp.Compare(a.Left, b.Left) })
	return list, nil
}

func (p Planner) nameOnDay(shift roster.Shift, at roster.Minute) string {
	theirs, _ := p.shiftsToSwap(shift.Operator, at.Time().In(p.zone()).Format(time.DateOnly))
	if len(theirs) == 1 && theirs[0].ID == shift.ID {
		return shift.Operator
	}
	return shift.ID
}

// Swap gives two operators each other's shift. With no day it takes the first on which both work.
// The order is blocked where one of them can take most of the other's fixtures, but not all.
func (p Planner) Swap(first, second, day string) (Order, error) {
	firsts, err := p.shiftsToSwap(first, day)
	if err != nil {
		return Order{}, err
	}
	seconds, err := p.shiftsToSwap(second, day)
	if err != nil {
		return Order{}, err
	}
	words := p.Words()
	if firsts[0].Operator == seconds[0].Operator {
		return Order{}, fmt.Errorf("a swap takes two people, and both names are %s", words.Operator(firsts[0].Operator))
	}
	var pairs [][2]roster.Shift
	for _, a := range firsts {
		for _, b := range seconds {
			if p.goTogether(a, b) || len(firsts)+len(seconds) == 2 {
				pairs = append(pairs, [2]roster.Shift{a, b})
			}
		}
	}
	both := words.Operator(firsts[0].Operator) + " and " + words.Operator(seconds[0].Operator)
	if len(pairs) == 0 {
		return Order{}, Moot(both + " have no shifts on the same day. To swap across days, name the two shifts by id")
	}
	slices.SortStableFunc(pairs, func(a, b [2]roster.Shift) int { return cmp.Compare(a[0].Start, b[0].Start) })
	if start := pairs[0][0].Start; len(pairs) > 1 && roster.DayOf(start, p.zone()).Has(pairs[1][0].Start) {
		return Order{}, fmt.Errorf("%s have more than two shifts on %s, so name the two by id, such as %q and %q",
			both, words.Day(start), pairs[0][0].ID, pairs[0][1].ID)
	}
	return p.swapShifts(pairs[0][0], pairs[0][1])
}

// goTogether also holds for two shifts of one night that start on either side of midnight.
func (p Planner) goTogether(a, b roster.Shift) bool {
	return roster.DayOf(a.Start, p.zone()).Has(b.Start) || a.Overlaps(b.Span)
}

// shiftsToSwap are an operator's on a day that are not over, or else the one shift with this id. There is one at least.
func (p Planner) shiftsToSwap(text, dayText string) ([]roster.Shift, error) {
	within, err := p.ParseDay(dayText)
	if err != nil {
		return nil, err
	}
	words := p.Words()
	operator, unknown := explain.FindOperator(words, text)
	var shifts []roster.Shift
	for _, shift := range p.View.Shifts {
		named := unknown == nil && shift.Operator == operator.ID && p.isOn(within, shift)
		if shift.End > p.minute() && (named || unknown != nil && shift.ID == text) {
			shifts = append(shifts, shift)
		}
	}
	switch {
	case len(shifts) > 0:
		return shifts, nil
	case unknown != nil:
		return nil, unknown
	case dayText == "":
		return nil, Moot(words.Operator(operator.ID) + " has no shift to come")
	}
	return nil, Moot(fmt.Sprintf("%s has no shift to come on %s", words.Operator(operator.ID), words.Day(within.Start)))
}

func (p Planner) swapShifts(a, b roster.Shift) (Order, error) {
	words := p.Words()
	order := Order{Title: fmt.Sprintf("%s and %s swap shifts", words.Operator(a.Operator), words.Operator(b.Operator))}
	order.cause = order.Title
	for _, shift := range []roster.Shift{a, b} {
		switch {
		case p.locked(shift):
			return Order{}, Moot(p.shiftText(shift) + " is locked, so unlock it first")
		case len(p.toCome(shift)) == 0:
			return Order{}, Moot(p.shiftText(shift) + " has no fixture left to hand over")
		}
	}
	for _, pair := range [][2]roster.Shift{{a, b}, {b, a}} {
		if err := p.takeOver(&order, pair[0], pair[1]); err != nil {
			return Order{}, err
		}
	}
	replan, err := p.forced(order)
	if err != nil {
		return Order{}, err
	}
	if order.Unmet(replan) {
		return Order{}, Moot("no legal hours were found in which each has the other's fixtures")
	}
	for _, change := range replan.Changes {
		before := change.Before
		if before == nil || before.ID == a.ID || before.ID == b.ID {
			continue
		}
		if before.Operator == a.Operator || before.Operator == b.Operator {
			return Order{}, Moot(p.shiftText(*before) + " would have to change too")
		}
	}
	return order, nil
}

// takeOver adds one half of a swap: the operator of one shift gives it up, and takes the other.
func (p Planner) takeOver(order *Order, own, other roster.Shift) error {
	words := p.Words()
	name := words.Operator(own.Operator)
	s := p.standIn(own.Operator, p.toCome(other))
	old, available := s.presence().AvailabilityOf(own)
	s.facts.Remove(old.Key())
	s.shifts = slices.DeleteFunc(s.shifts, own.Equal)
	id := idPrefix + "swap-" + randomID()
	offered := s.offer(id, other.Span, old.Rules)
	if own.Start < p.minute() {
		// A shift under way keeps its start, and runs on into the other's hours.
		offered.Span = roster.Span{Start: own.Start, End: other.End}
		s.facts.Put(offered)
		s.shifts = append(s.shifts, p.workedSoFar(own))
	}
	shift, taken := s.take()
	switch left := len(s.wanted) - len(taken); {
	case left >= len(taken):
		return Moot(fmt.Sprintf("%s cannot take %s: %s %s", name, p.shiftText(other), name, s.whyNot(shift)))
	case left > 0:
		why := fmt.Sprintf("%s can take only %d of the %d fixtures of %s: %s %s",
			name, len(taken), len(s.wanted), p.shiftText(other), name, s.whyNot(shift))
		order.Blocked = strings.TrimPrefix(order.Blocked+". "+why, ". ")
	}
	p.put(order, describe.Swap, offered, "%s is available %s, in place of the hours that they had offered",
		name, words.Span(offered.Span))
	p.pinAll(order, describe.Swap, own.Operator, taken)
	if available {
		p.remove(order, describe.Swap, old.Key(), "")
	}
	return nil
}

// workedSoFar is a shift under way, without the fixtures that it would hand over.
func (p Planner) workedSoFar(shift roster.Shift) roster.Shift {
	shift.Fixtures = slices.DeleteFunc(slices.Clone(shift.Fixtures), func(held roster.Assignment) bool {
		return held.Watched().End > p.minute()
	})
	return shift
}
