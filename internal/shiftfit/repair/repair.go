// Package repair makes a published roster legal again after events, meets its pins, and gives back what an undone
// event took. It is one small search over the shifts concerned, with tight limits on what may move.
//
// It loses the least, over all operators, in this order: pins, mandatory fixtures, running fixtures that keep their
// watcher, worth. It is quick and always gives a legal roster, since it goes out before any longer search.
// The daemon, dry runs and explanations all call it, so what one of them promises is what the others do.
package repair

import (
	"maps"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// RescueNotice is how far ahead the search may change fixtures and breaks in frozen hours, with horizon.rescue: all.
const RescueNotice roster.Minutes = 15

// Situation is a roster, the facts as they now are, and the time. A repair changes none of it.
type Situation struct {
	Facts *roster.Problem
	// LastRules holds the rules of operators who wait for a ruleset. They keep their shifts under those.
	LastRules map[string]roster.Rules
	Weights   roster.Weights
	// Shifts are the published ones, and the completed ones that bind them.
	Shifts []roster.Shift
	// Completed holds the ids of completed shifts, in Shifts or not.
	Completed map[string]bool
	// Originals holds shifts as they were before an event took hours or fixtures from them.
	Originals map[string]roster.Shift

	Now roster.Minute
	// EarliestNotifiable is the first minute for which people can be given new work. That is
	// the next whole minute, except in a repair that is dated inside an outage.
	EarliestNotifiable roster.Minute
	// Window is all the days that are planned, and Open the part that the search may change.
	Window, Open roster.Span
	// Grace is how long after its end a fixture may be said to run on, and how late one may be joined.
	Grace roster.Minutes
	// SpareOnly keeps a mandatory fixture from moving breaks and taking the place of others.
	SpareOnly bool

	// ChangedFacts, where set, names the facts that bear on a shift and have changed since the last replan.
	ChangedFacts func(roster.Shift) []roster.Key
	// EarlierVersions, where set, gives the versions that an operator's own facts have had since then:
	// the operator, their ruleset, and the availabilities, absences and exclusions that name them.
	EarlierVersions func(operator string) []Version
	// NewPins holds the ids of the pins that have changed since then.
	NewPins map[string]bool
}

// Version is a fact as it once was. Fact is nil where there was none with this key.
type Version struct {
	Key  roster.Key
	Fact roster.Fact
}

// Cause is why a shift had to change.
type Cause struct {
	Reason roster.Reason
	Facts  []roster.Key
}

// Result is a legal roster.
type Result struct {
	// Shifts holds all of it, by id.
	Shifts map[string]roster.Shift
	// Causes has an entry for each shift that has changed, come or gone.
	Causes map[string]Cause
	// Displaced holds the ids of the fixtures that a shift had to give up, whether or not another took them.
	Displaced []string
	// Broken lists the rules that the roster broke before the repair.
	Broken []roster.Violation
	// Refused is empty unless the repair has a fault. It lists the rules that winning
	// back fixtures and meeting pins would have broken, and Shifts is then without either.
	Refused []roster.Violation
}

// Roster is a Situation with its indexes. It is never changed, so goroutines may share it.
type Roster struct {
	// Situation has the facts as they count: without fixtures that are called off or availabilities whose shift
	// is completed, and with a ruleset for each operator who waits for one.
	Situation

	presences  map[string]roster.Presence
	exclusions roster.Exclusions
	// waiting holds the operators who wait for a ruleset.
	waiting map[string]bool
	// completedInItsOwn holds the ids of the completed shifts that started in the availability of that id.
	completedInItsOwn map[string]bool

	published  map[string]roster.Shift
	byOperator map[string][]string
	// current holds the ids of the shifts that are not over, in order of time.
	current []string
	// reachingPast holds those of them that reach past the open days.
	reachingPast []string
	// holders gives the ids of the shifts that have some part of a fixture.
	holders map[string][]string
	// mandatory holds the mandatory fixtures, in no order.
	mandatory []roster.Fixture
}

// Prepare indexes a situation.
func Prepare(situation Situation) *Roster {
	r := &Roster{
		Situation:  situation,
		published:  make(map[string]roster.Shift, len(situation.Shifts)),
		byOperator: map[string][]string{},
		holders:    make(map[string][]string, len(situation.Facts.Fixtures)),
	}
	r.keepFactsThatCount()
	for _, f := range r.Facts.Fixtures {
		if f.Mandatory {
			r.mandatory = append(r.mandatory, f)
		}
	}
	shifts := slices.Clone(situation.Shifts)
	roster.SortShifts(shifts)
	for _, shift := range shifts {
		r.published[shift.ID] = shift
		r.byOperator[shift.Operator] = append(r.byOperator[shift.Operator], shift.ID)
		if !r.isOver(shift) {
			r.current = append(r.current, shift.ID)
		}
		if !r.isOver(shift) && ReachesPast(shift, r.Open.End) {
			r.reachingPast = append(r.reachingPast, shift.ID)
		}
		// Most fixtures have one holder, so they share this list. It is full, so append copies it.
		only := []string{shift.ID}
		for _, held := range shift.Fixtures {
			if earlier, isHeld := r.holders[held.ID]; isHeld {
				r.holders[held.ID] = append(slices.Clip(earlier), shift.ID)
			} else if _, known := r.Facts.Fixtures[held.ID]; known {
				r.holders[held.ID] = only
			}
		}
	}
	return r
}

// Repair does all that a replan does before its search.
func (r *Roster) Repair() Result { return r.repair(true) }

// RepairWithoutPins leaves the pins that are not met as they are.
func (r *Roster) RepairWithoutPins() Result { return r.repair(false) }

// repair first makes the roster legal, and then wins back what it can. The second
// part is not trusted: if the checker finds a fault in it, the first goes out alone.
func (r *Roster) repair(meetPins bool) Result {
	legal := r.newTrial()
	broken := legal.mendBroken()

	best := legal.fork()
	best.regainAll()
	if meetPins {
		best.meetPins()
	}
	best.placeDisplaced()
	best.trimHours()
	result := Result{Causes: map[string]Cause{}, Broken: broken}
	if len(best.changed) > 0 {
		result.Refused = best.check()
	}
	if len(result.Refused) > 0 {
		best = legal
	}
	result.Shifts = best.allShifts()
	result.Displaced = best.displacedIDs()
	for _, change := range best.changes() {
		result.Causes[change.Shift().ID] = best.entry(change.Shift().ID).cause
	}
	return result
}

// isOver reports whether nothing can change a shift any more.
func (r *Roster) isOver(shift roster.Shift) bool {
	return r.Completed[shift.ID] || shift.End.Add(r.Grace) < r.Now
}

// handoverMinute is the first minute from which somebody new can watch a running fixture.
func (r *Roster) handoverMinute() roster.Minute {
	if r.EarliestNotifiable > r.Now+1 {
		return r.EarliestNotifiable
	}
	return r.Now
}

// ReachesPast reports whether a shift, or a fixture in it, starts at or after the end of the open days.
// Only a pin, an adoption or a repair publishes such a shift, and the search leaves it alone.
func ReachesPast(shift roster.Shift, edge roster.Minute) bool {
	startsPast := func(held roster.Assignment) bool { return held.Start >= edge }
	return shift.Start >= edge || slices.ContainsFunc(shift.Fixtures, startsPast)
}

func sortedIDs[V any](byID map[string]V) []string { return slices.Sorted(maps.Keys(byID)) }

// lastWhere is the last minute from first to last at which a condition holds that, once false, stays so.
// It takes the condition to hold at first.
func lastWhere(first, last roster.Minute, holds func(roster.Minute) bool) roster.Minute {
	if last <= first || holds(last) {
		return max(first, last)
	}
	for last-first > 1 {
		middle := (first + last) / 2
		if holds(middle) {
			first = middle
		} else {
			last = middle
		}
	}
	return first
}
