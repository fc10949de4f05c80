package horizon

import (
	"maps"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit/repair"
	"github.com/rosterd/rosterd/roster"
)

// Search is what a replan asks of the solver.
// The fields that solver.Request and solver.Stability also have mean the same there.
type Search struct {
	Problem   *roster.Problem
	From      []roster.Shift
	Open      roster.Span
	Locked    map[string]bool
	Published []roster.Shift
	Changed   map[string]bool
	Until     roster.Minute
	// FixturesFrom is 0 unless Settings.Rescue is RescueAll.
	FixturesFrom roster.Minute
	// Focus is where facts have changed since the last replan, in the time that is searched.
	Focus []roster.Span
	// Concerns holds the keys of the fixtures and operators that those changes are about.
	Concerns map[roster.Key]bool
	// Fresh says that much of the open time has not been planned yet.
	Fresh bool
	// Fixtures is how many start in the time that is searched, and FixturesInFocus how many of those lie in Focus.
	Fixtures, FixturesInFocus int
}

// searched is the time in which fixtures may be added, dropped or moved.
func (search *Search) searched() roster.Span {
	if search.FixturesFrom != 0 {
		return roster.Span{Start: search.FixturesFrom, End: search.Open.End}
	}
	return search.Open
}

// searchFor shows the search the repaired roster without its past. Each shift that the search must
// leave alone is locked, and so is each that it would take for illegal only because it cannot see the
// past. So the plan that it starts from is legal, and whatever it changes is a gain and not a repair.
func (s *State) searchFor(replan *Replan) *Search {
	open := replan.Window.Open
	if open.Length() <= 0 {
		return nil
	}
	now := replan.situation.Now
	shifts := sorted(replan.repaired.Shifts)
	search := &Search{
		Problem: replan.factsForSearch(shifts),
		Open:    roster.Span{Start: open.Start, End: s.searchEnd(replan.Window)},
		Until:   open.End,
		Locked:  map[string]bool{},
		Changed: map[string]bool{},
	}
	from := roster.Ceil(replan.At).Add(repair.RescueNotice)
	if s.settings.Rescue == RescueAll && from < open.Start {
		search.FixturesFrom = from
	}
	var begun []roster.Shift
	for _, shift := range shifts {
		if shift.Start < now {
			shift.Fixtures = slices.DeleteFunc(slices.Clone(shift.Fixtures), endedBy(now))
			begun = append(begun, shift)
		}
		_, lockedByPlanner := search.Problem.Locks[shift.ID]
		outOfReach := shift.End < search.searched().Start || shift.End <= now
		if lockedByPlanner || outOfReach || repair.ReachesPast(shift, open.End) ||
			replan.situation.Waits(shift.Operator) {
			search.Locked[shift.ID] = true
		}
		if _, changed := replan.repaired.Causes[shift.ID]; changed {
			search.Changed[shift.ID] = true
		}
		search.Published = append(search.Published, shift)
	}
	// The search would mend what later facts must not judge.
	for _, violation := range search.Problem.Check(begun) {
		search.Locked[violation.Shift] = true
	}
	search.From = s.startingPlan(search, now)
	s.setFocus(search, replan)
	return search
}

func endedBy(now roster.Minute) func(roster.Assignment) bool {
	return func(held roster.Assignment) bool { return !held.Bare() && held.Watched().End <= now }
}

// factsForSearch hides the ranks that the search must not act on. A pin that the repair left unmet could only be
// met by ousting another, and a mandatory fixture in the draft must not push one out of the open days.
func (replan *Replan) factsForSearch(shifts []roster.Shift) *roster.Problem {
	facts := *replan.situation.Facts
	facts.Availabilities = replan.availabilitiesForSearch(shifts)
	facts.Pins = map[string]roster.Pin{}
	for _, shift := range shifts {
		for _, held := range shift.Fixtures {
			pin := replan.situation.Facts.Pins[held.ID]
			if pin.Operator == shift.Operator && held.Until == 0 && !endedBy(replan.situation.Now)(held) {
				facts.Pins[held.ID] = pin
			}
		}
	}
	shared := true
	for id, f := range replan.situation.Facts.Fixtures {
		if !f.Mandatory || f.Start < replan.Window.Open.End {
			continue
		}
		if shared {
			facts.Fixtures = maps.Clone(facts.Fixtures)
			shared = false
		}
		f.Mandatory = false
		facts.Fixtures[id] = f
	}
	return &facts
}

// availabilitiesForSearch gives each shift an availability of its own id, which the search expects.
// A shift that has outlived its own gets a copy of the one that now holds it, and that one offers no second shift.
func (replan *Replan) availabilitiesForSearch(shifts []roster.Shift) map[string]roster.Availability {
	situation := replan.situation
	own := byOperator(shifts)
	availabilities := make(map[string]roster.Availability, len(situation.Facts.Availabilities))
	for id, a := range situation.Facts.Availabilities {
		if _, used := replan.repaired.Shifts[id]; !used && situation.OffersNewShift(a, own[a.Operator]) {
			availabilities[id] = a
		}
	}
	for _, shift := range shifts {
		if a, ok := situation.AvailabilityOf(shift); ok && !situation.Completed[shift.ID] {
			a.ID = shift.ID
			availabilities[shift.ID] = a
		}
	}
	return availabilities
}
