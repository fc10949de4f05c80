package repair

import (
	"math"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// What a shift gives up last.
const (
	rankOrdinary = iota
	rankRunning
	rankMandatory
	rankPin
	rankRequired
)

// choice is what one shift may be made of. Two parts of one fixture are alternatives.
type choice struct {
	// history stays as it is.
	history []roster.Assignment
	// required must all be kept, and of optional as much as fits.
	required, optional []roster.Assignment
	// elsewhere holds the ids of optional fixtures that another shift could take, so that they go first.
	elsewhere map[string]bool
}

// choose makes the best legal shift in a frame. It reports false where there is none with all that is required.
func (t *trial) choose(shift roster.Shift, frame shiftfit.Frame, c choice) (roster.Shift, bool) {
	t.fitsLeft--
	fitted, ok := shiftfit.Fit(frame, t.itemsOf(shift, c))
	if !ok {
		return roster.Shift{}, false
	}
	chosen := roster.Shift{
		ID:       shift.ID,
		Operator: shift.Operator,
		Span:     fitted.Hours,
		Breaks:   fitted.Breaks,
		Away:     fitted.Away,
		Fixtures: make([]roster.Assignment, 0, len(fitted.Kept)+len(c.history)),
	}
	for _, item := range fitted.Kept {
		chosen.Fixtures = append(chosen.Fixtures, item.Assignment)
	}
	for _, part := range c.required {
		if !chosen.Holds(part.ID) {
			return roster.Shift{}, false
		}
	}
	chosen.Fixtures = append(chosen.Fixtures, c.history...)
	return chosen.Clone(), true
}

// itemsOf ranks each part by the best that can be said of it. What else can be said
// goes into its worth, in units that outweigh all real worth, to settle ties within a rank.
func (t *trial) itemsOf(shift roster.Shift, c choice) []shiftfit.Item {
	parts := slices.Concat(c.required, c.optional)
	values := make([]value, len(parts))
	items := make([]shiftfit.Item, len(parts))
	skills := t.Facts.Operators[shift.Operator].Skills
	unit := 1.0
	for i, part := range parts {
		f := t.Facts.Fixtures[part.ID]
		items[i] = shiftfit.NewItem(f, skills[f.Group], t.Weights)
		items[i].Assignment = part
		values[i] = t.valueAt(items[i].Worth, &shift, part, &f)
		unit += math.Abs(values[i].worth)
	}
	for i, part := range parts {
		v := values[i]
		items[i].Rank = rankOf(v)
		items[i].Worth = v.worth + float64(unit*float64(4*v.mandatory+2*v.running+v.keptPins))
		switch pin, pinned := t.Facts.Pins[part.ID]; {
		case i < len(c.required):
			items[i].Rank = rankRequired
		case c.elsewhere[part.ID]:
			items[i].Rank = rankOrdinary
			items[i].Worth = 100 * worthTolerance
		case pinned && pin.Operator != shift.Operator && v.mandatory+v.running == 0:
			items[i].Worth /= 2 // it may well be on its way to the other operator
		}
		if part.From != 0 {
			items[i].Worth -= 10 * worthTolerance
		}
	}
	return items
}

func (r *Roster) itemOf(operator string, part roster.Assignment) shiftfit.Item {
	f := r.Facts.Fixtures[part.ID]
	item := shiftfit.NewItem(f, r.Facts.Operators[operator].Skills[f.Group], r.Weights)
	item.Assignment = part
	return item
}

func rankOf(v value) int {
	switch {
	case v.pins > 0:
		return rankPin
	case v.mandatory > 0:
		return rankMandatory
	case v.running > 0:
		return rankRunning
	}
	return rankOrdinary
}

// refit is choose, after which each running fixture that did not fit is watched for as long as it can be.
func (t *trial) refit(shift roster.Shift, frame shiftfit.Frame, c choice) (roster.Shift, bool) {
	chosen, ok := t.choose(shift, frame, c)
	if !ok {
		return roster.Shift{}, false
	}
	if !slices.ContainsFunc(c.optional, func(part roster.Assignment) bool { return part.Watched().Start < t.Now }) {
		return chosen, true
	}
	kept := slices.DeleteFunc(slices.Clone(chosen.Fixtures), func(held roster.Assignment) bool {
		return slices.Contains(c.history, held)
	})
	for _, part := range c.optional {
		if part.Watched().Start < t.Now && !hasPart(kept, part.ID) && t.isWatching(shift, part) {
			chosen = t.watchWhilePossible(chosen, frame, part)
		}
	}
	return chosen, true
}

// isWatching reports whether a part is what the shift's operator is watching now, and not just an alternative.
func (t *trial) isWatching(shift roster.Shift, part roster.Assignment) bool {
	held, ok := t.publishedPart(shift, part.ID)
	if !ok {
		return false
	}
	current, _ := t.partAsItNowIs(shift, held, t.Facts.Fixtures[part.ID])
	return current.From == part.From
}

// watchWhilePossible adds a running fixture that cannot be finished, until the last minute that costs no other.
func (t *trial) watchWhilePossible(shift roster.Shift, frame shiftfit.Frame, part roster.Assignment) roster.Shift {
	held, _ := t.publishedPart(shift, part.ID)
	seenUntil := min(t.Now, held.End)
	until := func(end roster.Minute) (roster.Shift, bool) {
		return t.with(shift, frame, watchedUntil(part, end)...)
	}
	last := lastWhere(seenUntil, part.Watched().End-1, func(end roster.Minute) bool {
		_, ok := until(end)
		return ok
	})
	if last > seenUntil {
		longer, _ := until(last)
		return longer
	}
	shift.Fixtures = slices.Concat(shift.Fixtures, watchedUntil(part, seenUntil))
	return shift.Clone()
}

// with is the shift with all that it has and some more parts, in the hours nearest to the frame's.
func (t *trial) with(shift roster.Shift, frame shiftfit.Frame, more ...roster.Assignment) (roster.Shift, bool) {
	c := choice{required: slices.Clone(more)}
	for _, held := range shift.Fixtures {
		// What was seen in the last minutes still needs its hours, where the shift has run on for it.
		if t.isLive(held) || held.Watched().End > min(frame.EarliestEnd, frame.BreaksFrom) {
			c.required = append(c.required, held)
		} else {
			c.history = append(c.history, held)
		}
	}
	return t.choose(shift, frame, c)
}

// withdraw removes a shift. One that has begun ends now instead, with what was worked.
func (t *trial) withdraw(shift roster.Shift, why Cause) []string {
	if !t.hasBegun(shift) {
		return t.remove(shift.ID, why)
	}
	ended := roster.Shift{ID: shift.ID, Operator: shift.Operator}
	ended.Span = roster.Span{Start: shift.Start, End: min(shift.End, t.Now)}
	ended.Breaks = roster.Spans(shift.Breaks).Within(ended.Span)
	ended.Away = roster.Spans(shift.Away).Within(ended.Span)
	history, live := t.split(shift)
	ended.Fixtures = history
	for _, part := range live {
		until := ended.End
		if held, ok := t.publishedPart(shift, part.ID); ok {
			until = min(until, held.End)
		}
		ended.Fixtures = append(ended.Fixtures, watchedUntil(part, until)...)
	}
	return t.set(ended, why, false)
}

// trimHours makes a shift whose hours change anyway no longer than it needs to be. In frozen time
// people keep the hours that they were counting on, unless the shift has moved clear of them.
func (t *trial) trimHours() {
	for _, id := range t.changedIDs() {
		e := t.entry(id)
		published, wasPublished := t.published[id]
		if e.removed || e.regained || !wasPublished || e.shift.Span == published.Span || len(e.shift.Fixtures) == 0 {
			continue
		}
		frozen := !t.Open.Has(e.shift.Start) || !t.Open.Has(published.Start) || t.isLocked(id)
		if frozen && (e.shift.Overlaps(published.Span) || e.cause.Reason != roster.ReasonPinned) {
			continue
		}
		frame, _ := t.frameOf(e.shift, e.shift.Span)
		frame.Hours = roster.Span{}
		frame.Breaks = nil // a shorter shift may need none
		if trimmed, ok := t.with(e.shift, frame); ok && trimmed.Length() < e.shift.Length() {
			t.set(trimmed, Cause{Reason: e.cause.Reason}, false)
		}
	}
}
