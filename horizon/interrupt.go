package horizon

import (
	"maps"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// interruptedSearch is a search's plan that was not published, beside the roster that the search began from.
type interruptedSearch struct {
	published, plan []roster.Shift
	locked          map[string]bool
}

// Interrupt ends a replan without publishing anything. The next Begin starts its
// search from this plan, for each operator whose shifts have not had to change since.
func (s *State) Interrupt(replan *Replan, plan []roster.Shift) {
	if search := replan.Search; search != nil && len(plan) > 0 {
		s.interrupted = &interruptedSearch{search.Published, plan, search.Locked}
	}
}

// startingPlan is the published roster with what earlier searches found beyond it.
func (s *State) startingPlan(search *Search, now roster.Minute) []roster.Shift {
	if s.interrupted != nil {
		return s.interrupted.resume(search)
	}
	return s.withDraft(search, now)
}

// resume takes each operator's shifts whole from the plan or from the published roster, so that they agree with each
// other. A fixture that both would give out stays where it is published. The search mends what new facts have broken.
func (i *interruptedSearch) resume(search *Search) []roster.Shift {
	then := byOperator(i.published)
	planned := byOperator(i.plan)
	published := byOperator(search.Published)

	from := map[string]roster.Shift{}
	held := map[string]bool{}
	for operator, shifts := range published {
		if !i.stillHolds(search, then[operator], shifts, planned[operator]) {
			delete(planned, operator)
		}
		for _, shift := range shifts {
			if _, resumed := planned[operator]; resumed && !search.Locked[shift.ID] {
				continue
			}
			from[shift.ID] = shift
			for _, fixture := range shift.Fixtures {
				held[fixture.ID] = true
			}
		}
	}
	known := byID(search.Published)
	for _, operator := range slices.Sorted(maps.Keys(planned)) {
		for _, shift := range planned[operator] {
			_, taken := from[shift.ID]
			_, isPublished := known[shift.ID]
			if taken || i.locked[shift.ID] && !isPublished || !isPublished && !search.Open.Has(shift.Start) {
				continue
			}
			from[shift.ID] = withFreeFixtures(search, shift, known[shift.ID], held)
		}
	}
	return sorted(from)
}

// stillHolds reports whether an operator's shifts are as the search knew them, and its plan keeps what is now frozen.
func (i *interruptedSearch) stillHolds(search *Search, then, now, planned []roster.Shift) bool {
	known := byID(then)
	plan := byID(planned)
	for _, shift := range now {
		old, existed := known[shift.ID]
		switch {
		case search.Locked[shift.ID] && i.locked[shift.ID]:
		case !existed || !old.Equal(shift) || search.Locked[shift.ID] && !plan[shift.ID].Equal(shift):
			return false
		case search.checkFrozenPart(shift, plan[shift.ID]) != nil:
			return false
		}
		delete(known, shift.ID)
	}
	for id := range known {
		if !i.locked[id] {
			return false // it has been removed
		}
	}
	return true
}

// withFreeFixtures drops from a planned shift the fixtures that have changed, or that another shift keeps.
func withFreeFixtures(search *Search, planned, published roster.Shift, held map[string]bool) roster.Shift {
	planned.Fixtures = slices.DeleteFunc(slices.Clone(planned.Fixtures), func(a roster.Assignment) bool {
		if !search.searched().Has(a.Start) {
			return !slices.Contains(published.Fixtures, a)
		}
		return held[a.ID] || search.Problem.Fixtures[a.ID].Span != a.Span
	})
	return planned
}
