package horizon

import (
	"fmt"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// accept turns the search's plan into the roster to publish and the draft. The search is
// not trusted: it is an error if the roster would break a rule, or change what is fixed.
func (replan *Replan) accept(plan []roster.Shift) (shifts, draft map[string]roster.Shift, err error) {
	r, search, open := replan.repair, replan.Search, replan.Window.Open
	shifts, draft = make(map[string]roster.Shift, len(plan)), map[string]roster.Shift{}
	for id, shift := range r.shifts {
		if search.Locked[id] {
			shifts[id] = shift
		}
	}
	for _, planned := range plan {
		if search.Locked[planned.ID] {
			continue
		}
		known, isKnown := r.shifts[planned.ID]
		planned.Fixtures = slices.Concat(planned.Fixtures, slices.DeleteFunc(slices.Clone(known.Fixtures), func(held roster.Assignment) bool { return !r.worked(held) }))
		planned = planned.Clone()
		rules, _ := r.facts.RulesOf(r.facts.Availabilities[planned.ID])
		cut, wanted := publishable(planned, rules, open.End)
		switch frozen := planned.Start < open.Start; {
		case isKnown && sameBefore(open.End, known, planned) && (wanted || frozen):
			shifts[planned.ID] = known // nobody is told of a break that moved for nothing
		case planned.End <= open.End && (wanted || frozen):
			shifts[planned.ID] = planned
		case wanted || frozen:
			shifts[planned.ID] = cut
		}
		if planned.End > open.End && !planned.Equal(shifts[planned.ID]) {
			draft[planned.ID] = planned
		}
	}
	if broken := r.facts.CheckAt(sorted(shifts), r.now); len(broken) > 0 {
		return nil, nil, fmt.Errorf("the plan breaks a rule: %s", broken[0])
	}
	return shifts, draft, replan.verifyFixed(shifts)
}

func (replan *Replan) verifyFixed(shifts map[string]roster.Shift) error {
	r, open := replan.repair, replan.Window.Open
	for id, shift := range shifts {
		if _, known := r.shifts[id]; !known && !open.Has(shift.Start) {
			return fmt.Errorf("the plan adds shift %q in frozen time", id)
		}
	}
	pinsLost := 0
	for id, known := range r.shifts {
		shift, kept := shifts[id]
		if (known.Start < open.Start || kept && shift.Start < open.Start) && !frozenPartKept(known, shift, open.Start) {
			return fmt.Errorf("the plan changes shift %q in frozen time", id)
		}
		pinsLost += r.pinsMet(known)
	}
	for _, shift := range shifts {
		pinsLost -= r.pinsMet(shift)
	}
	if pinsLost > 0 {
		return fmt.Errorf("the plan meets %d pins fewer", pinsLost)
	}
	return nil
}

func (r *repair) pinsMet(shift roster.Shift) int {
	met := 0
	for _, held := range shift.Fixtures {
		if pin, ok := r.facts.Pins[held.ID]; ok && pin.Operator == shift.Operator {
			met++
		}
	}
	return met
}

// frozenPartKept reports whether a shift is unchanged in all that starts before the open time.
func frozenPartKept(known, shift roster.Shift, open roster.Minute) bool {
	frozenBreaks := func(s roster.Shift) []roster.Span {
		return slices.DeleteFunc(slices.Clone(s.Breaks), func(part roster.Span) bool { return part.Start >= open })
	}
	return sameBefore(open, known, shift) && slices.Equal(frozenBreaks(known), frozenBreaks(shift))
}
