package repair

import (
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// maxAttempts is how often a shift is mended before it is withdrawn. One attempt serves unless shiftfit and
// the checker disagree, or several of an operator's shifts must change for one limit.
const maxAttempts = 3

// mendBroken makes the roster legal, and returns the rules that it broke. It ends because each round uses up an
// attempt of every shift that is still at fault, and a withdrawn shift is at fault no more.
func (t *trial) mendBroken() []roster.Violation {
	found := t.check()
	faults := faultsByShift(found)
	for _, id := range t.current {
		if slices.ContainsFunc(t.published[id].Fixtures, t.runsOn) {
			faults[id] = append(faults[id], roster.RuleStale)
		}
	}
	attempts := map[string]int{}
	for len(faults) > 0 {
		t.broken = map[string]bool{}
		for id := range faults {
			t.broken[id] = true
		}
		for _, id := range t.current {
			shift, exists := t.shift(id)
			if !exists || !t.broken[id] {
				continue
			}
			attempts[id]++
			if attempts[id] > maxAttempts {
				t.withdraw(shift, t.forcedByAnyOf(shift.Operator))
			} else {
				t.mendFaults(shift, faults[id], attempts[id])
			}
			delete(t.broken, id)
		}
		faults = faultsByShift(t.check())
		// Only a clock that has gone back can put a completed shift at fault, and that one stays as it is.
		for id := range faults {
			if !slices.Contains(t.current, id) {
				delete(faults, id)
			}
		}
	}
	t.broken = nil
	return found
}

func faultsByShift(violations []roster.Violation) map[string][]roster.Rule {
	faults := map[string][]roster.Rule{}
	for _, violation := range violations {
		faults[violation.Shift] = append(faults[violation.Shift], violation.Rule)
	}
	return faults
}

func (t *trial) mendFaults(shift roster.Shift, faults []roster.Rule, attempt int) {
	why := t.forcedBy(shift)
	if len(t.breaches(shift)) > 0 {
		why.Facts = append(why.Facts, t.forcedByAnyOf(shift.Operator).Facts...)
	} else if attempt == 1 && t.anEarlierShiftChanged(shift) && len(t.ownFaults(shift)) == 0 {
		return // mending that one has cured this one
	}
	if slices.Contains(faults, roster.RuleOnce) {
		shift.Fixtures = slices.DeleteFunc(slices.Clone(shift.Fixtures), func(held roster.Assignment) bool {
			return t.isLive(held) && t.isWatchedElsewhere(shift, held)
		})
	}
	t.mend(shift, why)
}

func (t *trial) anEarlierShiftChanged(shift roster.Shift) bool {
	return slices.ContainsFunc(t.byOperator[shift.Operator], func(id string) bool {
		return t.published[id].Start < shift.Start && !t.entry(id).shift.Equal(t.published[id])
	})
}

func (t *trial) ownFaults(shift roster.Shift) []roster.Violation {
	return t.Facts.CheckAt([]roster.Shift{shift}, t.Now)
}

// isWatchedElsewhere is true of a fixture that an adopted roster gave to two people.
func (t *trial) isWatchedElsewhere(shift roster.Shift, part roster.Assignment) bool {
	return slices.ContainsFunc(t.holdersOf(part.ID), func(other roster.Shift) bool {
		return other.ID != shift.ID && slices.ContainsFunc(other.Fixtures, func(held roster.Assignment) bool {
			return held.ID == part.ID && t.isLive(held) && held.Watched().Overlaps(part.Watched())
		})
	})
}

// mend makes one shift legal. It moves a break, then the hours, and only then drops what is worth least: the
// nearest arrangement of the most worth is exactly that. The operator's later shifts bind it, except that
// they give way to a running fixture, and where nothing else saves it.
func (t *trial) mend(shift roster.Shift, why Cause) {
	wide, present := t.wideFrame(shift)
	if !present {
		t.withdraw(shift, why)
		return
	}
	alone := t.fork()
	displaced, mended := alone.mendWithin(shift, wide, why)
	if mended && len(displaced) == 0 && alone.entry(shift.ID).shift.Covers(shift.Span) {
		t.adopt(alone)
		return
	}
	options := []*trial{}
	if mended {
		options = append(options, alone)
	}
	if pushing, ok := t.mendAheadOfLaterShifts(shift, wide, why); ok {
		options = append(options, pushing)
	}
	if len(options) == 0 {
		t.withdraw(shift, why)
		return
	}
	t.adopt(bestOf(options))
}

func (t *trial) mendAheadOfLaterShifts(shift roster.Shift, wide shiftfit.Frame, why Cause) (*trial, bool) {
	earlier := earlierThan(shift, wide.Others)
	if len(earlier) == len(wide.Others) {
		return nil, false
	}
	end := shift.End
	_, live := t.split(shift)
	for _, part := range live {
		if part.Watched().Start < t.Now {
			end = max(end, part.Watched().End)
		}
	}
	wide.Others = earlier
	wide.Within.End = min(wide.Within.End, end)
	pushing := t.fork()
	_, mended := pushing.mendWithin(shift, wide, why)
	if !mended {
		return nil, false
	}
	return pushing, pushing.clearWay(shift.ID, why)
}

// mendWithin refits a shift in the narrowest frame that holds one, and returns the ids of what it gave up.
func (t *trial) mendWithin(shift roster.Shift, wide shiftfit.Frame, why Cause) ([]string, bool) {
	frame, ok := nearestFrame(wide)
	if !ok {
		return nil, false
	}
	history, live := t.split(shift)
	// Hours that move further do so to save the shift, and not to follow a fixture.
	reach := roster.Span{Start: shift.Start.Add(-forcedReach), End: shift.End.Add(forcedReach)}
	live = slices.DeleteFunc(live, func(part roster.Assignment) bool {
		return part.Watched().Start >= t.Now && !reach.Covers(part.Watched())
	})
	mended, ok := t.refit(shift, frame, choice{history: history, optional: live})
	if !ok {
		return nil, false
	}
	displaced := t.set(mended, why, t.runsLate(shift))
	t.markStruck(shift.ID, frame)
	return displaced, true
}

// runsLate reports whether what struck a shift is an overrun, a delay or time away.
func (r *Roster) runsLate(shift roster.Shift) bool {
	remaining := roster.Spans{{Start: max(shift.Start, r.Now), End: shift.End}}.Less(shift.Away)
	if len(remaining.Less(r.presences[shift.Operator].Present)) > 0 {
		return true
	}
	return slices.ContainsFunc(shift.Fixtures, func(held roster.Assignment) bool {
		return r.isLive(held) && EndsLater(r.Facts.Fixtures[held.ID], held)
	})
}

// bestOf judges sibling trials by what is left once spare capacity has taken what it can. The first wins a tie.
func bestOf(options []*trial) *trial {
	if len(options) == 1 {
		return options[0]
	}
	var best *trial
	var bestValue value
	for _, option := range options {
		settled := option.fork()
		settled.placeEach(sortedIDs(option.displaced), 0)
		if best == nil || settled.value.betterThan(bestValue) {
			best = option
			bestValue = settled.value
		}
	}
	return best
}
