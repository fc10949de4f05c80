package explain

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

const noLongerAvailable = "no longer available"

// LostShift is a shift with hours, not all over, that its operator can no longer work.
type LostShift struct {
	Shift    string `json:"shift"`
	Operator string `json:"operator"`
	// Span is the shift as it was, and Day the date on which that starts in the desk's zone.
	roster.Span
	Day   string        `json:"day"`
	Hours []roster.Span `json:"hours"`
	// Whole says that nothing is left of the shift.
	Whole   bool   `json:"whole"`
	Absence string `json:"absence,omitempty"`
	// Why goes on from "is", as "off sick" does.
	Why string `json:"why"`
	// Fixtures are all that it lost. Those that still need somebody are in Uncovered, or in LostAgain where they count
	// in the lost shift of a colleague who had taken them over.
	Fixtures  []string `json:"fixtures"`
	Uncovered []string `json:"uncovered"`
	LostAgain []string `json:"lost_again"`
	// Original is the shift as it was, with only the fixtures that it lost.
	Original roster.Shift `json:"-"`
}

// LostShifts is in order of start. A shift whose availability went to somebody else, as in a swap, is not lost.
func (s *Standing) LostShifts() []LostShift {
	lost := []LostShift{}
	var losses []desk.Loss
	for _, loss := range s.view.Losses {
		was := loss.Shift
		hours := roster.Spans{was.Span}.Less(s.presences[was.Operator].Present)
		if len(hours) == 0 || s.over(hours[len(hours)-1]) {
			continue
		}
		why, absence := s.whyNotThere(was.Operator, hours)
		if now, offered := s.problem.Availabilities[was.ID]; absence == "" && offered && now.Operator != was.Operator {
			continue
		}
		shift := s.lostShift(was)
		shift.Hours = hours
		shift.Why = why
		shift.Absence = absence
		lost = append(lost, shift)
		losses = append(losses, loss)
	}
	losers := s.losersIn(losses)
	for i := range lost {
		s.addUncovered(&lost[i], losers)
	}
	slices.SortStableFunc(lost, func(a, b LostShift) int { return cmp.Compare(a.Start, b.Start) })
	return lost
}

func (s *Standing) lostShift(was roster.Shift) LostShift {
	remains := func(is roster.Shift) bool { return is.ID == was.ID && is.Operator == was.Operator }
	shift := LostShift{
		Shift: was.ID, Operator: was.Operator, Span: was.Span, Original: was,
		Day:      was.Start.Time().In(Zone(s.view)).Format(time.DateOnly),
		Whole:    !slices.ContainsFunc(s.view.Shifts, remains),
		Fixtures: []string{}, Uncovered: []string{}, LostAgain: []string{},
	}
	for _, held := range was.Fixtures {
		shift.Fixtures = append(shift.Fixtures, held.ID)
	}
	return shift
}

func (s *Standing) addUncovered(shift *LostShift, losers map[string]loser) {
	for _, id := range shift.Fixtures {
		f, known := s.problem.Fixtures[id]
		switch last := losers[id]; {
		case !known || !s.wanted(f) || s.covered(f):
		case last.operator == shift.Operator && last.shift == shift.Shift:
			shift.Uncovered = append(shift.Uncovered, id)
		default:
			shift.LostAgain = append(shift.LostAgain, id)
		}
	}
}

// whyNotThere goes by the absence that takes the most of some hours, where one takes any.
func (s *Standing) whyNotThere(operator string, hours roster.Spans) (why, absence string) {
	var cause roster.Absence
	var most roster.Minutes
	for id, a := range s.problem.Absences {
		if a.Operator != operator {
			continue
		}
		if taken := hours.Within(a.Span).Length(); taken > most || taken == most && id < cause.ID {
			cause = a
			most = taken
		}
	}
	if most == 0 {
		return noLongerAvailable, ""
	}
	return describe.Absence(s.problem, cause), cause.ID
}

// loser is who last had a fixture that an event took.
type loser struct {
	operator, shift string
	held            roster.Assignment
	causes          []string
}

// losersIn is by fixture, and has the last where several lost one in turn.
func (s *Standing) losersIn(losses []desk.Loss) map[string]loser {
	losers := map[string]loser{}
	for _, loss := range losses {
		for _, held := range loss.Shift.Fixtures {
			next := loser{loss.Shift.Operator, loss.Shift.ID, held, loss.Causes[held.ID]}
			if other, known := losers[held.ID]; !known || s.lostLater(next, other) {
				losers[held.ID] = next
			}
		}
	}
	return losers
}

// lostLater goes by the recent revisions, and beyond them by who came to the fixture later.
func (s *Standing) lostLater(a, b loser) bool {
	return cmp.Or(cmp.Compare(s.lostIn(a), s.lostIn(b)), cmp.Compare(a.held.From, b.held.From)) > 0
}

// lostIn is the revision that took the fixture, or 0 where that is not a recent one.
func (s *Standing) lostIn(l loser) int64 {
	finishes := func(shift *roster.Shift) bool {
		return shift != nil && shift.ID == l.shift && shift.Operator == l.operator &&
			slices.ContainsFunc(shift.Fixtures, func(held roster.Assignment) bool {
				return held.ID == l.held.ID && held.Until == 0
			})
	}
	for _, replan := range s.view.Recent {
		for _, change := range replan.Changes {
			if finishes(change.Before) && !finishes(change.After) {
				return replan.Revision
			}
		}
	}
	return 0
}

// lossText goes by the facts where they explain the loss, since they are true now, and outlive a rebuild.
func (s *Standing) lossText(f roster.Fixture, lostBy loser) string {
	name := s.words.Operator(lostBy.operator)
	missed := roster.Spans{lostBy.held.Watched()}.Less(s.presences[lostBy.operator].Present)
	if len(missed) > 0 {
		why, _ := s.whyNotThere(lostBy.operator, missed)
		return fmt.Sprintf("%s had it, but is %s.", name, why)
	}
	switch {
	case len(lostBy.causes) > 0:
		return fmt.Sprintf("%s had it before this change: %s.", name, describe.Text(s.words.List(lostBy.causes)))
	case lostBy.held.Span != f.Span:
		return name + " had it before its times changed."
	}
	return name + " had it before an event changed their shift."
}
