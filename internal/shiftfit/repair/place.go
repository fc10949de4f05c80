package repair

import (
	"cmp"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

const (
	// chainLength is how many fixtures in a row may each take the place of the next.
	chainLength = 2
	// maxPlacingRounds bounds the passes over what is left. One fixture's move can make room for another.
	maxPlacingRounds = 3
)

// placeDisplaced finds watchers for the fixtures that may be added even in frozen time: the displaced and the
// mandatory. A running fixture first tries to stay with its watcher. One is joined late only if nobody takes it whole.
func (t *trial) placeDisplaced() {
	for _, f := range t.dearestFirst(t.displacedIDs()) {
		if f.Start < t.Now {
			t.giveBack(f)
		}
	}
	for range maxPlacingRounds {
		before := t.value
		t.placeEach(append(t.displacedIDs(), t.unwatchedMandatory()...), chainLength)
		if !t.value.betterThan(before) {
			break
		}
	}
	for _, f := range t.dearestFirst(t.displacedIDs()) {
		if d, _ := t.displacement(f.ID); d.mayJoinLate && !t.isFinished(f) {
			t.giveBack(f)
		}
	}
}

// unwatchedMandatory leaves out a fixture that began with no watcher: only a pin gives that to somebody.
func (t *trial) unwatchedMandatory() []string {
	var ids []string
	for _, f := range t.mandatory {
		if (f.Start >= t.EarliestNotifiable || t.wasLeftUnfinished(f)) && !t.isFinished(f) {
			ids = append(ids, f.ID)
		}
	}
	return ids
}

// dearestFirst looks the fixtures up, and leaves out those that the window has not reached.
func (r *Roster) dearestFirst(ids []string) []roster.Fixture {
	fixtures := make([]roster.Fixture, 0, len(ids))
	for _, id := range ids {
		if f, known := r.Facts.Fixtures[id]; known && f.Start < r.Window.End {
			fixtures = append(fixtures, f)
		}
	}
	ordinary := func(f roster.Fixture) int {
		if f.Mandatory {
			return 0
		}
		return 1
	}
	slices.SortFunc(fixtures, func(a, b roster.Fixture) int {
		return cmp.Or(cmp.Compare(ordinary(a), ordinary(b)), cmp.Compare(b.Priority, a.Priority),
			cmp.Compare(a.ID, b.ID))
	})
	return slices.Compact(fixtures)
}

func (t *trial) placeEach(ids []string, chain int) {
	for _, f := range t.dearestFirst(ids) {
		if !t.isFinished(f) {
			t.place(f, chain)
		}
	}
}

// place gives what is left of a fixture to spare capacity. Where there is none, it tries each shift in which the
// fixture may take the place of others, places those in turn, and keeps the best outcome if that is a gain.
func (t *trial) place(f roster.Fixture, chain int) {
	part, left := t.restOf(f, t.handoverMinute())
	if !left {
		return
	}
	takers := t.takersOf(f, part)
	if f.Start > t.Now && f.Start < t.handoverMinute() {
		// In an outage it has yet to begin, so it is whole, and nobody new can hear of it before it does.
		part = f.Assignment()
		takers = nil
	}
	if shift, found := t.bestSpare(takers, part); found {
		t.add(shift, part)
		return
	}
	if chain == 0 {
		return
	}
	d, _ := t.displacement(f.ID)
	owner, exists := t.shift(d.shift)
	if exists && f.Start >= t.Now && t.mayChangeFor(owner, f) && !owner.Covers(f.Span) {
		takers = append(takers, owner) // its hours may stretch for a fixture of its own
	}
	best := t
	for _, shift := range takers {
		if t.fitsLeft <= 0 {
			break
		}
		option := t.fork()
		fits := option.pushIn(shift, part, false, chain)
		if fits && option.value.compareCover(t.value) > 0 {
			best = better(best, option)
		}
	}
	if best != t {
		t.adopt(best)
	}
}

func better(first, second *trial) *trial {
	if second.value.betterThan(first.value) {
		return second
	}
	return first
}

// giveBack tries to return a fixture to the shift that lost it, where it or its neighbours may be joined late.
func (t *trial) giveBack(f roster.Fixture) {
	d, _ := t.displacement(f.ID)
	owner, exists := t.shift(d.shift)
	if !exists || t.isFinished(f) || !t.mayChangeFor(owner, f) || d.part.Watched().Length() <= 0 {
		return
	}
	option := t.fork()
	fits := option.pushIn(owner, d.part, d.mayJoinLate, chainLength)
	if fits && option.value.compareCover(t.value) > 0 {
		t.adopt(option)
	}
}

// takersOf lists the shifts whose hours hold a part, and that the repair may give it to.
func (t *trial) takersOf(f roster.Fixture, part roster.Assignment) []roster.Shift {
	ids := t.withCreated(t.current)
	if t.Open.Has(f.Start) {
		ids = slices.Concat(t.reachingPast, t.changedIDs()) // the others are the search's
	}
	var takers []roster.Shift
	for _, id := range ids {
		if shift, exists := t.shift(id); exists && t.takes(shift, f, part) {
			takers = append(takers, shift)
		}
	}
	return takers
}

func (t *trial) takes(shift roster.Shift, f roster.Fixture, part roster.Assignment) bool {
	if !shift.Covers(part.Watched()) || roster.Spans(shift.Away).Overlaps(part.Watched()) {
		return false
	}
	return t.mayChangeFor(shift, f) && (f.Mandatory || t.worth(shift.Operator, f) > 0)
}

// mayChangeFor leaves open time to the search, except for the shifts that the search leaves alone.
func (t *trial) mayChangeFor(shift roster.Shift, f roster.Fixture) bool {
	switch {
	case t.broken[shift.ID] || !t.mayWatch(shift.Operator, f):
		return false
	case t.isLocked(shift.ID):
		_, own := t.publishedPart(shift, f.ID)
		return own
	}
	return !t.Open.Has(f.Start) || ReachesPast(shift, t.Open.End)
}

// bestSpare is the shift that takes a part with no other change and in which it is worth most.
// Of equals, it is one whose operator gets a message anyway.
func (t *trial) bestSpare(takers []roster.Shift, part roster.Assignment) (roster.Shift, bool) {
	var best roster.Shift
	var bestValue value
	for _, shift := range takers {
		if !t.hasSpare(shift, part) {
			continue
		}
		v := t.valueOfPart(shift, part)
		if shift.Equal(t.published[shift.ID]) {
			v.shiftsChanged = 1
		}
		if best.ID == "" || v.betterThan(bestValue) {
			best = shift
			bestValue = v
		}
	}
	return best, best.ID != ""
}

func (t *trial) hasSpare(shift roster.Shift, part roster.Assignment) bool {
	shift, part = joinedUp(shift, part)
	if t.hasLivePart(shift, part.ID) {
		return false
	}
	rules, _ := t.rulesOf(shift)
	return shiftfit.HasTime(shift.Span, shift.Breaks, rules, part.Watched()) &&
		t.carries(shift.Operator, rules, shift.Fixtures, part)
}

// carries reports whether an operator who watches these parts has the attention for one more.
func (t *trial) carries(operator string, rules roster.Rules, parts []roster.Assignment, more roster.Assignment) bool {
	var held []shiftfit.Item
	for _, part := range parts {
		if part.Watched().Overlaps(more.Watched()) && t.isLive(part) {
			held = append(held, t.itemOf(operator, part))
		}
	}
	return shiftfit.Carries(held, t.itemOf(operator, more), rules.MaxParallelGroups)
}

// add puts a part into a shift's spare capacity.
func (t *trial) add(shift roster.Shift, part roster.Assignment) {
	shift, part = joinedUp(shift, part)
	shift.Fixtures = append(slices.Clip(shift.Fixtures), part)
	t.set(shift, t.causeOfPlacing(part.ID), false)
}

func (t *trial) causeOfPlacing(fixture string) Cause {
	if d, displaced := t.displacement(fixture); displaced {
		return d.cause
	}
	return Cause{roster.ReasonForced, []roster.Key{{Kind: roster.KindFixture, ID: fixture}}}
}
