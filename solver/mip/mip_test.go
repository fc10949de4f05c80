package mip_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
	"github.com/rosterd/rosterd/solver/mip"
)

var (
	seeds   = flag.Int("seeds", 24, "how many tiny problems to solve with CBC")
	presets = flag.String("weights", "control groups penalty priority", "the weights at which the search must find the optimum")
)

const monday roster.Minute = 29_540_160

func span(from, to int) roster.Span {
	return roster.Span{Start: monday + roster.Minute(from), End: monday + roster.Minute(to)}
}

// tinyProblem draws odd minutes and odd rules, with ids that would break an LP file if they reached it.
func tinyProblem(seed int) *roster.Problem {
	random := rand.New(rand.NewPCG(uint64(seed), 1))
	between := func(least, most int) int { return least + random.IntN(most-least+1) }
	minutes := func(least, most int) roster.Minutes { return roster.Minutes(between(least, most)) }
	groups := []string{"e1", "ice hockey", "<= 1"}
	operators := []string{"End", "ö\nMaximize"}
	p := roster.NewProblem()
	for _, id := range operators {
		skills := map[string]roster.Skill{}
		for _, g := range random.Perm(len(groups))[:between(2, 3)] {
			skills[groups[g]] = roster.Skill{Level: between(30, 100), Parallel: between(1, 4)}
		}
		p.Put(roster.Operator{ID: id, Skills: skills, Ruleset: id})
		p.Put(roster.Ruleset{ID: id, Rules: roster.Rules{
			MinShift: minutes(0, 200), MaxShift: minutes(200, 450), BreakAfter: minutes(90, 250), BreakTotal: minutes(0, 50), BreakPart: minutes(12, 35),
			BreakEarliest: minutes(0, 100), BreakLatest: minutes(110, 300), Preparation: minutes(0, 25), Rest: minutes(0, 200), MaxParallelGroups: between(1, 2),
		}})
	}
	for i := range between(1, 3) {
		start := between(0, 200)
		p.Put(roster.Availability{ID: fmt.Sprint("av \\", i), Operator: operators[random.IntN(2)], Span: span(start, start+between(200, 500)),
			Rules: map[string]int{"rest_minutes": between(0, 200)}})
	}
	for i := range between(6, 10) {
		start := between(30, 500)
		f := roster.Fixture{ID: fmt.Sprint("fx:", i), Group: groups[random.IntN(3)], Span: span(start, start+between(20, 130)),
			Priority: between(0, 100), Skill: between(0, 80), Parallel: between(1, 4), Mandatory: random.IntN(8) == 0}
		if earlier, ok := p.Fixtures[fmt.Sprint("fx:", i-1)]; ok && random.IntN(3) == 0 {
			f.Follows, f.Span = earlier.ID, roster.Span{Start: earlier.End, End: earlier.End.Add(f.Length())}
		}
		if p.Put(f); random.IntN(10) == 0 {
			p.Put(roster.Pin{ID: f.ID, Operator: operators[random.IntN(2)]})
		}
	}
	return p
}

// solveExactly returns CBC's optimum as a plan that has passed the checker, and the program's own value for it.
func solveExactly(t *testing.T, p *roster.Problem, w roster.Weights) (shifts []roster.Shift, value float64) {
	t.Helper()
	cbc := testkit.Program(t, "cbc")
	model, solution := filepath.Join(t.TempDir(), "model.lp"), filepath.Join(t.TempDir(), "model.sol")
	var lp bytes.Buffer
	if err := mip.Write(&lp, p, w); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(model, lp.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	// On problems this small, cuts and heuristics take longer than the search that they save.
	log, err := exec.CommandContext(t.Context(), cbc, model, "cuts", "off", "heuristics", "off", "solve", "solution", solution).CombinedOutput()
	text, _ := os.ReadFile(solution)
	if _, scanErr := fmt.Sscanf(string(text), "Optimal - objective value %f", &value); cmp.Or(err, scanErr) != nil {
		t.Fatalf("cbc: %v\n%s", cmp.Or(err, scanErr), log)
	}
	if shifts, err = mip.Read(bytes.NewReader(text), p); err != nil {
		t.Fatal(err)
	}
	if broken := p.Check(shifts); len(broken) > 0 {
		t.Fatalf("CBC's plan is not legal: %v", broken)
	}
	return shifts, value
}

// standing is how good a plan is, in the contract's order.
type standing struct {
	unmetPins, unmetMandatory int
	objective                 float64
}

func standingOf(p *roster.Problem, shifts []roster.Shift, w roster.Weights) standing {
	s := standing{objective: math.Round(p.Score(shifts, w).Objective*1e4) / 1e4}
	for _, unmet := range p.Unmet(shifts, roster.Always()) {
		if unmet.Kind == "pin" {
			s.unmetPins++
		} else {
			s.unmetMandatory++
		}
	}
	return s
}

func (s standing) beats(other standing) bool {
	return cmp.Or(cmp.Compare(other.unmetPins, s.unmetPins), cmp.Compare(other.unmetMandatory, s.unmetMandatory), cmp.Compare(s.objective, other.objective)) > 0
}

// compare solves tiny problems both ways, with each of the weights in turn, and judges what the search found.
func compare(t *testing.T, problems int, weights []string, acceptable func(found, exact standing) bool) {
	for seed := range problems {
		name := weights[seed%len(weights)]
		t.Run(fmt.Sprint(seed, "-", name), func(t *testing.T) {
			p := tinyProblem(seed)
			w, err := roster.ParseWeights(name)
			if err != nil {
				t.Fatal(err)
			}
			shifts, value := solveExactly(t, p, w)
			exact := standingOf(p, shifts, w)
			if exact.unmetPins+exact.unmetMandatory == 0 && math.Abs(value-exact.objective) > 0.01 {
				t.Errorf("the program's value is %v, and its plan's %v", value, exact.objective)
			}
			result, err := solver.Solve(t.Context(), solver.Request{Problem: p, Weights: w}, solver.Options{Iterations: 20_000, Threads: 1, Seed: 1})
			if err != nil {
				t.Fatal(err)
			}
			if found := standingOf(p, result.Plan.Shifts, w); !acceptable(found, exact) {
				facts, _ := json.Marshal(p)
				t.Errorf("the search has %+v: %v\nCBC has %+v: %v\nfor %s", found, result.Plan.Shifts, exact, shifts, facts)
			}
		})
	}
}

func TestTheSearchFindsTheOptimumThatCBCProves(t *testing.T) {
	compare(t, *seeds, strings.Fields(*presets), func(found, exact standing) bool { return found == exact })
}

// The model must hold every legal plan, at its true value, for weights of either sign.
func TestNoSearchBeatsTheModelOnARatio(t *testing.T) {
	compare(t, *seeds/3, []string{"workload", "all", "1,1,30,-20,0", "1,-1,0,40,-300"}, func(found, exact standing) bool { return !found.beats(exact) })
}

// Each case has a plan that covers everything, and none once one rule is a minute or a place stricter.
func TestEachRuleIsExactAtItsLimit(t *testing.T) {
	split := map[string]int{"max_shift_minutes": 400, "break_total_minutes": 31, "break_part_minutes": 14, "preparation_minutes": 7,
		"break_earliest_minutes": 123, "break_latest_minutes": 274}
	splitDay := []roster.Span{span(0, 123), span(144, 257), span(281, 400)}
	for _, c := range []struct {
		rule           string
		stricter       int
		rules          map[string]int
		availabilities []roster.Span
		fixtures       []roster.Span
	}{
		{"max_shift_minutes", -1, split, []roster.Span{span(0, 500)}, splitDay},
		{"break_total_minutes", 1, split, []roster.Span{span(0, 500)}, splitDay},
		{"break_part_minutes", 1, split, []roster.Span{span(0, 500)}, splitDay},
		{"preparation_minutes", 1, split, []roster.Span{span(0, 500)}, splitDay},
		{"break_earliest_minutes", 1, split, []roster.Span{span(0, 500)}, splitDay},
		{"break_latest_minutes", -1, split, []roster.Span{span(0, 500)}, splitDay},
		{"break_after_minutes", -1, map[string]int{"break_after_minutes": 367}, []roster.Span{span(0, 500)}, []roster.Span{span(3, 370)}},
		{"min_shift_minutes", 1, map[string]int{"min_shift_minutes": 251}, []roster.Span{span(0, 251)}, []roster.Span{span(3, 70)}},
		{"rest_minutes", 1, map[string]int{"rest_minutes": 661}, []roster.Span{span(0, 400), span(300, 1201)}, []roster.Span{span(7, 300), span(1000, 1100)}},
		{"max_parallel_groups", -1, map[string]int{"max_parallel_groups": 3}, []roster.Span{span(0, 300)}, []roster.Span{span(0, 61), span(30, 90), span(60, 99)}},
	} {
		for _, change := range []int{0, c.stricter} {
			rules := maps.Clone(c.rules)
			rules[c.rule] += change
			operator := roster.Operator{ID: "op", Skills: map[string]roster.Skill{}}
			p := roster.NewProblem(operator)
			for i, hours := range c.availabilities {
				p.Put(roster.Availability{ID: fmt.Sprint(i), Operator: "op", Span: hours, Rules: rules})
			}
			for i, hours := range c.fixtures {
				operator.Skills[fmt.Sprint(i)] = roster.Skill{Parallel: 3}
				p.Put(roster.Fixture{ID: fmt.Sprint(i), Group: fmt.Sprint(i), Span: hours, Priority: 1, Parallel: 3})
			}
			if _, covered := solveExactly(t, p, roster.DefaultWeights()); (int(covered) == len(c.fixtures)) != (change == 0) {
				t.Errorf("with %s at %d, %v of %d fixtures are covered", c.rule, rules[c.rule], covered, len(c.fixtures))
			}
		}
	}
}

func TestAnEmptyProblemHasTheEmptyPlan(t *testing.T) {
	if shifts, value := solveExactly(t, roster.NewProblem(), roster.Weights{Groups: 1, Workload: 1}); len(shifts) > 0 || value != 0 {
		t.Error(shifts, value)
	}
}

func TestSolutionFiles(t *testing.T) {
	p := roster.NewProblem(
		roster.Operator{ID: "op", Skills: map[string]roster.Skill{"g": {}}},
		roster.Availability{ID: "av", Operator: "op", Span: span(0, 300)},
		roster.Fixture{ID: "fx", Group: "g", Span: span(10, 70)},
	)
	var lp strings.Builder
	if err := mip.Write(&lp, p, roster.DefaultWeights()); err != nil {
		t.Fatal(err)
	}
	mark := regexp.MustCompile(`problem_\w+`).FindString(lp.String())
	lines := func(format string) string {
		return fmt.Sprintf(strings.Repeat(format+"\n", 5), mark, "1", "work_a0", "1", "take_a0_f0", "0.9999999", "start_a0", "5", "finish_a0", "2.5e+02")
	}
	want := roster.Shift{ID: "av", Operator: "op", Span: span(5, 250), Fixtures: []roster.Assignment{p.Fixtures["fx"].Assignment()}}
	for solver, text := range map[string]string{
		"CBC":   "Stopped on time - objective value 0\n" + lines("**  7 %s   %s   -0"),
		"HiGHS": "Model status\nOptimal\n\n# Primal solution values\nFeasible\n# Columns 5\n" + lines("%s %s") + "# Dual solution values\nNone\nwork_a0 0\n",
		"SCIP":  "solution status: optimal solution found\nobjective value: 0\n" + lines("%s    %s \t(obj:0)"),
		"plain": "# Objective value = 0\r\n" + lines("%s %s\r"),
	} {
		if shifts, err := mip.Read(strings.NewReader(text), p); err != nil || len(shifts) != 1 || !shifts[0].Equal(want) {
			t.Errorf("%s: %v, %v", solver, shifts, err)
		}
	}
	for text, want := range map[string]string{
		"Stopped on time (no integer solution - continuous used)\n" + lines("%s %s"): "line 1: the solver has no solution",
		lines("%s %s") + "take_a0_f0 0.5\n":                                          "line 6: take_a0_f0 must be a whole number",
		"problem_000000000000 1\nwork_a0 1\n":                                        "no solution to this problem",
	} {
		if _, err := mip.Read(strings.NewReader(text), p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %s", err, want)
		}
	}
}
