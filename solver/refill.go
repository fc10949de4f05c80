package solver

import (
	"math"

	"github.com/rosterd/rosterd/roster"
)

// option is a round whose best free fixture has room in a shift.
type option struct {
	first  fixtureID
	appeal float64
}

// refill fills a shift in and around a hole with free fixtures, a stack at a time, by noisy efficiency.
func (w *worker) refill(s slotID, near span, noise float64) {
	sl := &w.slots[s]
	room := w.roomAround(s, near)
	first, end := w.timeline.starting(max(room.Start, near.Start-w.timeline.longest), min(room.End-w.timeline.shortest, near.End+refillReach))
	first, end = max(first, sl.eligible.first), min(end, sl.eligible.end())
	options := w.options[:0]
	for id := sl.eligible.next(w.free, first, end); id < end; id = sl.eligible.next(w.free, id, end) {
		f := &w.fixtures[id]
		roundEnd := w.rounds[f.round].end
		if room.Covers(f.span) && w.hasRoom(s, f) {
			stack := min(int(sl.lanes(f)), int(roundEnd-id))
			appeal := float64(w.appeal(s, id)*points(sl.lanes(f))) * (1 + float64(stackBonus*float64(stack)/float64(sl.lanes(f))))
			options = append(options, option{id, appeal * w.noise(noise) / float64(f.Length()+lengthBias)})
		}
		id = roundEnd
	}
	w.options = options
	for len(options) > 0 {
		best := 0
		for i := range options {
			if options[i].appeal > options[best].appeal {
				best = i
			}
		}
		chosen := options[best].first
		options[best] = options[len(options)-1]
		options = options[:len(options)-1]
		if w.takeIfWorthIt(s, chosen) {
			w.stack(s, chosen)
			kept := options[:0]
			for _, o := range options {
				if f := &w.fixtures[o.first]; !f.Overlaps(w.fixtures[chosen].span) || w.hasRoom(s, f) {
					kept = append(kept, o)
				}
			}
			options = kept
		}
	}
}

// roomAround is the time around a hole that a new fixture could reach.
func (w *worker) roomAround(s slotID, near span) span {
	sh, sl := &w.shifts[s], &w.slots[s]
	room := span{Start: sl.bounds.FirstStart, End: sl.bounds.LastEnd}
	if len(sh.held) == 0 {
		return room
	}
	extent := sh.profile.extent()
	room = span{Start: max(room.Start, extent.End-sl.rules.MaxShift), End: min(room.End, extent.Start+sl.rules.MaxShift)}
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

// takeIfWorthIt inserts a fixture, unless it is worth less than the change of published hours that it needs.
func (w *worker) takeIfWorthIt(s slotID, id fixtureID) bool {
	f, sl := &w.fixtures[id], &w.slots[s]
	var cost points
	if sl.published != nil && w.hoursAsPublished(s) && (f.Start < sl.published.Start || min(f.End, w.until) > sl.published.End) {
		cost = w.rates.hours / points(sl.lanes(f))
	}
	if w.appeal(s, id) <= cost || !w.stretch(s, f.span) {
		return false
	}
	w.add(s, id)
	return true
}

// stack adds the free fixtures of a round beside one that the shift has, for as long as they fit.
func (w *worker) stack(s slotID, seed fixtureID) {
	sl, r := &w.slots[s], &w.rounds[w.fixtures[seed].round]
	for id := r.first; id < r.end; id++ {
		if w.free.has(id) && sl.eligible.has(id) && w.appeal(s, id) > 0 {
			if !w.hasRoom(s, &w.fixtures[id]) {
				return
			}
			w.add(s, id)
		}
	}
}

// offer gives a free fixture to a shift that has room for it, or that holds a poorer one in its place.
func (w *worker) offer(id fixtureID) {
	f := &w.fixtures[id]
	slots := w.rounds[f.round].slots
	at := w.below(len(slots))
	for range min(len(slots), math.MaxInt8) {
		if at++; at == len(slots) {
			at = 0
		}
		s := slots[at]
		if !w.inScope[s] || !w.hasRoom(s, f) || !w.slots[s].eligible.has(id) {
			continue
		}
		if published := w.slots[s].published; published != nil && !w.inMove[s] && w.shifts[s].tally.extra >= 0 && f.Start < w.until && w.bid(s, id) <= published.message/2 {
			continue
		}
		if w.takeIfWorthIt(s, id) {
			return
		}
	}
}
