package shiftfit

import (
	"math/bits"
	"math/rand/v2"
	"slices"
)

// maxStates bounds how many ways to choose a sweep holds at once. Past it, those that have lost the most are forgotten.
// Twelve entries that run at once, the most that a legal shift has, can be chosen in 4,096 ways.
const maxStates = 1 << 15

// sweep settles one clash by dynamic programming. It decides the entries in order of start. Ways to choose that leave
// the same load to the entries still to come are one state, of which only the way with the least loss is kept.
type sweep struct {
	states, next states
	// live are the entries that have been decided, and still matter to one that has not.
	live    []liveEntry
	started []int // the numbers of the live entries
	index   []int32
}

type liveEntry struct {
	entry int
	// until is the place in the clash of the first entry to which it does not matter.
	until int
	// key is the same for live entries that are alike to all those still to come.
	key uint64
}

type state struct {
	// key is the sum of the keys of the live entries that are kept. Should two
	// states that differ share one, a better answer may be missed, but no rule broken.
	key  uint64
	loss value
	// kept is where its set of entries starts in states.words.
	kept int
}

type states struct {
	list  []state
	words []uint64
}

// improve looks for a way to settle the clash that loses less than the one in kept. It returns the least loss.
func (s *sweep) improve(p *packer, allowed set, clash []int, kept set, loss value) value {
	s.states.list = append(s.states.list[:0], state{})
	s.states.words = append(s.states.words[:0], kept...)
	for _, i := range clash {
		set(s.states.words).remove(i)
	}
	s.live = s.live[:0]
	for place := range clash {
		s.decide(p, allowed, clash, place, loss)
		if len(s.states.list) == 0 {
			return loss
		}
	}
	// Nothing is live at the end, so one state is left.
	best := s.states.list[0]
	copy(kept, s.states.words[best.kept:])
	return best.loss
}

// decide keeps and drops one entry in each state. A state is given up once it has lost as much as the ceiling.
func (s *sweep) decide(p *packer, allowed set, clash []int, place int, ceiling value) {
	i := clash[place]
	e := &p.entries[i]
	s.live = append(s.live, p.liveEntry(allowed, clash, place))
	s.started = s.started[:0]
	for _, live := range s.live {
		s.started = append(s.started, live.entry)
	}
	// An ID loses what its best alternative is worth, less the one that is kept.
	best := p.entries[p.bestTwin(allowed, i)].value
	lastChance := p.lastTwin(allowed, i) == i
	words := len(allowed)
	s.beginStep()
	for _, from := range s.states.list {
		kept := set(s.states.words[from.kept : from.kept+words])
		for _, live := range s.live {
			if live.until == place+1 && kept.has(live.entry) {
				from.key -= live.key
			}
		}
		free := !p.hasTwinIn(kept, i)
		with := state{key: from.key, loss: from.loss.plus(best.minus(e.value))}
		if own := s.live[len(s.live)-1]; own.until > place+1 {
			with.key += own.key
		}
		kept.add(i)
		if free && with.loss.less(ceiling) && p.fitsAt(kept, s.started, e.Start) {
			s.offer(with, kept)
		}
		kept.remove(i)
		if free && lastChance {
			from.loss = from.loss.plus(best)
		}
		if from.loss.less(ceiling) {
			s.offer(from, kept)
		}
	}
	s.live = slices.DeleteFunc(s.live, func(live liveEntry) bool { return live.until == place+1 })
	p.effort += len(s.states.list)
	s.endStep(p.effort > maxEffort)
}

func (p *packer) liveEntry(allowed set, clash []int, place int) liveEntry {
	i := clash[place]
	e := &p.entries[i]
	lastTwin := p.lastTwin(allowed, i)
	until := place + 1
	for until < len(clash) && (p.entries[clash[until]].Start < e.End || clash[until] <= lastTwin) {
		until++
	}
	kind := uint64(e.bandwidth)<<32 | uint64(e.group)
	if lastTwin > i {
		kind = 1<<63 | uint64(i) // like no other, since it bars its alternatives
	}
	var scramble rand.PCG
	scramble.Seed(kind, uint64(until))
	return liveEntry{entry: i, until: until, key: scramble.Uint64()}
}

// beginStep empties the next states, and their hash table. A map would cost more to empty than a small step takes.
func (s *sweep) beginStep() {
	s.next.list = s.next.list[:0]
	s.next.words = s.next.words[:0]
	size := 4 << bits.Len(uint(len(s.states.list)))
	s.index = slices.Grow(s.index[:0], size)[:size]
	clear(s.index)
}

// offer adds a state to the next, unless one with its key has lost no more.
func (s *sweep) offer(offered state, kept set) {
	mask := uint64(len(s.index) - 1)
	at := offered.key & mask
	for ; s.index[at] > 0; at = (at + 1) & mask {
		if held := &s.next.list[s.index[at]-1]; held.key == offered.key {
			if offered.loss.less(held.loss) {
				held.loss = offered.loss
				copy(s.next.words[held.kept:], kept)
			}
			return
		}
	}
	offered.kept = len(s.next.words)
	s.next.words = append(s.next.words, kept...)
	s.next.list = append(s.next.list, offered)
	s.index[at] = int32(len(s.next.list))
}

// endStep makes the next states the present ones. In a hurry it keeps very few.
func (s *sweep) endStep(hurry bool) {
	s.states, s.next = s.next, s.states
	most := maxStates
	if hurry {
		most = 16
	}
	if len(s.states.list) > most {
		slices.SortFunc(s.states.list, func(a, b state) int { return a.loss.compare(b.loss) })
		s.states.list = s.states.list[:most]
	}
}
