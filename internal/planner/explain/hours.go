package explain

import (
	"maps"
	"slices"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

// OperatorWeek is a week with its operator's name, where they have one, and its work in words.
type OperatorWeek struct {
	roster.Week
	Name string `json:"name,omitempty"`
	Text string `json:"text"`
}

// Weeks are each operator's weeks that touch the view's window, with all the work that it shows in them.
func Weeks(view *desk.View) []roster.Week {
	return slices.DeleteFunc(view.Problem.Weeks(view.Shifts), func(week roster.Week) bool {
		return !week.Overlaps(view.Window.Span)
	})
}

// PresentWeeks has every operator, also one who neither works nor is available this week, in order of id.
// The first week of a plan file stands for this one.
func (s *Standing) PresentWeeks() []OperatorWeek {
	now := s.now
	if !s.live() {
		now = s.view.Window.Start
	}
	work := map[string]roster.Week{}
	for _, week := range s.problem.Weeks(s.view.Shifts) {
		if week.Has(now) {
			work[week.Operator] = week
		}
	}
	present := []OperatorWeek{}
	for _, id := range slices.Sorted(maps.Keys(s.problem.Operators)) {
		week, listed := work[id]
		if !listed {
			rules, _ := s.problem.RulesFor(id)
			span := roster.WeekOf(now, s.problem.ZoneOf(id))
			week = roster.Week{Operator: id, Span: span, Limit: rules.MaxWeek, Target: rules.TargetWeek}
		}
		present = append(present, OperatorWeek{week, s.problem.Operators[id].Name, describe.Week(week)})
	}
	return present
}
