package web

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

// listedChanges is how many changes the board gets of each revision but the last, which it marks in full.
const listedChanges = 30

// board is all that the page draws. The page and this come from one binary, so its form may change freely.
type board struct {
	stamp
	Desks []string `json:"desks"`
	// Now is absent in a file, which has no clock.
	Now       time.Time         `json:"now,omitzero"`
	Window    horizon.Window    `json:"window"`
	Problem   *roster.Problem   `json:"problem"`
	Shifts    []roster.Shift    `json:"shifts"`
	Weeks     []roster.Week     `json:"weeks"`
	Uncovered []string          `json:"uncovered"`
	Unmet     []roster.Unmet    `json:"unmet"`
	Waiting   []horizon.Waiting `json:"waiting"`
	Rejected  []desk.Rejection  `json:"rejected"`
	Recent    []revision        `json:"recent"`
	// Broken is what a plan file, or an adopted roster before its repair, did not keep.
	Broken []roster.Violation `json:"broken"`
}

type revision struct {
	Revision int64     `json:"revision"`
	At       time.Time `json:"at"`
	Count    int       `json:"count"`
	Changes  []change  `json:"changes"`
}

type change struct {
	Shift    string `json:"shift"`
	Operator string `json:"operator"`
	roster.Span
	Reason roster.Reason `json:"reason"`
	What   string        `json:"what"`
	Why    string        `json:"why"`
	Gone   bool          `json:"gone,omitempty"`
	// Gained names the fixtures that are new in a shift which was there before, or have moved in it.
	Gained []string `json:"gained,omitempty"`
}

func (s *Site) serveBoard(w http.ResponseWriter, r request) error {
	views, _ := s.latest()
	b := newBoard(r.view, r.zone)
	b.Desks = slices.Sorted(maps.Keys(views))
	b.Now = s.now().UTC()
	return writeJSON(w, b)
}

func newBoard(view *desk.View, zone *time.Location) board {
	b := board{
		stamp:     stampOf(view),
		Desks:     []string{},
		Window:    view.Window,
		Problem:   withoutCalledOff(view.Problem),
		Shifts:    list(view.Shifts),
		Weeks:     list(explain.Weeks(view)),
		Uncovered: []string{},
		Unmet:     list(view.Unmet),
		Waiting:   list(view.Waiting),
		Rejected:  list(view.Rejected),
		Recent:    []revision{},
		Broken:    list(view.Adoption),
	}
	for _, f := range explain.New(view).Uncovered() {
		b.Uncovered = append(b.Uncovered, f.ID)
	}
	words := describe.Words{Location: zone, Problem: view.Problem, Most: 4}
	for i, replan := range view.Recent {
		changes := slices.SortedStableFunc(slices.Values(replan.Changes), mostUrgentFirst)
		if i > 0 {
			changes = changes[:min(len(changes), listedChanges)]
		}
		listed := revision{Revision: replan.Revision, At: replan.At, Count: len(replan.Changes), Changes: []change{}}
		for _, c := range changes {
			listed.Changes = append(listed.Changes, newChange(c, replan.Causes, words))
		}
		b.Recent = append(b.Recent, listed)
	}
	return b
}

// withoutCalledOff is a copy without the fixtures that an exclusion calls off, which nobody is to count.
func withoutCalledOff(problem *roster.Problem) *roster.Problem {
	shown := problem.Clone()
	exclusions := problem.ExclusionsByFixture()
	maps.DeleteFunc(shown.Fixtures, func(_ string, f roster.Fixture) bool { return exclusions.Bar(f, "") })
	return shown
}

var risingUrgency = []roster.Reason{
	roster.ReasonPlanned, roster.ReasonImproved, roster.ReasonPinned, roster.ReasonForced,
}

func mostUrgentFirst(a, b roster.Change) int {
	return cmp.Compare(slices.Index(risingUrgency, b.Reason), slices.Index(risingUrgency, a.Reason))
}

func newChange(c roster.Change, causes map[string]string, words describe.Words) change {
	shift := c.Shift()
	shown := change{
		Shift: shift.ID, Operator: shift.Operator, Span: shift.Span,
		Reason: c.Reason, What: words.Change(c), Why: words.Why(c, causes), Gone: c.After == nil,
	}
	if c.Before == nil {
		return shown
	}
	difference := describe.Compare(c.Before, c.After)
	for _, held := range difference.Gained {
		shown.Gained = append(shown.Gained, held.ID)
	}
	for _, revised := range difference.Revised {
		shown.Gained = append(shown.Gained, revised.After.ID)
	}
	return shown
}
