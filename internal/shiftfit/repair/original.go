package repair

import (
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// Original is what to keep of a shift after a change, so that a repair can give back what the change took. It is
// given what was kept before, or a zero shift, and reports false where nothing is to be kept. It needs only the
// published changes, so a store that is rebuilt from them holds the same.
func Original(kept roster.Shift, change roster.Change) (roster.Shift, bool) {
	var before, after roster.Shift
	if change.Before != nil {
		before = *change.Before
	}
	if change.After != nil {
		after = *change.After
	}
	if kept.Operator != change.Shift().Operator {
		kept = roster.Shift{}
	}
	if change.Reason != roster.ReasonForced {
		// Hours that were changed on purpose are no mistake.
		return kept, kept.ID != "" && before.Span == after.Span
	}
	original := kept
	if len(roster.Spans{kept.Span}.Less(onDuty(before))) == 0 && change.Before != nil {
		original = before
	}
	original.Fixtures = nil
	for _, held := range slices.Concat(before.Fixtures, kept.Fixtures) {
		seenToItsEnd := slices.ContainsFunc(after.Fixtures, func(part roster.Assignment) bool {
			return part.ID == held.ID && part.Until == 0
		})
		if held.Until == 0 && !seenToItsEnd && !original.Holds(held.ID) {
			original.Fixtures = append(original.Fixtures, held)
		}
	}
	lostHours := len(onDuty(original).Less(onDuty(after))) > 0
	return original.Clone(), lostHours || len(original.Fixtures) > 0
}
