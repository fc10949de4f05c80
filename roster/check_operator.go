package roster

import (
	"slices"
	"time"
)

// The rules across one operator's shifts.
const (
	RuleRest       Rule = "rest"
	RuleDay        Rule = "day"
	RuleWeek       Rule = "week"
	RuleWeeklyRest Rule = "weekly rest"
	RuleDaysInARow Rule = "days in a row"
)

// operatorCheck holds one operator's shifts to the rules across shifts. Past shifts count, but only
// a shift that has not begun can break such a rule: nothing can be done about the others.
type operatorCheck struct {
	*planCheck
	// shifts are in order of time.
	shifts []Shift
	rules  Rules
	zone   *time.Location
}

func (plan *planCheck) checkOperators(shifts []Shift) {
	byOperator := map[string][]Shift{}
	for _, shift := range shifts {
		byOperator[shift.Operator] = append(byOperator[shift.Operator], shift)
	}
	for _, operator := range sortedIDs(byOperator) {
		rules, known := plan.facts.RulesFor(operator)
		if !known {
			continue
		}
		c := operatorCheck{plan, byOperator[operator], rules, plan.facts.ZoneOf(operator)}
		slices.SortStableFunc(c.shifts, func(a, b Shift) int { return compareSpans(a.Span, b.Span) })
		c.checkRest()
		c.checkDay()
		c.checkWeek()
		c.checkWeeklyRest()
		c.checkDaysInARow()
	}
}

func (c *operatorCheck) toCome(shift Shift) bool { return shift.Start >= c.now }

func (c *operatorCheck) checkRest() {
	latest := c.shifts[0] // the shift that ends last so far
	for _, shift := range c.shifts[1:] {
		rules, _ := c.rulesOf(shift)
		if rest := Minutes(shift.Start - latest.End); c.toCome(shift) && rest < rules.Rest {
			c.broke(RuleRest, shift.ID, nil, "it starts %d minutes after shift %q ends, and needs %d",
				rest, latest.ID, rules.Rest)
		}
		if shift.End > latest.End {
			latest = shift
		}
	}
}

func (c *operatorCheck) checkDay() {
	if c.rules.MaxDay == 0 {
		return
	}
	for _, shift := range c.shifts {
		c.checkWorkIn(Span{shift.Start, shift.Start.Add(day)}, c.rules.MaxDay, RuleDay, "24 hours")
	}
}

func (c *operatorCheck) checkWeek() {
	if c.rules.MaxWeek == 0 {
		return
	}
	var checked Span
	for _, shift := range c.shifts {
		for max(shift.Start, checked.End) < shift.End {
			checked = WeekOf(max(shift.Start, checked.End), c.zone)
			c.checkWorkIn(checked, c.rules.MaxWeek, RuleWeek, "week")
		}
	}
}

// checkWorkIn blames the last shift in the period that has not begun.
func (c *operatorCheck) checkWorkIn(period Span, limit Minutes, rule Rule, periodName string) {
	var work Minutes
	var blamed *Shift
	for i, shift := range c.shifts {
		if !shift.Overlaps(period) {
			continue
		}
		work += shift.Work().Within(period).Length()
		if c.toCome(shift) {
			blamed = &c.shifts[i]
		}
	}
	if blamed != nil && work > limit {
		c.broke(rule, blamed.ID, nil, "the operator works %d minutes in the %s from %s, and may work %d",
			work, periodName, period.Start, limit)
	}
}

func (c *operatorCheck) checkWeeklyRest() {
	if c.rules.WeeklyRest == 0 {
		return
	}
	rested := c.shifts[0].Start // the end of the last weekly rest
	reached := rested
	for _, shift := range c.shifts {
		if Minutes(shift.Start-reached) >= c.rules.WeeklyRest {
			rested = shift.Start
		}
		reached = max(reached, shift.End)
		if c.toCome(shift) && Minutes(shift.End-rested) > week-c.rules.WeeklyRest {
			c.broke(RuleWeeklyRest, shift.ID, nil, "the seven days from %s have no rest of %d minutes",
				rested, c.rules.WeeklyRest)
		}
	}
}

func (c *operatorCheck) checkDaysInARow() {
	if c.rules.MaxConsecutiveDays == 0 {
		return
	}
	var lastDate Minute
	running := 0
	for _, shift := range c.shifts {
		date := dateOf(shift.Start, c.zone)
		switch {
		case running == 0 || date > lastDate.Add(day):
			running = 1
		case date > lastDate:
			running++
		}
		lastDate = date
		if c.toCome(shift) && running > c.rules.MaxConsecutiveDays {
			c.broke(RuleDaysInARow, shift.ID, nil, "it makes %d days in a row, and %d are allowed",
				running, c.rules.MaxConsecutiveDays)
		}
	}
}
