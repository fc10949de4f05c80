package horizon

import (
	"reflect"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/roster"
)

// These put the journal's open page in doubt, so that it is sent at once: see package journal.

// doubtRepeat is for a repeat that would have changed its fact, so that it matters which of the two was read first.
func (s *State) doubtRepeat(event roster.Event) {
	if s.journal == nil || latest.Stale(event, s.dates[event.Key].Time) {
		return
	}
	if !event.Time.Equal(s.dates[event.Key].Time) || !reflect.DeepEqual(s.fact(event.Key), event.Fact) {
		s.journal.Doubt()
	}
}

// doubtStale is for an overtaken event that a rebuild could read in time, and apply as in an outage.
func (s *State) doubtStale(event roster.Event, now time.Time) {
	current := s.fact(event.Key)
	if s.journal == nil || !s.progress.Started || rostersAlike(event.Fact, current) {
		return
	}
	if s.inReach(event.Fact, now) || s.inReach(current, now) {
		s.journal.Doubt()
	}
}

// doubtRules is for the events whose order decides the last rules of an operator who waits for a ruleset.
func (s *State) doubtRules(event roster.Event) {
	kind := event.Key.Kind
	if !s.progress.Started || kind != roster.KindOperator && kind != roster.KindRuleset {
		return
	}
	operator, isOperator := event.Fact.(roster.Operator)
	waits := isOperator && !s.hasRuleset(operator.RulesetID()) || kind == roster.KindRuleset && event.Fact == nil
	if waits || len(s.lastRules) > 0 {
		s.journal.Doubt()
	}
}

// doubtQuietReplan is for a replan that has served events and published nothing. A rebuild would take them for the
// backlog of an outage, and apply each at its own time. That is sure to change nothing only where they came as one,
// in the replan's own minute, or only added availabilities; and where the search did not undo a repair.
func (s *State) doubtQuietReplan(replan *Replan) {
	if s.journal == nil || len(replan.changes.histories) == 0 {
		return
	}
	changes := s.changesToPay(replan.changes.histories, replan.At)
	mayTakeAway := slices.ContainsFunc(changes, func(change changeToPay) bool {
		_, offered := change.fact.(roster.Availability)
		return change.earlier != nil || !offered
	})
	atOtherTimes := slices.ContainsFunc(changes, func(change changeToPay) bool {
		return !change.time.Equal(changes[0].time) || roster.Floor(change.time) != roster.Floor(replan.At)
	})
	if mayTakeAway && atOtherTimes || len(replan.repaired.Causes) > 0 {
		s.journal.Doubt()
	}
}
