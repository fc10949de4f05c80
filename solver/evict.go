package solver

import "math"

// evict frees a fixture, and remembers it for the repair.
func (w *worker) evict(id fixtureID) {
	w.recordHole(w.holder[id], w.fixtures[id].span)
	w.evicted = append(w.evicted, id)
	w.remove(id)
}

// hole is where a move has taken fixtures from a shift.
type hole struct {
	slot slotID
	span
}

func (w *worker) recordHole(s slotID, at span) {
	for i := range w.holes {
		if h := &w.holes[i]; h.slot == s {
			h.Start = min(h.Start, at.Start)
			h.End = max(h.End, at.End)
			return
		}
	}
	w.holes = append(w.holes, hole{s, at})
}

// vacate evicts what may move of all that runs in a span.
func (w *worker) vacate(s slotID, over span) {
	sh := &w.shifts[s]
	for i := len(sh.held) - 1; i >= 0; i-- {
		if f := &w.fixtures[sh.held[i]]; f.movable && f.Overlaps(over) {
			w.evict(sh.held[i])
		}
	}
}

// force puts a fixture in a shift, whoever holds it and whatever is in its way.
//
// It clears the way from the outside in: the operator's other shifts, then bandwidth and groups, then hours and breaks.
// Every shift is legal after each step. It fails where something fixed is in the way, and the caller must then undo the
// move.
func (w *worker) force(s slotID, id fixtureID) bool {
	f := &w.fixtures[id]
	if w.holder[id] != noSlot {
		w.recordHole(w.holder[id], f.span)
		w.remove(id)
	}
	cleared := w.makeRest(s, f.span)
	if cleared {
		cleared = w.makeRoom(s, f)
	}
	if cleared {
		cleared = w.makeTime(s, f)
	}
	if cleared {
		w.add(s, id)
	}
	return cleared
}

// makeRoom evicts until bandwidth and the limit on groups let the fixture in, the cheap more often than the dear.
func (w *worker) makeRoom(s slotID, f *fixture) bool {
	sh, sl := &w.shifts[s], &w.slots[s]
	for {
		at, crowded, blocked := w.blocked(s, f)
		if !blocked {
			return true
		}
		victim, least := noFixture, math.Inf(1)
		for _, id := range sh.held {
			g := &w.fixtures[id]
			if g.Start > at {
				break
			}
			if g.End <= at || !g.movable || crowded && g.group == f.group {
				continue
			}
			cost := float64(w.bid(s, id)*points(sl.lanes(g))) * w.noise(evictionNoise)
			if cost < least {
				victim, least = id, cost
			}
		}
		if victim == noFixture {
			return false
		}
		w.evict(victim)
		for i := len(sh.held) - 1; crowded && i >= 0; i-- {
			if g := &w.fixtures[sh.held[i]]; g.movable && g.group == w.fixtures[victim].group && g.Start <= at &&
				at < g.End {
				w.evict(sh.held[i])
			}
		}
	}
}

// makeTime evicts until the shift has legal hours that take in the fixture. Each step takes
// a fixture from this shift or from another of the operator's, so it comes to an end.
func (w *worker) makeTime(s slotID, f *fixture) bool {
	sh, sl := &w.shifts[s], &w.slots[s]
	over := f.span
	if sh.worked && sl.rules.Admit(&sh.hours, over) {
		return true
	}
	b := w.boundsAt(s, over.Start)
	w.vacate(s, span{Start: 0, End: max(b.FirstStart, over.End-sl.rules.MaxShift)})
	w.vacate(s, span{Start: min(b.LastEnd, over.Start+sl.rules.MaxShift), End: never})
	pauses := 0
	for {
		fits := w.stretch(s, over)
		if fits {
			return true
		}
		evicted := len(w.evicted)
		switch {
		case sl.across && w.fitsAlone(s, over):
			fits = w.makeWayAcross(s, f)
		case pauses < mostPauses && len(sh.held) > 0:
			w.vacate(s, w.cheapestPause(s, over))
			pauses++
		}
		if fits {
			return true
		}
		if len(w.evicted) == evicted {
			w.evictFarthest(s, over)
		}
		if len(w.evicted) == evicted {
			return false
		}
	}
}

// cheapestPause looks for the place beside a fixture where a break would cost little. It knows the rules on breaks only
// roughly. The arranger has the last word, so a miss costs quality, not legality.
func (w *worker) cheapestPause(s slotID, keep span) (best span) {
	sh, rules := &w.shifts[s], &w.slots[s].rules
	length := max(rules.BreakOwed(rules.MaxShift), rules.BreakPart)
	if w.percent(splitBreakChance) {
		length = max(rules.BreakPart, length/2)
	}
	extent := sh.profile.extent()
	first, last := min(extent.Start, keep.Start), max(extent.End, keep.End)
	allowed := span{
		Start: max(w.slots[s].bounds.FirstStart, last-rules.MaxShift) + rules.BreakEarliest,
		End:   first + rules.BreakLatest + rules.Preparation,
	}
	if rules.MaxStretch > 0 {
		allowed.Start = max(allowed.Start, min(last-rules.MaxStretch-length, first+rules.MaxStretch/2))
	}
	length += rules.Preparation
	least := math.Inf(1)
	try := func(start int32) {
		pause := span{Start: start, End: start + length}
		if !allowed.Covers(pause) || pause.Overlaps(keep) {
			return
		}
		var lost points
		for _, id := range sh.held {
			if w.fixtures[id].Overlaps(pause) {
				lost += w.bid(s, id)
			}
		}
		cost := float64(lost) * w.noise(evictionNoise)
		if lost > 0 && cost < least {
			best, least = pause, cost
		}
	}
	try(keep.End)
	try(keep.Start - length)
	for i := 1; i+1 < len(sh.profile); i++ {
		if st := &sh.profile[i]; st.load > sh.profile[i+1].load {
			try(st.end)
		} else {
			try(st.end - length)
		}
	}
	return best
}

func (w *worker) evictFarthest(s slotID, from span) bool {
	victim, farthest := noFixture, int32(math.MinInt32)
	for _, id := range w.shifts[s].held {
		if f := &w.fixtures[id]; f.movable {
			if away := max(from.Start-f.Start, f.End-from.End); away > farthest {
				victim, farthest = id, away
			}
		}
	}
	if victim != noFixture {
		w.evict(victim)
	}
	return victim != noFixture
}

// makeRest pushes the operator's other shifts away from a span, and now and then from a whole shift around it. It only
// guesses how far they must go. All hours then come from shiftfit, so a miss costs quality, not legality.
func (w *worker) makeRest(s slotID, over span) bool {
	sl := &w.slots[s]
	if len(sl.siblings) == 0 {
		return true
	}
	if short := sl.rules.MinShift - over.Length(); short > 0 && !w.shifts[s].worked {
		over.Start = max(sl.bounds.FirstStart,
			min(over.Start-short*int32(w.below(2)), sl.bounds.LastEnd-sl.rules.MinShift))
		over.End = over.Start + sl.rules.MinShift
	}
	for _, other := range sl.siblings {
		sh := &w.shifts[other]
		if !sh.worked || !w.violatesRest(s, over, other, sh.hours.Span) {
			continue
		}
		if !w.inScope[other] {
			return false
		}
		barred := span{Start: over.Start - sl.rest, End: over.End + w.slots[other].rest}
		w.vacate(other, barred)
		for sh.worked {
			retreated := w.retreat(other, barred)
			if retreated {
				break
			}
			evicted := w.evictFarthest(other, sh.hours.Span)
			if !evicted {
				return false
			}
		}
	}
	return true
}

// retreat gives a shift hours that keep out of a span.
func (w *worker) retreat(s slotID, barred span) bool {
	sh := w.touch(s)
	b := w.around(s, span{})
	if w.slots[s].startFrozen || w.busy[0].Start < barred.Start {
		b.LastEnd = min(b.LastEnd, barred.Start)
	} else {
		b.FirstStart = max(b.FirstStart, barred.End)
	}
	return w.arranger.Any(&w.slots[s].rules, w.busy, &b, &sh.hours)
}
