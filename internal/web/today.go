package web

import (
	"cmp"
	"net/http"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

// present is the part of the board that changes with the clock, and not only with a revision.
type present struct {
	// Now is absent in a file, which has no clock.
	Now        time.Time           `json:"now,omitzero"`
	Coverage   explain.Coverages   `json:"coverage"`
	Attention  []explain.Concern   `json:"attention"`
	Uncovered  []string            `json:"uncovered"`
	LostShifts []explain.LostShift `json:"lost_shifts"`
}

func newPresent(standing *explain.Standing, now time.Time) present {
	p := present{
		Now: now.UTC(), Coverage: standing.Coverage(), Attention: standing.Attention(), Uncovered: []string{},
		LostShifts: standing.LostShifts(),
	}
	for _, f := range standing.Uncovered() {
		p.Uncovered = append(p.Uncovered, f.ID)
	}
	return p
}

func (s *Site) serveAttention(w http.ResponseWriter, r request) error {
	now := s.now()
	return writeJSON(w, struct {
		stamp
		present
	}{stampOf(r.view), newPresent(explain.StandingAt(r.view, now), now)})
}

type absence struct {
	roster.Absence
	What string `json:"what"`
	// Undoable says that sick --undo would take it back.
	Undoable bool `json:"undoable"`
}

// absencesOf lists those that touch the window, in order of start.
func absencesOf(view *desk.View, now time.Time) []absence {
	absences := []absence{}
	for _, a := range view.Problem.Absences {
		if a.Overlaps(view.Window.Span) {
			undoable := describe.IsSickCall(a) && a.End.Time().After(now)
			absences = append(absences, absence{a, describe.Absence(view.Problem, a), undoable})
		}
	}
	slices.SortFunc(absences, func(a, b absence) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.ID, b.ID))
	})
	return absences
}

// handover has no To where nobody takes the fixture over.
type handover struct {
	Fixture string        `json:"fixture"`
	At      roster.Minute `json:"at"`
	From    string        `json:"from"`
	To      string        `json:"to,omitempty"`
}

// handoversIn pairs each part that is left early with the next part of that fixture, in order of time.
func handoversIn(shifts []roster.Shift) []handover {
	handovers := []handover{}
	joins := map[string][]handover{}
	for _, shift := range shifts {
		for _, held := range shift.Fixtures {
			if held.Until != 0 {
				handovers = append(handovers, handover{Fixture: held.ID, At: held.Until, From: shift.Operator})
			}
			if held.From != 0 {
				joins[held.ID] = append(joins[held.ID], handover{At: held.From, To: shift.Operator})
			}
		}
	}
	inOrder := func(a, b handover) int { return cmp.Or(cmp.Compare(a.At, b.At), cmp.Compare(a.Fixture, b.Fixture)) }
	slices.SortFunc(handovers, inOrder)
	for i, left := range handovers {
		later := slices.SortedFunc(slices.Values(joins[left.Fixture]), inOrder)
		if next := slices.IndexFunc(later, func(join handover) bool { return join.At >= left.At }); next >= 0 {
			handovers[i].To = later[next].To
		}
	}
	return handovers
}
