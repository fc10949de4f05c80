package horizon

import (
	"maps"
	"time"

	"github.com/rosterd/rosterd/internal/desk/journal"
	"github.com/rosterd/rosterd/internal/shiftfit/repair"
	"github.com/rosterd/rosterd/roster"
)

// Replan is one replan between Begin and Finish. It holds a copy of what
// it needs, so a search may read it while the State takes in more events.
type Replan struct {
	// At is the instant that it plans from.
	At     time.Time
	Window Window
	// Search is nil where only the forced repair is wanted.
	Search *Search

	changes *factChanges
	// situation has the facts that are planned on, and repaired the roster once it is legal under them.
	situation *repair.Roster
	repaired  repair.Result
	before    map[string]roster.Shift
	// completed holds the shifts that only bind the others, and are no part of the published roster.
	completed []roster.Shift
	// servesChanges is false where a replan with a search has still to follow.
	servesChanges bool
	// input is how far the input had been read when it began.
	input journal.Offsets
	// adoption is nil unless this replan adopts a roster.
	adoption *adoption
}

// Begin starts a replan at now: it repairs the published roster, and says what is left to search.
// It returns nil while an adopted roster waits to be whole. No shift may be completed before Finish.
func (s *State) Begin(now time.Time, weights roster.Weights) *Replan {
	now = s.Instant(now)
	s.forget(now)
	if len(s.adopted) > 0 {
		return s.beginAdoption(now, weights)
	}
	replan := s.beginRepair(now, weights)
	replan.servesChanges = true
	replan.input = s.journal.Mark()
	replan.Search = s.searchFor(replan)
	return replan
}

// BeginRepair starts a replan with no search, so that a forced change goes out at once. The events stay
// owed to the next Begin, and so does a roll. It returns nil until a first shift has been published.
// A replan that was begun before it must not be finished after it: give that one to Interrupt.
func (s *State) BeginRepair(now time.Time, weights roster.Weights) *Replan {
	if !s.progress.Started {
		return nil
	}
	return s.beginRepair(s.Instant(now), weights)
}

// NeedsRepair reports whether BeginRepair would change a shift. It costs about as much.
func (s *State) NeedsRepair(now time.Time) bool {
	if len(s.histories) == 0 {
		return false
	}
	replan := s.BeginRepair(now, roster.DefaultWeights())
	return replan != nil && len(replan.repaired.Causes) > 0
}

func (s *State) beginRepair(now time.Time, weights roster.Weights) *Replan {
	replan, situation := s.newReplan(now, weights, s.published)
	replan.situation = repair.Prepare(situation)
	replan.repaired = replan.situation.Repair()
	return replan
}

// newReplan copies out what a repair of these shifts needs.
func (s *State) newReplan(
	now time.Time, weights roster.Weights, shifts map[string]roster.Shift,
) (*Replan, repair.Situation) {
	minute := roster.Floor(now)
	grace := s.settings.grace()
	window := s.windowAt(now)
	period := roster.Span{Start: minute.Add(-grace), End: max(window.End, s.searchEnd(window))}

	changes := s.changesNow()
	changes.facts = s.factsFor(period, shifts)
	changes.histories = maps.Clone(s.histories)
	replan := &Replan{
		At:        now,
		Window:    window,
		changes:   changes,
		before:    maps.Clone(s.published),
		completed: s.bindingShifts(minute),
	}
	all := byID(replan.completed)
	completed := make(map[string]bool, len(all))
	for id := range s.completed {
		_, binds := all[id]
		_, available := changes.facts.Availabilities[id]
		if binds || available {
			completed[id] = true
		}
	}
	maps.Copy(all, shifts)
	return replan, repair.Situation{
		Facts:              changes.facts,
		LastRules:          maps.Clone(s.lastRules),
		Weights:            weights,
		Shifts:             sorted(all),
		Completed:          completed,
		Originals:          maps.Clone(s.originals),
		Now:                minute,
		EarliestNotifiable: roster.Ceil(now),
		Window:             window.Span,
		Open:               window.Open,
		Grace:              grace,
		SpareOnly:          s.settings.Rescue == RescueSpare,
		ChangedFacts:       func(shift roster.Shift) []roster.Key { return changes.bearingOn(shift, minute, grace) },
		EarlierVersions:    changes.earlierVersions,
		NewPins:            changes.newPins(),
	}
}
