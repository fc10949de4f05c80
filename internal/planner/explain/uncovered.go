package explain

import (
	"cmp"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// Stage is where in the window a fixture starts.
type Stage string

// The stages, in order of time.
const (
	StageBegun  Stage = "begun"
	StageFrozen Stage = "frozen"
	StageOpen   Stage = "open"
	// StageLater is after the open days: not planned yet.
	StageLater Stage = "later"
)

// Uncovered is a fixture that nobody watches to its end, or that is running with nobody on it.
// One that is called off is not.
type Uncovered struct {
	roster.Fixture
	Stage Stage `json:"stage"`
}

// Uncovered lists those that start in the window or are still running: mandatory ones first, then by priority,
// then by start.
func (s *Standing) Uncovered() []Uncovered {
	list := []Uncovered{}
	for _, f := range s.problem.Fixtures {
		shown := s.view.Window.Has(f.Start) || s.live() && f.Has(s.now)
		if shown && !s.covered(f) && !s.calledOff(f) {
			list = append(list, Uncovered{f, s.stage(f.Start)})
		}
	}
	slices.SortFunc(list, func(a, b Uncovered) int {
		return cmp.Or(mandatoryFirst(a.Fixture, b.Fixture), cmp.Compare(b.Priority, a.Priority),
			cmp.Compare(a.Start, b.Start), cmp.Compare(a.ID, b.ID))
	})
	return list
}

func mandatoryFirst(a, b roster.Fixture) int {
	switch {
	case a.Mandatory == b.Mandatory:
		return 0
	case a.Mandatory:
		return -1
	}
	return 1
}

func (s *Standing) stage(start roster.Minute) Stage {
	switch {
	case start < s.now:
		return StageBegun
	case start < s.open().Start:
		return StageFrozen
	case start < s.open().End:
		return StageOpen
	}
	return StageLater
}
