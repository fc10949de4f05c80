package bound

import "github.com/rosterd/rosterd/roster"

// mostFromMeans is the most that the two means in a score could add. They belong to no one shift, so they cannot be
// priced. Neither is below 0, and the workload is at most 1.
func mostFromMeans(req *Request) float64 {
	groups := 0
	for _, operator := range req.Problem.Operators {
		groups = max(groups, len(operator.Skills))
	}
	return float64(max(0, req.Weights.Groups)*float64(groups)) + max(0, req.Weights.Workload)
}

// leftOut names what the proof takes at its best, or does not look at. Each can only raise the bound.
func leftOut(req *Request) []string {
	var rules roster.Rules
	for _, a := range req.Problem.Availabilities {
		own, _ := req.Problem.RulesOf(a)
		rules.MaxDay |= own.MaxDay
		rules.MaxWeek |= own.MaxWeek
		rules.WeeklyRest |= own.WeeklyRest
		rules.MaxConsecutiveDays |= own.MaxConsecutiveDays
	}
	mandatory := false
	for _, f := range req.Problem.Fixtures {
		mandatory = mandatory || f.Mandatory
	}
	var names []string
	for _, part := range []struct {
		name    string
		applies bool
	}{
		{"the weight on groups", req.Weights.Groups != 0},
		{"the weight on consecutive fixtures", req.Weights.Consecutive != 0},
		{"the weight on workload", req.Weights.Workload != 0},
		{"fairness", req.Fairness != 0},
		{"the limit on a day's work", rules.MaxDay != 0},
		{"the limit on a week's work", rules.MaxWeek != 0},
		{"weekly rest", rules.WeeklyRest != 0},
		{"the limit on days in a row", rules.MaxConsecutiveDays != 0},
		{"the cost of pins", len(req.Problem.Pins) > 0},
		{"the cost of mandatory fixtures", mandatory},
	} {
		if part.applies {
			names = append(names, part.name)
		}
	}
	return names
}
