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
// It may also do nothing, and leave it to this shift to give way. It reports whether the fixture now fits.
func (w *worker) makeWayAcross(s slotID, f *fixture) (fits bool) {
	if w.below(len(w.slots)) < borrowSlots || f.required() && w.percent(50) {
		fits = w.borrowWork(s, f.span)
		if fits {
			return true
		}
	}
	opening := len(w.shifts[s].held) == 0
	chance := shortenChance
	if opening {
		chance = swapDayChance
	}
	if insist := opening && f.required(); !insist && !w.percent(chance) {
		return false
	}
	victim := w.toBlame(s, f.span, opening)
	if victim == noSlot {
		return false
	}
	kept := span{Start: w.shifts[victim].hours.Start, End: w.shifts[victim].hours.Start}
	if w.percent(50) {
		kept = span{Start: w.shifts[victim].hours.End, End: w.shifts[victim].hours.End}
	}
	for !fits && w.shifts[victim].worked {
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
	return fits
}

// borrowWork gives the operator's other shifts the least work that holds their fixtures, in a period that limits
// this one, and reports whether the span then fits. They lengthen their breaks for that, where they are idle anyway.
// Tidying gives them back what this shift does not use.
func (w *worker) borrowWork(s slotID, over span) bool {
	w.boundsAt(s, over.Start)
	var period span
	seen := 0
	for limited := range w.room.Periods(over.Start) {
		seen++
		if w.below(seen) == 0 {
			period = limited
		}
	}
	for _, other := range w.slots[s].siblings {
		if sh := &w.shifts[other]; sh.worked && w.inScope[other] && sh.hours.Overlaps(period) {
			w.touch(other)
			b := w.around(other, span{})
			w.arranger.LeastWork(&w.slots[other].rules, w.busy, &b, period, &sh.hours)
		}
	}
	return w.stretch(s, over)
}

// shortenBreaks ends a search. A break that was lengthened to keep a limit is unpaid
// time, so it goes back to its usual length if the other shifts have since left room.
func (s *search) shortenBreaks() {
	var lengthened []slotID
	for _, id := range s.movable {
		sl, sh := &s.slots[id], &s.best.shifts[id]
		unpaid := sh.hours.Length() - sh.hours.Work()
		if sl.across && sl.published == nil && sh.worked && unpaid > sl.rules.BreakOwed(sh.hours.Length()) {
			lengthened = append(lengthened, id)
		}
	}
	if len(lengthened) == 0 {
		return
	}
	e := newEditor(s.best, 0, 0)
	for _, id := range lengthened {
		e.touch(id)
		change, _ := e.weigh()
		if (lexScore{}).beats(change) {
			e.undo()
		} else {
			e.commit()
		}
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
