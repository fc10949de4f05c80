package horizon

import (
	"maps"
	"slices"
	"time"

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

	repair *repair
	before map[string]roster.Shift
	// history holds the shifts that only bind through rest, and are no part of the published roster.
	history []roster.Shift
	// adoption is nil unless this replan adopts a roster.
	adoption *adoption
}

// Search is what a replan asks of the solver. The fields that solver.Request and solver.Stability also have mean the same there.
type Search struct {
	Problem   *roster.Problem
	From      []roster.Shift
	Open      roster.Span
	Locked    map[string]bool
	Published []roster.Shift
	Changed   map[string]bool
	Until     roster.Minute
	// Focus is where facts have changed in open time since the last replan.
	Focus []roster.Span
	// Fresh says that much of the open time has not been planned yet.
	Fresh bool
	// Fixtures is how many start in Open, and FixturesInFocus how many of those lie in Focus.
	Fixtures, FixturesInFocus int
}

// Begin starts a replan at now: it repairs the published roster, and says what is left to search.
// It returns nil while an adopted roster waits to be whole. No shift may be completed before Finish.
func (s *State) Begin(now time.Time, weights roster.Weights) *Replan {
	now = s.Instant(now)
	s.forget(now)
	if len(s.adopted) > 0 {
		return s.beginAdoption(now, weights)
	}
	replan := s.newReplan(now, weights, s.published)
	r := replan.repair
	r.mendBroken()
	r.applyPins(replan.Window.Span)
	r.fillSpareCapacity(replan.Window)
	replan.Search = s.searchFor(replan)
	return replan
}

func (s *State) newReplan(now time.Time, weights roster.Weights, shifts map[string]roster.Shift) *Replan {
	window, history := s.windowAt(now), s.lastCompleted()
	r := &repair{
		weights: weights, news: maps.Clone(s.news), now: roster.Floor(now), told: roster.Ceil(now),
		shifts: byID(history), causes: map[string]cause{}, displaced: map[string]cause{},
	}
	maps.Copy(r.shifts, shifts)
	r.facts = s.factsFor(roster.Span{Start: r.now, End: max(window.End, s.searchEnd(window))}, shifts)
	maps.DeleteFunc(r.facts.Availabilities, func(id string, _ roster.Availability) bool {
		_, done := s.completed[id]
		return done
	})
	return &Replan{At: now, Window: window, repair: r, before: maps.Clone(s.published), history: history}
}

// windowAt opens the rest of today until a first shift has been published.
func (s *State) windowAt(now time.Time) Window {
	window := s.settings.WindowAt(now)
	if !s.progress.Started {
		window.Open.Start = min(window.Open.Start, s.settings.endOfNotice(now))
	}
	return window
}

func (s *State) searchEnd(window Window) roster.Minute {
	return roster.Floor(window.Open.End.Time().Add(s.settings.Lookahead))
}

func (s *State) searchFor(replan *Replan) *Search {
	r, open := replan.repair, replan.Window.Open
	if open.Length() <= 0 {
		return nil
	}
	search := &Search{
		Problem: r.searchFacts(open.End), Open: roster.Span{Start: open.Start, End: s.searchEnd(replan.Window)}, Until: open.End,
		Locked: map[string]bool{}, Changed: map[string]bool{},
	}
	var underWay []roster.Shift
	for _, shift := range sorted(r.shifts) {
		if shift.Start < r.now {
			shift.Fixtures = slices.DeleteFunc(slices.Clone(shift.Fixtures), r.worked)
			underWay = append(underWay, shift)
		}
		if reachesPast(shift, open.End) || shift.End < open.Start || shift.End <= r.now {
			search.Locked[shift.ID] = true
		}
		if _, changed := r.causes[shift.ID]; changed {
			search.Changed[shift.ID] = true
		}
		search.Published = append(search.Published, shift)
	}
	// The search knows no past, and would mend what later facts must not judge.
	for _, violation := range r.facts.Check(underWay) {
		search.Locked[violation.Shift] = true
	}
	search.From = s.withDraft(search)
	s.aim(search, r)
	return search
}

// reachesPast reports whether a shift, or a fixture in it, starts after the open days.
// Only a pin, an adoption or a repair publishes such a shift, and the search leaves it alone.
func reachesPast(shift roster.Shift, edge roster.Minute) bool {
	return shift.Start >= edge || slices.ContainsFunc(shift.Fixtures, func(held roster.Assignment) bool { return held.Start >= edge })
}

// searchFacts hides the ranks that the search must not act on. A pin that applyPins left unmet could only be
// met by ousting another, and a mandatory fixture in the draft must not push one out of the open days.
func (r *repair) searchFacts(edge roster.Minute) *roster.Problem {
	facts := *r.facts
	facts.Pins = maps.Clone(r.facts.Pins)
	maps.DeleteFunc(facts.Pins, func(id string, pin roster.Pin) bool {
		holder, _ := r.holderOf(id)
		return holder.Operator != pin.Operator
	})
	shared := true
	for id, f := range r.facts.Fixtures {
		if f.Mandatory && f.Start >= edge {
			if shared {
				facts.Fixtures, shared = maps.Clone(facts.Fixtures), false
			}
			f.Mandatory = false
			facts.Fixtures[id] = f
		}
	}
	return &facts
}
