package horizon

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/desk/journal"
	"github.com/rosterd/rosterd/internal/shiftfit/obstacle"
	"github.com/rosterd/rosterd/internal/shiftfit/repair"
	"github.com/rosterd/rosterd/roster"
)

// Revision is what a replan changed.
type Revision struct {
	At     time.Time
	Window Window
	// Changes are in order of operator, then start.
	Changes []roster.Change
	// Causes says what each event that Changes names did.
	Causes map[string]string
	// Problem holds the facts that were planned on.
	Problem *roster.Problem
	Score   roster.Score
	Unmet   []roster.Unmet
	// Publish says that there is something to tell: a change, or a difference in Unmet.
	Publish bool
	// Refused is why the search's plan was set aside for the repaired previous one.
	Refused error
	// Adoption lists what broke a rule in an adopted roster.
	Adoption []roster.Violation
}

// Finish ends a replan with the search's plan, which is Search.From where none ran,
// and makes that the published roster.
func (s *State) Finish(replan *Replan, plan []roster.Shift) Revision {
	facts := replan.situation.Facts
	revision := Revision{At: replan.At, Window: replan.Window, Problem: facts, Causes: map[string]string{}}
	shifts := replan.repaired.Shifts
	if refused := replan.repaired.Refused; len(refused) > 0 {
		revision.Refused = fmt.Errorf("the repair's own search broke a rule: %s", refused[0])
	}
	if replan.Search != nil {
		accepted, draft, err := replan.accept(plan)
		if err == nil {
			shifts = accepted
		}
		revision.Refused = errors.Join(revision.Refused, err)
		s.setDraft(draft)
		s.interrupted = nil
	}
	all := sorted(shifts)
	revision.Score = facts.ScoreWithin(all, replan.situation.Weights, replan.Window.Open)
	if s.settings.Fairness > 0 {
		revision.Score = revision.Score.WithFairness(s.settings.Fairness, facts.Imbalance(all))
	}
	revision.Unmet = replan.unmet(all)
	if replan.adoption != nil {
		revision.Adoption = s.finishAdoption(replan.adoption)
	}

	after := maps.Clone(shifts)
	for _, shift := range replan.completed {
		delete(after, shift.ID)
	}
	revision.Changes = changesBetween(replan.before, after)
	for i, change := range revision.Changes {
		why := replan.causeOf(change, s.progress.PlannedUntil)
		revision.Changes[i].Reason = why.Reason
		revision.Changes[i].Events = replan.changes.eventsOf(why.Facts, revision.Causes)
	}
	revision.Publish = len(revision.Changes) > 0 || s.unmetDiffers(revision.Unmet, replan.situation.Now)
	if revision.Publish {
		s.publish(revision.Changes, replan.At)
		s.progress.Unmet = revision.Unmet
	}
	s.advance(replan.At)
	if replan.servesChanges {
		s.progress.PlannedUntil = replan.Window.Open.End
		s.progress.Recalled = false
		s.serve(replan.changes.histories)
		s.journal.Serve(journal.Served{Input: replan.input, Until: replan.Window.Open.End, At: replan.At})
		if !revision.Publish {
			s.doubtQuietReplan(replan)
		}
		s.forgetWhatIsServed(replan.situation.Now)
		s.noteSearched(replan.At)
	} else {
		s.noteUnsearched(revision.Changes, replan.At)
	}
	return revision
}

func (s *State) publish(changes []roster.Change, at time.Time) {
	// An availability can pass to another operator, and then the removal and the new shift share an id.
	for _, change := range changes {
		if change.After == nil && s.published[change.Before.ID].Operator == change.Before.Operator {
			s.setShift(tablePublished, change.Before.ID, nil)
			s.keepOriginal(change)
		}
	}
	for _, change := range changes {
		if change.Before == nil && s.originals[change.After.ID].Start < roster.Floor(at) {
			// It can no longer return. Whether a replan has dropped it yet is more than a rebuild can know.
			s.setShift(tableOriginal, change.After.ID, nil)
		}
		if change.After != nil {
			s.setShift(tablePublished, change.After.ID, change.After)
			s.keepOriginal(change)
			s.progress.Started = true
		}
	}
}

func (s *State) keepOriginal(change roster.Change) {
	id := change.Shift().ID
	if original, keep := repair.Original(s.originals[id], change); keep {
		s.setShift(tableOriginal, id, &original)
	} else {
		s.setShift(tableOriginal, id, nil)
	}
}

func changesBetween(before, after map[string]roster.Shift) []roster.Change {
	var changes []roster.Change
	for id, was := range before {
		if is, kept := after[id]; !kept || is.Operator != was.Operator {
			changes = append(changes, roster.Change{Before: &was})
		} else if !is.Equal(was) {
			changes = append(changes, roster.Change{Before: &was, After: &is})
		}
	}
	for id, is := range after {
		if before[id].Operator != is.Operator {
			changes = append(changes, roster.Change{After: &is})
		}
	}
	slices.SortFunc(changes, func(a, b roster.Change) int {
		x, y := a.Shift(), b.Shift()
		return cmp.Or(cmp.Compare(x.Operator, y.Operator), cmp.Compare(x.Start, y.Start), cmp.Compare(x.ID, y.ID))
	})
	return changes
}

// causeOf is the repair's cause where that changed the shift. Otherwise the search did, for a pin or for gain.
func (replan *Replan) causeOf(change roster.Change, plannedUntil roster.Minute) repair.Cause {
	shift := change.Shift()
	repaired := replan.repaired.Shifts[shift.ID]
	if why, ok := replan.repaired.Causes[shift.ID]; ok &&
		(change.Before != nil || repaired.Operator == shift.Operator) {
		return why
	}
	if change.After == nil {
		return repair.Cause{Reason: roster.ReasonImproved}
	}
	for _, held := range shift.Fixtures {
		if pin := replan.situation.Facts.Pins[held.ID]; pin.Operator == shift.Operator && !repaired.Holds(held.ID) {
			return repair.Cause{Reason: roster.ReasonPinned, Facts: []roster.Key{pin.Key()}}
		}
	}
	if change.Before == nil || shift.End > plannedUntil && sameBefore(plannedUntil, *change.Before, shift) {
		return repair.Cause{Reason: roster.ReasonPlanned}
	}
	return repair.Cause{Reason: roster.ReasonImproved}
}

// unmet leaves out what is over, and what the window has not reached: a pin
// is reached with the window, and a mandatory fixture with the open days.
func (replan *Replan) unmet(shifts []roster.Shift) []roster.Unmet {
	now := replan.situation.Now
	when := obstacle.When{Now: now, Open: replan.Window.Open}
	facts := replan.situation.Facts
	unmet := slices.DeleteFunc(obstacle.Unmet(facts, shifts, when), func(u roster.Unmet) bool {
		reach := replan.Window.Open.End
		if u.Operator != "" {
			reach = replan.Window.End
		}
		f := facts.Fixtures[u.Fixture]
		return f.End <= now || f.Start >= reach
	})
	return append([]roster.Unmet{}, unmet...)
}

// unmetDiffers is not set off by a fixture that has merely ended, or by a new wording.
func (s *State) unmetDiffers(unmet []roster.Unmet, now roster.Minute) bool {
	published := slices.DeleteFunc(slices.Clone(s.progress.Unmet), func(u roster.Unmet) bool {
		f, known := s.facts.Fixtures[u.Fixture]
		return known && f.End <= now
	})
	return !slices.EqualFunc(published, unmet, func(a, b roster.Unmet) bool {
		return a.Fixture == b.Fixture && a.Operator == b.Operator
	})
}
