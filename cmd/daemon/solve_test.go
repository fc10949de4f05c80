package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/roster"
)

func savedAs(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

const twoDays = `{"operators": [{"id": "op", "skills": {"soccer": {"level": 50}}}],
"availabilities": [
 {"id": "mon", "operator": "op", "start": "2026-03-02T10:00:00Z", "end": "2026-03-02T18:00:00Z"},
 {"id": "tue", "operator": "op", "start": "2026-03-03T10:00:00Z", "end": "2026-03-03T18:00:00Z"}],
"fixtures": [
 {"id": "poor", "group": "soccer", "start": "2026-03-02T10:00:00Z", "end": "2026-03-02T12:00:00Z", "priority": 10},
 {"id": "rich", "group": "soccer", "start": "2026-03-02T11:00:00Z", "end": "2026-03-02T13:00:00Z", "priority": 70},
 {"id": "late", "group": "soccer", "start": "2026-03-03T11:00:00Z", "end": "2026-03-03T13:00:00Z", "priority": 30}]}`

func solvedPlan(t *testing.T, args ...string) (plan roster.Plan) {
	t.Helper()
	text := printed(t, append([]string{"solve", "--iterations", "500"}, args...)...)
	if err := json.Unmarshal([]byte(text), &plan); err != nil {
		t.Fatal(err)
	}
	return plan
}

func TestSolveFreezesAndLeavesUnscoredWhatIsNotOpen(t *testing.T) {
	problem := savedAs(t, "problem.json", twoDays)
	from := savedAs(t, "plan.json", `{"shifts": [{"id": "mon", "operator": "op",
 "start": "2026-03-02T10:00:00Z", "end": "2026-03-02T14:00:00Z", "fixtures": ["poor"]}]}`)
	if plan := solvedPlan(t, problem, "--from", from); plan.Score.Objective != 100 {
		t.Errorf("with all time open: %+v", plan)
	}
	plan := solvedPlan(t, problem, "--from", from, "--open", "2026-03-03T01:00:00+01:00/2026-03-04T00:00:00Z")
	if plan.Score.Objective != 30 || len(plan.Shifts) != 2 || !plan.Shifts[0].Holds("poor") {
		t.Errorf("with Tuesday open: %+v", plan)
	}
}

func TestSolveGivesAnEmptyPlanForAnEmptyProblem(t *testing.T) {
	empty := savedAs(t, "empty.json", `{"operators": [], "availabilities": [], "fixtures": []}`)
	if got := printed(t, "solve", empty, "--time-limit", "1h"); !strings.Contains(got, `"shifts": []`) {
		t.Error(got)
	}
}

func TestSolveShowsStatsApartFromThePlan(t *testing.T) {
	var out, log bytes.Buffer
	root := newRoot()
	problem := savedAs(t, "problem.json", twoDays)
	root.SetArgs([]string{"solve", problem, "--iterations", "300", "--method", "paper", "--stats"})
	root.SetOut(&out)
	root.SetErr(&log)
	if err := root.Execute(); err != nil || !json.Valid(out.Bytes()) {
		t.Fatal(err, out.String())
	}
	for _, want := range []string{"worst removal", "repair E", "best value", "100.00", "300 iterations"} {
		if !strings.Contains(log.String(), want) {
			t.Errorf("no %q in:\n%s", want, log.String())
		}
	}
}

func TestSolveAndBenchNameWhatIsWrong(t *testing.T) {
	problem := savedAs(t, "problem.json", twoDays)
	bench := func(known string) []string { return []string{"bench", "--best-known", savedAs(t, "known.csv", known)} }
	for want, args := range map[string][]string{
		"--fairness: -1 is not a number":      {"solve", "--fairness", "-1"},
		"--fairness: NaN is not a number":     {"bench", "--fairness", "NaN"},
		"--time-limit: 0s is not above 0":     {"solve", "--time-limit", "0s"},
		"--iterations: -1 is not above 0":     {"solve", "--iterations", "-1"},
		"--threads: 0 is not above 0":         {"bench", "--threads", "0"},
		`the method "best" is not one of`:     {"solve", "--method", "best"},
		`--methods: the method "best"`:        {"bench", "--methods", "tuned,best"},
		"--seeds: 0 is not above 0":           {"bench", "--seeds", "0"},
		`--open: "today" is not START/END`:    {"solve", "--open", "today"},
		"--open: the end":                     {"solve", "--open", "2026-03-03T00:00:00Z/2026-03-02T00:00:00Z"},
		"no line after the first has a value": bench("problem,best_known,note\ra,1,\r"),
		"must name the columns":               bench("name,value\n"),
		`line 3: best_known, "NaN", is not a`: bench("problem,best_known\na,\nb,NaN\n"),
		`line 3: "a" already has the value 1`: bench("problem,best_known\na,1\na,2\n"),
	} {
		root := newRoot()
		root.SetArgs(append(args, problem))
		if err := root.Execute(); exitCode(err) != 2 || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", args, err, want)
		}
	}
}

func TestBenchPutsTheMethodsSideBySide(t *testing.T) {
	known := savedAs(t, "known.csv", "\ufeffproblem,best_known\r\n=a&b,125\r\n")
	listed, unlisted := savedAs(t, "=a&b.json", twoDays), savedAs(t, "other.json", twoDays)
	args := []string{"bench", "--iterations", "200", "--seeds", "2", "--best-known", known, listed}
	lines, err := csv.NewReader(strings.NewReader(printed(t, append(args, unlisted, "--csv")...))).ReadAll()
	if err != nil || len(lines) != 3 {
		t.Fatal(lines, err)
	}
	for i, want := range []string{
		"problem reference tuned_value tuned_gap_percent paper_value",
		"'=a&b 125.00 100.00 20.000 100.00",
		"other 100.00 100.00 0.000 100.00",
	} {
		if got := strings.Join(append(lines[i][:4:4], lines[i][5]), " "); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	table := printed(t, append(args, unlisted)...)
	if !strings.Contains(table, "mean") || !strings.Contains(table, "10.00%") {
		t.Error(table)
	}

	path := filepath.Join(t.TempDir(), "plot.svg")
	printed(t, append(args, "--plot", path)...)
	var plot struct {
		Texts []string `xml:"text"`
	}
	svg, _ := os.ReadFile(path)
	if err := xml.Unmarshal(svg, &plot); err != nil || bytes.Contains(svg, []byte("NaN")) {
		t.Fatal(err, string(svg))
	}
	texts := strings.Join(plot.Texts, "\n")
	if !strings.Contains(texts, "=a&b") || !strings.Contains(texts, "paper: 80.0%") {
		t.Error(texts)
	}
}

func TestSolveAndCheckGiveTheTrueReasonForAnUnmetPin(t *testing.T) {
	problem := savedAs(t, "problem.json", strings.Replace(twoDays, "{", `{
"rulesets": [{"id": "default", "max_consecutive_days": 1}],
"pins": [{"id": "rich", "operator": "op"}, {"id": "late", "operator": "op"}],`, 1))
	plan := printed(t, "solve", problem, "--iterations", "500")
	for _, text := range []string{plan, printed(t, "check", problem, savedAs(t, "plan.json", plan))} {
		if !strings.Contains(text, "2 days in a row") {
			t.Errorf("no word of the rule in %s", text)
		}
	}
}
