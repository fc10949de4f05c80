package repair

import (
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// pushIn puts a part into a shift at the cost of what may give way there, and then places what did.
//
// In a shift that an event or a pin has struck, anything may. In any other the hours stay, and only what this repair
// has put there may go again, unless the part is mandatory: that also moves breaks, and takes the place of
// ordinary fixtures that have not begun.
func (t *trial) pushIn(shift roster.Shift, part roster.Assignment, joinLate bool, chain int) bool {
	f := t.Facts.Fixtures[part.ID]
	e := t.entry(shift.ID)
	struck := e.frame != nil
	rescues := f.Mandatory && !t.SpareOnly && (f.Start < t.Open.End || ReachesPast(shift, t.Open.End))

	shift, part = joinedUp(shift, part)
	history, live := t.split(shift)
	c := choice{history: history}
	for _, held := range live {
		_, own := t.publishedPart(shift, held.ID)
		ordinary := !t.Facts.Fixtures[held.ID].Mandatory && !t.isPinned(shift.Operator, held.ID)
		givesWay := struck || !own || rescues && ordinary && held.Start >= t.EarliestNotifiable
		if givesWay && held.Until == 0 {
			c.optional = append(c.optional, held)
		} else {
			c.required = append(c.required, held)
		}
	}
	rules, _ := t.rulesOf(shift)
	nothingMoves := !struck && !rescues && len(c.optional) == 0
	if hasPart(live, part.ID) || !joinLate && (nothingMoves || !t.carries(shift.Operator, rules, c.required, part)) {
		return false
	}
	c.required = append(c.required, part)
	c.elsewhere = t.placeableElsewhere(shift, c.optional, nearby(part, rules))
	if joinLate {
		c.required = append(c.required, t.lateParts(shift, []roster.Assignment{part}, part.Watched())...)
		c.optional = append(c.optional, t.lateParts(shift, c.optional, nearby(part, rules))...)
	}

	frame := t.fixedFrame(shift, struck || rescues)
	if _, own := t.publishedPart(shift, part.ID); own && struck {
		frame = t.struckFrame(e)
	}
	pushed, ok := t.refit(shift, frame, c)
	if !ok {
		return false
	}
	if joinLate {
		pushed = t.joinAsEarlyAsPossible(pushed, frame, append(live, part))
	}
	d, _ := t.displacement(part.ID)
	displaced := t.set(pushed, t.causeOfPlacing(part.ID), d.mayJoinLate || part.From != 0)
	if len(displaced) > 0 {
		t.fillSpare(shift.ID)
	}
	t.placeEach(displaced, chain-1)
	return true
}

// struckFrame is the frame of a struck shift, beside the operator's other shifts as they now are.
func (t *trial) struckFrame(e entry) shiftfit.Frame {
	frame := *e.frame
	frame.Others = t.neighbours(t.othersOf(e.shift))
	return frame
}

// nearby is the time in which a part can be in the way of others, directly or through a break that it moves.
func nearby(part roster.Assignment, rules roster.Rules) roster.Span {
	margin := shiftfit.BreakOwed(rules, rules.MaxShift) + rules.Preparation
	return roster.Span{Start: part.Watched().Start.Add(-margin), End: part.Watched().End.Add(margin)}
}

// placeableElsewhere holds the ids of the parts in a span for which another shift has spare capacity.
func (t *trial) placeableElsewhere(shift roster.Shift, parts []roster.Assignment, span roster.Span) map[string]bool {
	var placeable map[string]bool
	for _, part := range parts {
		f := t.Facts.Fixtures[part.ID]
		if !span.Overlaps(f.Span) || f.Start < t.handoverMinute() || t.isPinned(shift.Operator, f.ID) {
			continue
		}
		hasSpare := func(other roster.Shift) bool { return other.ID != shift.ID && t.hasSpare(other, f.Assignment()) }
		if slices.ContainsFunc(t.takersOf(f, f.Assignment()), hasSpare) {
			put(&placeable, f.ID, true)
		}
	}
	return placeable
}

// fillSpare offers one shift what is still displaced, since two cheap fixtures may fit where a dear one was.
func (t *trial) fillSpare(id string) {
	for _, f := range t.dearestFirst(t.displacedIDs()) {
		shift, _ := t.shift(id)
		if !shift.Covers(f.Span) || f.Start < t.handoverMinute() || t.isFinished(f) {
			continue
		}
		if t.takes(shift, f, f.Assignment()) && t.hasSpare(shift, f.Assignment()) {
			t.add(shift, f.Assignment())
		}
	}
}

// latestJoining is the last minute from which a fixture may be watched. Only an ordinary one in frozen time may be
// late.
func (r *Roster) latestJoining(f roster.Fixture) roster.Minute {
	if f.Mandatory || f.Start >= r.Open.Start {
		return f.Start
	}
	return min(f.Start.Add(r.Grace), f.End-1)
}

// lateParts are a shift's own parts in a span, each joined as late as it may be.
// It leaves out one that is in the way because it has moved forward.
func (t *trial) lateParts(shift roster.Shift, parts []roster.Assignment, span roster.Span) []roster.Assignment {
	var late []roster.Assignment
	for _, part := range parts {
		f := t.Facts.Fixtures[part.ID]
		held, own := t.publishedPart(shift, part.ID)
		from := t.latestJoining(f)
		if own && f.Start >= held.Start && span.Overlaps(f.Span) && from > part.Watched().Start {
			late = append(late, watchedFrom(f, from))
		}
	}
	return late
}

// joinAsEarlyAsPossible moves each start that is later than the wanted one back to the first minute that fits.
func (t *trial) joinAsEarlyAsPossible(
	shift roster.Shift, frame shiftfit.Frame, wanted []roster.Assignment,
) roster.Shift {
	for _, part := range wanted {
		at := slices.IndexFunc(shift.Fixtures, func(held roster.Assignment) bool {
			return held.ID == part.ID && held.Until == 0 && held.Span == part.Span && held.From > part.From
		})
		if at < 0 {
			continue
		}
		latest := shift.Fixtures[at].From
		without := shift
		without.Fixtures = slices.Delete(slices.Clone(shift.Fixtures), at, at+1)
		for from := part.Watched().Start; from < latest; from++ {
			if earlier, ok := t.with(without, frame, watchedFrom(t.Facts.Fixtures[part.ID], from)); ok {
				shift = earlier
				break
			}
		}
	}
	return shift
}
