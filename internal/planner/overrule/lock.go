package overrule

import (
	"fmt"
	"slices"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

// Lock keeps the search from changing shifts. Each is named by its id, or by its operator, who must have just one
// that starts within the period and is not over.
func (p Planner) Lock(shifts []string, within roster.Span) (Order, error) {
	var order Order
	for _, text := range shifts {
		shift, err := p.findShift(text, within, "shift", func(roster.Shift) bool { return true })
		if err != nil {
			return Order{}, err
		}
		switch {
		case p.View != nil && shift.End <= roster.Floor(p.Now):
			return Order{}, Moot(p.shiftText(shift) + " is over, and the past is fixed")
		case p.locked(shift):
			return Order{}, Moot(p.shiftText(shift) + " is already locked")
		}
		p.put(&order, "lock", roster.Lock{ID: shift.ID}, "lock %s", p.shiftText(shift))
	}
	return order, nil
}

// Unlock leaves the shifts to the search again. They are named as for Lock.
func (p Planner) Unlock(shifts []string, within roster.Span) (Order, error) {
	var order Order
	for _, text := range shifts {
		shift, err := p.findShift(text, within, "locked shift", p.locked)
		if err != nil && p.locked(roster.Shift{ID: text}) {
			// A lock can outlive its shift.
			shift, err = roster.Shift{ID: text}, nil
		}
		if err != nil {
			return Order{}, err
		}
		if p.View != nil && !p.locked(shift) {
			return Order{}, Moot(p.shiftText(shift) + " is not locked")
		}
		order.shifts = append(order.shifts, shift.ID)
		p.remove(&order, "unlock", roster.Lock{ID: shift.ID}.Key(), "unlock %s", p.shiftText(shift))
	}
	return order, nil
}

func (p Planner) locked(shift roster.Shift) bool {
	return p.View != nil && p.View.Problem.Get(roster.Lock{ID: shift.ID}.Key()) != nil
}

// findShift never picks one of several, since a planner's command must not strike a guess.
func (p Planner) findShift(
	text string, within roster.Span, noun string, wanted func(roster.Shift) bool,
) (roster.Shift, error) {
	if p.View == nil {
		return roster.Shift{ID: text}, nil
	}
	if at := slices.IndexFunc(p.View.Shifts, func(s roster.Shift) bool { return s.ID == text }); at >= 0 {
		return p.View.Shifts[at], nil
	}
	words := p.Words()
	operator, err := explain.FindOperator(words, text)
	if err != nil {
		return roster.Shift{}, fmt.Errorf("no published shift has the id %q, and %w", text, err)
	}
	var found []roster.Shift
	var labels []string
	for _, shift := range p.View.Shifts {
		toCome := shift.End > roster.Floor(p.Now)
		if shift.Operator == operator.ID && within.Has(shift.Start) && toCome && wanted(shift) {
			found = append(found, shift)
			labels = append(labels, fmt.Sprintf("%s (%s)", describe.Text(shift.ID), words.Span(shift.Span)))
		}
	}
	name := words.Operator(operator.ID)
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return roster.Shift{}, fmt.Errorf("%s has %s, so give --day or an id: %s",
			name, describe.Count(len(found), noun), words.List(labels))
	case within == roster.Always():
		return roster.Shift{}, Moot(fmt.Sprintf("%s has no %s to come", name, noun))
	}
	return roster.Shift{}, Moot(fmt.Sprintf("%s has no %s to come on %s", name, noun, words.Day(within.Start)))
}

func (p Planner) shiftText(shift roster.Shift) string {
	if shift.Operator == "" {
		return "shift " + describe.Text(shift.ID)
	}
	words := p.Words()
	return fmt.Sprintf("%s's shift %s", words.Operator(shift.Operator), words.Span(shift.Span))
}

// OnShifts is Lock or Unlock for a day as it is typed.
func (p Planner) OnShifts(
	write func(Planner, []string, roster.Span) (Order, error), shifts []string, day string,
) (Order, error) {
	within, err := p.ParseDay(day)
	if err != nil {
		return Order{}, err
	}
	return write(p, shifts, within)
}
