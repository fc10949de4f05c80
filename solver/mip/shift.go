package mip

import (
	"slices"
	"sort"

	"github.com/rosterd/rosterd/roster"
)

// shift is the variables of the one shift that may start in an availability. Times count from the availability's start.
//
// The paper has variables for every bucket of time. Here time is cut only where a candidate starts or ends,
// since the load changes nowhere else. Hours and breaks are whole minutes that are tied to those slices.
type shift struct {
	*program
	roster.Availability
	index int
	rules roster.Rules
	// reach is the availability, and as much of those that touch it as the shift can run on into.
	reach      roster.Span
	candidates []candidate
	slices     []slice

	// All three are 0 where the shift is not worked.
	worked, start, finish variable
	// working lies inside the shift, and holds all its fixtures.
	working  sliceRun
	absences []absence
	parts    []part
	// partsApart says that no two parts of the break need touch one slice.
	partsApart bool
	// workFrom remembers the work that follows a fixed minute.
	workFrom map[roster.Minute]sum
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
}

// newShift is nil where the availability can hold no fixture.
func (m *model) newShift(index int, a roster.Availability) *shift {
	rules, known := m.problem.RulesOf(a)
	presence := m.presences[a.Operator]
	offered := presence.Offered.Within(roster.Span{Start: a.Start, End: a.End.Add(rules.MaxShift - 1)})
	if !known || a.Length() <= 0 || len(offered) == 0 || rules.MinShift > min(offered[0].Length(), rules.MaxShift) {
		return nil
	}
	s := &shift{program: &m.program, Availability: a, index: index, rules: rules, reach: offered[0]}
	present := presence.Present.Within(s.reach)
	for i, f := range m.fixtures {
		skill, skilled := m.problem.Operators[a.Operator].Skills[f.Group]
		if skilled && present.Covers(f.Span) && f.Length() <= rules.MaxShift && !m.exclusions.Bar(f, a.Operator) {
			s.candidates = append(s.candidates, candidate{f, i, a.Operator, skill, m.binary("take_a%d_f%d", index, i)})
		}
	}
	if len(s.candidates) == 0 {
		return nil
	}
	for _, span := range presence.Absent.Within(s.reach) {
		s.absences = append(s.absences, absence{Span: span, from: s.minute(span.Start), to: s.minute(span.End)})
	}
	s.cutSlices()
	return s
}

// minute is an instant as the shift's variables count it.
func (s *shift) minute(at roster.Minute) float64 { return float64(at - s.Start) }

// latest is the last value that any of the shift's times can have.
func (s *shift) latest() float64 { return s.minute(s.reach.End) }

// longest is how long the shift can last.
func (s *shift) longest() roster.Minutes { return min(s.rules.MaxShift, s.reach.Length()) }

func (s *shift) length() sum { return sum{s.finish.plus(), s.start.minus()} }

func (s *shift) cutSlices() {
	cuts := []roster.Minute{s.reach.Start, s.reach.End, s.reach.End.Add(s.rules.Preparation)}
	for _, c := range s.candidates {
		cuts = append(cuts, c.Start, c.End)
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	for i, cut := range cuts[1:] {
		s.slices = append(s.slices, slice{from: s.minute(cuts[i]), to: s.minute(cut)})
	}
	for _, c := range s.candidates {
		for i, _ := slices.BinarySearch(cuts, c.Start); cuts[i] < c.End; i++ {
			s.slices[i].running = append(s.slices[i].running, c)
		}
	}
}

// sliceAt is the index of the slice that has this minute, and past the last for a minute that is.
func (s *shift) sliceAt(minute float64) int {
	return sort.Search(len(s.slices), func(i int) bool { return s.slices[i].to > minute })
}

// sliceRun is a run of whole slices: the paper's u and r. From and to are its times. All is 0 where there is none.
type sliceRun struct {
	begun, over []variable
	from, to    sum
}

// covers is 1 where the run has this slice.
func (r sliceRun) covers(slice int) sum { return sum{r.begun[slice].plus(), r.over[slice].minus()} }

// newSliceRun has two rising steps: one up in the run's first slice, and one after its last. Each of
// its times is the end of all slices, less the length of every slice in which the step is already up.
func (s *shift) newSliceRun(exists variable) sliceRun {
	last := len(s.slices) - 1
	end := exists.times(s.slices[last].to)
	r := sliceRun{from: sum{end}, to: sum{end}}
	for i, sl := range s.slices {
		begun := s.binary("%s_begun_t%d", exists, i)
		over := s.binary("%s_over_t%d", exists, i)
		s.atMost("steps", 0, over.plus(), begun.minus())
		if i > 0 {
			s.atMost("steps", 0, r.begun[i-1].plus(), begun.minus())
			s.atMost("steps", 0, r.over[i-1].plus(), over.minus())
		}
		r.begun = append(r.begun, begun)
		r.over = append(r.over, over)
		r.from = append(r.from, begun.times(sl.from-sl.to))
		r.to = append(r.to, over.times(sl.from-sl.to))
	}
	s.exactly("steps", 0, r.begun[last].plus(), exists.minus())
	return r
}

func (s *shift) addHours() {
	s.worked = s.binary("work_a%d", s.index)
	s.start = s.integer(s.minute(s.End-1), "start_a%d", s.index)
	s.finish = s.integer(s.latest(), "finish_a%d", s.index)
	s.atMost("availability", 0, s.finish.plus(), s.worked.times(-s.latest()))
	s.atLeast("length", 0, s.length().with(s.worked.times(-float64(s.rules.MinShift)))...)
	s.atMost("length", 0, s.length().with(s.worked.times(-float64(s.rules.MaxShift)))...)
	s.atLeast("not_empty", 0, anyOf(s.candidates).with(s.worked.minus())...)

	s.working = s.newSliceRun(s.worked)
	s.atLeast("length", 0, s.working.from.with(s.start.minus())...)
	s.atMost("length", 0, s.working.to.with(s.finish.minus())...)
	s.tightenLength(s.rules.MaxShift, nil)
}
