package horizon

import (
	"maps"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// applyPins gives each pinned fixture that starts in the window to its operator, frozen time or not.
// A pin never ousts another that is already met.
func (r *repair) applyPins(window roster.Span) {
	for _, id := range slices.Sorted(maps.Keys(r.facts.Pins)) {
		f, operator := r.facts.Fixtures[id], r.facts.Pins[id].Operator
		skill, skilled := r.facts.Operators[operator].Skills[f.Group]
		holder, held := r.holderOf(id)
		if !skilled || f.Start < r.told || f.Start >= window.End || held && holder.Operator == operator {
			continue
		}
		item := shiftfit.NewItem(f, skill, r.weights)
		item.Rank = rankNewPin
		why := cause{roster.ReasonPinned, []roster.Key{{Kind: roster.KindPin, ID: id}}}
		if !r.pin(item, operator, why) || !held {
			continue
		}
		holder.Fixtures = slices.DeleteFunc(slices.Clone(holder.Fixtures), func(a roster.Assignment) bool { return a.ID == id && !r.worked(a) })
		r.set(holder, why)
	}
}

func (r *repair) holderOf(fixture string) (roster.Shift, bool) {
	for _, shift := range r.shifts {
		if r.holdsLive(shift, fixture) {
			return shift, true
		}
	}
	return roster.Shift{}, false
}

// pin first leaves the operator's other shifts alone, and then lets those that have not begun give way.
func (r *repair) pin(item shiftfit.Item, operator string, why cause) bool {
	for _, othersGiveWay := range []bool{false, true} {
		for _, shift := range r.shiftsFor(operator, item.Span) {
			trial := *r
			trial.shifts, trial.causes, trial.displaced = maps.Clone(r.shifts), maps.Clone(r.causes), maps.Clone(r.displaced)
			if trial.pinInto(shift, item, othersGiveWay, why) {
				*r = trial
				return true
			}
		}
	}
	return false
}

// shiftsFor lists the operator's shifts whose availability covers a span, then new ones with no hours yet.
func (r *repair) shiftsFor(operator string, span roster.Span) []roster.Shift {
	var existing, fresh []roster.Shift
	for id, a := range r.facts.Availabilities {
		if a.Operator != operator || !a.Covers(span) {
			continue
		}
		if shift, used := r.shifts[id]; !used {
			fresh = append(fresh, roster.Shift{ID: id, Operator: operator})
		} else if shift.End > r.now {
			existing = append(existing, shift)
		}
	}
	roster.SortShifts(existing)
	roster.SortShifts(fresh)
	return append(existing, fresh...)
}

func (r *repair) pinInto(shift roster.Shift, item shiftfit.Item, othersGiveWay bool, why cause) bool {
	frame, ok := r.frameOf(shift)
	if !ok {
		return false
	}
	r.clearOf(&frame, shift, item.Start, func(other roster.Shift) bool { return !othersGiveWay || other.Start < r.now })
	if !r.refit(shift, frame, why, &item) {
		return false
	}
	pinned := r.shifts[shift.ID]
	for _, other := range sorted(r.shifts) {
		if other.Operator == shift.Operator && other.ID != shift.ID && other.Start >= r.now && !r.giveWay(other, pinned, why) {
			return false
		}
	}
	return true
}

// giveWay draws a shift back from the rest around a pinned one, or removes it. It fails where that would cost a pin.
func (r *repair) giveWay(shift, pinned roster.Shift, why cause) bool {
	frame, _ := r.frameOf(shift)
	frame.Within = shift.Span
	r.clearOf(&frame, shift, shift.Start, func(other roster.Shift) bool { return other.ID == pinned.ID })
	if frame.Within == shift.Span || r.refit(shift, frame, why, nil) {
		return true
	}
	if slices.ContainsFunc(shift.Fixtures, func(held roster.Assignment) bool { return r.facts.Pins[held.ID].Operator == shift.Operator }) {
		return false
	}
	r.withdraw(shift, why)
	return true
}
