package horizon

import (
	"fmt"
	"maps"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// accept turns the search's plan into the roster to publish and the draft. The search is not trusted: it is an
// error if the roster would break a rule, change what is frozen, or meet fewer pins than the repaired one.
//
// People are told as little as possible: a shift that differs only past the open days stays as it is published,
// and a new one is cut at their edge. Where that breaks a rule which the plan itself keeps, the
// operator gets the hours and breaks as they were planned.
func (replan *Replan) accept(plan []roster.Shift) (shifts, draft map[string]roster.Shift, err error) {
	shifts = map[string]roster.Shift{}
	for id := range replan.Search.Locked {
		shifts[id] = replan.repaired.Shifts[id]
	}
	planned := replan.withHistory(plan)
	for _, shift := range planned {
		if published, ok := replan.asPublished(shift); ok {
			shifts[shift.ID] = published
		}
	}
	broken := replan.check(shifts)
	if len(broken) > 0 {
		replan.useHoursAsPlanned(shifts, planned, broken)
		broken = replan.check(shifts)
	}
	if len(broken) > 0 {
		return nil, nil, fmt.Errorf("the plan breaks a rule: %s", broken[0])
	}
	draft = map[string]roster.Shift{}
	for _, shift := range planned {
		if shift.End > replan.Window.Open.End && !shift.Equal(shifts[shift.ID]) {
			draft[shift.ID] = shift
		}
	}
	return shifts, draft, replan.verifyFixed(shifts)
}

func (replan *Replan) check(shifts map[string]roster.Shift) []roster.Violation {
	return replan.situation.Facts.CheckAt(sorted(shifts), replan.situation.Now)
}

// withHistory gives the planned shifts back the fixtures that have ended, which the search was not shown.
func (replan *Replan) withHistory(plan []roster.Shift) []roster.Shift {
	ended := endedBy(replan.situation.Now)
	var planned []roster.Shift
	for _, shift := range plan {
		if replan.Search.Locked[shift.ID] {
			continue
		}
		shift.Fixtures = slices.Clone(shift.Fixtures)
		for _, held := range replan.repaired.Shifts[shift.ID].Fixtures {
			if ended(held) {
				shift.Fixtures = append(shift.Fixtures, held)
			}
		}
		planned = append(planned, shift.Clone())
	}
	return planned
}

// asPublished is what is published of a planned shift, and false where all of it is draft.
func (replan *Replan) asPublished(planned roster.Shift) (roster.Shift, bool) {
	open := replan.Window.Open
	known, isKnown := replan.repaired.Shifts[planned.ID]
	switch {
	case planned.Start >= open.Start && len(startingBefore(open.End, planned.Fixtures)) == 0:
		return roster.Shift{}, false
	case isKnown && sameBefore(open.End, known, planned):
		return known, true // nobody is told of a break that moved for nothing
	case planned.End <= open.End:
		return planned, true
	}
	rules, _ := replan.Search.Problem.RulesOf(replan.Search.Problem.Availabilities[planned.ID])
	return cutAt(open.End, planned, rules), true
}

func (replan *Replan) useHoursAsPlanned(
	shifts map[string]roster.Shift, planned []roster.Shift, broken []roster.Violation,
) {
	operators := map[string]bool{}
	for _, violation := range broken {
		operators[shifts[violation.Shift].Operator] = true
	}
	for _, shift := range planned {
		if _, published := shifts[shift.ID]; published && operators[shift.Operator] {
			shift.Fixtures = startingBefore(replan.Window.Open.End, shift.Fixtures)
			shifts[shift.ID] = shift
		}
	}
}

func (replan *Replan) verifyFixed(shifts map[string]roster.Shift) error {
	pinsLost := 0
	for _, id := range slices.Sorted(maps.Keys(shifts)) {
		if _, known := replan.repaired.Shifts[id]; !known && !replan.Window.Open.Has(shifts[id].Start) {
			return fmt.Errorf("the plan adds shift %q in frozen time", id)
		}
		pinsLost -= replan.pinsMet(shifts[id])
	}
	for id, known := range replan.repaired.Shifts {
		if err := replan.Search.checkFrozenPart(known, shifts[id]); err != nil {
			return err
		}
		pinsLost += replan.pinsMet(known)
	}
	if pinsLost > 0 {
		return fmt.Errorf("the plan meets %d pins fewer", pinsLost)
	}
	return nil
}

func (replan *Replan) pinsMet(shift roster.Shift) int {
	met := 0
	for _, held := range shift.Fixtures {
		if pin, ok := replan.situation.Facts.Pins[held.ID]; ok && pin.Operator == shift.Operator && held.Until == 0 {
			met++
		}
	}
	return met
}

// checkFrozenPart holds a planned shift, which is zero where it has gone, to all that is frozen of the known one:
// its hours before the open time, and the breaks and fixtures that start before the time that is searched.
func (search *Search) checkFrozenPart(known, planned roster.Shift) error {
	open := search.Open.Start
	if known.Start >= open && (planned.ID == "" || planned.Start >= open) {
		return nil
	}
	from := search.searched().Start
	frozenBreaks := func(s roster.Shift) []roster.Span {
		return slices.DeleteFunc(slices.Clone(s.Breaks), func(part roster.Span) bool { return part.Start >= from })
	}
	if !sameHoursBefore(open, known, planned) || !sameBefore(from, known, planned) ||
		!slices.Equal(frozenBreaks(known), frozenBreaks(planned)) {
		return fmt.Errorf("the plan changes shift %q in frozen time", known.ID)
	}
	return nil
}
