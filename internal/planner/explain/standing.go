package explain

import (
	"time"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

// Standing is who has which fixture in one view, at one instant. It is quick to make, since it tries no change.
// The board, status and gaps all count through it, so that their figures agree.
type Standing struct {
	view    *desk.View
	problem *roster.Problem
	words   describe.Words
	// now is 0 for a plan file, which has no past.
	now roster.Minute

	presences  map[string]roster.Presence
	exclusions roster.Exclusions
	// holders has, by fixture, the shift that sees its end, and leavers the last one that leaves it before that.
	holders, leavers map[string]roster.Shift
	// watched holds the fixtures that somebody is watching now.
	watched map[string]bool
}

// StandingAt reads a view at its own instant or a later one, since fixtures go on beginning between replans.
// The view of a plan file has no clock, and is the same at any instant.
func StandingAt(view *desk.View, now time.Time) *Standing {
	s := &Standing{
		view:       view,
		problem:    view.Problem,
		words:      describe.Words{Problem: view.Problem, Most: 4},
		presences:  view.Problem.Presences(),
		exclusions: view.Problem.ExclusionsByFixture(),
		holders:    map[string]roster.Shift{},
		leavers:    map[string]roster.Shift{},
		watched:    map[string]bool{},
	}
	if !view.At.IsZero() {
		if now.After(view.At) {
			later := *view
			later.At = now
			s.view = &later
		}
		s.now = roster.Floor(s.view.At)
	}
	for _, shift := range view.Shifts {
		s.index(shift)
	}
	return s
}

func (s *Standing) index(shift roster.Shift) {
	// A repair hands a fixture over at the next whole minute, and that wait is no gap.
	present := roster.Span{Start: s.now, End: s.now.Add(2)}
	for _, held := range shift.Fixtures {
		f, known := s.problem.Fixtures[held.ID]
		switch {
		case !known:
		case held.End <= s.now && f.Start >= held.End && !held.Bare():
			// A fixture that was worked and then given a later date is new work.
		case held.Until == 0:
			s.holders[held.ID] = shift
		case held.Until > leftAt(s.leavers[held.ID], held.ID):
			s.leavers[held.ID] = shift
		}
		if held.Bare() || held.Watched().Overlaps(present) {
			s.watched[held.ID] = true
		}
	}
}

// leftAt is the last minute at which the shift leaves a fixture before its end, or 0.
func leftAt(shift roster.Shift, fixture string) roster.Minute {
	var until roster.Minute
	for _, held := range shift.Fixtures {
		if held.ID == fixture {
			until = max(until, held.Until)
		}
	}
	return until
}

func (s *Standing) live() bool { return !s.view.At.IsZero() }

func (s *Standing) over(span roster.Span) bool { return s.live() && span.End <= s.now }

func (s *Standing) calledOff(f roster.Fixture) bool { return s.exclusions.Bar(f, "") }

// unwatched reports whether f is running with nobody on it, even if somebody is to join it later.
func (s *Standing) unwatched(f roster.Fixture) bool {
	return s.live() && f.Has(s.now) && !s.watched[f.ID]
}

// covered reports whether somebody sees f to its end and, while it runs, somebody is on it.
func (s *Standing) covered(f roster.Fixture) bool {
	_, held := s.holders[f.ID]
	return held && !s.unwatched(f)
}

// wanted reports whether f still needs an operator, whether or not it has one.
func (s *Standing) wanted(f roster.Fixture) bool { return !s.over(f.Span) && !s.calledOff(f) }

// open is the time that the search may still change.
func (s *Standing) open() roster.Span {
	return roster.Span{Start: max(s.now, s.view.Window.Open.Start), End: s.view.Window.Open.End}
}

// keptByPin reports whether f is with the operator whom its pin names.
func (s *Standing) keptByPin(f roster.Fixture) bool {
	pin, pinned := s.problem.Pins[f.ID]
	return pinned && s.holders[f.ID].Operator == pin.Operator
}
