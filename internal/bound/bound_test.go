package bound

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

func prove(t testing.TB, req Request, opts Options) Proof {
	t.Helper()
	proof, err := Prove(t.Context(), req, opts)
	if err != nil {
		t.Fatal(err)
	}
	return proof
}

func searched(t *testing.T, req Request) float64 {
	t.Helper()
	result, err := solver.Solve(t.Context(), solver.Request{Problem: req.Problem, Weights: req.Weights},
		solver.Options{Iterations: 20_000, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return result.Plan.Score.Objective
}

func threeDays() Request {
	problem := sample.Problem(sample.Size{Hours: 72, Availabilities: 14, Fixtures: 400}, 1)
	return Request{Problem: problem, Weights: roster.DefaultWeights()}
}

func TestTheBoundClosesInOnTheSearchFromAbove(t *testing.T) {
	req := threeDays()
	found := searched(t, req)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	atOnce, err := Prove(ended, req, Options{})
	hurried := prove(t, req, Options{TimeLimit: time.Millisecond})
	rough := prove(t, req, Options{Passes: 3})
	tight := prove(t, req, Options{})
	if err != nil || atOnce.Passes != 0 || atOnce.Bound <= rough.Bound || rough.Bound <= tight.Bound {
		t.Errorf("with no pass %v (%v), with three %v, and with all %v", atOnce, err, rough, tight)
	}
	if hurried.Bound < found || tight.Bound < found || tight.Bound > found*1.04 {
		t.Errorf("the search found %v, and the bound is %v, or in a hurry %v", found, tight.Bound, hurried.Bound)
	}
	if together := prove(t, req, Options{Threads: 3}); together.Bound != tight.Bound {
		t.Errorf("three threads give %v, and one %v", together.Bound, tight.Bound)
	}
}

func TestEveryWeightIsBounded(t *testing.T) {
	for _, text := range []string{
		"priority", "penalty", "groups", "workload", "all", "0,0,3,20,-50", "0.3,-0.1,-7,-5,0", "0.5,1e9,0,0,0",
		"1e-5,0,0,0,0", "-1,-1,0,0,0", "0,0,0,0,0",
	} {
		req := threeDays()
		req.Weights, _ = roster.ParseWeights(text)
		proof := prove(t, req, Options{Passes: 12})
		found := searched(t, req)
		means := req.Weights.Groups != 0 || req.Weights.Consecutive != 0 || req.Weights.Workload != 0
		if proof.Bound < found || !means && proof.Bound > 1.1*found {
			t.Errorf("%s: the search found %v, and the bound is %v", text, found, proof.Bound)
		}
		if said := strings.Contains(proof.Caveat(), "the weight on"); said != means {
			t.Errorf("%s: the caveat is %q", text, proof.Caveat())
		}
	}
}

// oneOperator can watch one match at a time under the default rules.
func oneOperator(facts ...roster.Fact) Request {
	problem := roster.NewProblem(facts...)
	problem.Put(roster.Operator{ID: "op", Skills: map[string]roster.Skill{"soccer": {Level: 100, Parallel: 1}}})
	return Request{Problem: problem, Weights: roster.DefaultWeights()}
}

func match(id string, start, end, priority int) roster.Fixture {
	return roster.Fixture{ID: id, Group: "soccer", Span: at(start, end), Priority: priority, Parallel: 1}
}

func available(id string, start, end int) roster.Availability {
	return roster.Availability{ID: id, Operator: "op", Span: at(start, end)}
}

func TestSmallCases(t *testing.T) {
	late := oneOperator(available("day", 60, 600), match("begun", 0, 120, 40))
	late.Plan = []roster.Shift{{Fixtures: []roster.Assignment{{ID: "begun", From: origin + 60}}}}
	morning := oneOperator(available("day", 0, 600), match("early", 0, 60, 40), match("later", 200, 260, 30))
	morning.Within = at(0, 200)
	crowded := oneOperator(available("long", 0, 1300))
	unbroken := roster.Rules{MaxShift: 3000, MaxParallelGroups: 1}
	crowded.Problem.Put(roster.Ruleset{ID: roster.DefaultRuleset, Rules: unbroken})
	for i := range mostInstants + 200 {
		crowded.Problem.Put(match(fmt.Sprint(i), i, i+2, 1))
	}
	for name, c := range map[string]struct {
		req  Request
		want float64
	}{
		"no facts": {oneOperator(), 0},
		"rest leaves one of two shifts": {oneOperator(available("evening", 0, 480), available("morning", 900, 1380),
			match("late", 360, 480, 50), match("early", 900, 1020, 40)), 50},
		"a fixture that is called off": {oneOperator(available("day", 0, 480), match("on", 0, 60, 10),
			match("off", 60, 120, 40), roster.Exclusion{ID: "x", Fixture: "off"}), 10},
		"one shift in a long availability": {oneOperator(available("month", 0, 30*1440), match("first", 0, 60, 10),
			match("second", 20*1440, 20*1440+60, 30), match("third", 20*1440+100, 20*1440+160, 5)), 35},
		"a fixture that the plan joins late": {late, 40},
		"only what starts in the span":       {morning, 40},
		"too many instants for a table":      {crowded, 600},
	} {
		if got := prove(t, c.req, Options{Passes: 30}).Bound; got != c.want {
			t.Errorf("%s: the bound is %v, and should be %v", name, got, c.want)
		}
	}
}

func TestTheBoundHoldsWhereAScoreIsRounded(t *testing.T) {
	for _, c := range []struct {
		weights       string
		first, second int
	}{
		// A penalty of 1 takes off nearly all of the priority, and leaves little but the rounding.
		{"0.1,0.3,0,0,0", 3, 3},
		{"0.7,7,0,0,0", 10, 10},
		{"1,1,0,0,0", 1_000_000, 2},
		{"1e9,-1e9,0,0,0", 1_000_000, 999_999},
		{"1e-300,0,0,0,0", 1_000_000, 1},
	} {
		req := oneOperator(available("day", 0, 480))
		req.Weights, _ = roster.ParseWeights(c.weights)
		req.Problem.Put(roster.Operator{ID: "op", Skills: map[string]roster.Skill{"soccer": {Level: 49, Parallel: 1}}})
		shift := roster.Shift{ID: "day", Operator: "op", Span: at(0, 240)}
		for i, priority := range []int{c.first, c.second} {
			f := match(fmt.Sprint(i), 60*i, 60*i+60, priority)
			f.Skill = 50
			req.Problem.Put(f)
			shift.Fixtures = append(shift.Fixtures, f.Assignment())
		}
		score := req.Problem.Score([]roster.Shift{shift}, req.Weights).Objective
		if got := prove(t, req, Options{}).Bound; got < score || got > 1.000001*score+1e-5 {
			t.Errorf("%s: the bound is %v, and the best plan scores %v", c.weights, got, score)
		}
	}
}

func TestTheVerdictRoundsAgainstThePlan(t *testing.T) {
	proof := Proof{Bound: 102_301}
	for objective, want := range map[float64]string{
		100_000: "No roster can cover more than 2.4% more with this staff.",
		102_300: "No roster can cover more than 0.1% more with this staff.",
		102_301: "No roster can cover more with this staff.",
		0:       "No roster can score more than 102301 with this staff.",
	} {
		if got := proof.Verdict(objective); got != want {
			t.Errorf("for %v: %q", objective, got)
		}
	}
	const want = "No roster can cover more than 2.4% more than hindsight with this staff."
	if got := proof.VerdictBeside("hindsight", 100_000); got != want {
		t.Error(got)
	}
}

func BenchmarkCaseStudy(b *testing.B) {
	req := Request{Problem: sample.Problem(sample.CaseStudy(), 1), Weights: roster.DefaultWeights()}
	for _, passes := range []int{10, 30, DefaultPasses} {
		b.Run(fmt.Sprint("passes=", passes), func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(prove(b, req, Options{Passes: passes, Threads: 2}).Bound, "bound")
			}
		})
	}
}
