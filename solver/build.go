package solver

import (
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
	// partIDs finds a part by its fixture's id, From and Until. The fixture itself is then not in fixtureIDs.
	partIDs    map[roster.Assignment]fixtureID
	exclusions roster.Exclusions
}

func newBuilder(req *Request, r rates) *builder {
	b := &builder{
		model: &model{
			request: req, open: shiftfit.SpanOf(req.Open), scored: shiftfit.SpanOf(req.scored()),
			until: never, rates: r,
		},
		problem:  req.Problem,
		slotIDs:  make(map[string]slotID, len(req.Problem.Availabilities)),
		groupIDs: map[string]int32{}, operators: map[string]int32{},
		exclusions: req.Problem.ExclusionsByFixture(),
	}
	if req.Stability.Until != 0 {
		b.until = minuteOf(req.Stability.Until)
	}
	b.addLockedShifts()
	b.addFixtures()
	b.addSlots()
	b.setDial()
	b.linkSiblings()
	b.addWeeks()
	b.addExclusions()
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

// addExclusions notes who is kept off which fixture. One that is called off is not in the model at all.
func (b *builder) addExclusions() {
	b.excluded = map[fixtureID][]int32{}
	for id, exclusions := range b.exclusions {
		f, known := b.fixtureIDs[id]
		for _, exclusion := range exclusions {
			operator, works := b.operators[exclusion.Operator]
			if known && works && exclusion.Bars(b.problem.Fixtures[id], exclusion.Operator) {
				b.fixtures[f].hasExclusions = true
				b.excluded[f] = append(b.excluded[f], operator)
			}
		}
	}
}

func (b *builder) addPins() {
	for id, pin := range b.problem.Pins {
		f, known := b.fixtureIDs[id]
		operator, works := b.operators[pin.Operator]
		if known && works && !slices.Contains(b.excluded[f], operator) {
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
		s.published = &publishedShift{Hours: shiftfit.HoursOf(shift)}
		b.published = true
		if !stability.Changed[shift.ID] {
			s.published.message = b.rates.message
		}
		for _, held := range shift.Fixtures {
			f, known := b.fixtureOf(held)
			if known && b.fixtures[f].Start < b.until && b.fixtures[f].published == noSlot {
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

// fixtureOf finds the fixture, or the part of one, that a shift shows.
func (b *builder) fixtureOf(held roster.Assignment) (fixtureID, bool) {
	if isPart(held) {
		id, known := b.partIDs[partKey(held)]
		return id, known
	}
	id, known := b.fixtureIDs[held.ID]
	return id, known
}

func (b *builder) countLocked() {
	var shifts []roster.Shift
	scored := b.request.scored()
	for i := range b.slots {
		if shift := b.slots[i].locked; shift != nil && shift.End > scored.Start {
			shifts = append(shifts, *shift)
		}
	}
	sums := b.problem.Tally(shifts, scored)
	r := &b.rates
	b.locked = tally{
		worth:  r.priority*points(sums.Priority) - r.penalty*points(sums.Penalty),
		extra:  r.consecutive * points(sums.Consecutive),
		shifts: int32(sums.Shifts),
		groups: int32(sums.Groups),
		busy:   int64(sums.Busy),
		worked: int64(sums.Length),
	}
}
