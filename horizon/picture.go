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
	// Problem holds every ruleset and operator, and the other facts that touch the window or a shift in Shifts.
	Problem *roster.Problem `json:"problem"`
	// Later holds the availabilities beyond the window, in order of start.
	Later []roster.Availability `json:"later"`
	// Shifts is the published roster, with the completed shifts that reach into the window or bind it through rest.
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
}

// Picture copies out the window that holds now.
func (s *State) Picture(now time.Time) Picture {
	now = s.Instant(now)
	p := Picture{
		At: now, Window: s.windowAt(now), Later: []roster.Availability{}, Completed: map[string]bool{}, Draft: sorted(s.draft),
		Started: s.progress.Started, Unmet: append([]roster.Unmet{}, s.progress.Unmet...), Waiting: s.waiting(roster.Floor(now)),
		Facts: len(s.facts.Rulesets) + len(s.facts.Operators) + len(s.facts.Availabilities) + len(s.facts.Fixtures) + len(s.facts.Pins),
	}
	shifts, period := byID(s.lastCompleted()), roster.Span{Start: p.Window.Start, End: max(p.Window.End, s.searchEnd(p.Window))}
	for id, shift := range s.completed {
		if shift.Overlaps(period) || s.facts.Availabilities[id].Overlaps(period) {
			shifts[id] = shift
		}
	}
	for id := range shifts {
		p.Completed[id] = true
	}
	maps.Copy(shifts, s.published)
	p.Shifts, p.Problem = sorted(shifts), s.factsFor(period, shifts)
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

// State returns a state that would plan the picture's window as its original would.
func (p Picture) State(settings Settings) *State {
	s := NewState(settings)
	s.facts, s.draft = p.Problem.Clone(), byID(p.Draft)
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
	for id, a := range s.facts.Availabilities {
		if a.End <= now {
			continue
		}
		if missing := s.missingFor(a); missing != "" {
			waiting = append(waiting, Waiting{string(roster.KindAvailability), id, missing})
		}
	}
	for id := range s.facts.Pins {
		if _, known := s.facts.Fixtures[id]; !known {
			waiting = append(waiting, Waiting{string(roster.KindPin), id, fmt.Sprintf("fixture %q", id)})
		}
	}
	if len(s.adopted) > 0 {
		waiting = append(waiting, Waiting{"adoption", s.latestPart().Plan, cmp.Or(s.adoptionLacks(now), "operators, availabilities and fixtures")})
	}
	slices.SortFunc(waiting, func(a, b Waiting) int { return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.ID, b.ID)) })
	return waiting
}

// missingFor names what an availability waits for, and is empty where it waits for nothing.
func (s *State) missingFor(a roster.Availability) string {
	operator, known := s.facts.Operators[a.Operator]
	if !known {
		return fmt.Sprintf("operator %q", a.Operator)
	}
	if _, known := s.facts.RulesOf(a); !known {
		return fmt.Sprintf("ruleset %q", operator.RulesetID())
	}
	return ""
}
