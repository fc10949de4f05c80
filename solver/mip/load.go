package mip

import (
	"maps"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// addLoad lets fixtures run only in slices that are worked and that no break touches, within bandwidth and groups.
// Bandwidth is in whole numbers, so that three thirds are exactly one.
func (s *shift) addLoad() {
	for i, sl := range s.slices {
		if len(sl.running) == 0 {
			continue
		}
		unit := roster.FullBandwidth
		for _, c := range sl.running {
			unit = greatestDivisor(unit, c.skill.Bandwidth(c.Fixture))
		}
		var load sum
		for _, c := range sl.running {
			load = append(load, c.taken.times(float64(c.skill.Bandwidth(c.Fixture)/unit)))
		}
		full := float64(roster.FullBandwidth / unit)
		s.atMost("bandwidth", 0, load.less(s.working.covers(i).times(full))...)
		for _, paused := range s.pausesIn(i) {
			s.atMost("break", 0, load.with(paused.times(full)...).with(s.worked.times(-full))...)
		}
		s.addGroups(i)
	}
}

func greatestDivisor(a, b roster.Bandwidth) roster.Bandwidth {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// pausesIn are each 1 where a break or its preparation touches the slice. One sum for all parts gives a better bound.
func (s *shift) pausesIn(slice int) []sum {
	var pauses []sum
	for _, p := range s.parts {
		pauses = append(pauses, p.touched.covers(slice))
	}
	if s.partsApart && len(pauses) > 1 {
		return []sum{slices.Concat(pauses...)}
	}
	return pauses
}

// addGroups counts the groups in a slice, if a fixture starts there: the count rises nowhere else.
func (s *shift) addGroups(index int) {
	sl := s.slices[index]
	groups := byGroup(sl.running)
	rises := slices.ContainsFunc(sl.running, func(c candidate) bool { return s.minute(c.Start) == sl.from })
	if !rises || len(groups) <= s.rules.MaxParallelGroups {
		return
	}
	var count sum
	for g, members := range groups {
		watched := s.binary("group_a%d_t%d_g%d", s.index, index, g)
		for _, c := range members {
			s.atMost("groups", 0, c.taken.plus(), watched.minus())
		}
		count = append(count, watched.plus())
	}
	s.atMost("groups", float64(s.rules.MaxParallelGroups), count...)
}

func byGroup(candidates []candidate) (groups [][]candidate) {
	members := map[string][]candidate{}
	for _, c := range candidates {
		members[c.Group] = append(members[c.Group], c)
	}
	for _, group := range slices.Sorted(maps.Keys(members)) {
		groups = append(groups, members[group])
	}
	return groups
}

// anyOf counts the candidates that are taken.
func anyOf(candidates []candidate) (count sum) {
	for _, c := range candidates {
		count = append(count, c.taken.plus())
	}
	return count
}
