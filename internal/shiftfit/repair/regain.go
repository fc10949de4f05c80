package repair

import (
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// regainAll takes mistakes back. Where an event is undone, each shift that it removed, shortened
// or interrupted regains its hours from now on, and the fixtures that nobody has taken.
func (t *trial) regainAll() {
	for _, id := range sortedIDs(t.Originals) {
		original := t.Originals[id]
		shift, exists := t.shift(id)
		switch {
		case t.Completed[id] || original.End <= t.Now:
		case !exists && original.Start >= t.Now:
			t.regain(original, roster.Shift{ID: id, Operator: original.Operator})
		case exists && shift.Operator == original.Operator && !t.isOver(shift):
			t.regain(original, shift)
		}
	}
}

func (t *trial) regain(original, shift roster.Shift) {
	regained := t.regainHours(original, shift)
	if !regained {
		regained = t.regainFromNeighbour(original, shift)
	}
	if !regained {
		t.regainFixtures(original, shift)
	}
}

// regainFixtures is for a shift that has kept its hours, or cannot have them back.
func (t *trial) regainFixtures(original, shift roster.Shift) {
	// In open time the search sees to the fixtures.
	e := t.entry(shift.ID)
	if e.removed || t.Open.Has(shift.Start) {
		return
	}
	lost := t.unfinishedOf(original)
	if e.frame != nil {
		// A shift that has to change anyway may have room again.
		t.set(t.withFixtures(lost, shift, t.struckFrame(e)), Cause{Reason: e.cause.Reason}, false)
		return
	}
	refilled := func(in *trial) roster.Shift {
		frame, ok := in.forcedFrame(shift)
		if !ok {
			return shift
		}
		return in.withFixtures(lost, shift, frame)
	}
	undone := t.undoneFacts(shift.Operator, func(in *trial) int {
		fuller := refilled(in)
		return len(slices.DeleteFunc(slices.Clone(lost), func(f roster.Fixture) bool { return !t.finishes(fuller, f) }))
	})
	if len(undone) > 0 {
		t.set(refilled(t), Cause{roster.ReasonForced, undone}, false)
	}
}

// regainHours reports whether one of the operator's own facts was undone, and the shift has hours back for it.
func (t *trial) regainHours(original, shift roster.Shift) bool {
	undone := t.undoneFacts(shift.Operator, func(in *trial) int { return in.regainable(original, shift) })
	if len(undone) == 0 {
		return false
	}
	return t.restore(original, shift, Cause{roster.ReasonForced, undone})
}

// regainFromNeighbour is for a shift that gave way to an overrun which is now corrected.
// The earlier shift, which was stretched for it, keeps as much of its hours as that leaves room for.
func (t *trial) regainFromNeighbour(original, shift roster.Shift) bool {
	for _, earlier := range t.shiftsOf(shift.Operator) {
		e := t.entry(earlier.ID)
		if e.frame == nil || earlier.Start >= original.Start || !endsSooner(t.published[earlier.ID], t.Facts) {
			continue
		}
		why := t.forcedBy(t.published[earlier.ID])
		frame := t.struckFrame(e)
		frame.Hours.End = earlier.Start + 1
		shortest, ok := t.with(earlier, frame)
		option := t.fork()
		if ok {
			option.set(shortest, why, false)
		}
		if option.regainable(original, shift) <= t.regainable(original, shift) {
			continue
		}
		restored := option.restore(original, shift, why)
		if !restored {
			continue
		}
		if longest, ok := option.with(shortest, option.struckFrame(e)); ok {
			option.set(longest, why, false)
		}
		t.adopt(option)
		return true
	}
	return false
}

func (t *trial) restore(original, shift roster.Shift, why Cause) bool {
	longer, frame, ok := t.withHoursOf(original, shift)
	if !ok {
		return false
	}
	t.set(t.withFixtures(t.unfinishedOf(original), longer, frame), why, false)
	t.markStruck(shift.ID, frame)
	e := t.entry(shift.ID)
	e.regained = true
	put(&t.changed, shift.ID, e)
	return true
}

// regainable is how many minutes of the original a shift could win back, whatever its fixtures.
func (t *trial) regainable(original, shift roster.Shift) int {
	shift.Fixtures = nil
	longer, _, ok := t.withHoursOf(original, shift)
	if !ok {
		return 0
	}
	return int(t.minutesOf(original, longer) - t.minutesOf(original, shift))
}

// minutesOf is how much of the original's hours from now on a shift has.
func (r *Roster) minutesOf(original, shift roster.Shift) roster.Minutes {
	return onDuty(shift).Within(roster.Span{Start: max(original.Start, r.Now), End: original.End}).Length()
}

// withHoursOf is the shift as near to its original hours as the facts allow, with the frame that gave it.
// It reports false where that wins none of them back.
func (t *trial) withHoursOf(original, shift roster.Shift) (roster.Shift, shiftfit.Frame, bool) {
	wanted := shift
	wanted.Span = roster.Span{Start: max(original.Start, t.Now), End: original.End}
	wanted.Breaks = slices.Clone(shift.Breaks)
	if t.hasBegun(shift) {
		wanted.Span = roster.Span{Start: shift.Start, End: max(shift.End, original.End)}
		gap := roster.Span{Start: shift.End, End: t.Now}
		// A break that the end cut too short to count goes into the gap.
		rules, _ := t.rulesOf(shift)
		last := len(shift.Breaks) - 1
		if last >= 0 && shift.Breaks[last].End == shift.End && shift.Breaks[last].Length() < rules.BreakPart {
			gap.Start = shift.Breaks[last].Start
			wanted.Breaks = wanted.Breaks[:last]
		}
		wanted.Away = roster.Union(append(slices.Clone(shift.Away), gap))
	}
	toCome := func(part roster.Span) bool { return part.Start >= t.Now }
	if !slices.ContainsFunc(shift.Breaks, toCome) {
		for _, part := range original.Breaks {
			if toCome(part) {
				wanted.Breaks = append(wanted.Breaks, part)
			}
		}
	}
	frame, ok := t.forcedFrame(wanted)
	if !ok {
		return roster.Shift{}, frame, false
	}
	longer, ok := t.with(shift, frame)
	return longer, frame, ok && t.minutesOf(original, longer) > t.minutesOf(original, shift)
}

// forcedFrame is how far an event may move a shift.
func (t *trial) forcedFrame(shift roster.Shift) (shiftfit.Frame, bool) {
	wide, ok := t.wideFrame(shift)
	if !ok {
		return wide, false
	}
	return nearestFrame(wide)
}

// unfinishedOf lists the original's fixtures that nobody has taken, the dearest first.
func (t *trial) unfinishedOf(original roster.Shift) []roster.Fixture {
	var ids []string
	for _, held := range original.Fixtures {
		ids = append(ids, held.ID)
	}
	return slices.DeleteFunc(t.dearestFirst(ids), t.isFinished)
}

// withFixtures adds what is left of each fixture that fits.
func (t *trial) withFixtures(fixtures []roster.Fixture, shift roster.Shift, frame shiftfit.Frame) roster.Shift {
	published := t.published[shift.ID]
	isBack := len(onDuty(shift).Within(roster.Span{Start: t.Now, End: shift.End}).Less(onDuty(published))) > 0
	for _, f := range fixtures {
		part, left := t.restOf(f, t.Now)
		if !left || !t.mayWatch(shift.Operator, f) {
			continue
		}
		// Someone who is back goes on with whatever is running. Others start on a fixture only as late as usual.
		first := part.Watched().Start
		last := f.Start
		if isBack || endsSooner(published, t.Facts) {
			last = t.latestJoining(f)
		}
		if isBack || shift.Holds(f.ID) {
			last = max(last, first)
		}
		for from := first; from <= last; from++ {
			without, joined := joinedUp(shift, watchedFrom(f, from))
			if fuller, ok := t.with(without, frame, joined); ok && !t.hasLivePart(without, f.ID) {
				shift = fuller
				break
			}
		}
	}
	return shift
}

// endsSooner reports whether a fixture of the shift is now said to end before it was, as when an overrun is corrected.
func endsSooner(shift roster.Shift, facts *roster.Problem) bool {
	return slices.ContainsFunc(shift.Fixtures, func(held roster.Assignment) bool {
		f := facts.Fixtures[held.ID]
		return f.Start == held.Start && f.End < held.End
	})
}

func (r *Roster) hasLivePart(shift roster.Shift, fixture string) bool {
	return slices.ContainsFunc(shift.Fixtures, func(held roster.Assignment) bool {
		return held.ID == fixture && r.isLive(held)
	})
}

// onDuty is a shift less its time away. Breaks are in it, since they move freely.
func onDuty(shift roster.Shift) roster.Spans { return roster.Spans{shift.Span}.Less(shift.Away) }
