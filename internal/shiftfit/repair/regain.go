package repair

import (
	"maps"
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
	if undone := t.undoneFacts(original, shift); len(undone) > 0 {
		if longer, frame, ok := t.withHoursOf(original, shift); ok {
			t.set(t.withFixturesOf(original, longer, frame), Cause{roster.ReasonForced, undone}, false)
			t.markStruck(shift.ID, frame)
			e := t.entry(shift.ID)
			e.regained = true
			put(&t.changed, shift.ID, e)
			return
		}
	}
	// A shift that has to change anyway may have room again for what it once lost. In open time the search sees to
	// that.
	if e := t.entry(shift.ID); e.frame != nil && !t.Open.Has(shift.Start) {
		t.set(t.withFixturesOf(original, shift, t.struckFrame(e)), Cause{Reason: e.cause.Reason}, false)
	}
}

// undoneFacts names the facts of which an earlier version kept a shift from hours that it could now have back.
// So hours that the search gave up, in the same revision as a forced change, do not return on unrelated news.
func (t *trial) undoneFacts(original, shift roster.Shift) []roster.Key {
	if t.EarlierVersions == nil {
		return nil
	}
	versions := t.EarlierVersions(shift.Operator)
	if len(versions) == 0 {
		return nil
	}
	shift.Fixtures = nil
	regainable := func(in *trial) roster.Minutes {
		longer, _, ok := in.withHoursOf(original, shift)
		if !ok {
			longer = shift
		}
		return in.minutesOf(original, longer)
	}
	now := regainable(t)
	var keys []roster.Key
	for _, version := range versions {
		if now > t.minutesOf(original, shift) && regainable(t.withVersion(shift.Operator, version)) < now {
			keys = append(keys, version.Key)
		}
	}
	return keys
}

// withVersion is one operator's part of the roster, with one of their facts as it once was.
func (t *trial) withVersion(operator string, version Version) *trial {
	facts := roster.NewProblem()
	facts.Zone = t.Facts.Zone
	facts.Put(t.Facts.Get(roster.Key{Kind: roster.KindOperator, ID: operator}))
	maps.Copy(facts.Rulesets, t.Facts.Rulesets)
	for _, a := range t.presences[operator].Availabilities {
		facts.Put(a)
	}
	for _, a := range t.Facts.Absences {
		if a.Operator == operator {
			facts.Put(a)
		}
	}
	facts.Remove(version.Key)
	facts.Put(version.Fact)

	then := t.Situation
	then.Facts = facts
	then.Shifts = t.shiftsOf(operator)
	return Prepare(then).newTrial()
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
	if t.hasBegun(shift) {
		wanted.Span = roster.Span{Start: shift.Start, End: max(shift.End, original.End)}
		gap := roster.Span{Start: shift.End, End: t.Now}
		wanted.Away = roster.Union(append(slices.Clone(shift.Away), gap))
	}
	toCome := func(part roster.Span) bool { return part.Start >= t.Now }
	if !slices.ContainsFunc(shift.Breaks, toCome) {
		for _, part := range original.Breaks {
			if toCome(part) {
				wanted.Breaks = append(slices.Clip(wanted.Breaks), part)
			}
		}
	}
	frame, ok := t.wideFrame(wanted)
	if ok {
		frame, ok = nearestFrame(frame)
	}
	if !ok {
		return roster.Shift{}, frame, false
	}
	longer, ok := t.with(shift, frame)
	return longer, frame, ok && t.minutesOf(original, longer) > t.minutesOf(original, shift)
}

// withFixturesOf adds the original's fixtures that nobody has taken, the dearest first.
func (t *trial) withFixturesOf(original, shift roster.Shift, frame shiftfit.Frame) roster.Shift {
	var ids []string
	for _, held := range original.Fixtures {
		ids = append(ids, held.ID)
	}
	published := t.published[shift.ID]
	isBack := t.minutesOf(original, shift) > t.minutesOf(original, published)
	for _, f := range t.dearestFirst(ids) {
		part, left := t.restOf(f, t.Now)
		if !left || t.isFinished(f) || !t.mayWatch(shift.Operator, f) {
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
