package repair

import (
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// Take is the shift in which an operator would watch the most of some fixtures, were those pinned to them. They give
// up nothing for it, and their other shifts stay as they are. It reports false where they can take none.
func (r *Roster) Take(operator string, fixtures []roster.Fixture) (roster.Shift, bool) {
	t := r.newTrial()
	var parts []roster.Assignment
	for _, f := range fixtures {
		if f.End > t.handoverMinute() && t.mayWatch(operator, f) {
			parts = append(parts, watchedFrom(f, t.handoverMinute()))
		}
	}
	var best roster.Shift
	var bestValue value
	tried := map[string]bool{}
	for _, part := range parts {
		for _, shift := range t.shiftsThatCouldHold(part, operator) {
			if tried[shift.ID] {
				continue
			}
			tried[shift.ID] = true
			fuller, gain, took := t.takeInto(shift, part, parts)
			if took && (best.ID == "" || gain.betterThan(bestValue)) {
				best = fuller
				bestValue = gain
			}
		}
	}
	return best, best.ID != ""
}

// takeInto adds the best of some parts to a shift, in the time that its operator has offered around the first.
func (t *trial) takeInto(
	shift roster.Shift, first roster.Assignment, parts []roster.Assignment,
) (fuller roster.Shift, gain value, took bool) {
	frame, ok := t.pinFrame(shift, first)
	if !ok {
		return fuller, gain, false
	}
	history, live := t.split(shift)
	wanted := slices.DeleteFunc(slices.Clone(parts), func(part roster.Assignment) bool {
		return hasPart(live, part.ID)
	})
	fuller, ok = t.choose(shift, frame, choice{history: history, required: live, optional: wanted})
	for _, part := range wanted {
		if ok && slices.Contains(fuller.Fixtures, part) {
			gain = gain.plus(t.valueOfPart(shift, part), 1)
			took = true
		}
	}
	return fuller, gain, took
}
