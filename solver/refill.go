package solver

import (
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// option is a candidate that seems to have room in a shift.
type option struct {
	candidate int32
	fixture   fixtureID // the best that is free
	appeal    float64
}

// refill fills a shift in and around a hole with free fixtures, a stack at a time, by noisy efficiency.
func (w *worker) refill(s slotID, near span, noise float64) {
	options := w.optionsNear(s, near, noise)
	candidates := w.slots[s].candidates
	for len(options) > 0 {
		best := 0
		for i := range options {
			if options[i].appeal > options[best].appeal {
				best = i
			}
		}
		chosen := options[best].fixture
		options[best] = options[len(options)-1]
		options = options[:len(options)-1]
		if !w.hasRoom(s, &w.fixtures[chosen]) {
			continue
		}
		taken := w.takeIfWorthIt(s, chosen)
		if !taken {
			continue
		}
		w.stack(s, chosen)
		if len(options) > 1 {
			w.sift(s, &w.sieve)
			kept := 0
			for _, o := range options {
				options[kept] = o
				kept += one(w.sieve.clash(&candidates[o.candidate]) == 0)
			}
			options = options[:kept]
		}
	}
}

// one lets a loop count with no branch to mispredict.
func one(yes bool) int {
	if yes {
		return 1
	}
	return 0
}

func (w *worker) optionsNear(s slotID, near span, noise float64) []option {
	sl := &w.slots[s]
	room := w.roomAround(s, near)
	earliest := max(room.Start, near.Start-sl.longest)
	latest := min(room.End-sl.shortest, near.End+refillReach)
	first, end := sl.byStart.starting(earliest, latest)
	if first == end {
		return nil
	}
	w.sift(s, &w.sieve)
	w.options = slices.Grow(w.options[:0], int(end-first))
	options, found := w.options[:end-first], 0
	for i := first; i < end; i++ {
		c := &sl.candidates[i]
		options[found].candidate = i
		found += one(w.sieve.clash(c) == 0) & one(w.free[c.round]&c.wanted != 0)
	}
	kept := 0
	for _, o := range options[:found] {
		c := &sl.candidates[o.candidate]
		r, free := &w.rounds[c.round], w.free[c.round]&c.wanted
		o.fixture = r.best(free)
		stacked := float64(c.lanes) + float64(stackBonus*float64(min(int(c.lanes), free.count())))
		o.appeal = float64(w.appeal(s, o.fixture)) * stacked * w.noise(noise) / float64(r.Length()+lengthBias)
		options[kept] = o
		kept += one(r.End <= room.End) & one(o.appeal > 0)
	}
	return options[:kept]
}

// roomAround is the time around a hole that a new fixture could reach.
func (w *worker) roomAround(s slotID, near span) span {
	sh, sl := &w.shifts[s], &w.slots[s]
	room := span{Start: sl.bounds.FirstStart, End: sl.bounds.LastEnd}
	if len(sh.held) == 0 {
		return room
	}
	extent := sh.profile.extent()
	room = span{
		Start: max(room.Start, extent.End-sl.rules.MaxShift), End: min(room.End, extent.Start+sl.rules.MaxShift),
	}
	for i := 1; i < len(sh.profile); i++ {
		if st := &sh.profile[i]; st.load > roster.FullBandwidth-sl.narrowest {
			if start := sh.profile[i-1].end; start <= near.Start {
				room.Start = max(room.Start, st.end)
			} else if st.end >= near.End {
				room.End = min(room.End, start)
				break
			}
		}
	}
	return room
}

// appeal is a fixture's bid, with a guess at what it adds to the measures that are not sums over fixtures.
func (w *worker) appeal(s slotID, id fixtureID) points {
	appeal := w.bid(s, id)
	if !w.rates.secondary {
		return appeal
	}
	f := &w.fixtures[id]
	if f.follows != noFixture && w.holder[f.follows] == s || f.leadsTo != noFixture && w.holder[f.leadsTo] == s {
		appeal += w.rates.consecutive
	}
	if w.rates.workload > 0 {
		appeal += points(w.rates.workload * float64(f.Length()) / float64(8*(w.total.worked+int64(f.Length()))))
	}
	return appeal
}

// takeIfWorthIt inserts a fixture, unless it is worth less than the change of hours that it needs.
func (w *worker) takeIfWorthIt(s slotID, id fixtureID) bool {
	f, sl := &w.fixtures[id], &w.slots[s]
	var cost points
	if sl.published != nil && w.hoursAsPublished(s) &&
		(f.Start < sl.published.Start || min(f.End, w.until) > sl.published.End) {
		cost = w.rates.hours / points(sl.lanes(f))
	}
	if sh := &w.shifts[s]; w.rates.fairness > 0 && sh.worked {
		longer := max(0, sh.hours.Start-f.Start) + max(0, f.End-sh.hours.End)
		cost += min(w.costOfMoreWork(s, f.Start, longer)/points(sl.lanes(f)), w.costOfMoreWork(s, f.Start, f.Length()))
	}
	if w.appeal(s, id) <= cost {
		return false
	}
	fits := w.stretch(s, f.span)
	if fits {
		w.add(s, id)
	}
	return fits
}

// stack adds the free fixtures of a round beside one that the shift has, for as long as they fit.
func (w *worker) stack(s slotID, seed fixtureID) {
	round := w.fixtures[seed].round
	for free := w.free[round]; free != 0; free &= free - 1 {
		if id := w.rounds[round].best(free); w.wants(s, &w.fixtures[id]) && w.appeal(s, id) > 0 {
			if !w.hasRoom(s, &w.fixtures[id]) {
				return
			}
			w.add(s, id)
		}
	}
}

// offer gives a free fixture to a shift that has room for it.
func (w *worker) offer(id fixtureID) {
	f := &w.fixtures[id]
	slots := w.rounds[f.round].slots
	at := w.below(len(slots))
	for range min(len(slots), mostOffered) {
		at++
		if at == len(slots) {
			at = 0
		}
		s := slots[at]
		if w.shifts[s].closed&f.ticks != 0 || !w.inScope[s] || !w.hasRoom(s, f) || !w.wants(s, f) {
			continue
		}
		if w.slots[s].published != nil && w.notWorthAMessage(s, id) {
			continue
		}
		if w.rates.fairness > 0 && w.notWorthAShift(s, id) {
			continue
		}
		taken := w.takeIfWorthIt(s, id)
		if taken {
			return
		}
	}
}

// notWorthAShift reports whether a fixture would be alone in a new shift, and is too poor for that shift's hours.
func (w *worker) notWorthAShift(s slotID, id fixtureID) bool {
	f := &w.fixtures[id]
	length := max(f.Length(), w.slots[s].rules.MinShift)
	return !w.shifts[s].worked && w.bid(s, id) <= w.costOfMoreWork(s, f.Start, length)
}

// notWorthAMessage reports whether a fixture would be the only change to a published shift, and is too poor for that.
func (w *worker) notWorthAMessage(s slotID, id fixtureID) bool {
	unchanged := !w.inMove[s] && w.shifts[s].tally.extra >= 0
	return unchanged && w.fixtures[id].Start < w.until && w.bid(s, id) <= w.slots[s].published.message/2
}
