package horizon

import (
	"cmp"
	"maps"
	"slices"
	"time"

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

// Finish ends a replan with the search's plan, which is Search.From where none ran, and makes that the published roster.
func (s *State) Finish(replan *Replan, plan []roster.Shift) Revision {
	r := replan.repair
	revision := Revision{At: replan.At, Window: replan.Window, Problem: r.facts, Causes: map[string]string{}}
	shifts := r.shifts
	if replan.Search != nil {
		accepted, draft, err := replan.accept(plan)
		if revision.Refused = err; err == nil {
			shifts = accepted
		}
		s.setDraft(draft)
	}
	all := sorted(shifts)
	revision.Score = r.facts.ScoreWithin(all, r.weights, replan.Window.Open)
	revision.Unmet = replan.unmet(all)
	if replan.adoption != nil {
		revision.Adoption = s.finishAdoption(replan.adoption)
	}

	after := maps.Clone(shifts)
	for _, shift := range replan.history {
		delete(after, shift.ID)
	}
	revision.Changes = replan.changes(after, s.progress.PlannedUntil, revision.Causes)
	revision.Publish = len(revision.Changes) > 0 || s.unmetDiffers(revision.Unmet, r.now)
	if revision.Publish {
		s.publish(revision.Changes)
		s.progress.Unmet = revision.Unmet
	}
	s.advance(replan.At)
	if !r.inOutage && replan.adoption == nil {
		s.progress.PlannedUntil, s.progress.Recalled = replan.Window.Open.End, false
		s.serve(r.news)
	}
	return revision
}

func (s *State) publish(changes []roster.Change) {
	// An availability can pass to another operator, and then the removal and the new shift share an id.
	for _, change := range changes {
		if change.After == nil && s.published[change.Before.ID].Operator == change.Before.Operator {
			s.setShift(tablePublished, change.Before.ID, nil)
		}
	}
	for _, change := range changes {
		if change.After != nil {
			s.setShift(tablePublished, change.After.ID, change.After)
			s.progress.Started = true
		}
	}
}

func (s *State) setDraft(draft map[string]roster.Shift) {
	for id := range s.draft {
		if _, kept := draft[id]; !kept {
			s.setShift(tableDraft, id, nil)
		}
	}
	for id, shift := range draft {
		s.setShift(tableDraft, id, &shift)
	}
}

// serve clears the news that a replan has seen. What came while it searched waits for the next.
func (s *State) serve(seen map[roster.Key]*news) {
	for key, n := range seen {
		if s.news[key] == n {
			delete(s.news, key)
			s.touch(recordKey{tableNews, key})
		}
	}
}

func (replan *Replan) changes(after map[string]roster.Shift, plannedUntil roster.Minute, causes map[string]string) []roster.Change {
	var changes []roster.Change
	for id, was := range replan.before {
		if is, kept := after[id]; !kept || is.Operator != was.Operator {
			changes = append(changes, roster.Change{Before: &was})
		} else if !is.Equal(was) {
			changes = append(changes, roster.Change{Before: &was, After: &is})
		}
	}
	for id, is := range after {
		if replan.before[id].Operator != is.Operator {
			changes = append(changes, roster.Change{After: &is})
		}
	}
	slices.SortFunc(changes, func(a, b roster.Change) int {
		x, y := a.Shift(), b.Shift()
		return cmp.Or(cmp.Compare(x.Operator, y.Operator), cmp.Compare(x.Start, y.Start), cmp.Compare(x.ID, y.ID))
	})
	for i, change := range changes {
		why := replan.repair.causeOf(change, plannedUntil)
		changes[i].Reason, changes[i].Events = why.reason, replan.repair.eventsOf(why, replan.At, causes)
	}
	return changes
}

func (r *repair) causeOf(change roster.Change, plannedUntil roster.Minute) cause {
	shift := change.Shift()
	repaired, kept := r.shifts[shift.ID]
	if why, ok := r.causes[shift.ID]; ok && (change.Before != nil || kept && repaired.Operator == shift.Operator) {
		return why
	}
	if change.After != nil {
		for _, held := range shift.Fixtures {
			if r.facts.Pins[held.ID].Operator == shift.Operator && !repaired.Holds(held.ID) {
				return cause{roster.ReasonPinned, []roster.Key{{Kind: roster.KindPin, ID: held.ID}}}
			}
		}
	}
	if change.Before == nil || change.After != nil && change.After.End > plannedUntil && sameBefore(plannedUntil, *change.Before, *change.After) {
		return cause{reason: roster.ReasonPlanned}
	}
	return cause{reason: roster.ReasonImproved}
}

// unmet leaves out what is over, and what the window has not reached.
func (replan *Replan) unmet(shifts []roster.Shift) []roster.Unmet {
	r := replan.repair
	return append([]roster.Unmet{}, slices.DeleteFunc(r.facts.Unmet(shifts, replan.Window.Open), func(u roster.Unmet) bool {
		f, reach := r.facts.Fixtures[u.Fixture], replan.Window.Open.End
		if u.Operator != "" {
			reach = replan.Window.End
		}
		return f.End <= r.now || f.Start >= reach
	})...)
}

// unmetDiffers is not set off by a fixture that has merely ended, or by a new wording.
func (s *State) unmetDiffers(unmet []roster.Unmet, now roster.Minute) bool {
	published := slices.DeleteFunc(slices.Clone(s.progress.Unmet), func(u roster.Unmet) bool {
		f, known := s.facts.Fixtures[u.Fixture]
		return known && f.End <= now
	})
	return !slices.EqualFunc(published, unmet, func(a, b roster.Unmet) bool { return a.Fixture == b.Fixture && a.Operator == b.Operator })
}
