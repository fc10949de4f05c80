package solver

// largestBonus keeps sums of bonuses inside an int64.
const largestBonus = 1 << 50

// requiredIsDue decides whether this move goes to an unmet pin or mandatory fixture. Seven moves in eight may while the
// worker is lenient, and otherwise one. Of those, it takes a share that grows with the share of all fixtures that are
// required.
func (w *worker) requiredIsDue(move int) bool {
	if len(w.unmetRequired) == 0 || w.lenient != (move%8 != 0) {
		return false
	}
	return w.below(len(w.required)+len(w.fixtures)/16) < len(w.required)
}

// forceRequired draws an unmet pin or mandatory fixture, and forces it into a shift. It reports whether there is a move
// to conclude.
//
// While the worker is lenient, each try raises the fixture's bonus. One that is hard to place thus comes to outbid the
// mandatory fixtures in its way, which then look for other shifts in their turn. The bonus only steers the search:
// plans are compared without it.
func (w *worker) forceRequired() bool {
	i := w.below(len(w.unmetRequired))
	id := w.unmetRequired[i]
	if !w.unmet(id) {
		w.unmetRequired[i] = w.unmetRequired[len(w.unmetRequired)-1]
		w.unmetRequired = w.unmetRequired[:len(w.unmetRequired)-1]
		return false
	}
	f := &w.fixtures[id]
	slots := w.rounds[f.round].slots
	pinned := f.pin >= 0 && (!f.mandatory || w.holder[id] != noSlot || w.percent(50))
	at := w.below(len(slots))
	for i := range slots {
		s := slots[(at+i)%len(slots)]
		if !w.mayTake(s, id) || pinned && w.slots[s].operator != f.pin {
			continue
		}
		if w.lenient && w.holder[id] == noSlot {
			w.requiredBonus[id] = min(w.requiredBonus[id]+w.rates.requiredBonus/16, largestBonus)
		}
		return w.force(s, id)
	}
	return false
}

// meetRequired honours what pins and mandatory fixtures it can in one pass. Pins go first, since they outrank. A
// mandatory fixture is offered to spare room before it is forced anywhere. Each try is a move of its own, which is
// undone if it loses.
func (w *worker) meetRequired() {
	for _, id := range w.required {
		f := &w.fixtures[id]
		for _, s := range w.rounds[f.round].slots {
			if w.unmet(id) && w.slots[s].operator == f.pin && w.mayTake(s, id) {
				w.conclude(w.force(s, id))
			}
		}
	}
	for _, id := range w.required {
		f := &w.fixtures[id]
		if w.holder[id] == noSlot && f.mandatory {
			w.offer(id)
			w.keepIfBetter()
		}
		for _, s := range w.rounds[f.round].slots {
			if w.holder[id] == noSlot && f.mandatory && w.mayTake(s, id) {
				w.conclude(w.force(s, id))
			}
		}
	}
}
