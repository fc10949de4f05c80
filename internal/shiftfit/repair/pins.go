package repair

import (
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// maxPinRounds bounds the passes over the pins. Meeting one can make room for another that was tried before it.
const maxPinRounds = 4

// meetPins gives pinned fixtures in the window to their operators, frozen time or not. Each step takes all of an
// operator's pins into one shift's choice, and stands only if it leaves the roster better. So one pin never
// blocks two, and a pin that is met is not traded for another.
func (t *trial) meetPins() {
	for range maxPinRounds {
		improved := false
		for _, id := range sortedIDs(t.Facts.Pins) {
			part, wanted := t.unmetPin(id)
			if !wanted {
				continue
			}
			best, ok := t.bestWayToPin(part, t.Facts.Pins[id].Operator)
			if ok && best.value.compareCover(t.value) > 0 {
				t.adopt(best)
				improved = true
			}
		}
		if !improved {
			return
		}
	}
}

// unmetPin is the part of a pinned fixture that its operator should get, and false where there is none.
// A running fixture is handed over only on an event, and not when a clash with it happens to end.
func (t *trial) unmetPin(id string) (roster.Assignment, bool) {
	operator := t.Facts.Pins[id].Operator
	f, known := t.Facts.Fixtures[id]
	from := t.handoverMinute()
	if !known || f.End <= from || f.Start >= t.Window.End || !t.mayWatch(operator, f) {
		return roster.Assignment{}, false
	}
	if finisher, _ := t.finisherOf(f); finisher.Operator == operator {
		return roster.Assignment{}, false
	}
	if f.Start < from {
		_, displaced := t.displacement(id)
		struck := displaced || t.NewPins[id] || len(t.forcedByAnyOf(operator).Facts) > 0
		return watchedFrom(f, from), struck
	}
	return f.Assignment(), true
}

// bestWayToPin tries each shift that the operator has or could have, first beside their other shifts as they are.
func (t *trial) bestWayToPin(part roster.Assignment, operator string) (*trial, bool) {
	var options []*trial
	for _, shift := range t.shiftsThatCouldHold(part, operator) {
		if frame, ok := t.pinFrame(shift, part); ok {
			options = append(options, t.waysToPin(shift, frame, part)...)
		}
	}
	if len(options) == 0 {
		return nil, false
	}
	return bestOf(options), true
}

// waysToPin has one trial for each different shift that the rooms allow.
func (t *trial) waysToPin(shift roster.Shift, frame shiftfit.Frame, part roster.Assignment) []*trial {
	var options []*trial
	var tried []roster.Shift
	shift, part = joinedUp(shift, part)
	c := t.pinChoice(shift, frame, part)
	try := func(others []shiftfit.Neighbour) {
		within := frame
		within.Others = others
		pinned, ok := t.refit(shift, within, c)
		if !ok || slices.ContainsFunc(tried, pinned.Equal) {
			return
		}
		tried = append(tried, pinned)
		option := t.fork()
		if option.setPinned(shift, pinned, part) {
			options = append(options, option)
		}
	}
	try(frame.Others)
	if len(options) > 0 && !options[0].displacesFrom(shift.ID) {
		return options // nothing is to be won by moving another shift
	}
	for _, others := range t.smallerRooms(shift, frame) {
		try(others)
	}
	return options
}

func (t *trial) displacesFrom(shift string) bool {
	for _, d := range t.displaced {
		if d.shift == shift {
			return true
		}
	}
	return false
}

// shiftsThatCouldHold lists the operator's shifts in time that runs on to the part, then new ones with no hours yet.
func (t *trial) shiftsThatCouldHold(part roster.Assignment, operator string) []roster.Shift {
	presence := t.presences[operator]
	watched := part.Watched()
	if !presence.Present.Covers(watched) {
		return nil
	}
	offered, _ := hullOfOverlapping(presence.Offered, watched)
	reaches := func(a roster.Availability) bool {
		rules, known := t.Facts.RulesOf(a)
		return known && a.Overlaps(offered) && a.Start <= watched.Start && a.End.Add(rules.MaxShift) > watched.End
	}
	own := t.shiftsOf(operator)
	var shifts []roster.Shift
	for _, shift := range own {
		a, _ := t.AvailabilityOf(shift)
		if shift.End > t.Now && !t.isOver(shift) && (shift.Covers(watched) || reaches(a)) {
			shifts = append(shifts, shift)
		}
	}
	for _, a := range presence.Availabilities {
		if _, taken := t.shift(a.ID); !taken && reaches(a) && t.OffersNewShift(a, own) {
			shifts = append(shifts, roster.Shift{ID: a.ID, Operator: operator})
		}
	}
	return shifts
}

// pinFrame lets a shift lie anywhere in the time that its operator has offered around the part.
func (t *trial) pinFrame(shift roster.Shift, part roster.Assignment) (shiftfit.Frame, bool) {
	within, _ := hullOfOverlapping(t.presences[shift.Operator].Offered, part.Watched())
	earliest := min(t.EarliestNotifiable, part.Watched().Start)
	if shift.Span != (roster.Span{}) {
		within = roster.Span{Start: min(within.Start, shift.Start), End: max(within.End, shift.End)}
		earliest = min(earliest, shift.Start)
	}
	within.Start = max(within.Start, earliest)
	return t.frameOf(shift, within)
}

// smallerRooms lists ever smaller forms of a shift's neighbours: drawn in to their fixtures, to their pinned and
// mandatory fixtures, and to their past. Hours that keep clear of one form leave the neighbours that much.
func (t *trial) smallerRooms(shift roster.Shift, frame shiftfit.Frame) [][]shiftfit.Neighbour {
	rooms := [][]shiftfit.Neighbour{frame.Others}
	keeps := []func(roster.Assignment) bool{
		func(roster.Assignment) bool { return true },
		func(held roster.Assignment) bool {
			return t.isPinned(shift.Operator, held.ID) || t.Facts.Fixtures[held.ID].Mandatory
		},
		func(roster.Assignment) bool { return false },
	}
	sameHours := func(a, b shiftfit.Neighbour) bool { return a.Shift.Span == b.Shift.Span }
	reach := shiftfit.Reach(frame.Rules)
	for _, keep := range keeps {
		room := make([]shiftfit.Neighbour, 0, len(frame.Others))
		for _, n := range frame.Others {
			if !mayBind(n, frame, reach) {
				room = append(room, n)
			} else if least, stays := t.drawnIn(n.Shift, keep); stays {
				room = append(room, shiftfit.Neighbour{Shift: least, Rest: n.Rest})
			}
		}
		if !slices.EqualFunc(room, rooms[len(rooms)-1], sameHours) {
			rooms = append(rooms, room)
		}
	}
	return rooms[1:]
}

// mayBind is false for a neighbour that leaves all of a frame free, where only rest ties shifts to each other.
func mayBind(n shiftfit.Neighbour, frame shiftfit.Frame, reach roster.Minutes) bool {
	rest := frame.Rules.Rest
	needed := roster.Span{Start: n.Shift.Start.Add(-n.Rest), End: n.Shift.End.Add(rest)}
	return reach > rest || needed.Overlaps(frame.Within)
}

// drawnIn is the least of a shift that holds its past and some of its fixtures.
func (t *trial) drawnIn(shift roster.Shift, keep func(roster.Assignment) bool) (roster.Shift, bool) {
	if shift.End <= t.Now || t.isOver(shift) {
		return shift, true
	}
	needed := make([]roster.Span, 0, 1+len(shift.Fixtures))
	if t.hasBegun(shift) {
		needed = append(needed, roster.Span{Start: shift.Start, End: t.Now})
	}
	for _, held := range shift.Fixtures {
		if keep(held) {
			needed = append(needed, held.Watched())
		}
	}
	hull, stays := hullOfOverlapping(roster.Union(needed), shift.Span)
	shift.Span = hull
	shift.Breaks = roster.Spans(shift.Breaks).Within(hull)
	shift.Away = roster.Spans(shift.Away).Within(hull)
	return shift, stays
}

// pinChoice is a part with as many of the shift's fixtures, and of its operator's other pins, as go with it.
func (t *trial) pinChoice(shift roster.Shift, frame shiftfit.Frame, part roster.Assignment) choice {
	history, live := t.split(shift)
	c := choice{history: history, required: []roster.Assignment{part}, optional: live}
	for _, id := range sortedIDs(t.Facts.Pins) {
		if id == part.ID || !t.isPinned(shift.Operator, id) || shift.Holds(id) {
			continue
		}
		if other, wanted := t.unmetPin(id); wanted && frame.Within.Covers(other.Watched()) {
			c.optional = append(c.optional, other)
		}
	}
	return c
}

// setPinned puts a shift that has gained a part in the place of its earlier form, takes what it gained from whoever
// had that, and clears the way for its hours.
func (t *trial) setPinned(shift, pinned roster.Shift, part roster.Assignment) bool {
	why := Cause{Reason: roster.ReasonPinned}
	for _, held := range pinned.Fixtures {
		if held.ID == part.ID || !shift.Holds(held.ID) {
			key := roster.Key{Kind: roster.KindPin, ID: held.ID}
			why.Facts = append(why.Facts, key)
			t.takeFromOthers(shift.ID, held, Cause{roster.ReasonPinned, []roster.Key{key}})
		}
	}
	t.set(pinned, why, false)
	t.markStruck(shift.ID, t.fixedFrame(pinned, true))
	return t.clearWay(shift.ID, why)
}

// takeFromOthers ends every other shift's part of a fixture where this one begins. They keep their hours.
func (t *trial) takeFromOthers(taker string, part roster.Assignment, why Cause) {
	for _, holder := range t.holdersOf(part.ID) {
		if holder.ID == taker || t.isOver(holder) {
			continue
		}
		left := make([]roster.Assignment, 0, len(holder.Fixtures))
		for _, held := range holder.Fixtures {
			if held.ID == part.ID && t.isLive(held) {
				left = append(left, watchedUntil(held, max(part.Watched().Start, min(t.Now, held.End)))...)
			} else {
				left = append(left, held)
			}
		}
		holder.Fixtures = left
		t.set(holder, why, false)
	}
}
