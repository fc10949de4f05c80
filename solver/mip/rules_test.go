package mip_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

// limitCase has a plan that covers everything, and none once one rule is stricter by a minute or a place.
type limitCase struct {
	rule     string
	stricter int
	rules    map[string]int
	// The spans are pairs of minutes from Monday at 00:00 in UTC.
	availabilities, absences, fixtures []int
	zone                               string
}

var (
	splitBreak = map[string]int{
		"max_shift_minutes": 400, "break_total_minutes": 31, "break_part_minutes": 14, "preparation_minutes": 7,
		"break_earliest_minutes": 123, "break_latest_minutes": 274,
	}
	splitDay  = []int{0, 123, 144, 257, 281, 400}
	longBreak = map[string]int{"long_break_after_minutes": 399, "long_break_total_minutes": 45}
	// Here the time away is the whole break, and just late and long enough.
	awayAsBreak = map[string]int{"break_earliest_minutes": 200, "break_total_minutes": 30, "break_part_minutes": 30}
	// vienna is the midnight that starts the week after the clocks go forward.
	vienna = 28*day - 120
)

var limitCases = []limitCase{
	{"max_shift_minutes", -1, splitBreak, []int{0, 500}, nil, splitDay, ""},
	{"break_total_minutes", 1, splitBreak, []int{0, 500}, nil, splitDay, ""},
	{"break_part_minutes", 1, splitBreak, []int{0, 500}, nil, splitDay, ""},
	{"preparation_minutes", 1, splitBreak, []int{0, 500}, nil, splitDay, ""},
	{"break_earliest_minutes", 1, splitBreak, []int{0, 500}, nil, splitDay, ""},
	{"break_latest_minutes", -1, splitBreak, []int{0, 500}, nil, splitDay, ""},
	{"break_after_minutes", -1, map[string]int{"break_after_minutes": 367}, []int{0, 500}, nil, []int{3, 370}, ""},
	{"min_shift_minutes", 1, map[string]int{"min_shift_minutes": 251}, []int{0, 251}, nil, []int{3, 70}, ""},
	{
		"rest_minutes", 1, map[string]int{"rest_minutes": 661},
		[]int{0, 400, 500, 1201}, nil, []int{7, 300, 1000, 1100}, "",
	},
	{
		"max_parallel_groups", -1, map[string]int{"max_parallel_groups": 3},
		[]int{0, 300}, nil, []int{0, 61, 30, 90, 60, 99}, "",
	},
	// A shift runs on into the availability that touches its own.
	{
		"min_shift_minutes", 1, map[string]int{"min_shift_minutes": 300},
		[]int{0, 100, 100, 300}, nil, []int{50, 150}, "",
	},
	// A shift does not end in time away to reach its length.
	{
		"min_shift_minutes", 1, map[string]int{"min_shift_minutes": 250},
		[]int{0, 300}, []int{250, 300}, []int{0, 90}, "",
	},
	{"break_earliest_minutes", 1, awayAsBreak, []int{0, 400}, []int{200, 230}, []int{0, 200, 230, 400}, ""},
	{"break_part_minutes", 1, awayAsBreak, []int{0, 400}, []int{200, 230}, []int{0, 200, 230, 400}, ""},
	{"long_break_total_minutes", 1, longBreak, []int{0, 400}, nil, []int{0, 150, 215, 400}, ""},
	{
		"long_break_after_minutes", -1, map[string]int{"long_break_after_minutes": 400, "long_break_total_minutes": 46},
		[]int{0, 400}, nil, []int{0, 150, 215, 400}, "",
	},
	// The shift owes no break, and needs one for the stretch. Work starts again with the preparation.
	{
		"max_stretch_minutes", -1, map[string]int{"max_stretch_minutes": 170},
		[]int{0, 340}, nil, []int{0, 150, 190, 340}, "",
	},
	{
		"max_stretch_minutes", -1, map[string]int{"max_stretch_minutes": 170},
		[]int{0, 340}, []int{165, 170}, []int{0, 165, 170, 340}, "",
	},
	// The first shift's 24 hours hold its own 300 minutes and 140 of the next.
	{
		"max_day_minutes", -1, map[string]int{"max_day_minutes": 440},
		[]int{0, 300, 1300, 1600}, nil, []int{0, 300, 1300, 1600}, "",
	},
	// A break of 100 minutes, where none is owed, keeps the week.
	{"max_week_minutes", -1, map[string]int{"max_week_minutes": 260}, []int{0, 360}, nil, []int{0, 130, 250, 360}, ""},
	// The new week has 200 minutes of the first shift, and all of the second.
	{
		"max_week_minutes", -1, map[string]int{"max_week_minutes": 500},
		[]int{vienna - 100, vienna + 200, vienna + day, vienna + day + 300}, nil,
		[]int{vienna - 100, vienna + 200, vienna + day, vienna + day + 300}, "Europe/Vienna",
	},
	// The gap is just a weekly rest, and without one the shifts would span too long.
	{
		"weekly_rest_minutes", 1, map[string]int{"weekly_rest_minutes": 5000},
		[]int{0, 300, 5300, 5600}, nil, []int{0, 300, 5300, 5600}, "",
	},
	// With no weekly rest between them, the shifts span just seven days less its length.
	{
		"weekly_rest_minutes", 1, map[string]int{"weekly_rest_minutes": 5000},
		[]int{0, 300, 4780, 5080}, nil, []int{0, 300, 4780, 5080}, "",
	},
	// In UTC the second shift would start a day sooner.
	{
		"max_consecutive_days", -1, map[string]int{"max_consecutive_days": 2},
		[]int{0, 300, day - 60, day + 240}, nil, []int{0, 300, day - 60, day + 240}, "Europe/Vienna",
	},
}

func spans(minutes []int) (list []roster.Span) {
	for pair := range slices.Chunk(minutes, 2) {
		list = append(list, span(pair[0], pair[1]))
	}
	return list
}

func (c limitCase) problem(t *testing.T, change int) *roster.Problem {
	rules := maps.Clone(c.rules)
	rules[c.rule] += change
	var fields []string
	for name, value := range rules {
		fields = append(fields, fmt.Sprintf("%q: %d", name, value))
	}
	p := new(roster.Problem)
	text := `{"rulesets": [{"id": "default", ` + strings.Join(fields, ", ") + `}],
		"operators": [], "availabilities": [], "fixtures": []}`
	if err := p.UnmarshalJSON([]byte(text)); err != nil {
		t.Fatal(err)
	}
	operator := roster.Operator{ID: "op", Skills: map[string]roster.Skill{}, Timezone: c.zone}
	for i, hours := range spans(c.availabilities) {
		p.Put(roster.Availability{ID: fmt.Sprint(i), Operator: "op", Span: hours})
	}
	for i, hours := range spans(c.absences) {
		p.Put(roster.Absence{ID: fmt.Sprint(i), Operator: "op", Span: hours})
	}
	for i, hours := range spans(c.fixtures) {
		operator.Skills[fmt.Sprint(i)] = roster.Skill{Parallel: 3}
		p.Put(roster.Fixture{ID: fmt.Sprint(i), Group: fmt.Sprint(i), Span: hours, Priority: 1, Parallel: 3})
	}
	p.Put(operator)
	return p
}

func TestEachRuleIsExactAtItsLimit(t *testing.T) {
	for i, c := range limitCases {
		for _, change := range []int{0, c.stricter} {
			p := c.problem(t, change)
			_, covered := solveExactly(t, solver.Request{Problem: p, Weights: roster.DefaultWeights()})
			if (int(covered+0.5) == len(p.Fixtures)) != (change == 0) {
				t.Errorf("case %d: with %s at %d, %v of %d fixtures are covered",
					i, c.rule, c.rules[c.rule]+change, covered, len(p.Fixtures))
			}
		}
	}
}

// fewMinutes is an availability across the start of a week that is so short that every plan can be tried.
func fewMinutes(seed int) solver.Request {
	d := newDraw(seed)
	rules := roster.Rules{
		MinShift: d.minutes(0, 5), MaxShift: d.minutes(6, 9), BreakAfter: d.minutes(2, 8), BreakTotal: d.minutes(0, 2),
		BreakPart: d.minutes(1, 2), BreakEarliest: d.minutes(0, 2), BreakLatest: d.minutes(4, 8),
		Preparation: d.minutes(0, 1), MaxParallelGroups: 1,
		LongBreakAfter: d.minutes(4, 9), LongBreakTotal: d.minutes(2, 3), MaxStretch: d.minutes(2, 7),
		MaxDay: d.minutes(4, 9), MaxWeek: d.minutes(3, 7), TargetWeek: d.minutes(0, 1) * 3,
	}
	start := -d.between(0, 6)
	d.Put(roster.Ruleset{ID: "default", Rules: rules})
	d.Put(roster.Operator{ID: "op", Skills: map[string]roster.Skill{"g": {Parallel: 1}}})
	d.Put(roster.Availability{ID: "av", Operator: "op", Span: span(start, start+9)})
	if at := start + d.between(0, 14); at < start+9 {
		d.Put(roster.Absence{ID: "away", Operator: "op", Span: span(at, at+d.between(1, 2))})
	}
	for i := range 3 {
		at := start + 3*i + d.between(0, 2)
		d.Put(roster.Fixture{ID: fmt.Sprint(i), Group: "g", Span: span(at, at+1), Priority: d.between(1, 9)})
	}
	return solver.Request{Problem: d.Problem, Weights: roster.DefaultWeights(), Fairness: float64(seed%2) * 1200}
}

// bestOfAll asks the checker about all hours, with each set of minutes as breaks and every fixture that then has time.
func bestOfAll(req solver.Request) merit {
	p := req.Problem
	within := p.Availabilities["av"].Span
	preparation := p.Rulesets["default"].Preparation
	best := meritOf(req, nil)
	for start := within.Start; start < within.End; start++ {
		for end := start + 1; end <= within.End; end++ {
			for mask := range 1 << (end - start) {
				shift := roster.Shift{ID: "av", Operator: "op", Span: roster.Span{Start: start, End: end}}
				shift.Away = roster.Spans{p.Absences["away"].Span}.Within(shift.Span)
				unwatched := slices.Clone(shift.Away)
				for at := start; at < end; at++ {
					if mask>>(at-start)&1 == 1 {
						shift.Breaks = roster.Union(append(shift.Breaks, roster.Span{Start: at, End: at + 1}))
						unwatched = append(unwatched, roster.Span{Start: at, End: at.Add(1 + preparation)})
					}
				}
				for _, f := range p.Fixtures {
					if shift.Covers(f.Span) && !slices.ContainsFunc(unwatched, f.Overlaps) {
						shift.Fixtures = append(shift.Fixtures, f.Assignment())
					}
				}
				plan := []roster.Shift{shift}
				if len(shift.Fixtures) > 0 && len(p.Check(plan)) == 0 && meritOf(req, plan).beats(best) {
					best = meritOf(req, plan)
				}
			}
		}
	}
	return best
}

func TestTheOptimumIsTheBestOfAllPlansThatTheCheckerPasses(t *testing.T) {
	for seed := range *seeds {
		req := fewMinutes(seed)
		shifts, _ := solveExactly(t, req)
		if got, best := meritOf(req, shifts), bestOfAll(req); got != best {
			t.Errorf("seed %d: CBC has %v with %+v, and the best plan has %v", seed, got, shifts, best)
		}
	}
}
