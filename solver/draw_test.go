package solver

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rosterd/rosterd/roster"
)

// origin is 2026-03-02T00:00Z.
const origin roster.Minute = 29540160

func at(start, end int) roster.Span {
	return roster.Span{Start: origin + roster.Minute(start), End: origin + roster.Minute(end)}
}

type size struct{ operators, availabilities, fixtures, minutes int }

var (
	tiny  = size{operators: 2, availabilities: 2, fixtures: 6, minutes: 70}
	small = size{operators: 4, availabilities: 7, fixtures: 45, minutes: 240}
)

func between(t *rapid.T, name string, low, high int) int {
	return rapid.IntRange(low, high).Draw(t, name)
}

func oneIn(t *rapid.T, name string, n int) bool { return between(t, name, 1, n) == n }

// drawRules keeps to a scale of minutes, not hours, so that every rule binds and every start can be tried.
func drawRules(t *rapid.T) roster.Rules {
	minutes := func(name string, low, high int) roster.Minutes { return roster.Minutes(between(t, name, low, high)) }
	return roster.Rules{
		MinShift: minutes("min", 0, 25), MaxShift: 70 - minutes("max", 0, 50),
		BreakAfter: minutes("after", 0, 40), BreakTotal: minutes("total", 0, 9), BreakPart: minutes("part", 0, 6),
		BreakEarliest: minutes("earliest", 0, 20), BreakLatest: 50 - minutes("latest", 0, 45),
		Preparation: minutes("preparation", 0, 4), Rest: minutes("rest", 0, 30),
		MaxParallelGroups: between(t, "groups", 1, 3),
	}
}

func drawProblem(t *rapid.T, most size) *roster.Problem {
	p := roster.NewProblem()
	groups := rapid.SampledFrom([]int{2, 4, 40}).Draw(t, "groups")
	operators := between(t, "operators", 1, most.operators)
	for i := range operators {
		id := fmt.Sprint("op", i)
		skills := map[string]roster.Skill{}
		for group := range groups {
			if !oneIn(t, "unskilled", 5) {
				skills[fmt.Sprint("g", group)] = roster.Skill{Level: 100 - between(t, "level", 0, 100),
					Parallel: between(t, "parallel", 1, 12)}
			}
		}
		p.Put(roster.Operator{ID: id, Skills: skills, Ruleset: id})
		if !oneIn(t, "waiting", 20) {
			p.Put(roster.Ruleset{ID: id, Rules: drawRules(t)})
		}
	}
	operator := func() string { return fmt.Sprint("op", between(t, "operator", 0, operators-1)) }
	for i := range most.availabilities - between(t, "fewer", 0, most.availabilities) {
		start := between(t, "start", 0, most.minutes*2/3)
		a := roster.Availability{
			ID: fmt.Sprint("av", i), Operator: operator(),
			Span: at(start, start+most.minutes-between(t, "shorter", 0, most.minutes-1)),
		}
		if oneIn(t, "override", 4) {
			a.Rules = map[string]int{"rest_minutes": between(t, "rest", 0, 40)}
		}
		p.Put(a)
	}
	var f roster.Fixture
	// Rapid favours small numbers, so starts come from a plain generator, to spread them out.
	spread := newRandom(rapid.Uint64().Draw(t, "starts"), 0)
	for i := range most.fixtures - between(t, "fewer", 0, most.fixtures) {
		f.Follows = ""
		if i == 0 || !oneIn(t, "stacked", 3) {
			start := spread.below(most.minutes)
			if i > 0 && oneIn(t, "follows", 4) {
				start, f.Follows = int(f.End-origin), f.ID
			}
			f.Span, f.Group = at(start, start+1+spread.below(28)), fmt.Sprint("g", spread.below(groups))
			f.Skill, f.Parallel = between(t, "skill", 0, 100), between(t, "parallel", 1, 12)
		}
		f.ID = fmt.Sprint("fx", i)
		f.Priority = spread.below(101)
		f.Mandatory = oneIn(t, "mandatory", 8)
		p.Put(f)
		if oneIn(t, "pinned", 10) {
			p.Put(roster.Pin{ID: f.ID, Operator: operator()})
		}
	}
	return p
}

// drawLawful is a small problem with absences and exclusions, in which each further rule is on for some operators.
// Their zones put the end of a day and a week among the fixtures.
func drawLawful(t *rapid.T) *roster.Problem {
	p := drawProblem(t, small)
	sometimes := func(name string, low, high int) roster.Minutes {
		return roster.Minutes(between(t, name, low, high) * one(oneIn(t, name+" on", 2)))
	}
	for _, id := range slices.Sorted(maps.Keys(p.Rulesets)) {
		set, operator := p.Rulesets[id], p.Operators[id]
		set.LongBreakAfter = sometimes("long after", 20, 60)
		set.LongBreakTotal = sometimes("long total", 5, 14)
		set.MaxStretch = sometimes("stretch", 15, 50)
		set.MaxDay = sometimes("day", 30, 120)
		set.MaxWeek = sometimes("week", 30, 100)
		set.WeeklyRest = sometimes("weekly rest", 7*1440-180, 7*1440-60)
		set.MaxConsecutiveDays = int(sometimes("in a row", 1, 1))
		set.TargetWeek = sometimes("target", 10, 90)
		p.Put(set)
		operator.Timezone = rapid.SampledFrom([]string{"Etc/GMT+2", "Etc/GMT+1", ""}).Draw(t, "zone")
		p.Put(operator)
	}
	operator := func() string { return fmt.Sprint("op", between(t, "operator", 0, len(p.Operators)-1)) }
	spread := newRandom(rapid.Uint64().Draw(t, "absences"), 0)
	for i := range spread.below(8) {
		start := spread.below(small.minutes)
		p.Put(roster.Absence{ID: fmt.Sprint(i), Operator: operator(), Span: at(start, start+1+spread.below(15))})
	}
	for i := range spread.below(12) {
		exclusion := roster.Exclusion{ID: fmt.Sprint(i), Fixture: fmt.Sprint("fx", spread.below(small.fixtures))}
		if !oneIn(t, "called off", 4) {
			exclusion.Operator = operator()
		}
		p.Put(exclusion)
	}
	return p
}

// drawSmall has the further rules half of the time.
func drawSmall(t *rapid.T) *roster.Problem {
	if oneIn(t, "lawful", 2) {
		return drawLawful(t)
	}
	return drawProblem(t, small)
}

func drawWeights(t *rapid.T) roster.Weights {
	text := rapid.SampledFrom([]string{"control", "all", "priority", "penalty", "groups", "workload", "0,0,3,20,-50",
		"0.3,-0.1,-7,-5,0"}).Draw(t, "weights")
	w, err := roster.ParseWeights(text)
	if err != nil {
		t.Fatal(err)
	}
	return w
}

// drawWarm is a request that starts from a legal plan, with some time frozen, shifts locked and change priced.
func drawWarm(t *rapid.T) Request {
	req := Request{
		Problem: drawSmall(t), Weights: drawWeights(t), Open: roster.Always(), Locked: map[string]bool{},
	}
	earlier := req.Problem.Clone()
	for _, id := range slices.Sorted(maps.Keys(earlier.Fixtures)) {
		if oneIn(t, "new", 4) {
			delete(earlier.Fixtures, id)
		}
	}
	req.From = solve(t, Request{Problem: earlier, Weights: roster.DefaultWeights()}, Options{Iterations: 20}).Shifts
	if !oneIn(t, "all open", 4) {
		req.Open = at(between(t, "open", 0, 120), 260-between(t, "closed", 0, 139))
	}
	req.Fairness = rapid.SampledFrom([]float64{0, 0, 0.5, 40}).Draw(t, "fairness")
	if req.Open != roster.Always() && oneIn(t, "free fixtures", 2) {
		req.FixturesFrom = req.Open.Start - roster.Minute(between(t, "free for", 0, 100))
	}
	for _, shift := range req.From {
		req.Locked[shift.ID] = oneIn(t, "locked", 6)
	}
	if !oneIn(t, "unpublished", 3) {
		cost := rapid.SampledFrom([]float64{10, 0, 0.5, 300})
		req.Stability = Stability{
			Published: req.From, Changed: map[string]bool{"av1": true},
			Assignment: cost.Draw(t, "assignment"), Hours: cost.Draw(t, "hours"), Shift: cost.Draw(t, "shift"),
		}
		if oneIn(t, "until", 2) {
			req.Stability.Until = origin + roster.Minute(between(t, "until", 40, 240))
		}
	}
	if oneIn(t, "focus", 3) {
		req.Focus = []roster.Span{at(60, 90)}
	}
	return req
}

func drawOptions(t *rapid.T) Options {
	opts := Options{
		Method: rapid.SampledFrom([]Method{MethodTuned, MethodTuned, MethodPaper, MethodPriorityFirst}).Draw(t,
			"method"),
		Threads: between(t, "threads", 1, 3), Seed: rapid.Uint64().Draw(t, "seed"),
		Iterations: between(t, "iterations", 0, 4) * 700,
	}
	if opts.Method == MethodPaper {
		opts.Iterations /= 20
	}
	return opts
}

// solve fails the test unless the plan is legal.
func solve(t rapid.TB, req Request, opts Options) roster.Plan {
	t.Helper()
	result, err := Solve(background, req, opts)
	if err != nil {
		t.Fatal(err)
	}
	if broken := req.Problem.Check(result.Plan.Shifts); len(broken) > 0 {
		t.Fatalf("illegal plan: %v\n%+v", broken, result.Plan.Shifts)
	}
	return result.Plan
}

// searchOf sets up a search, for a test that makes its own moves.
func searchOf(req *Request) *search {
	s, err := newSearch(req, budget{ctx: background, opts: &Options{}})
	if err != nil {
		panic(err)
	}
	return s
}

func preset(t testing.TB, name string) roster.Weights {
	t.Helper()
	w, err := roster.ParseWeights(name)
	if err != nil {
		t.Fatal(err)
	}
	return w
}
