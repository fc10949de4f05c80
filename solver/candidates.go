package solver

import "slices"

// findCandidates works out which slot could hold which fixture, once the starting plan has said what is fixed.
func (m *model) findCandidates() {
	byGroup := make([][]int32, len(m.groups))
	for i := range m.fixtures {
		f := &m.fixtures[i]
		if i == 0 || !f.stacksWith(&m.fixtures[i-1]) {
			if f.scored {
				byGroup[f.group] = append(byGroup[f.group], int32(len(m.rounds)))
			}
			m.rounds = append(m.rounds, round{first: fixtureID(i)})
		}
		f.round = int32(len(m.rounds) - 1)
		m.rounds[f.round].end = fixtureID(i + 1)
	}
	takers := make([]int, len(m.rounds))
	pairs := 0
	var scratch []int32
	for i := range m.slots {
		if s := &m.slots[i]; !s.fixed {
			scratch = m.findEligible(slotID(i), byGroup, scratch[:0])
			s.rounds = slices.Clone(scratch)
			for _, r := range s.rounds {
				takers[r]++
			}
			pairs += len(s.rounds)
		}
	}
	shared := make([]slotID, pairs)
	for r, count := range takers {
		m.rounds[r].slots, shared = shared[:0:count], shared[count:]
	}
	for i := range m.slots {
		for _, r := range m.slots[i].rounds {
			m.rounds[r].slots = append(m.rounds[r].slots, slotID(i))
		}
	}
	m.findScale()
}

func (f *fixture) stacksWith(other *fixture) bool {
	return f.span == other.span && f.group == other.group && f.parallel == other.parallel && f.level == other.level
}

// findEligible leaves out what could only lose: a fixture of no worth that nothing else speaks for.
func (m *model) findEligible(id slotID, byGroup [][]int32, rounds []int32) []int32 {
	s := &m.slots[id]
	reach := span{Start: s.bounds.FirstStart, End: min(s.bounds.LastEnd, s.bounds.LastStart+s.rules.MaxShift)}
	first, end := m.timeline.starting(reach.Start, reach.End)
	s.eligible = newWindow(first, end)
	if s.bounds.FirstStart > s.bounds.LastStart {
		return rounds
	}
	for group, known := range s.skills {
		if known.parallel == 0 {
			continue
		}
		from, _ := slices.BinarySearchFunc(byGroup[group], first, func(r int32, first fixtureID) int { return int(m.rounds[r].first - first) })
		for _, r := range byGroup[group][from:] {
			round := &m.rounds[r]
			if round.first >= end {
				break
			}
			if at := m.fixtures[round.first].span; !reach.Covers(at) || at.Length() > s.rules.MaxShift {
				continue
			}
			wanted := false
			for i := round.first; i < round.end; i++ {
				if f := &m.fixtures[i]; f.movable && (m.worth(id, f) > 0 || m.rates.secondary || f.mandatory || f.pin == s.operator || f.published == id) {
					s.eligible.words.add(i - s.eligible.first)
					wanted = true
				}
			}
			if wanted {
				rounds = append(rounds, r)
			}
		}
	}
	return rounds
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
			sum, count, top = sum+worth, count+1, max(top, worth)
		}
		if f.mandatory || f.pin >= 0 && slices.ContainsFunc(slots, func(s slotID) bool { return m.slots[s].operator == f.pin }) {
			m.required = append(m.required, fixtureID(i))
		}
	}
	r := &m.rates
	r.typical = sum / max(1, count)
	if count == 0 {
		r.typical = max(r.consecutive, points(max(r.workload, -r.workload, r.groups, -r.groups))/points(10*len(m.slots)+1), 1<<10)
	}
	r.urge = 32*max(top, r.typical) + 128*max(r.penalty, 0) + 16*r.assignment + 4*(r.hours+r.message)
}
