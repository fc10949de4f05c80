package horizon

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// Picture is a copy of the window, for people to look at and for trying an event out.
type Picture struct {
	// At is the instant of the last replan or completion.
	At     time.Time `json:"at"`
	Window Window    `json:"window"`
	// Problem holds the availabilities, fixtures and pins that touch the window or a shift
	// in Shifts, the absences that had not ended when the window began, and every other fact.
	Problem *roster.Problem `json:"problem"`
	// Later holds the availabilities beyond the window, in order of start.
	Later []roster.Availability `json:"later"`
	// Shifts is the published roster, with the completed shifts that reach into the window, bind it, or lie in
	// this week. Of those before the window, only each operator's last shows its fixtures.
	Shifts []roster.Shift `json:"shifts"`
	// Completed holds the ids of the completed ones among Shifts, and of completed availabilities in Problem.
	Completed map[string]bool `json:"completed"`
	// Draft holds the shifts that are planned past the open days, and not published so.
	Draft []roster.Shift `json:"draft"`
	// Started says that a shift has been published.
	Started bool           `json:"started"`
	Unmet   []roster.Unmet `json:"unmet"`
	Waiting []Waiting      `json:"waiting"`
	// Facts is how many facts are held, in the window or not.
	Facts int `json:"facts"`
	// FactsAndRemovals is what counts towards Settings.MaxFacts.
	FactsAndRemovals int `json:"facts_and_removals,omitempty"`
	// Originals holds shifts as they were before an event took hours or fixtures from them.
	// Each shows only the fixtures that it lost.
	Originals []roster.Shift `json:"originals,omitempty"`
	// LastRules holds the rules of the operators who wait for a ruleset.
	LastRules map[string]roster.Rules `json:"last_rules,omitempty"`
	// Grace and Rescue are the settings that the window is kept under.
	Grace  roster.Minutes `json:"grace_minutes,omitempty"`
	Rescue Rescue         `json:"rescue,omitempty"`
}

// Picture copies out the window that holds now.
func (s *State) Picture(now time.Time) Picture {
	now = s.Instant(now)
	p := Picture{
		At:        now,
		Window:    s.windowAt(now),
		Later:     []roster.Availability{},
		Completed: map[string]bool{},
		Draft:     sorted(s.draft),
		Started:   s.progress.Started,
		Unmet:     append([]roster.Unmet{}, s.progress.Unmet...),
		Waiting:   s.waiting(roster.Floor(now)),
		Facts:     s.facts.Len(),
		Grace:     s.settings.grace(),
		Rescue:    s.settings.Rescue,
	}
	p.FactsAndRemovals = len(s.dates)
	if len(s.originals) > 0 {
		p.Originals = sorted(s.originals)
	}
	if len(s.lastRules) > 0 {
		p.LastRules = maps.Clone(s.lastRules)
	}
	period := roster.Span{Start: p.Window.Start, End: max(p.Window.End, s.searchEnd(p.Window))}
	shifts := byID(s.lastCompleted())
	for id, shift := range s.completed {
		if shift.Overlaps(period) || s.facts.Availabilities[id].Overlaps(period) {
			shifts[id] = shift
		}
	}
	maps.Copy(shifts, s.published)
	p.Problem = s.factsFor(period, shifts)
	for _, shift := range s.earlierShifts(roster.Floor(now)) {
		if _, shown := shifts[shift.ID]; !shown {
			shift.Fixtures = []roster.Assignment{}
			shifts[shift.ID] = shift
		}
	}
	p.Shifts = sorted(shifts)
	for id := range s.completed {
		_, shown := shifts[id]
		_, available := p.Problem.Availabilities[id]
		if shown || available {
			p.Completed[id] = true
		}
	}
	for id, a := range s.facts.Availabilities {
		if _, near := p.Problem.Availabilities[id]; !near && a.Start >= period.End {
			p.Later = append(p.Later, a)
		}
	}
	slices.SortFunc(p.Later, func(a, b roster.Availability) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.ID, b.ID))
	})
	return p
}

// earlierShifts are the completed shifts that bind the window, or that lie in their operator's present week.
func (s *State) earlierShifts(now roster.Minute) []roster.Shift {
	shifts := s.bindingShifts(now)
	weekStarts := map[*time.Location]roster.Minute{}
	for _, shift := range s.completed {
		zone := s.facts.ZoneOf(shift.Operator)
		if _, known := weekStarts[zone]; !known {
			weekStarts[zone] = roster.WeekOf(now, zone).Start
		}
		if shift.End > weekStarts[zone] {
			shifts = append(shifts, shift)
		}
	}
	return shifts
}

// State returns a state that would plan the picture's window as its original would.
func (p Picture) State(settings Settings) *State {
	s := NewState(settings)
	s.facts = p.Problem.Clone()
	s.facts.Zone = settings.Location
	s.draft = byID(p.Draft)
	s.originals = byID(p.Originals)
	maps.Copy(s.lastRules, p.LastRules)
	s.progress = progress{Clock: p.At, Started: p.Started, PlannedUntil: p.Window.Open.End, Unmet: p.Unmet}
	for _, shift := range p.Shifts {
		if p.Completed[shift.ID] {
			s.completed[shift.ID] = shift
		} else {
			s.published[shift.ID] = shift
		}
	}
	return s
}

func (s *State) waiting(now roster.Minute) []Waiting {
	waiting := []Waiting{}
	wait := func(fact roster.Fact, missing string) {
		waiting = append(waiting, Waiting{string(fact.Key().Kind), fact.Key().ID, missing})
	}
	for _, a := range s.facts.Availabilities {
		if a.End <= now {
			continue
		}
		if missing := s.facts.WaitsFor(a); missing != "" {
			wait(a, missing)
		}
	}
	for _, a := range s.facts.Absences {
		if _, known := s.facts.Operators[a.Operator]; !known && a.End > now {
			wait(a, fmt.Sprintf("operator %q", a.Operator))
		}
	}
	for id, pin := range s.facts.Pins {
		if _, known := s.facts.Fixtures[id]; !known {
			wait(pin, fmt.Sprintf("fixture %q", id))
		}
	}
	for _, e := range s.facts.Exclusions {
		if _, known := s.facts.Operators[e.Operator]; !known && e.Operator != "" {
			wait(e, fmt.Sprintf("operator %q", e.Operator))
		}
	}
	if len(s.adopted) > 0 {
		missing := cmp.Or(s.adoptionLacks(now), "operators, availabilities and fixtures")
		waiting = append(waiting, Waiting{"adoption", s.latestPart().Plan, missing})
	}
	slices.SortFunc(waiting, func(a, b Waiting) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.ID, b.ID))
	})
	return waiting
}
