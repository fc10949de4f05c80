package bound

import (
	"cmp"
	"maps"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

type span = shiftfit.Span

// model is a problem in the form that the bound reads. Nothing changes it once it is built.
//
// Whatever shifts compete for is a resource, and has a price. The first resources are the lots, and the rest are the
// operators' rest marks.
type model struct {
	scale
	lots  []lot // in order of start
	slots []slot
	// supply is how many shifts can have each resource.
	supply []int64
	// typical is the mean worth of a lot that anyone can take, and ceiling the worth of all of them in the best hands.
	typical float64
	ceiling int64
}

// lot is fixtures that are alike in all that a rule or the score can see. They share one price.
type lot struct {
	span
	// fixture is the first of them.
	fixture roster.Fixture
	count   int64
	// follows says that each could earn the weight on consecutive fixtures.
	follows bool
	// bestWorth is what one is worth in the best hands.
	bestWorth int32
}

// slot is an availability: the place for one shift.
type slot struct {
	rules     shiftfit.Rules
	maxGroups int
	rest      int32
	// present is when the operator can work, as far as this shift could reach, and starts when it could start.
	present, starts []span
	// candidates are in order of start, and those that could form one stack are neighbours.
	candidates []candidate
	marks      marks
}

// candidate is a lot that a slot's operator could take, and would gain by.
type candidate struct {
	lot, worth int32
	lanes      uint8
	// group numbers the operator's own groups. Past groupCount two share a number, which only loosens a rule.
	group uint8
}

const groupCount = 32

func newModel(req *Request) *model {
	m := &model{}
	exclusions := req.Problem.ExclusionsByFixture()
	m.addLots(req, exclusions)
	m.scale = newScale(req.Weights, m.lots)
	presences := req.Problem.Presences()
	for _, operator := range slices.Sorted(maps.Keys(presences)) {
		first := len(m.slots)
		for _, a := range presences[operator].Availabilities {
			m.addSlot(req.Problem, a, presences[operator].Present, exclusions)
		}
		m.addMarks(m.slots[first:])
	}
	wanted := 0
	for i := range m.lots {
		l := &m.lots[i]
		m.ceiling += l.count * int64(l.bestWorth)
		m.typical += float64(l.bestWorth)
		wanted += min(1, int(l.bestWorth))
	}
	m.typical /= float64(max(1, wanted))
	return m
}

func (m *model) addLots(req *Request, exclusions roster.Exclusions) {
	joinedAt := map[string]roster.Minute{}
	for _, shift := range req.Plan {
		for _, held := range shift.Fixtures {
			if held.Until == 0 {
				joinedAt[held.ID] = held.From
			}
		}
	}
	alike := map[lot]int{}
	for _, id := range slices.Sorted(maps.Keys(req.Problem.Fixtures)) {
		f := req.Problem.Fixtures[id]
		if !req.scored().Has(f.Start) || exclusions.Bar(f, "") {
			continue
		}
		_, follows := req.Problem.Fixtures[f.Follows]
		key := lot{span: shiftfit.SpanOf(f.Span), follows: follows && req.Weights.Consecutive > 0}
		if f.Has(joinedAt[id]) {
			key.span = shiftfit.SpanOf(roster.Span{Start: joinedAt[id], End: f.End})
		}
		key.fixture = roster.Fixture{
			Group: f.Group, Span: f.Span, Priority: f.Priority, Skill: f.Skill, Parallel: f.Parallel,
		}
		if len(exclusions[id]) > 0 {
			key.fixture.ID = id
		}
		index, known := alike[key]
		if !known {
			index = len(m.lots)
			alike[key] = index
			m.lots = append(m.lots, key)
			m.lots[index].fixture.ID = id
		}
		m.lots[index].count++
	}
	slices.SortStableFunc(m.lots, func(a, b lot) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End),
			cmp.Compare(a.fixture.Group, b.fixture.Group), cmp.Compare(a.fixture.Parallel, b.fixture.Parallel))
	})
	for _, l := range m.lots {
		m.supply = append(m.supply, l.count)
	}
}

func (m *model) addSlot(p *roster.Problem, a roster.Availability, present roster.Spans, exclusions roster.Exclusions) {
	rules, known := p.RulesOf(a)
	reach := roster.Span{Start: a.Start, End: a.End.Add(rules.MaxShift - 1)}
	s := slot{
		rules: shiftfit.RulesOf(rules), maxGroups: rules.MaxParallelGroups, rest: int32(rules.Rest),
		present: spansOf(present.Within(reach)), starts: spansOf(present.Within(a.Span)),
	}
	if !known || len(s.starts) == 0 {
		return
	}
	skills := p.Operators[a.Operator].Skills
	groups := map[string]uint8{}
	first, _ := slices.BinarySearchFunc(m.lots, s.starts[0].Start, func(l lot, start int32) int {
		return cmp.Compare(l.Start, start)
	})
	for i := first; i < len(m.lots) && m.lots[i].Start < s.present[len(s.present)-1].End; i++ {
		l := &m.lots[i]
		skill, skilled := skills[l.fixture.Group]
		if !skilled || !s.couldHold(l.span) || exclusions.Bar(l.fixture, a.Operator) {
			continue
		}
		worth := m.worth(l, skill)
		if worth <= 0 {
			continue
		}
		if _, numbered := groups[l.fixture.Group]; !numbered {
			groups[l.fixture.Group] = uint8(len(groups) % groupCount)
		}
		lanes := roster.FullBandwidth / skill.Bandwidth(l.fixture)
		s.candidates = append(s.candidates, candidate{int32(i), worth, uint8(lanes), groups[l.fixture.Group]})
		l.bestWorth = max(l.bestWorth, worth)
	}
	if len(s.candidates) > 0 {
		m.slots = append(m.slots, s)
	}
}

func spansOf(spans roster.Spans) []span {
	converted := make([]span, len(spans))
	for i, s := range spans {
		converted[i] = shiftfit.SpanOf(s)
	}
	return converted
}

func (s *slot) couldHold(fixture span) bool {
	present := slices.ContainsFunc(s.present, func(p span) bool { return p.Covers(fixture) })
	return present && fixture.Length() <= s.rules.MaxShift
}

// lastEnd is the latest that a shift from this start could end, since it cannot end in time away.
func (s *slot) lastEnd(start int32) int32 {
	end := start
	for _, p := range s.present {
		if p.Start < start+s.rules.MaxShift {
			end = max(end, min(p.End, start+s.rules.MaxShift))
		}
	}
	return end
}

// awayIn is how many minutes of a period the operator is not present.
func (s *slot) awayIn(period span) int32 {
	away := period.Length()
	for _, p := range s.present {
		away -= max(0, min(p.End, period.End)-max(p.Start, period.Start))
	}
	return max(0, away)
}
