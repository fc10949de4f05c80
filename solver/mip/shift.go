package mip

import (
	"maps"
	"slices"
	"sort"

	"github.com/rosterd/rosterd/roster"
)

// shift is the variables of the one shift that an availability may hold. Times count from the availability's start.
//
// The paper has variables for every bucket of time. Here time is cut only where a candidate starts or ends,
// since the load changes nowhere else. Hours and breaks are whole minutes that are tied to those slices.
type shift struct {
	*program
	roster.Availability
	index      int
	rules      roster.Rules
	candidates []candidate
	slices     []slice

	worked, start, finish variable
	// working lies inside the shift, and holds all its fixtures.
	working stretch
	parts   []part
}

// candidate is a fixture that the shift could hold.
type candidate struct {
	roster.Fixture
	index    int
	operator string
	skill    roster.Skill
	taken    variable
}

type slice struct {
	from, to float64
	running  []candidate
	// away is 1 where a break or its preparation touches the slice.
	away sum
}

// newShift is nil where the availability can hold no fixture.
func (m *model) newShift(index int, a roster.Availability) *shift {
	rules, known := m.problem.RulesOf(a)
	if !known || rules.MinShift > min(a.Length(), rules.MaxShift) {
		return nil
	}
	s := &shift{program: &m.program, Availability: a, index: index, rules: rules}
	cuts := []roster.Minute{a.Start, a.End, a.End.Add(rules.Preparation)}
	for i, f := range m.fixtures {
		if skill, skilled := m.problem.Operators[a.Operator].Skills[f.Group]; skilled && a.Covers(f.Span) && f.Length() <= rules.MaxShift {
			s.candidates = append(s.candidates, candidate{f, i, a.Operator, skill, m.binary("take_a%d_f%d", index, i)})
			cuts = append(cuts, f.Start, f.End)
		}
	}
	if len(s.candidates) == 0 {
		return nil
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	for i, cut := range cuts[1:] {
		s.slices = append(s.slices, slice{from: float64(cuts[i] - a.Start), to: float64(cut - a.Start)})
	}
	for _, c := range s.candidates {
		for i, _ := slices.BinarySearch(cuts, c.Start); cuts[i] < c.End; i++ {
			s.slices[i].running = append(s.slices[i].running, c)
		}
	}
	return s
}

// stretch is a run of whole slices: the paper's u and r. From and to are its times, and all is 0 where there is none.
type stretch struct {
	begun, over []variable
	from, to    sum
}

func (st stretch) covers(slice int) sum { return sum{st.begun[slice].plus(), st.over[slice].minus()} }

// sliceAt is the index of the slice that has this minute, and past the last for a minute that is.
func (s *shift) sliceAt(minute float64) int {
	return sort.Search(len(s.slices), func(i int) bool { return s.slices[i].to > minute })
}

// newStretch has two rising steps: one up in the stretch's first slice, and one after its last.
func (s *shift) newStretch(name string, exists variable) stretch {
	var st stretch
	var wasBegun, wasOver variable
	for i, sl := range s.slices {
		begun, over := s.binary("%s_begun_t%d", name, i), s.binary("%s_over_t%d", name, i)
		s.atMost("stretch", 0, over.plus(), begun.minus())
		if i > 0 {
			s.atMost("stretch", 0, wasBegun.plus(), begun.minus())
			s.atMost("stretch", 0, wasOver.plus(), over.minus())
		}
		st.begun, st.over = append(st.begun, begun), append(st.over, over)
		st.from, st.to = append(st.from, begun.times(sl.from-sl.to)), append(st.to, over.times(sl.from-sl.to))
		wasBegun, wasOver = begun, over
	}
	s.exactly("stretch", 0, wasBegun.plus(), exists.minus())
	end := exists.times(s.slices[len(s.slices)-1].to)
	st.from, st.to = st.from.with(end), st.to.with(end)
	return st
}

func (s *shift) addHours() {
	length := float64(s.Length())
	s.worked = s.binary("work_a%d", s.index)
	s.start, s.finish = s.integer(length, "start_a%d", s.index), s.integer(length, "finish_a%d", s.index)
	s.atMost("availability", 0, s.finish.plus(), s.worked.times(-length))
	s.atLeast("length", 0, s.finish.plus(), s.start.minus(), s.worked.times(-float64(s.rules.MinShift)))
	s.atMost("length", 0, s.finish.plus(), s.start.minus(), s.worked.times(-float64(s.rules.MaxShift)))
	s.atLeast("not_empty", 0, anyOf(s.candidates).with(s.worked.minus())...)

	s.working = s.newStretch(string(s.worked), s.worked)
	s.atLeast("length", 0, s.working.from.with(s.start.minus())...)
	s.atMost("length", 0, s.working.to.with(s.finish.minus())...)
	s.tightenLength(s.rules.MaxShift, nil)
}

// addLoad keeps bandwidth in whole numbers, so that three thirds are exactly one.
func (s *shift) addLoad() {
	for i, sl := range s.slices {
		if len(sl.running) == 0 {
			continue
		}
		unit := roster.FullBandwidth
		for _, c := range sl.running {
			for rest := c.skill.Bandwidth(c.Fixture); rest != 0; {
				unit, rest = rest, unit%rest
			}
		}
		var load sum
		for _, c := range sl.running {
			load = append(load, c.taken.times(float64(c.skill.Bandwidth(c.Fixture)/unit)))
		}
		full := float64(roster.FullBandwidth / unit)
		s.atMost("bandwidth", 0, load.with(s.working.covers(i).times(-full)...)...)
		if len(sl.away) > 0 {
			s.atMost("break", 0, load.with(sl.away.times(full)...).with(s.worked.times(-full))...)
		}
		s.addGroups(i)
	}
}

func (s *shift) addGroups(index int) {
	sl := s.slices[index]
	groups := byGroup(sl.running)
	rises := slices.ContainsFunc(sl.running, func(c candidate) bool { return float64(c.Start-s.Start) == sl.from })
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
