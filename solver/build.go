package solver

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// builder holds the names that only building a model and loading its first plan need.
type builder struct {
	*model
	problem    *roster.Problem
	fixtureIDs map[string]fixtureID
	slotIDs    map[string]slotID
	groupIDs   map[string]int32
	operators  map[string]int32
	skillsOf   [][]skill // by operator
	lockedIn   map[string]bool
}

func newBuilder(req *Request, r rates) *builder {
	b := &builder{
		model:    &model{request: req, open: spanOf(req.Open), until: never, rates: r},
		problem:  req.Problem,
		slotIDs:  make(map[string]slotID, len(req.Problem.Availabilities)),
		groupIDs: map[string]int32{}, operators: map[string]int32{}, lockedIn: map[string]bool{},
	}
	if req.Stability.Until != 0 {
		b.until = minuteOf(req.Stability.Until)
	}
	b.addLockedShifts()
	b.addFixtures()
	b.addSlots()
	b.setDial()
	b.linkSiblings()
	b.addPins()
	b.addPublished()
	b.countLocked()
	return b
}

func (b *builder) operator(id string) int32 {
	number, known := b.operators[id]
	if !known {
		number = int32(len(b.operators))
		b.operators[id] = number
		b.skillsOf = append(b.skillsOf, nil)
	}
	return number
}

func (b *builder) addLockedShifts() {
	b.slots = make([]slot, 0, len(b.problem.Availabilities)+len(b.request.Locked))
	for i := range b.request.From {
		shift := &b.request.From[i]
		if _, repeated := b.slotIDs[shift.ID]; repeated || !b.request.Locked[shift.ID] {
			continue
		}
		availability := b.problem.Availabilities[shift.ID]
		availability.Operator = shift.Operator
		rules, _ := b.problem.RulesOf(availability)
		b.slotIDs[shift.ID] = slotID(len(b.slots))
		b.slots = append(b.slots, slot{
			id: shift.ID, operator: b.operator(shift.Operator), rest: int32(rules.Rest),
			available: spanOf(shift.Span), startFrozen: true, fixed: true, locked: shift,
		})
		for _, held := range shift.Fixtures {
			b.lockedIn[held.ID] = true
		}
	}
}

func (b *builder) addSlots() {
	for _, id := range slices.Sorted(maps.Keys(b.problem.Availabilities)) {
		availability := b.problem.Availabilities[id]
		rules, known := b.problem.RulesOf(availability)
		if _, locked := b.slotIDs[id]; locked || !known {
			continue
		}
		s := slot{
			id: id, operator: b.operator(availability.Operator), available: spanOf(availability.Span),
			rest: int32(rules.Rest), maxGroups: rules.MaxParallelGroups, shortest: never,
			rules: shiftfit.Rules{
				MinShift: int32(rules.MinShift), MaxShift: int32(rules.MaxShift),
				BreakAfter: int32(rules.BreakAfter), BreakTotal: int32(rules.BreakTotal),
				BreakPart:     int32(rules.BreakPart),
				BreakEarliest: int32(rules.BreakEarliest), BreakLatest: int32(rules.BreakLatest),
				Preparation: int32(rules.Preparation),
			},
		}
		s.bounds = shiftfit.Bounds{
			FirstStart: max(s.available.Start, b.open.Start), LastStart: min(s.available.End, b.open.End-1),
			LastEnd: s.available.End,
		}
		b.addSkills(&s, b.problem.Operators[availability.Operator])
		b.slotIDs[id] = slotID(len(b.slots))
		b.slots = append(b.slots, s)
	}
}

func (b *builder) addSkills(s *slot, operator roster.Operator) {
	if b.skillsOf[s.operator] == nil {
		b.skillsOf[s.operator] = make([]skill, len(b.groups))
		for name, known := range operator.Skills {
			if group, played := b.groupIDs[name]; played {
				b.skillsOf[s.operator][group] = skill{
					level: uint8(known.Level), parallel: uint8(max(1, known.Parallel)),
				}
			}
		}
	}
	s.skills = b.skillsOf[s.operator]
	count, most := 0, uint8(1)
	for group := range s.skills {
		if known := &s.skills[group]; known.parallel > 0 {
			known.counter = uint8(count % groupCounters * counterBits)
			count = count + 1
			most = max(most, known.parallel)
		}
	}
	s.manyGroups = count > groupCounters
	s.narrowest = bandwidths[most]
}

func (b *builder) setDial() {
	var longest int32
	for i := range b.slots {
		longest = max(longest, min(b.slots[i].rules.MaxShift, b.slots[i].available.Length()))
	}
	b.dial = newDial(longest)
	for i := range b.fixtures {
		b.fixtures[i].ticks = b.dial.within(b.fixtures[i].span)
	}
}

func (b *builder) linkSiblings() {
	byOperator := make([][]slotID, len(b.operators))
	for i := range b.slots {
		s := &b.slots[i]
		for _, j := range byOperator[s.operator] {
			if other := &b.slots[j]; s.available.Start < other.available.End+s.rest &&
				other.available.Start < s.available.End+other.rest {
				s.siblings = append(s.siblings, j)
				other.siblings = append(other.siblings, slotID(i))
			}
		}
		byOperator[s.operator] = append(byOperator[s.operator], slotID(i))
	}
}

func (b *builder) addPins() {
	for id, pin := range b.problem.Pins {
		f, known := b.fixtureIDs[id]
		if operator, works := b.operators[pin.Operator]; known && works {
			b.fixtures[f].pin = operator
		}
	}
}

func (b *builder) addPublished() {
	stability := &b.request.Stability
	for i := range stability.Published {
		shift := &stability.Published[i]
		id, known := b.slotOf(shift)
		if !known || b.slots[id].published != nil || minuteOf(shift.Start) >= b.until {
			continue
		}
		s := &b.slots[id]
		s.published = &publishedShift{Hours: hoursOf(shift)}
		b.published = true
		s.published.sound = s.rules.Legal(&s.published.Hours, nil)
		if !stability.Changed[shift.ID] {
			s.published.message = b.rates.message
		}
		for _, held := range shift.Fixtures {
			if f, known := b.fixtureIDs[held.ID]; known && b.fixtures[f].Start < b.until &&
				b.fixtures[f].published == noSlot {
				b.fixtures[f].published = id
				s.published.fixtures++
			}
		}
	}
}

// slotOf finds the slot that can hold a shift that is not locked.
func (b *builder) slotOf(shift *roster.Shift) (slotID, bool) {
	id, known := b.slotIDs[shift.ID]
	operator, works := b.operators[shift.Operator]
	return id, known && works && b.slots[id].operator == operator && b.slots[id].locked == nil
}

func hoursOf(shift *roster.Shift) shiftfit.Hours {
	h := shiftfit.Hours{Span: spanOf(shift.Span)}
	for _, part := range shift.Breaks {
		h.Breaks = append(h.Breaks, spanOf(part))
	}
	slices.SortFunc(h.Breaks, func(a, b span) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End))
	})
	return h
}

func (b *builder) countLocked() {
	var shifts []roster.Shift
	for i := range b.slots {
		if shift := b.slots[i].locked; shift != nil && shift.End > b.request.Open.Start {
			shifts = append(shifts, *shift)
			if b.request.Open.Has(shift.Start) {
				b.locked.worked += int64(shift.Length())
			}
		}
	}
	linear := b.rates.weights
	linear.Groups, linear.Workload = 0, 0
	score := b.problem.ScoreWithin(shifts, linear, b.request.Open)
	b.locked.worth = b.rates.points(score.Objective)
	b.locked.shifts = int32(score.Shifts)
	b.locked.groups = int32(math.Round(score.Groups * float64(score.Shifts)))
	b.locked.busy = int64(math.Round(score.Workload * float64(b.locked.worked)))
}
