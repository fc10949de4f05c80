package main

import (
	"encoding/json"
	"strings"
	"testing"
)

// poorPlan is worth 40, where the best is worth 100.
const poorPlan = `{"shifts": [
 {"id": "mon", "operator": "op", "start": "2026-03-02T10:00:00Z", "end": "2026-03-02T14:00:00Z", "fixtures": ["poor"]},
 {"id": "tue", "operator": "op", "start": "2026-03-03T10:00:00Z", "end": "2026-03-03T14:00:00Z",
  "fixtures": ["late"]}]}`

func TestEachCommandGivesTheBoundAndTheGap(t *testing.T) {
	problem := savedAs(t, "problem.json", twoDays)
	plan := savedAs(t, "plan.json", poorPlan)
	for _, c := range []struct {
		args       []string
		bound, gap float64
	}{
		{[]string{"bound", problem, plan}, 100, 1.5},
		{[]string{"bound", problem, plan, "--weights", "2,1,0,0,0"}, 200, 1.5},
		{[]string{"gaps", problem, plan, "--json", "--bound-time", "1h"}, 100, 1.5},
		{[]string{"solve", problem, "--bound", "--iterations", "500"}, 100, 0},
		{[]string{"solve", problem, "--bound", "--iterations", "500", "--open", "2026-03-03/2026-03-04"}, 30, 0},
	} {
		var got provenGap
		text := printed(t, c.args...)
		err := json.Unmarshal([]byte(text), &got)
		if err != nil || got.Bound != c.bound || got.Gap == nil || *got.Gap != c.gap {
			t.Errorf("%v: %v\n%s", c.args, err, text)
		}
	}
	for want, args := range map[string][]string{
		"{\n \"bound\": 100\n}":                        {"bound", problem},
		`"the weight on workload"`:                     {"bound", problem, "--weights", "workload"},
		"cover more than 150.0% more with this staff.": {"gaps", problem, plan, "--bound-time", "1h"},
		"score more than 150.0% more with this staff.": {"bound", problem, plan, "--weights", "1,3,0,0,0"},
		",100.00,0.00\n":                               {"bench", problem, "--iterations", "500", "--csv"},
	} {
		if text := printed(t, args...); !strings.Contains(text, want) {
			t.Errorf("%v has no %q:\n%s", args, want, text)
		}
	}
}

func TestATimeForTheBoundCannotBeBelowZero(t *testing.T) {
	for _, command := range []string{"bench", "gaps"} {
		root := newRoot()
		root.SetArgs([]string{command, "--bound-time", "-1s"})
		if err := root.Execute(); err == nil || !strings.Contains(err.Error(), "--bound-time takes a length of time") {
			t.Errorf("%s gave %v", command, err)
		}
	}
}

func TestAPlanWithItsBoundIsStillAPlanFile(t *testing.T) {
	problem := savedAs(t, "problem.json", twoDays)
	plan := savedAs(t, "plan.json", printed(t, "solve", problem, "--bound", "--iterations", "500"))
	if text := printed(t, "check", problem, plan); !strings.Contains(text, `"objective": 100`) {
		t.Error(text)
	}
}

func TestAnIllegalPlanHasNoGap(t *testing.T) {
	problem := savedAs(t, "problem.json", twoDays)
	plan := savedAs(t, "plan.json", strings.Replace(poorPlan, `["poor"]`, `["poor", "rich"]`, 1))
	root := newRoot()
	root.SetArgs([]string{"bound", problem, plan})
	err := root.Execute()
	if exitCode(err) != 1 || !strings.Contains(err.Error(), "not legal") {
		t.Error(err)
	}
}
