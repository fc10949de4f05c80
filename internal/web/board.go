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
	present
	Window   horizon.Window    `json:"window"`
	Problem  *roster.Problem   `json:"problem"`
	Shifts   []roster.Shift    `json:"shifts"`
	Weeks    []roster.Week     `json:"weeks"`
	Unmet    []roster.Unmet    `json:"unmet"`
	Waiting  []horizon.Waiting `json:"waiting"`
	Rejected []desk.Rejection  `json:"rejected"`
	Recent   []revision        `json:"recent"`
	// Broken is what a plan file, or an adopted roster before its repair, did not keep.
	Broken []roster.Violation `json:"broken"`

	Absences  []absence              `json:"absences"`
	Handovers []handover             `json:"handovers"`
	Hours     []explain.OperatorWeek `json:"hours"`
	// CalledOff holds the fixtures that Problem leaves out, in order of start.
	CalledOff []roster.Fixture `json:"called_off"`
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
	b := newBoard(r.view, r.zone, s.now())
	b.Desks = slices.Sorted(maps.Keys(views))
	return writeJSON(w, b)
}

// newBoard takes a zero now for a file.
func newBoard(view *desk.View, zone *time.Location, now time.Time) board {
	standing := explain.StandingAt(view, now)
	problem, calledOff := splitCalledOff(view.Problem)
	b := board{
		stamp:     stampOf(view),
		Desks:     []string{},
		Window:    view.Window,
		Problem:   problem,
		Shifts:    list(view.Shifts),
		Weeks:     list(explain.Weeks(view)),
		present:   newPresent(standing, now),
		Unmet:     list(view.Unmet),
		Waiting:   list(view.Waiting),
		Rejected:  list(view.Rejected),
		Recent:    []revision{},
		Broken:    list(view.Adoption),
		Absences:  absencesOf(view, now),
		Handovers: handoversIn(view.Shifts),
		Hours:     standing.PresentWeeks(),
		CalledOff: calledOff,
	}
	for i, replan := range view.Recent {
		words := describe.Words{Location: zone, Problem: view.Problem, Names: replan.Names, Most: 4}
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

// splitCalledOff takes out of a copy the fixtures that an exclusion calls off, which nobody is to count.
func splitCalledOff(problem *roster.Problem) (*roster.Problem, []roster.Fixture) {
	shown := problem.Clone()
	exclusions := problem.ExclusionsByFixture()
	calledOff := []roster.Fixture{}
	for id, f := range problem.Fixtures {
		if exclusions.Bar(f, "") {
			calledOff = append(calledOff, f)
			delete(shown.Fixtures, id)
		}
	}
	slices.SortFunc(calledOff, func(a, b roster.Fixture) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.ID, b.ID))
	})
	return shown, calledOff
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
