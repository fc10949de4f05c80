package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"testing"
)

// everyDayOfAWeek gives two operators a fixture of eight hours on each of seven days, under these ruleset fields.
func everyDayOfAWeek(t *testing.T, fields string) string {
	t.Helper()
	var availabilities, fixtures []string
	for day := 2; day <= 8; day++ {
		hours := fmt.Sprintf(`"start": "2026-03-%02dT10:00:00Z", "end": "2026-03-%02[1]dT18:00:00Z"`, day)
		for _, op := range []string{"ann", "bob"} {
			id := fmt.Sprint(op, day)
			availabilities = append(availabilities, fmt.Sprintf(`{"id": %q, "operator": %q, %s}`, id, op, hours))
			fixtures = append(fixtures, fmt.Sprintf(`{"id": %q, "group": "golf", "priority": 90, %s}`, id, hours))
		}
	}
	return savedAs(t, "problem.json", fmt.Sprintf(`{"rulesets": [{"id": "default", "break_total_minutes": 0%s}],
"operators": [{"id": "ann", "skills": {"golf": {"level": 0}}}, {"id": "bob", "skills": {"golf": {"level": 0}}}],
"availabilities": [%s], "fixtures": [%s]}`, fields, strings.Join(availabilities, ","), strings.Join(fixtures, ",")))
}

func printedAndLogged(t *testing.T, args ...string) (out, log string) {
	t.Helper()
	var stdout, stderr bytes.Buffer
	root := newRoot()
	root.SetArgs(args)
	root.SetOut(&stdout)
	root.SetErr(&stderr)
	if err := root.Execute(); err != nil {
		t.Fatal(err)
	}
	return stdout.String(), stderr.String()
}

func TestSolveAndCheckWarnOnceOfLongWeeksWithNoLimit(t *testing.T) {
	for fields, want := range map[string]int{"": 1, `, "max_week_minutes": 3600`: 0} {
		problem := everyDayOfAWeek(t, fields)
		plan, solveLog := printedAndLogged(t, "solve", problem, "--iterations", "500")
		_, checkLog := printedAndLogged(t, "check", problem, savedAs(t, "plan.json", plan))
		for _, log := range []string{solveLog, checkLog} {
			if strings.Count(log, "56 h in one week") != want || strings.Count(log, "uk") != want {
				t.Errorf("want %d warnings that name the presets, got %q", want, log)
			}
		}
	}
}

func TestCheckShowsEachWeekAndScoresFairnessAsSolveDoes(t *testing.T) {
	problem := everyDayOfAWeek(t, `, "max_week_minutes": 2400, "target_week_minutes": 2250`)
	plan := solvedPlan(t, problem, "--fairness", "2")
	text, err := json.Marshal(plan)
	if err != nil {
		t.Fatal(err)
	}
	var got verdict
	checked := printed(t, "check", problem, savedAs(t, "plan.json", string(text)), "--fairness", "2")
	if err := json.Unmarshal([]byte(checked), &got); err != nil {
		t.Fatal(err)
	}
	// Each works five days, which is 2.5 hours over the target: 10 × 90 less 2 × (6.25 + 6.25).
	if got.Score != plan.Score || got.Score.Imbalance != 12.5 || got.Score.Objective != 875 {
		t.Errorf("check scores %+v, and solve %+v", got.Score, plan.Score)
	}
	if len(got.Weeks) != 2 {
		t.Fatalf("got the weeks %+v", got.Weeks)
	}
	if week := got.Weeks[0]; week.Hours != 40 || week.LimitHours != 40 || week.TargetHours != 37.5 {
		t.Errorf("got %+v", week)
	}
}
