package horizon

import (
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/internal/shiftfit/repair"
	"github.com/rosterd/rosterd/roster"
)

// NextEnd is when the next shift is due to be completed, which is the grace after its end.
// It reports false with none published.
func (s *State) NextEnd() (time.Time, bool) {
	next := roster.Always().End
	for _, shift := range s.published {
		next = min(next, shift.End.Add(s.settings.grace()))
	}
	return next.Time(), len(s.published) > 0
}

// Complete closes the shifts whose grace is over by an instant up to which every event is in, and returns them.
// In the minute in which the grace ends, a shift waits for the replan of an event that came just in time.
func (s *State) Complete(through, now time.Time) []roster.Shift {
	reached := roster.Floor(earlier(through, now))
	var ended []roster.Shift
	for _, shift := range s.published {
		due := shift.End.Add(s.settings.grace())
		if due < reached || due == reached && !s.mayYetChange(shift) {
			ended = append(ended, shift)
		}
	}
	roster.SortShifts(ended)
	for _, shift := range ended {
		s.complete(shift)
		s.advance(now)
	}
	return ended
}

// mayYetChange reports whether an event that no replan has seen could lengthen a shift that has ended.
func (s *State) mayYetChange(shift roster.Shift) bool {
	changes := s.changesNow()
	if _, cutShort := s.originals[shift.ID]; cutShort && len(changes.earlierVersions(shift.Operator)) > 0 {
		return true
	}
	return slices.ContainsFunc(shift.Fixtures, func(held roster.Assignment) bool {
		f := s.facts.Fixtures[held.ID]
		return s.histories[f.Key()] != nil && repair.EndsLater(f, held)
	})
}

func (s *State) complete(shift roster.Shift) {
	s.setShift(tablePublished, shift.ID, nil)
	s.setShift(tableOriginal, shift.ID, nil)
	s.setShift(tableCompleted, shift.ID, &shift)
}

// TooLate names a completed shift that an event would have changed, had it come in time.
// It is for an event that Apply has just taken in.
func (s *State) TooLate(event roster.Event) (string, bool) {
	if shift, done := s.completed[event.Key.ID]; done && event.Key.Kind == roster.KindAvailability {
		// A rebuild reads again the events that the shift was planned on.
		return shift.ID, !s.progress.Recalled || event.Time.After(s.progress.Clock)
	}
	span, timed := spanOf(event.Fact)
	if !timed || span.Start >= roster.Floor(s.progress.Clock) {
		return "", false
	}
	if s.progress.Recalled && !event.Time.After(s.progress.Clock) {
		return "", false
	}
	var first roster.Shift
	for _, shift := range s.completed {
		isFirst := first.ID == "" || shift.Start < first.Start || shift.Start == first.Start && shift.ID < first.ID
		if isFirst && shift.Overlaps(span) && contradicts(event.Fact, shift) {
			first = shift
		}
	}
	return first.ID, first.ID != ""
}

func contradicts(fact roster.Fact, shift roster.Shift) bool {
	switch f := fact.(type) {
	case roster.Absence:
		return f.Operator == shift.Operator && shift.Work().Overlaps(f.Span)
	case roster.Fixture:
		return slices.ContainsFunc(shift.Fixtures, func(held roster.Assignment) bool {
			return held.ID == f.ID && held.Until == 0 && repair.EndsLater(f, held)
		})
	}
	return false
}

// countsByTheWeek reports whether under these rules a shift bears on others that are days away.
func (s *State) countsByTheWeek(rules roster.Rules) bool {
	return s.settings.Fairness > 0 || shiftfit.Reach(rules) > max(rules.Rest, minutesOf(2*day))
}

// bindingReach is how long before now a completed shift can have ended, and still bear on the operator's next.
func (s *State) bindingReach(operator string) roster.Minutes {
	rules, known := s.facts.RulesFor(operator)
	if !known {
		rules = s.lastRules[operator]
	}
	reach := shiftfit.Reach(rules)
	if s.settings.Fairness > 0 {
		reach = max(reach, minutesOf(8*day))
	}
	// A shift under way has begun up to this long ago.
	return reach + rules.MaxShift
}

// bindingShifts are the completed shifts that count in the rules across shifts, or in fairness.
// Each operator's last is always one, since an availability may ask for any rest.
func (s *State) bindingShifts(now roster.Minute) []roster.Shift {
	binding := byID(s.lastCompleted())
	reaches := map[string]roster.Minutes{}
	for id, shift := range s.completed {
		if _, known := reaches[shift.Operator]; !known {
			reaches[shift.Operator] = s.bindingReach(shift.Operator)
		}
		if shift.End.Add(reaches[shift.Operator]) > now {
			binding[id] = shift
		}
	}
	return sorted(binding)
}

func (s *State) lastCompleted() []roster.Shift {
	last := map[string]roster.Shift{}
	for _, shift := range s.completed {
		if other := last[shift.Operator]; shift.End > other.End || shift.End == other.End && shift.ID > other.ID {
			last[shift.Operator] = shift
		}
	}
	return sorted(last)
}
