package repair

import (
	"maps"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// keepFactsThatCount replaces r.Facts with a copy, which shares the maps that it leaves as they are.
func (r *Roster) keepFactsThatCount() {
	facts := *r.Facts
	r.Facts = &facts
	r.exclusions = facts.ExclusionsByFixture()

	r.completedInItsOwn = map[string]bool{}
	for _, shift := range r.Shifts {
		if r.Completed[shift.ID] && facts.Availabilities[shift.ID].Has(shift.Start) {
			r.completedInItsOwn[shift.ID] = true
		}
	}
	facts.Availabilities = without(facts.Availabilities, sortedIDs(r.Completed))
	var calledOff []string
	for id := range r.exclusions {
		if r.exclusions.Bar(facts.Fixtures[id], "") {
			calledOff = append(calledOff, id)
		}
	}
	facts.Fixtures = without(facts.Fixtures, calledOff)
	r.giveLastRules()
	r.presences = facts.Presences()
}

func without[V any](byID map[string]V, ids []string) map[string]V {
	ids = slices.DeleteFunc(ids, func(id string) bool {
		_, there := byID[id]
		return !there
	})
	if len(ids) == 0 {
		return byID
	}
	byID = maps.Clone(byID)
	for _, id := range ids {
		delete(byID, id)
	}
	return byID
}

// giveLastRules gives each operator who has shifts, and waits for a ruleset, one of their own.
func (r *Roster) giveLastRules() {
	r.waiting = map[string]bool{}
	for _, shift := range r.Shifts {
		_, known := r.Facts.Operators[shift.Operator]
		_, hasRules := r.Facts.RulesFor(shift.Operator)
		if known && !hasRules {
			r.waiting[shift.Operator] = true
		}
	}
	if len(r.waiting) == 0 {
		return
	}
	r.Facts = r.Facts.Clone()
	for id := range r.waiting {
		rules, known := r.LastRules[id]
		if !known {
			rules = roster.DefaultRules()
		}
		operator := r.Facts.Operators[id]
		operator.Ruleset = "the last rules of " + id
		r.Facts.Put(operator)
		r.Facts.Put(roster.Ruleset{ID: operator.Ruleset, Rules: rules})
	}
}

// AvailabilityOf is the availability whose rules a shift takes.
func (r *Roster) AvailabilityOf(shift roster.Shift) (roster.Availability, bool) {
	return r.presences[shift.Operator].AvailabilityOf(shift)
}

// OffersNewShift reports whether a shift may yet be made in an availability, beside these of its operator's.
// One that holds the start of a shift whose own availability has gone gets no second.
func (r *Roster) OffersNewShift(a roster.Availability, shifts []roster.Shift) bool {
	if r.waiting[a.Operator] {
		return false
	}
	for _, shift := range shifts {
		if shift.ID == a.ID {
			return false
		}
		if !a.Has(shift.Start) || r.completedInItsOwn[shift.ID] {
			continue
		}
		if taken, _ := r.AvailabilityOf(shift); taken.ID == a.ID {
			return false
		}
	}
	return true
}

func (r *Roster) rulesOf(shift roster.Shift) (roster.Rules, bool) {
	a, _ := r.AvailabilityOf(shift)
	a.Operator = shift.Operator
	return r.Facts.RulesOf(a)
}

func (r *Roster) mayWatch(operator string, f roster.Fixture) bool {
	_, skilled := r.Facts.Operators[operator].Skills[f.Group]
	return skilled && !r.exclusions.Bar(f, operator)
}

func (r *Roster) worth(operator string, f roster.Fixture) float64 {
	return r.Weights.Worth(f, r.Facts.Operators[operator].Skills[f.Group])
}

func (r *Roster) isPinned(operator, fixture string) bool {
	pin, ok := r.Facts.Pins[fixture]
	return ok && pin.Operator == operator
}

func (r *Roster) isLocked(shift string) bool {
	_, locked := r.Facts.Locks[shift]
	return locked
}

// forcedBy names the changed facts that bear on a shift.
func (r *Roster) forcedBy(shifts ...roster.Shift) Cause {
	why := Cause{Reason: roster.ReasonForced}
	if r.ChangedFacts != nil {
		for _, shift := range shifts {
			why.Facts = append(why.Facts, r.ChangedFacts(shift)...)
		}
	}
	return why
}

// forcedByAnyOf names the changed facts that bear on any of an operator's shifts that are not over.
func (r *Roster) forcedByAnyOf(operator string) Cause {
	var shifts []roster.Shift
	for _, id := range r.byOperator[operator] {
		if !r.isOver(r.published[id]) {
			shifts = append(shifts, r.published[id])
		}
	}
	return r.forcedBy(shifts...)
}

// Waits reports whether an operator waits for a ruleset. They keep their shifts, and get no new one.
func (r *Roster) Waits(operator string) bool { return r.waiting[operator] }
