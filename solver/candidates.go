package solver

import (
	"math/bits"
	"slices"
)

// round is a run of fixtures that differ only in worth, best first: the paper's stack. What fits one fits any.
type round struct {
	span
	first, end fixtureID
	slots      []slotID // that could hold some of them
}

// members is a set of one round's fixtures.
type members uint16

const largestRound = 16

func (m members) count() int { return bits.OnesCount16(uint16(m)) }

// best is the first of a set of the round's fixtures.
func (r *round) best(of members) fixtureID {
	return r.first + fixtureID(bits.TrailingZeros16(uint16(of)))
}

// candidate is a round as one slot sees it.
type candidate struct {
	ticks          ticks
	round          int32
	wanted         members
	lanes, counter uint8
}

func (m *model) findRounds() {
	m.rounds = make([]round, 0, len(m.fixtures)/2)
	for i := range m.fixtures {
		f := &m.fixtures[i]
		if i == 0 || !f.stacksWith(&m.fixtures[i-1]) || m.fixtures[i-1].member == 1<<(largestRound-1) {
			m.rounds = append(m.rounds, round{span: f.span, first: fixtureID(i)})
		}
		r := &m.rounds[len(m.rounds)-1]
		f.round = int32(len(m.rounds) - 1)
		f.member = 1 << (fixtureID(i) - r.first)
		r.end = fixtureID(i + 1)
	}
}

func (f *fixture) stacksWith(other *fixture) bool {
	return f.span == other.span && f.group == other.group && f.parallel == other.parallel && f.level == other.level
}

// bars reports whether an exclusion keeps the slot's operator off the fixture.
func (m *model) bars(s slotID, f *fixture) bool {
	return slices.Contains(m.excluded[m.rounds[f.round].best(f.member)], m.slots[s].operator)
}

// wants leaves out what is excluded, and what could only lose: a fixture of no worth that nothing else speaks for.
func (m *model) wants(s slotID, f *fixture) bool {
	if f.hasExclusions && m.bars(s, f) {
		return false
	}
	return f.movable && (m.worth(s, f) > 0 || m.rates.secondary || f.mandatory || f.pin == m.slots[s].operator ||
		f.published == s)
}

// roundSummary lets a slot that wants even the poorest of a round take them all without a look at each.
type roundSummary struct {
	movable       members
	poorest       points
	hasExclusions bool
}

func (m *model) summaries() []roundSummary {
	summaries := make([]roundSummary, len(m.rounds))
	for i := range m.fixtures {
		f := &m.fixtures[i]
		g := &summaries[f.round]
		if f.movable {
			g.movable |= f.member
		}
		g.hasExclusions = g.hasExclusions || f.hasExclusions
		if f.member == 1 || f.priority < g.poorest {
			g.poorest = f.priority
		}
	}
	return summaries
}

// findCandidates works out which slot could hold which fixture, once the starting plan has said what is fixed.
func (m *model) findCandidates() {
	byStart := newTimeline(len(m.rounds), func(r int) int32 { return m.rounds[r].Start })
	summaries := m.summaries()
	takers := make([]int, len(m.rounds))
	pairs := 0
	var scratch []candidate
	for i := range m.slots {
		s := &m.slots[i]
		if s.fixed || s.bounds.FirstStart > s.bounds.LastStart {
			scratch = scratch[:0]
		} else {
			scratch = m.candidatesOf(slotID(i), &byStart, summaries, scratch[:0])
		}
		s.candidates = slices.Clone(scratch)
		s.byStart = newTimeline(len(scratch), func(c int) int32 { return m.rounds[scratch[c].round].Start })
		for _, c := range scratch {
			takers[c.round]++
		}
		pairs += len(scratch)
	}
	shared := make([]slotID, pairs)
	for r, count := range takers {
		m.rounds[r].slots = shared[:0:count]
		shared = shared[count:]
	}
	for i := range m.slots {
		for _, c := range m.slots[i].candidates {
			m.rounds[c.round].slots = append(m.rounds[c.round].slots, slotID(i))
		}
	}
	m.findScale()
}

func (m *model) candidatesOf(id slotID, byStart *timeline, summaries []roundSummary, found []candidate) []candidate {
	s := &m.slots[id]
	reach := span{
		Start: max(s.bounds.FirstStart, m.scored.Start),
		End:   min(s.bounds.LastEnd, s.bounds.LastStart+s.rules.MaxShift),
	}
	first, end := byStart.starting(reach.Start, min(reach.End, m.open.End))
	for i := first; i < end; i++ {
		r := &m.rounds[i]
		f := &m.fixtures[r.first]
		if s.lanes(f) == 0 || !reach.Covers(r.span) || r.Length() > s.rules.MaxShift {
			continue
		}
		if slices.ContainsFunc(s.bounds.Away, r.Overlaps) {
			continue
		}
		c := candidate{ticks: f.ticks, round: i, lanes: s.lanes(f), counter: s.skills[f.group].counter}
		if summary := &summaries[i]; !summary.hasExclusions && summary.poorest > m.rates.penalty*s.penalty(f) {
			c.wanted = summary.movable
		} else {
			for j := r.first; j < r.end; j++ {
				c.wanted |= m.fixtures[j].member & -members(one(m.wants(id, &m.fixtures[j])))
			}
		}
		if c.wanted != 0 {
			found = append(found, c)
			s.shortest = min(s.shortest, r.Length())
			s.longest = max(s.longest, r.Length())
		}
	}
	return found
}

// findScale takes the search's sense of large and small from the data.
func (m *model) findScale() {
	var sum, count, top points
	for i := range m.fixtures {
		f := &m.fixtures[i]
		slots := m.rounds[f.round].slots
		if !f.movable || len(slots) == 0 {
			continue
		}
		s := &m.slots[slots[i%len(slots)]]
		if worth := f.priority - m.rates.penalty*s.penalty(f); worth > 0 {
			sum = sum + worth
			count = count + 1
			top = max(top, worth)
		}
		pinnedTo := func(s slotID) bool { return m.slots[s].operator == f.pin }
		if f.mandatory || f.pin >= 0 && slices.ContainsFunc(slots, pinnedTo) {
			m.required = append(m.required, fixtureID(i))
		}
	}
	r := &m.rates
	r.typical = sum / max(1, count)
	if count == 0 {
		means := points(max(r.workload, -r.workload, r.groups, -r.groups))
		r.typical = max(r.consecutive, means/points(10*len(m.slots)+1), 1<<10)
	}
	r.requiredBonus = 32*max(top, r.typical) + 128*max(r.penalty, 0) + 16*r.assignment + 4*(r.hours+r.message)
}
