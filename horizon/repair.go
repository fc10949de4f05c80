package horizon

import (
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// repairReach is how far a forced repair may move or stretch published hours.
const repairReach roster.Minutes = 60

// What a shift gives up last.
const (
	rankOrdinary = iota
	rankMandatory
	rankNewPin
	rankPin
)

// repair makes a roster legal again with as little change as it can, before any search.
type repair struct {
	facts   *roster.Problem
	weights roster.Weights
	news    map[roster.Key]*news
	now     roster.Minute
	// told is the first minute for which people can still be told anything. Inside an outage it is well after now.
	told     roster.Minute
	inOutage bool

	// shifts holds the published ones and each operator's last completed one.
	shifts map[string]roster.Shift
	causes map[string]cause
	// displaced holds the fixtures that a shift had to give up.
	displaced map[string]cause
}

// cause is why a shift had to change.
type cause struct {
	reason roster.Reason
	facts  []roster.Key
}

func (r *repair) set(shift roster.Shift, why cause) {
	if shift = shift.Clone(); !shift.Equal(r.shifts[shift.ID]) {
		r.shifts[shift.ID] = shift
		r.blame(shift.ID, why)
	}
}

func (r *repair) blame(shift string, why cause) {
	earlier := r.causes[shift]
	if earlier.reason == roster.ReasonPinned {
		why.reason = earlier.reason
	}
	r.causes[shift] = cause{why.reason, slices.Concat(earlier.facts, why.facts)}
}

// mendBroken repairs each shift that breaks a rule, and returns what was broken.
func (r *repair) mendBroken() []roster.Violation {
	broken := r.facts.CheckAt(sorted(r.shifts), r.now)
	// A repair keeps clear of its neighbours as they stand, so one round serves. The second is for safety, and gives up.
	for round, violations := 0, broken; len(violations) > 0 && round < 2; round++ {
		for _, shift := range sorted(r.shifts) {
			own := slices.DeleteFunc(slices.Clone(violations), func(v roster.Violation) bool { return v.Shift != shift.ID })
			if len(own) > 0 && (round > 0 || !r.mendShift(shift, own)) {
				r.withdraw(shift, r.forcedBy(shift))
			}
		}
		violations = r.facts.CheckAt(sorted(r.shifts), r.now)
	}
	return broken
}

// mendShift tries what the contract lists, in its order: move a break, move the hours, drop what is worth least.
// The nearest arrangement of the most worth is exactly that.
func (r *repair) mendShift(shift roster.Shift, violations []roster.Violation) bool {
	frame, ok := r.frameOf(shift)
	if !ok {
		return false
	}
	why := r.forcedBy(shift)
	// Where two shifts are already too close it is the later that gives way, so the rest before it only limits a stretch.
	unstretched := min(frame.Within.End, shift.End)
	r.clearOf(&frame, shift, shift.Start, func(roster.Shift) bool { return true })
	if frame.Within.End = max(frame.Within.End, unstretched); !r.limitReach(&frame, shift) {
		return false
	}
	shift.Fixtures = slices.DeleteFunc(slices.Clone(shift.Fixtures), func(held roster.Assignment) bool {
		return slices.ContainsFunc(violations, func(v roster.Violation) bool { return v.Rule == roster.RuleOnce && v.Fixtures[0] == held.ID }) && r.heldElsewhere(held.ID, shift.ID)
	})
	return r.refit(shift, frame, why, nil)
}

func (r *repair) heldElsewhere(fixture, shift string) bool {
	for id, other := range r.shifts {
		if id != shift && r.holdsLive(other, fixture) {
			return true
		}
	}
	return false
}

func (r *repair) holdsLive(shift roster.Shift, fixture string) bool {
	return slices.ContainsFunc(shift.Fixtures, func(held roster.Assignment) bool { return held.ID == fixture && !r.worked(held) })
}

func (r *repair) worked(held roster.Assignment) bool { return !held.Bare() && held.End <= r.now }

// refit puts as much of the shift as fits into the frame. With a newly pinned fixture, it fails unless all pins fit.
func (r *repair) refit(shift roster.Shift, frame shiftfit.Frame, why cause, pinned *shiftfit.Item) bool {
	worked, items := r.itemsOf(shift)
	if pinned != nil {
		items = append(items, *pinned)
	}
	fitted, ok := shiftfit.Fit(frame, items)
	if !ok || why.reason == roster.ReasonPinned && slices.ContainsFunc(fitted.Dropped, func(item shiftfit.Item) bool { return item.Rank >= rankNewPin }) {
		return false
	}
	mended := roster.Shift{ID: shift.ID, Operator: shift.Operator, Span: fitted.Hours, Breaks: fitted.Breaks, Fixtures: worked}
	for _, item := range fitted.Kept {
		mended.Fixtures = append(mended.Fixtures, item.Assignment)
	}
	r.displace(shift, mended, why)
	r.set(mended, why)
	return true
}

// itemsOf parts a shift's fixtures into those that are history, and those still to fit as the facts now have them.
func (r *repair) itemsOf(shift roster.Shift) (worked []roster.Assignment, items []shiftfit.Item) {
	for _, held := range shift.Fixtures {
		f, known := r.facts.Fixtures[held.ID]
		skill, skilled := r.facts.Operators[shift.Operator].Skills[f.Group]
		switch {
		case r.worked(held):
			worked = append(worked, held)
		case !known || !skilled || slices.ContainsFunc(items, func(item shiftfit.Item) bool { return item.ID == held.ID }):
		case f.End > r.now:
			items = append(items, r.itemFor(f, skill, shift.Operator))
		case held.Start < r.now && f.Start >= shift.Start:
			worked = append(worked, f.Assignment()) // it was being watched, and ended early
		}
	}
	return worked, items
}

func (r *repair) itemFor(f roster.Fixture, skill roster.Skill, operator string) shiftfit.Item {
	item := shiftfit.NewItem(f, skill, r.weights)
	if r.facts.Pins[f.ID].Operator == operator {
		item.Rank = rankPin
	} else if f.Mandatory {
		item.Rank = rankMandatory
	}
	return item
}

// withdraw removes a shift. One under way ends now instead, with what was worked.
func (r *repair) withdraw(shift roster.Shift, why cause) {
	if shift.Start >= r.now {
		r.displace(shift, roster.Shift{}, why)
		delete(r.shifts, shift.ID)
		r.blame(shift.ID, why)
		return
	}
	ended := roster.Shift{ID: shift.ID, Operator: shift.Operator, Span: roster.Span{Start: shift.Start, End: r.now}}
	for _, part := range shift.Breaks {
		if part.Start < r.now {
			ended.Breaks = append(ended.Breaks, roster.Span{Start: part.Start, End: min(part.End, r.now)})
		}
	}
	ended.Fixtures, _ = r.itemsOf(shift)
	r.displace(shift, ended, why)
	r.set(ended, why)
}

func (r *repair) displace(before, after roster.Shift, why cause) {
	for _, held := range before.Fixtures {
		if !r.worked(held) && !r.holdsLive(after, held.ID) {
			r.displaced[held.ID] = why
		}
	}
}

// forcedBy names the changed facts that bear on a shift's legality.
func (r *repair) forcedBy(shift roster.Shift) cause {
	keys := []roster.Key{
		{Kind: roster.KindAvailability, ID: shift.ID},
		{Kind: roster.KindOperator, ID: shift.Operator},
		{Kind: roster.KindRuleset, ID: r.facts.Operators[shift.Operator].RulesetID()},
	}
	for _, held := range shift.Fixtures {
		key := roster.Key{Kind: roster.KindFixture, ID: held.ID}
		if n := r.news[key]; n != nil && !r.worked(held) {
			was, _ := n.before().(roster.Fixture)
			if is := r.facts.Fixtures[held.ID]; is.Assignment() != held || is.Parallel < was.Parallel {
				keys = append(keys, key)
			}
		}
	}
	return cause{roster.ReasonForced, keys}
}

// eventsOf gives the id of the event behind each changed fact, and notes in causes what it did.
func (r *repair) eventsOf(why cause, at time.Time, causes map[string]string) []string {
	events := map[string]bool{}
	for _, key := range why.facts {
		n := r.news[key]
		if n == nil {
			continue
		}
		v := n.latest()
		if r.inOutage {
			v = n.at(at)
		}
		if v.event != "" {
			events[v.event], causes[v.event] = true, n.describe(key, v)
		}
	}
	return append([]string{}, slices.Sorted(maps.Keys(events))...)
}
