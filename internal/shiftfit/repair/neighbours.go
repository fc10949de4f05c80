package repair

import (
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// clearWay makes the operator's other shifts give way until one shift keeps every rule across shifts, and reports
// whether it then does. One neighbour gives way where that is enough, and else as many as it takes, the last first.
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
	for _, other := range inTheWay {
		option := t.fork()
		option.giveWay(other, why)
		if len(option.breaches(shift)) == 0 {
			options = append(options, option)
		}
	}
	if len(options) > 0 {
		t.adopt(bestOf(options))
		return true
	}
	for _, other := range inTheWay {
		if len(t.breaches(other)) > 0 && len(t.breaches(shift)) > 0 {
			t.giveWay(other, why)
		}
	}
	return len(t.breaches(shift)) == 0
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
