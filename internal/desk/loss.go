package desk

import (
	"maps"
	"net/url"
	"slices"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/shiftfit/repair"
	"github.com/rosterd/rosterd/roster"
)

// keepLoss is how long after its shift's end a loss is kept, since a fixture that it lost may overrun.
const keepLoss roster.Minutes = 24 * 60

// Loss is what events or pins took from one shift. The window forgets a shift that is called off once it can no longer
// return, but a planner needs it until it is over.
type Loss struct {
	// Shift has the hours that it had before, and only the fixtures that it lost.
	Shift roster.Shift `json:"shift"`
	// Causes says, by fixture, what the events did that took it.
	Causes map[string][]string `json:"causes,omitempty"`
}

func (r *recent) noteLoss(change roster.Change, causes map[string]string) {
	if change.Reason != roster.ReasonForced && change.Reason != roster.ReasonPinned {
		return
	}
	// An availability can pass to another operator, so a shift's id alone does not say whose loss it is.
	name := recordLoss + url.PathEscape(change.Shift().Operator) + "/" + change.Shift().ID
	known, hadLost := r.losses[name]
	change.Reason = roster.ReasonForced
	original, hasLost := repair.Original(known.Shift, change)
	if slices.ContainsFunc(change.Events, isAgreed) {
		original = lostEarlier(original, known.Shift, change.After)
		hasLost = len(original.Fixtures) > 0
	}
	if !hasLost {
		if hadLost {
			delete(r.losses, name)
			r.unsaved[name] = nil
		}
		return
	}
	var latest []string
	for _, event := range change.Events {
		if cause := causes[event]; cause != "" && !slices.Contains(latest, cause) {
			latest = append(latest, cause)
		}
	}
	loss := Loss{Shift: original, Causes: map[string][]string{}}
	for _, held := range original.Fixtures {
		loss.Causes[held.ID] = latest
		if known.Shift.Holds(held.ID) {
			loss.Causes[held.ID] = known.Causes[held.ID]
		}
	}
	r.losses[name] = loss
	r.unsaved[name] = loss
}

// isAgreed reports whether an event takes work from people who have agreed to that, and so lose nothing.
func isAgreed(event string) bool {
	action := describe.ActionOf(event)
	return action == describe.Swap || action == describe.StandDown
}

// lostEarlier keeps of a loss only the fixtures that were known to be lost, in the hours that the shift has now.
func lostEarlier(loss, known roster.Shift, now *roster.Shift) roster.Shift {
	loss.Fixtures = slices.DeleteFunc(loss.Fixtures, func(held roster.Assignment) bool { return !known.Holds(held.ID) })
	if now != nil {
		loss.Span = now.Span
	}
	return loss
}

// listLosses is in order of operator, then of the shift's id.
func (r *recent) listLosses() []Loss {
	losses := []Loss{}
	for _, name := range slices.Sorted(maps.Keys(r.losses)) {
		losses = append(losses, r.losses[name])
	}
	return losses
}
