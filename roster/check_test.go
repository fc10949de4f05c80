package roster

import (
	"slices"
	"testing"
	"time"
)

var midnight = Floor(time.Date(2026, time.March, 2, 0, 0, 0, 0, time.UTC))

// at reads 1430 as 14:30. Hours from 24 on are on the next day.
func at(clock int) Minute { return midnight + Minute(clock/100*60+clock%100) }

func span(start, end int) Span { return Span{at(start), at(end)} }

func bare(ids ...string) []Assignment {
	held := make([]Assignment, len(ids))
	for i, id := range ids {
		held[i].ID = id
	}
	return held
}

// tightDay is a legal plan that stands exactly on the limit of every rule.
func tightDay() (*Problem, []Shift) {
	skill := Skill{Level: 60, Parallel: 12}
	p := NewProblem(
		Operator{ID: "op", Skills: map[string]Skill{"soccer": skill, "tennis": skill, "darts": skill}},
		Availability{ID: "day", Operator: "op", Span: span(800, 1700)},
		Availability{ID: "next", Operator: "op", Span: span(2700, 3200)},
		Fixture{ID: "half", Group: "soccer", Span: span(800, 1000), Priority: 50, Parallel: 2, Skill: 70},
		Fixture{ID: "third", Group: "soccer", Span: span(800, 1000), Priority: 30, Parallel: 3},
		Fixture{ID: "sixth", Group: "tennis", Span: span(900, 1000), Priority: 20, Parallel: 6},
		Fixture{ID: "noon", Group: "soccer", Span: span(1035, 1345), Priority: 10, Follows: "half"},
		Fixture{ID: "late", Group: "darts", Span: span(1420, 1700), Priority: 5},
		Fixture{ID: "morrow", Group: "darts", Span: span(2800, 2900), Priority: 1, Follows: "late"},
	)
	return p, []Shift{
		{
			ID: "day", Operator: "op", Span: span(800, 1700), Breaks: []Span{span(1000, 1015), span(1345, 1400)},
			Fixtures: bare("half", "third", "sixth", "noon", "late"),
		},
		{ID: "next", Operator: "op", Span: span(2800, 3200), Fixtures: bare("morrow")},
	}
}

func rulesBroken(violations []Violation) []Rule {
	var rules []Rule
	for _, v := range violations {
		rules = append(rules, v.Rule)
	}
	slices.Sort(rules)
	return slices.Compact(rules)
}

func editFixture(id string, edit func(*Fixture)) func(*Problem, []Shift) {
	return func(p *Problem, _ []Shift) {
		f := p.Fixtures[id]
		edit(&f)
		p.Put(f)
	}
}

func override(id, rule string, value int) func(*Problem, []Shift) {
	return func(p *Problem, _ []Shift) {
		a := p.Availabilities[id]
		a.Rules = map[string]int{rule: value}
		p.Put(a)
	}
}

func TestTheSmallestStepPastEachLimitBreaksThatRuleAlone(t *testing.T) {
	if p, shifts := tightDay(); len(p.Check(shifts)) > 0 {
		t.Fatalf("the tight day is not legal: %v", p.Check(shifts))
	}
	for name, c := range map[string]struct {
		rule Rule
		edit func(*Problem, []Shift)
	}{
		"a cancelled fixture": {RuleOnce, func(p *Problem, _ []Shift) { p.Remove(Key{KindFixture, "late"}) }},
		"a fixture held twice": {
			RuleOnce, func(_ *Problem, s []Shift) { s[0].Fixtures = bare("sixth", "sixth") },
		},
		"no skill":               {RuleSkill, editFixture("late", func(f *Fixture) { f.Group = "chess" })},
		"past the availability":  {RuleAvailability, func(_ *Problem, s []Shift) { s[1].End++ }},
		"another's availability": {RuleAvailability, func(_ *Problem, s []Shift) { s[1].Operator = "other" }},
		"an unknown ruleset": {
			RuleAvailability, func(p *Problem, _ []Shift) { p.Put(Operator{ID: "op", Ruleset: "east"}) },
		},
		"too short":                  {RuleLength, func(_ *Problem, s []Shift) { s[1].End-- }},
		"too long":                   {RuleLength, override("day", "max_shift_minutes", 539)},
		"a fixture past the end":     {RuleLength, editFixture("late", func(f *Fixture) { f.End++ })},
		"a fifth for a sixth":        {RuleBandwidth, editFixture("sixth", func(f *Fixture) { f.Parallel = 5 })},
		"a third group":              {RuleGroups, editFixture("third", func(f *Fixture) { f.Group = "darts" })},
		"too little break":           {RuleBreak, override("day", "break_total_minutes", 31)},
		"too short a part":           {RuleBreak, override("day", "break_part_minutes", 16)},
		"a break too early":          {RuleBreak, override("day", "break_earliest_minutes", 121)},
		"a break too late":           {RuleBreak, override("day", "break_latest_minutes", 359)},
		"a fixture in a break":       {RuleBreak, editFixture("noon", func(f *Fixture) { f.End++ })},
		"a fixture in preparation":   {RuleBreak, editFixture("late", func(f *Fixture) { f.Start-- })},
		"one break counted twice":    {RuleBreak, func(_ *Problem, s []Shift) { s[0].Breaks[1] = s[0].Breaks[0] }},
		"no break in a longer shift": {RuleBreak, override("next", "break_after_minutes", 239)},
		"the later shift's rest":     {RuleRest, override("next", "rest_minutes", 661)},
		"times that the facts do not": {
			RuleStale, func(_ *Problem, s []Shift) { s[1].Fixtures[0].Span = span(2800, 2901) },
		},
	} {
		p, shifts := tightDay()
		c.edit(p, shifts)
		if got := rulesBroken(p.Check(shifts)); !slices.Equal(got, []Rule{c.rule}) {
			t.Errorf("%s: broke %v, want only %s", name, got, c.rule)
		}
	}
}

func TestOneAvailabilityHoldsOneShift(t *testing.T) {
	p, shifts := tightDay()
	second := shifts[1]
	second.Fixtures = nil
	if got := rulesBroken(p.Check(append(shifts, second))); !slices.Contains(got, RuleAvailability) {
		t.Errorf("broke %v", got)
	}
}

func TestLaterFactsDoNotJudgeThePast(t *testing.T) {
	p, shifts := tightDay()
	shifts = p.Resolve(shifts)
	p.Remove(Key{KindFixture, "half"})
	override("day", "break_earliest_minutes", 180)(p, nil)
	if broken := p.CheckAt(shifts, at(1001)); len(broken) > 0 {
		t.Errorf("the past was judged: %v", broken)
	}
	if got := rulesBroken(p.CheckAt(shifts, at(959))); !slices.Equal(got, []Rule{RuleBreak, RuleOnce}) {
		t.Errorf("two minutes earlier it broke %v", got)
	}
	p.Remove(Key{KindAvailability, "day"})
	shifts[1].Span = span(2759, 3200)
	if got := rulesBroken(p.CheckAt(shifts, at(1700))); !slices.Equal(got, []Rule{RuleRest}) {
		t.Errorf("a shift that is over must bind through rest alone, and broke %v", got)
	}
}

func TestScoreHasFiveParts(t *testing.T) {
	p, shifts := tightDay()
	weights, _ := ParseWeights("all")
	workload := float64(120+190+160+60) / (540 + 240)
	want := Score{
		Priority: 116, Penalty: 10, Groups: 2, Consecutive: 1, Workload: workload,
		Objective: 116 - 10 - 2 + 1 + float64(1000*workload), Shifts: 2, Assigned: 6,
	}
	if got := p.Score(shifts, weights); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	want = Score{Priority: 6, Groups: 1, Workload: 0.25, Objective: 6, Shifts: 1, Assigned: 2}
	if got := p.ScoreWithin(shifts, DefaultWeights(), span(1400, 4800)); got != want {
		t.Errorf("within: got %+v, want %+v", got, want)
	}
	if got := p.Score(nil, weights); got != (Score{}) {
		t.Errorf("an empty plan scores %+v", got)
	}
}

func TestParseWeights(t *testing.T) {
	if got, err := ParseWeights(" 1, 2,-3,4,5e3"); err != nil || got != (Weights{1, 2, -3, 4, 5000}) {
		t.Errorf("got %v, %v", got, err)
	}
	for _, bad := range []string{"", "best", "1,1", "1,1,1,1,NaN", "1,1,1,1,Inf", "1,1,x,1,1"} {
		if _, err := ParseWeights(bad); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}

func TestUnmetNamesPinsFirstWithTheirReasons(t *testing.T) {
	p, shifts := tightDay()
	p.Put(Fixture{ID: "chess", Group: "chess", Span: span(800, 900), Mandatory: true})
	p.Put(Pin{ID: "late", Operator: "op"})
	p.Put(Pin{ID: "noon", Operator: "absent"})
	want := []Unmet{
		{Kind: "pin", Fixture: "noon", Operator: "absent", Reason: "the operator is unknown"},
		{Kind: "mandatory", Fixture: "chess", Reason: `nobody with a skill in "chess" is available for all of it`},
	}
	if got := p.Unmet(shifts, Always()); !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}
