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
		frame, ok := t.pinFrame(shift, part)
		if !ok {
			continue
		}
		for i, others := range t.roomsFor(shift, frame) {
			frame.Others = others
			option := t.fork()
			met := option.pinInto(shift, frame, part)
			if !met {
				continue
			}
			options = append(options, option)
			if i == 0 && !option.displacesFrom(shift.ID) {
				break // nothing is to be won by moving another shift
			}
		}
	}
	if len(options) == 0 {
		return nil, false
	}
	return bestOf(options), true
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

// roomsFor lists ever smaller forms of a shift's neighbours: as they are, drawn in to their fixtures, to their pinned
// and mandatory fixtures, and to their past. Hours that keep clear of one form leave the neighbours that much.
func (t *trial) roomsFor(shift roster.Shift, frame shiftfit.Frame) [][]shiftfit.Neighbour {
	rooms := [][]shiftfit.Neighbour{frame.Others}
	keeps := []func(roster.Assignment) bool{
		func(roster.Assignment) bool { return true },
		func(held roster.Assignment) bool {
			return t.isPinned(shift.Operator, held.ID) || t.Facts.Fixtures[held.ID].Mandatory
		},
		func(roster.Assignment) bool { return false },
	}
	sameHours := func(a, b shiftfit.Neighbour) bool { return a.Shift.Span == b.Shift.Span }
	for _, keep := range keeps {
		var room []shiftfit.Neighbour
		for _, n := range frame.Others {
			if least, stays := t.drawnIn(n.Shift, keep); stays {
				room = append(room, shiftfit.Neighbour{Shift: least, Rest: n.Rest})
			}
		}
		if !slices.EqualFunc(room, rooms[len(rooms)-1], sameHours) {
			rooms = append(rooms, room)
		}
	}
	return rooms
}

// drawnIn is the least of a shift that holds its past and some of its fixtures.
func (t *trial) drawnIn(shift roster.Shift, keep func(roster.Assignment) bool) (roster.Shift, bool) {
	if shift.End <= t.Now || t.isOver(shift) {
		return shift, true
	}
	var needed []roster.Span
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

// pinInto fits a part into a shift with as many of the operator's other pins as
// go with it, takes them from whoever had them, and clears the way for the new hours.
func (t *trial) pinInto(shift roster.Shift, frame shiftfit.Frame, part roster.Assignment) bool {
	shift, part = joinedUp(shift, part)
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
	pinned, ok := t.refit(shift, frame, c)
	if !ok {
		return false
	}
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
		var left []roster.Assignment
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
