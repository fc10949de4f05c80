package solver

// destroyMove is a small way to destroy part of a plan. It reports false where it cannot.
type destroyMove struct {
	name    string
	destroy func(*worker, *target) bool
	// weight is how often it is used before the search has learnt better.
	weight float64
}

var destroyMoves = []destroyMove{
	{"force", (*worker).forceOne, 1},
	{"clear and force", (*worker).clearAndForce, 0.6},
	{"clear", (*worker).clearAround, 0.1},
	{"drop", (*worker).drop, 0.02},
}

// pick draws a fixture for a target, the efficient more often than the rest.
func (w *worker) pick(t *target) fixtureID {
	s := t.slot
	best := noFixture
	most := 0.0
	if t.first == t.end {
		return noFixture
	}
	for range tournament * (1 + polishTournaments*one(w.preferUnassigned)) {
		c := &w.slots[s].candidates[t.first+int32(w.below(int(t.end-t.first)))]
		r := &w.rounds[c.round]
		id := r.first + fixtureID(w.below(int(r.end-r.first)))
		if free := w.free[c.round] & c.wanted; free != 0 && (w.holder[id] == noSlot || w.preferUnassigned) {
			id = r.best(free)
		}
		if c.wanted&w.fixtures[id].member == 0 || w.holder[id] == s || !w.within(id) {
			continue
		}
		appeal := float64(w.bid(s, id)*points(c.lanes)) / float64(r.Length()+lengthBias)
		if w.preferUnassigned && w.holder[id] != noSlot {
			appeal *= stealShare
		}
		if best == noFixture || appeal > most {
			best, most = id, appeal
		}
	}
	return best
}

// within reports whether the fixture is this worker's to move.
func (w *worker) within(id fixtureID) bool {
	if holder := w.holder[id]; holder != noSlot {
		return w.inScope[holder]
	}
	return w.free[w.fixtures[id].round]&w.fixtures[id].member != 0
}

func (w *worker) mayTake(s slotID, id fixtureID) bool {
	return w.holder[id] != s && w.inScope[s] && w.within(id) && w.wants(s, &w.fixtures[id])
}

// forceOne evicts no more than is in one fixture's way.
func (w *worker) forceOne(t *target) bool {
	id := w.pick(t)
	if id == noFixture {
		return false
	}
	return w.force(t.slot, id)
}

// clearAndForce empties the time around a fixture, and puts a stack of its round there.
func (w *worker) clearAndForce(t *target) bool {
	id := w.pick(t)
	if id == noFixture {
		return false
	}
	f := &w.fixtures[id]
	margin := int32(w.below(clearMargin))
	w.vacate(t.slot, span{Start: f.Start - margin, End: f.End + margin})
	forced := w.force(t.slot, id)
	if forced {
		w.stack(t.slot, id)
	}
	return forced
}

// someHeld draws one of the target's fixtures.
func (w *worker) someHeld(t *target) (fixtureID, bool) {
	held := w.shifts[t.slot].held
	if len(held) == 0 {
		return noFixture, false
	}
	id := held[w.below(len(held))]
	return id, w.fixtures[id].movable && w.fixtures[id].Overlaps(t.span)
}

// clearAround empties the time of one fixture, or now and then the whole shift, and leaves the choice to the repair.
func (w *worker) clearAround(t *target) bool {
	over := t.span
	if id, found := w.someHeld(t); found && !w.percent(wholeShiftChance) {
		over = w.fixtures[id].span
	}
	w.recordHole(t.slot, over)
	w.vacate(t.slot, over)
	return true
}

// drop takes out a fixture, all on one side of it, or all but it, and puts nothing back.
// That gains where fewer groups or a higher workload are worth more than the fixtures.
func (w *worker) drop(t *target) bool {
	id, found := w.someHeld(t)
	if !found {
		return false
	}
	switch f := &w.fixtures[id]; w.below(4) {
	case 0:
		w.vacate(t.slot, span{Start: f.Start, End: never})
	case 1:
		w.vacate(t.slot, span{End: f.End})
	case 2:
		w.vacate(t.slot, span{End: f.Start})
		w.vacate(t.slot, span{Start: f.End, End: never})
	default:
		w.evict(id)
	}
	w.holes = w.holes[:0]
	w.evicted = w.evicted[:0]
	return len(w.touched) > 0
}
