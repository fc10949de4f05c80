package mip_test

import (
	"fmt"
	"math/rand/v2"

	"github.com/rosterd/rosterd/roster"
)

const (
	// monday is 2 March 2026.
	monday roster.Minute = 29_540_160
	day                  = 24 * 60
)

func span(from, to int) roster.Span {
	return roster.Span{Start: monday + roster.Minute(from), End: monday + roster.Minute(to)}
}

// The ids would break an LP file if they reached it.
var (
	groups    = []string{"e1", "ice hockey", "<= 1"}
	operators = []string{"End", "ö\nMaximize"}
)

// draw makes a tiny problem with odd minutes and odd rules.
type draw struct {
	*rand.Rand
	*roster.Problem
}

func newDraw(seed int) draw { return draw{rand.New(rand.NewPCG(uint64(seed), 1)), roster.NewProblem()} }

func (d draw) between(least, most int) int { return least + d.IntN(most-least+1) }

func (d draw) minutes(least, most int) roster.Minutes { return roster.Minutes(d.between(least, most)) }

func (d draw) addOperators() {
	for _, id := range operators {
		skills := map[string]roster.Skill{}
		for _, g := range d.Perm(len(groups))[:d.between(2, 3)] {
			skills[groups[g]] = roster.Skill{Level: d.between(30, 100), Parallel: d.between(1, 4)}
		}
		d.Put(roster.Operator{ID: id, Skills: skills, Ruleset: id})
		d.Put(roster.Ruleset{ID: id, Rules: roster.Rules{
			MinShift: d.minutes(0, 200), MaxShift: d.minutes(200, 450),
			BreakAfter: d.minutes(90, 250), BreakTotal: d.minutes(0, 50), BreakPart: d.minutes(12, 35),
			BreakEarliest: d.minutes(0, 100), BreakLatest: d.minutes(110, 300), Preparation: d.minutes(0, 25),
			Rest: d.minutes(0, 200), MaxParallelGroups: d.between(1, 2),
		}})
	}
}

func (d draw) addFixture(start int) {
	i := len(d.Fixtures)
	f := roster.Fixture{
		ID: fmt.Sprint("fx:", i), Group: groups[d.IntN(3)], Span: span(start, start+d.between(20, 130)),
		Priority: d.between(0, 100), Skill: d.between(0, 80), Parallel: d.between(1, 4), Mandatory: d.IntN(8) == 0,
	}
	if earlier, ok := d.Fixtures[fmt.Sprint("fx:", i-1)]; ok && d.IntN(3) == 0 {
		f.Follows = earlier.ID
		f.Span = roster.Span{Start: earlier.End, End: earlier.End.Add(f.Length())}
	}
	d.Put(f)
	if d.IntN(10) == 0 {
		d.Put(roster.Pin{ID: f.ID, Operator: operators[d.IntN(2)]})
	}
}

// oneDay has up to three availabilities, which may overlap, and 6 to 10 fixtures.
func (d draw) oneDay() {
	d.addOperators()
	for i := range d.between(1, 3) {
		start := d.between(0, 200)
		d.Put(roster.Availability{
			ID: fmt.Sprint("av \\", i), Operator: operators[d.IntN(2)], Span: span(start, start+d.between(200, 500)),
			Rules: map[string]int{"rest_minutes": d.between(0, 200)},
		})
	}
	for range d.between(6, 10) {
		d.addFixture(d.between(30, 500))
	}
}

// days gives one operator availabilities that start about this far apart, with two or three fixtures in each.
// The third is around the midnight that starts a week in Vienna, just after the clocks have changed.
func (d draw) days(count, apart int) {
	d.addOperators()
	operator := d.Operators[operators[0]]
	operator.Timezone = "Europe/Vienna"
	d.Put(operator)
	for i := range count {
		start := 28*day - 120 + (i-2)*apart - d.between(50, 250)
		hours := span(start, start+d.between(280, 400))
		d.Put(roster.Availability{ID: fmt.Sprint(i), Operator: operator.ID, Span: hours})
		for range d.between(2, 3) {
			d.addFixture(start + d.between(0, 240))
		}
	}
}

func (d draw) changeRules(change func(*roster.Rules)) {
	for _, id := range operators {
		ruleset := d.Rulesets[id]
		change(&ruleset.Rules)
		d.Put(ruleset)
	}
}

// ruleCase draws problems in which one rule is likely to bind.
type ruleCase struct {
	rule roster.Rule
	// base draws the problem, and turnOn adds the rule to it.
	base, turnOn func(draw)
}

var ruleCases = []ruleCase{
	{roster.RuleAbsence, draw.oneDay, func(d draw) {
		// Together they stay under the two hours that the search plans around.
		for i := range 4 {
			start := d.between(50, 450)
			away := span(start, start+d.between(5, 60))
			d.Put(roster.Absence{ID: fmt.Sprint(i), Operator: operators[i%2], Span: away})
		}
	}},
	{roster.RuleExcluded, draw.oneDay, func(d draw) {
		for i, operator := range []string{"", operators[0], operators[1]} {
			d.Put(roster.Exclusion{ID: fmt.Sprint(i), Fixture: fmt.Sprint("fx:", d.IntN(6)), Operator: operator})
		}
	}},
	{roster.RuleLongBreak, draw.oneDay, func(d draw) {
		d.changeRules(func(r *roster.Rules) {
			r.LongBreakAfter = d.minutes(120, 250)
			r.LongBreakTotal = d.minutes(40, 80)
		})
	}},
	{roster.RuleStretch, draw.oneDay, func(d draw) {
		d.changeRules(func(r *roster.Rules) { r.MaxStretch = d.minutes(100, 180) })
	}},
	{roster.RuleDay, func(d draw) { d.days(3, 1100) }, func(d draw) {
		d.changeRules(func(r *roster.Rules) { r.MaxDay = d.minutes(200, 400) })
	}},
	{roster.RuleWeek, func(d draw) { d.days(4, day) }, func(d draw) {
		d.changeRules(func(r *roster.Rules) { r.MaxWeek = d.minutes(200, 500) })
	}},
	{roster.RuleWeeklyRest, func(d draw) { d.days(4, 2*day) }, func(d draw) {
		// Either a gap between neighbours is nearly a weekly rest, or three shifts nearly fill the time between two.
		d.changeRules(func(r *roster.Rules) { r.WeeklyRest = d.minutes(2500, 2700) + d.minutes(0, 1)*1500 })
	}},
	{roster.RuleDaysInARow, func(d draw) { d.days(4, day) }, func(d draw) {
		d.changeRules(func(r *roster.Rules) { r.MaxConsecutiveDays = d.between(1, 2) })
	}},
}
