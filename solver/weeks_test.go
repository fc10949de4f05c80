package solver

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/rosterd/rosterd/roster"
)

const minutesInADay = 1440

func setRules(p *roster.Problem, change func(*roster.Rules)) {
	rules := roster.DefaultRules()
	change(&rules)
	p.Put(roster.Ruleset{ID: roster.DefaultRuleset, Rules: rules})
}

// twoDays has one operator, and a fixture of four hours on each of Monday and Tuesday.
func twoDays(change func(*roster.Rules)) *roster.Problem {
	p := roster.NewProblem(fixtureAt("poorer", 600, 840, 10), fixtureAt("richer", 1980, 2220, 20))
	setRules(p, change)
	p.Put(roster.Operator{ID: "op", Skills: map[string]roster.Skill{"soccer": {}}})
	p.Put(roster.Availability{ID: "mon", Operator: "op", Span: at(600, 840)})
	p.Put(roster.Availability{ID: "tue", Operator: "op", Span: at(1980, 2220)})
	return p
}

// everyDay has operators who are available for twelve hours of each day, and generated fixtures.
func everyDay(days, operators, fixtures int, rules roster.Rules) *roster.Problem {
	p := generated(24*days, days*operators, fixtures)
	ids := slices.Sorted(maps.Keys(p.Operators))[:operators]
	clear(p.Availabilities)
	maps.DeleteFunc(p.Operators, func(id string, _ roster.Operator) bool { return !slices.Contains(ids, id) })
	p.Put(roster.Ruleset{ID: "staff", Rules: rules})
	for i, id := range ids {
		operator := p.Operators[id]
		operator.Ruleset = "staff"
		operator.Timezone = []string{"", "America/New_York", "Asia/Tokyo"}[i%3]
		p.Put(operator)
		for day := range days {
			start := day*minutesInADay + 60*(6+i%6)
			p.Put(roster.Availability{ID: fmt.Sprint(id, "-", day), Operator: id, Span: at(start, start+720)})
		}
	}
	return p
}

func presetRules(t *testing.T, name string) roster.Rules {
	t.Helper()
	rules, known := roster.PresetRules(name)
	if !known {
		t.Fatalf("no preset %q", name)
	}
	return rules
}

var rulesAcrossTwoDays = map[string]func(*roster.Rules){
	"day":           func(r *roster.Rules) { r.MaxDay = 299 }, // Tuesday has one hour within 24 of Monday's start
	"week":          func(r *roster.Rules) { r.MaxWeek = 479 },
	"weekly rest":   func(r *roster.Rules) { r.WeeklyRest = 6 * minutesInADay },
	"days in a row": func(r *roster.Rules) { r.MaxConsecutiveDays = 1 },
}

func TestEachRuleAcrossShiftsCostsThePoorerDayUnlessItIsPinned(t *testing.T) {
	for name, rule := range rulesAcrossTwoDays {
		t.Run(name, func(t *testing.T) {
			for _, method := range allMethods {
				req := Request{Problem: twoDays(rule), Weights: roster.DefaultWeights()}
				plan := solve(t, req, Options{Method: method, Iterations: 500})
				expectHeld(t, plan, "tue: richer")
				req.From = plan.Shifts
				req.Problem.Put(roster.Pin{ID: "poorer", Operator: "op"})
				expectHeld(t, solve(t, req, Options{Method: method}), "mon: poorer")
			}
		})
	}
}

func TestHistoryWithNoFactsBindsThroughEachRule(t *testing.T) {
	for name, rule := range rulesAcrossTwoDays {
		t.Run(name, func(t *testing.T) {
			p := twoDays(rule)
			delete(p.Availabilities, "mon")
			delete(p.Fixtures, "poorer")
			req := Request{
				Problem: p, Weights: roster.DefaultWeights(), Open: at(1440, 2880),
				From:   []roster.Shift{{ID: "mon", Operator: "op", Span: at(600, 840)}},
				Locked: map[string]bool{"mon": true},
			}
			expectHeld(t, solveAt(t, req, Options{Iterations: 200}, origin+1440), "mon:")
		})
	}
}

func TestFairnessCountsHistoryAndTargets(t *testing.T) {
	p := roster.NewProblem(fixtureAt("match", 1980, 2220, 50))
	staff(p, "ann", 0, 1, at(1980, 2220), "soccer")
	staff(p, "bob", 0, 1, at(1980, 2220), "soccer")
	req := Request{
		Problem: p, Weights: roster.DefaultWeights(), Fairness: 0.5, Open: at(1440, 2880),
		From: []roster.Shift{{ID: "past", Operator: "ann", Span: at(600, 840)}}, Locked: map[string]bool{"past": true},
	}
	plan := solveAt(t, req, Options{Iterations: 200}, origin+1440)
	expectHeld(t, plan, "bob: match", "past:")
	// Each has four hours: 16 + 16.
	if plan.Score.Imbalance != 32 || plan.Score.Objective != 50-16 {
		t.Errorf("got %+v", plan.Score)
	}

	rules := roster.DefaultRules()
	rules.TargetWeek = 20 * 60
	p.Put(roster.Ruleset{ID: "more", Rules: rules})
	p.Put(roster.Operator{ID: "ann", Ruleset: "more", Skills: p.Operators["ann"].Skills})
	expectHeld(t, solveAt(t, req, Options{Iterations: 200}, origin+1440), "ann: match", "past:")
}

// The fortnight has a change of clocks in New York. The second search keeps its first week and plans the rest again.
func TestEachPresetHoldsOverAFortnight(t *testing.T) {
	for _, name := range roster.Presets() {
		rules := presetRules(t, name)
		rules.MaxShift, rules.MaxWeek = 660, 2100
		rules.MaxConsecutiveDays = 4
		req := Request{Problem: everyDay(14, 4, 900, rules), Weights: roster.DefaultWeights()}
		req.From = solve(t, req, Options{Method: MethodPaper, Iterations: 10}).Shifts
		req.Open = at(6*minutesInADay, 14*minutesInADay)
		req.Fairness = 0.01
		after := solve(t, req, Options{Iterations: 15_000, Threads: 2}).Shifts
		if objectiveOf(req, after) <= objectiveOf(req, req.From) {
			t.Errorf("%s: the search gained nothing on %v", name, objectiveOf(req, req.From))
		}
	}
}

// A rota has two days off in a row for everyone, and shifts so short and far apart that no limit can be passed.
func TestTheSearchChoosesDaysOffBetterThanARota(t *testing.T) {
	if testing.Short() {
		t.Skip("two searches of a week")
	}
	rules := presetRules(t, "de")
	rules.MaxWeek = 2400
	free := everyDay(7, 14, 1400, rules)
	for id, operator := range free.Operators {
		operator.Timezone = ""
		free.Operators[id] = operator
	}
	rota := free.Clone()
	rules = roster.DefaultRules()
	rules.MaxShift, rules.Rest = 510, 840
	rota.Put(roster.Ruleset{ID: "staff", Rules: rules})
	for i, id := range slices.Sorted(maps.Keys(rota.Operators)) {
		delete(rota.Availabilities, fmt.Sprint(id, "-", i%6))
		delete(rota.Availabilities, fmt.Sprint(id, "-", i%6+1))
	}
	opts := Options{Iterations: 120_000, Threads: 2}
	fixed := solve(t, Request{Problem: rota, Weights: roster.DefaultWeights()}, opts).Score.Objective
	chosen := solve(t, Request{Problem: free, Weights: roster.DefaultWeights()}, opts).Score.Objective
	if chosen < 1.02*fixed {
		t.Errorf("got %v, and the rota %v", chosen, fixed)
	}
}

func TestFairnessSpreadsTheHours(t *testing.T) {
	p := everyDay(7, 16, 150, presetRules(t, "eu"))
	deviation := func(fairness float64) float64 {
		req := Request{Problem: p, Weights: roster.DefaultWeights(), Fairness: fairness}
		hours := map[string]float64{}
		for _, shift := range solve(t, req, Options{Iterations: 30_000}).Shifts {
			hours[shift.Operator] += float64(shift.WorkMinutes()) / 60
		}
		var sum, squares float64
		for _, h := range hours {
			sum += h
			squares += h * h
		}
		return math.Sqrt(squares/16 - sum*sum/16/16)
	}
	if without, with := deviation(0), deviation(0.2); with > 0.7*without {
		t.Errorf("the deviation of hours is %.1f with fairness, and %.1f without", with, without)
	}
}
