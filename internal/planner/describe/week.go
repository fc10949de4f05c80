package describe

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/roster"
)

// Week is the work of a week against its limit and target, such as "38 h 30 min of 48 h, target 40 h".
func Week(week roster.Week) string {
	text := Duration(week.Work)
	if week.Limit > 0 {
		text += " of " + Duration(week.Limit)
	}
	if week.Target > 0 {
		text += ", target " + Duration(week.Target)
	}
	return text
}

// NoWeeklyLimit is one warning for all who pass 48 hours in a week with no limit set. It is empty where nobody does.
func (w Words) NoWeeklyLimit(weeks []roster.Week) string {
	var longest roster.Week
	var operators []string
	for _, week := range weeks {
		if !week.LacksLimit() {
			continue
		}
		if week.Work > longest.Work {
			longest = week
		}
		if !slices.Contains(operators, week.Operator) {
			operators = append(operators, week.Operator)
		}
	}
	if len(operators) == 0 {
		return ""
	}
	text := fmt.Sprintf("%s works %s in one week", w.Operator(longest.Operator), Duration(longest.Work))
	if len(operators) > 1 {
		text += fmt.Sprintf(" (%d operators pass 48 h)", len(operators))
	}
	return fmt.Sprintf("%s, and no weekly limit is set: give the ruleset a preset (%s) or max_week_minutes",
		text, strings.Join(roster.Presets(), ", "))
}
