package web

import (
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/importer/shifttable"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

const defaultLimit = 10

// stamp says which roster an answer is about.
type stamp struct {
	Desk     string    `json:"desk"`
	Revision int64     `json:"revision"`
	At       time.Time `json:"at"`
}

func stampOf(view *desk.View) stamp { return stamp{view.Desk, view.Revision, view.At.UTC()} }

func (s *Site) serveDesks(w http.ResponseWriter, _ *http.Request) {
	views, _ := s.latest()
	stamps := []stamp{}
	for _, name := range slices.Sorted(maps.Keys(views)) {
		stamps = append(stamps, stampOf(views[name]))
	}
	_ = writeJSON(w, map[string][]stamp{"desks": stamps})
}

// schedule is some operators' shifts, with what a reader needs beside them.
type schedule struct {
	Shifts []roster.Shift `json:"shifts"`
	// Completed and Locked hold the ids of shifts.
	Completed []string `json:"completed"`
	Locked    []string `json:"locked"`
	// Absences come without their reasons, since programs pass these answers on to operators.
	Absences []roster.Absence `json:"absences"`
	Weeks    []roster.Week    `json:"weeks"`
}

func scheduleOf(view *desk.View, wanted func(operator string) bool) schedule {
	s := schedule{
		Shifts: shiftsOf(view, wanted), Completed: []string{}, Locked: []string{}, Absences: []roster.Absence{},
	}
	for _, shift := range s.Shifts {
		if view.Completed[shift.ID] {
			s.Completed = append(s.Completed, shift.ID)
		}
		if _, locked := view.Problem.Locks[shift.ID]; locked {
			s.Locked = append(s.Locked, shift.ID)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(view.Problem.Absences)) {
		absence := view.Problem.Absences[id]
		absence.Reason = ""
		if wanted(absence.Operator) {
			s.Absences = append(s.Absences, absence)
		}
	}
	s.Weeks = slices.DeleteFunc(explain.Weeks(view), func(week roster.Week) bool { return !wanted(week.Operator) })
	return s
}

// shiftsOf leaves out the earlier shifts that a view holds for their hours alone, which would seem to have had nothing
// to watch.
func shiftsOf(view *desk.View, wanted func(operator string) bool) []roster.Shift {
	shifts := []roster.Shift{}
	for _, shift := range view.Shifts {
		hoursAlone := view.Completed[shift.ID] && shift.End <= view.Window.Start && len(shift.Fixtures) == 0
		if wanted(shift.Operator) && !hoursAlone {
			shifts = append(shifts, shift)
		}
	}
	roster.SortShifts(shifts)
	return shifts
}

func everybody(string) bool { return true }

// serveRoster answers with a plan file, so that check and view read it.
func serveRoster(w http.ResponseWriter, r request) error {
	all := scheduleOf(r.view, everybody)
	return writeJSON(w, struct {
		stamp
		Window horizon.Window `json:"window"`
		schedule
		Score roster.Score   `json:"score"`
		Unmet []roster.Unmet `json:"unmet"`
	}{stampOf(r.view), r.view.Window, all, r.view.Score, list(r.view.Unmet)})
}

func serveCSV(w http.ResponseWriter, r request) error {
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	w.Header().Set("Content-Disposition", fmt.Sprintf(`attachment; filename="roster-%d.csv"`, r.view.Revision))
	return shifttable.Write(w, r.view.Problem, shiftsOf(r.view, everybody), r.zone)
}

func (s *Site) serveShifts(w http.ResponseWriter, r request) error {
	operator, _, err := r.operatorShifts()
	if err != nil {
		return err
	}
	own := scheduleOf(r.view, func(id string) bool { return id == operator })
	return writeJSON(w, struct {
		stamp
		Operator string `json:"operator"`
		Sequence int64  `json:"sequence"`
		schedule
		Feed string `json:"feed"`
		Page string `json:"page"`
	}{
		stampOf(r.view), operator, r.view.Sequences[operator], own,
		s.ownAddress(feedPath, r.view.Desk, operator), s.ownAddress(operatorPath, r.view.Desk, operator),
	})
}

// operatorShifts also answers for an operator who has been removed, so that their calendar empties.
func (r request) operatorShifts() (string, []roster.Shift, error) {
	operator, err := r.required("operator")
	if err != nil {
		return "", nil, err
	}
	shifts := shiftsOf(r.view, func(id string) bool { return id == operator })
	_, known := r.view.Problem.Operators[operator]
	if !known && len(shifts) == 0 && r.view.Sequences[operator] == 0 {
		return "", nil, refusal{http.StatusNotFound, fmt.Sprintf("no operator has the id %.60q", operator)}
	}
	return operator, shifts, nil
}

func (s *Site) serveUncovered(w http.ResponseWriter, r request) error {
	return writeJSON(w, struct {
		stamp
		Fixtures []explain.Uncovered `json:"fixtures"`
	}{stampOf(r.view), explain.StandingAt(r.view, s.now()).Uncovered()})
}

func (s *Site) serveExplanation(w http.ResponseWriter, r request) error {
	id, err := r.required("fixture")
	if err != nil {
		return err
	}
	limit, err := r.limit()
	if err != nil {
		return err
	}
	explanation, known := explain.NewAt(r.view, s.now()).Explain(id, limit)
	if !known {
		message := fmt.Sprintf("the roster has no fixture with the id %.60q: it may be past, removed or too far ahead", id)
		return refusal{http.StatusNotFound, message}
	}
	return writeJSON(w, struct {
		stamp
		explain.Explanation
	}{stampOf(r.view), explanation})
}

func (s *Site) serveGaps(w http.ResponseWriter, r request) error {
	limit, err := r.limit()
	if err != nil {
		return err
	}
	return writeJSON(w, struct {
		stamp
		explain.Gaps
	}{stampOf(r.view), explain.NewAt(r.view, s.now()).Gaps(r.zone, limit)})
}

func (r request) limit() (int, error) {
	text := r.URL.Query().Get("limit")
	if text == "" {
		return defaultLimit, nil
	}
	limit, err := strconv.Atoi(text)
	if err != nil || limit < 0 {
		return 0, refusal{http.StatusBadRequest, fmt.Sprintf("limit must be a whole number from 0, not %.60q", text)}
	}
	return limit, nil
}
