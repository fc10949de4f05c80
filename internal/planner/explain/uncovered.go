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

// Uncovered is a fixture that nobody watches to its end, and that is not called off.
type Uncovered struct {
	roster.Fixture
	Stage Stage `json:"stage"`
}

// Uncovered lists those that start in the window: mandatory ones first, then by priority, then by start.
func (x *Explainer) Uncovered() []Uncovered {
	list := []Uncovered{}
	for id, f := range x.problem.Fixtures {
		if _, covered := x.holders[id]; !covered && x.view.Window.Has(f.Start) && !x.calledOff(f) {
			list = append(list, Uncovered{f, x.stage(f.Start)})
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

func (x *Explainer) stage(start roster.Minute) Stage {
	switch {
	case start < x.now:
		return StageBegun
	case start < x.open().Start:
		return StageFrozen
	case start < x.open().End:
		return StageOpen
	}
	return StageLater
}
