package solver

// largestUrge keeps sums of urges inside an int64.
const largestUrge = 1 << 50

// urgencyIsDue gives what is unmet more of the moves the more is required: up to seven in eight while lenient, and else one.
func (w *worker) urgencyIsDue(move int) bool {
	return len(w.wanting) > 0 && w.lenient == (move%8 != 0) && w.below(len(w.required)+len(w.fixtures)/16) < len(w.required)
}

// forceWanted forces an unmet pin or mandatory fixture into a shift, and makes it more urgent for next time.
func (w *worker) forceWanted() bool {
	i := w.below(len(w.wanting))
	id := w.wanting[i]
	if !w.unmet(id) {
		w.wanting[i] = w.wanting[len(w.wanting)-1]
		w.wanting = w.wanting[:len(w.wanting)-1]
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
			w.urge[id] = min(w.urge[id]+w.rates.urge/16, largestUrge)
		}
		return w.force(s, id)
	}
	return false
}

// meetRequired honours what pins and mandatory fixtures it can at once.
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
