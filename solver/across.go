package solver

import "math"

// The search knows no rule across shifts by name but rest. Where one is in a move's way, it asks
// shiftfit which of the operator's other shifts are to blame, and takes hours from one of those.

// fitsAlone reports whether the shift could take in a span, if rest were the only rule across shifts.
func (w *worker) fitsAlone(s slotID, over span) bool {
	b := w.around(s, over)
	b.Room = nil
	return w.arranger.Any(&w.slots[s].rules, w.busy, &b, &w.spare)
}

// fitsWithout reports whether the shift could take in a span, if the operator did not work another.
func (w *worker) fitsWithout(s slotID, over span, other slotID) bool {
	w.shifts[other].worked = false
	b := w.around(s, over)
	w.shifts[other].worked = true
	return w.arranger.Any(&w.slots[s].rules, w.busy, &b, &w.spare)
}

// makeWayAcross shortens one of the operator's other shifts until the fixture fits, or nothing of that is left.
// It may also do nothing, and leave it to this shift to give way.
func (w *worker) makeWayAcross(s slotID, f *fixture) {
	opening := len(w.shifts[s].held) == 0
	chance := shortenChance
	if opening {
		chance = swapDayChance
	}
	if insist := opening && f.required(); !insist && !w.percent(chance) {
		return
	}
	victim := w.toBlame(s, f.span, opening)
	if victim == noSlot {
		return
	}
	kept := span{Start: w.shifts[victim].hours.Start, End: w.shifts[victim].hours.Start}
	if w.percent(50) {
		kept = span{Start: w.shifts[victim].hours.End, End: w.shifts[victim].hours.End}
	}
	for fits := false; !fits && w.shifts[victim].worked; {
		evicted := w.evictFarthest(victim, kept)
		if !evicted {
			break
		}
		w.shorten(victim)
		fits = w.stretch(s, f.span)
	}
	if opening {
		w.recordHole(s, w.slots[s].available)
	}
}

// toBlame draws a shift without which the span would fit, the poor more often than the rich. If no single
// one is to blame, it gives none, unless any will do: several may have to go before a shift can open.
func (w *worker) toBlame(s slotID, over span, anyWillDo bool) slotID {
	victim, least := noSlot, math.Inf(1)
	blamed := false
	for _, other := range w.slots[s].siblings {
		sh := &w.shifts[other]
		if !w.inScope[other] || !w.canGiveUpAny(sh) {
			continue
		}
		var worth points
		for _, id := range sh.held {
			worth += max(0, w.bid(other, id))
		}
		cost := float64(worth+w.rates.typical) * w.noise(blameNoise) / float64(sh.hours.Length()+lengthBias)
		if blamed && cost >= least {
			continue
		}
		guilty := w.fitsWithout(s, over, other)
		if guilty || anyWillDo && !blamed && cost < least {
			victim, least = other, cost
			blamed = guilty
		}
	}
	return victim
}

func (w *worker) canGiveUpAny(sh *shift) bool {
	for _, id := range sh.held {
		if w.fixtures[id].movable {
			return true
		}
	}
	return false
}

// shorten gives a shift the shortest hours around its fixtures, whatever was published.
func (w *worker) shorten(s slotID) {
	sh := &w.shifts[s]
	if !sh.worked {
		return
	}
	want := span{Start: sh.hours.Start, End: sh.hours.Start}
	if len(sh.held) > 0 {
		want = sh.profile.extent()
	}
	b := w.around(s, span{})
	w.arranger.Near(&w.slots[s].rules, w.busy, &b, want, &sh.hours)
}
