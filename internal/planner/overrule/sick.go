package overrule

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

const day roster.Minutes = 24 * 60

// Sick takes a period out of an operator's availabilities, in the window and beyond it. The past stays as it is.
func (p Planner) Sick(operator string, period Period) (order Order, err error) {
	words := p.Words()
	found, err := explain.FindOperator(words, operator)
	if err != nil {
		return order, err
	}
	if period.End <= roster.Floor(p.Now) {
		return order, Moot(words.Span(period.Span) + " is over, and the past is fixed")
	}
	period.Start = max(period.Start, roster.Floor(p.Now))
	for _, a := range p.availabilitiesOf(found.ID) {
		shift := p.shiftIn(a)
		if !a.Overlaps(period.Span) || p.View.Completed[a.ID] || shift.ID != "" && shift.End <= roster.Floor(p.Now) {
			continue
		}
		name := fmt.Sprintf("availability %s (%s)", describe.Text(a.ID), words.Span(a.Span))
		if left, remains := p.leftOf(a, shift, period); remains {
			a.Span = left
			p.add(&order, "sick", a.Key(), a, "cut %s to %s", name, words.Span(left))
		} else {
			p.add(&order, "sick", a.Key(), nil, "remove %s", name)
		}
	}
	if len(order.Events) == 0 {
		return order, Moot(fmt.Sprintf("%s has no availability left in %s, so there is nothing to send", words.Operator(found.ID), words.Span(period.Span)))
	}
	return order, nil
}

func (p Planner) availabilitiesOf(operator string) []roster.Availability {
	all := append(slices.Collect(maps.Values(p.View.Problem.Availabilities)), p.View.Later...)
	all = slices.DeleteFunc(all, func(a roster.Availability) bool { return a.Operator != operator })
	slices.SortFunc(all, func(a, b roster.Availability) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.ID, b.ID))
	})
	return all
}

func (p Planner) shiftIn(a roster.Availability) roster.Shift {
	if at := slices.IndexFunc(p.View.Shifts, func(s roster.Shift) bool { return s.ID == a.ID }); at >= 0 {
		return p.View.Shifts[at]
	}
	return roster.Shift{}
}

// leftOf is what remains of an availability. It was an offer of one shift, so a period in its middle leaves one
// side and not two: the side with the shift's start where that is under way, else with most of the shift, else the longer.
func (p Planner) leftOf(a roster.Availability, shift roster.Shift, period Period) (roster.Span, bool) {
	now := roster.Ceil(p.Now)
	before, after := roster.Span{Start: a.Start, End: period.Start}, roster.Span{Start: period.End, End: a.End}
	if shift.ID != "" && shift.Start < now {
		return before, before.End > max(now, before.Start)
	}
	rules, _ := p.View.Problem.RulesOf(a)
	usable := func(side roster.Span) roster.Minutes {
		return roster.Span{Start: max(side.Start, now), End: side.End}.Length()
	}
	worked := func(side roster.Span) roster.Minute {
		return max(0, min(side.End, shift.End)-max(side.Start, shift.Start))
	}
	sides := []roster.Span{before}
	// A night belongs to the day on which it starts, so whoever is off that day is off after midnight too.
	if !period.WholeDays || a.Length() > day {
		sides = append(sides, after)
	}
	sides = slices.DeleteFunc(sides, func(side roster.Span) bool { return usable(side) < max(1, rules.MinShift) })
	if len(sides) == 0 {
		return roster.Span{}, false
	}
	return slices.MaxFunc(sides, func(x, y roster.Span) int {
		return cmp.Or(cmp.Compare(worked(x), worked(y)), cmp.Compare(usable(x), usable(y)))
	}), true
}
