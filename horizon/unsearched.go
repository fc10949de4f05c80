package horizon

import (
	"slices"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// unsearchedRepair is a change to a shift that was published with no search: beside a running one, or dated in an
// outage. The next search starts from a roster that is legal already, so nothing else tells it what needs cover.
type unsearchedRepair struct {
	At       time.Time `json:"at"`
	Operator string    `json:"operator"`
	// Hours are those that the shift had before, or those of a new one.
	Hours roster.Span `json:"hours"`
	// Displaced holds the ids of the fixtures that the shift gave up.
	Displaced []string `json:"displaced,omitempty"`
}

// noteUnsearched needs only the published changes, so that a rebuild can note them too. A rebuild notes all whose
// hours are not over, and learns from the journal which of them had a search.
func (s *State) noteUnsearched(changes []roster.Change, at time.Time) {
	repairs := s.progress.Unsearched
	for _, change := range changes {
		if change.Reason == roster.ReasonForced || change.Reason == roster.ReasonPinned {
			repairs = append(repairs, unsearchedRepairOf(change, at))
		}
	}
	now := roster.Floor(at)
	s.progress.Unsearched = slices.DeleteFunc(repairs, func(r unsearchedRepair) bool { return r.Hours.End <= now })
	s.touch(recordKey{table: tableProgress})
}

// noteSearched forgets the repairs up to a replan with a search.
func (s *State) noteSearched(at time.Time) {
	searched := func(r unsearchedRepair) bool { return !r.At.After(at) }
	s.progress.Unsearched = slices.DeleteFunc(s.progress.Unsearched, searched)
	s.touch(recordKey{table: tableProgress})
}

func unsearchedRepairOf(change roster.Change, at time.Time) unsearchedRepair {
	if change.Before == nil {
		return unsearchedRepair{At: at, Operator: change.After.Operator, Hours: change.After.Span}
	}
	repair := unsearchedRepair{At: at, Operator: change.Before.Operator, Hours: change.Before.Span}
	for _, held := range change.Before.Fixtures {
		if change.After == nil || !change.After.Holds(held.ID) {
			repair.Displaced = append(repair.Displaced, held.ID)
		}
	}
	return repair
}
