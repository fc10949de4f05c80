package repair

import (
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// clearWay makes the operator's other shifts give way until one shift keeps every rule across shifts, and reports
// whether it then does. One neighbour gives way where that is enough, and else a set of which none can be spared.
func (t *trial) clearWay(id string, why Cause) bool {
	shift, _ := t.shift(id)
	if len(t.breaches(shift)) == 0 {
		return true
	}
	var inTheWay []roster.Shift
	for _, other := range slices.Backward(t.othersOf(shift)) {
		mayChange := !t.hasBegun(other) || why.Reason == roster.ReasonPinned && other.End > t.Now && !t.isOver(other)
		if mayChange && len(t.breaches(other)) > 0 {
			inTheWay = append(inTheWay, other)
		}
	}
	var options []*trial
	for i := range inTheWay {
		if option, cleared := t.afterGivingWay(shift, inTheWay[i:i+1], why); cleared {
			options = append(options, option)
		}
	}
	if len(options) > 0 {
		t.adopt(bestOf(options))
		return true
	}
	best, cleared := t.afterGivingWay(shift, inTheWay, why)
	if !cleared {
		return false
	}
	dearestFirst := slices.SortedStableFunc(slices.Values(inTheWay), func(a, b roster.Shift) int {
		return t.valueOf(b.ID, t.entry(b.ID)).compareCover(t.valueOf(a.ID, t.entry(a.ID)))
	})
	for _, spared := range dearestFirst {
		fewer := slices.DeleteFunc(slices.Clone(inTheWay), spared.Equal)
		if option, cleared := t.afterGivingWay(shift, fewer, why); cleared {
			best = option
			inTheWay = fewer
		}
	}
	t.adopt(best)
	return true
}

// afterGivingWay is a trial in which these neighbours give way in turn, for as long as a shift breaks a rule.
func (t *trial) afterGivingWay(shift roster.Shift, neighbours []roster.Shift, why Cause) (*trial, bool) {
	option := t.fork()
	for _, other := range neighbours {
		if len(option.breaches(other)) > 0 && len(option.breaches(shift)) > 0 {
			option.giveWay(other, why)
		}
	}
	return option, len(option.breaches(shift)) == 0
}

// giveWay fits a shift into the room that its neighbours leave, or withdraws it. For a pin it may move by any amount.
func (t *trial) giveWay(shift roster.Shift, why Cause) {
	wide, ok := t.wideFrame(shift)
	switch {
	case !ok:
	case why.Reason == roster.ReasonPinned:
		history, live := t.split(shift)
		moved, fits := t.refit(shift, wide, choice{history: history, optional: live})
		if fits {
			t.set(moved, why, false)
			t.markStruck(shift.ID, t.fixedFrame(moved, true))
			return
		}
	default:
		_, fits := t.mendWithin(shift, wide, why)
		if fits {
			return
		}
	}
	t.withdraw(shift, why)
}
