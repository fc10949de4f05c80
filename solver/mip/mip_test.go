package mip_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
	"github.com/rosterd/rosterd/solver/mip"
)

var (
	seeds   = flag.Int("seeds", 24, "how many tiny problems to solve with CBC; each optional rule gets a sixth as many")
	presets = flag.String("weights", "control groups penalty priority", "the weights at which to compare the search")
)

// solveExactly returns CBC's optimum as a plan that has passed the checker, and the program's own value for it.
func solveExactly(t *testing.T, req solver.Request) (shifts []roster.Shift, value float64) {
	t.Helper()
	cbc := testkit.Program(t, "cbc")
	dir := t.TempDir()
	model, solution := filepath.Join(dir, "model.lp"), filepath.Join(dir, "model.sol")
	var lp bytes.Buffer
	if err := mip.WriteFair(&lp, req.Problem, req.Weights, req.Fairness); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(model, lp.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	// On problems this small, cuts and heuristics take longer than the search that they save.
	args := []string{model, "cuts", "off", "heuristics", "off", "solve", "solution", solution}
	log, err := exec.CommandContext(t.Context(), cbc, args...).CombinedOutput()
	text, _ := os.ReadFile(solution)
	_, scanErr := fmt.Sscanf(string(text), "Optimal - objective value %f", &value)
	if cmp.Or(err, scanErr) != nil {
		t.Fatalf("cbc: %v\n%s", cmp.Or(err, scanErr), log)
	}
	shifts, err = mip.Read(bytes.NewReader(text), req.Problem)
	if err != nil {
		t.Fatal(err)
	}
	if broken := req.Problem.Check(shifts); len(broken) > 0 {
		t.Fatalf("CBC's plan is not legal: %v", broken)
	}
	if m := meritOf(req, shifts); m.unmetPins+m.unmetMandatory == 0 && math.Abs(value-m.objective) > 0.01 {
		t.Errorf("the program's value is %v, and its plan's %v", value, m.objective)
	}
	return shifts, value
}

func search(t *testing.T, req solver.Request) []roster.Shift {
	t.Helper()
	result, err := solver.Solve(t.Context(), req, solver.Options{Iterations: 20_000, Threads: 1, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return result.Plan.Shifts
}

// merit is how good a plan is: first by pins, then by mandatory fixtures, then by the objective.
type merit struct {
	unmetPins, unmetMandatory int
	objective                 float64
}

func meritOf(req solver.Request, shifts []roster.Shift) merit {
	p := req.Problem
	score := p.Score(shifts, req.Weights).WithFairness(req.Fairness, p.Imbalance(shifts))
	m := merit{objective: math.Round(score.Objective*1e4) / 1e4}
	for _, unmet := range p.Unmet(shifts, roster.Always()) {
		if unmet.Kind == "pin" {
			m.unmetPins++
		} else {
			m.unmetMandatory++
		}
	}
	return m
}

func (m merit) beats(other merit) bool {
	return cmp.Or(
		cmp.Compare(other.unmetPins, m.unmetPins),
		cmp.Compare(other.unmetMandatory, m.unmetMandatory),
		cmp.Compare(m.objective, other.objective),
	) > 0
}

func optimal(found, exact merit) bool { return found == exact }

func noBetter(found, exact merit) bool { return !found.beats(exact) }

// compare solves a request both ways, and judges what the search found.
func compare(t *testing.T, req solver.Request, acceptable func(found, exact merit) bool) {
	t.Helper()
	exact, _ := solveExactly(t, req)
	found := search(t, req)
	if !acceptable(meritOf(req, found), meritOf(req, exact)) {
		facts, _ := json.Marshal(req.Problem)
		t.Errorf("the search has %+v: %v\nCBC has %+v: %v\nfor %s",
			meritOf(req, found), found, meritOf(req, exact), exact, facts)
	}
}

// compareDays compares on problems of one day, with each of the weights in turn.
func compareDays(t *testing.T, problems int, weights []string, acceptable func(found, exact merit) bool) {
	for seed := range problems {
		name := weights[seed%len(weights)]
		t.Run(fmt.Sprint(seed, "-", name), func(t *testing.T) {
			w, err := roster.ParseWeights(name)
			if err != nil {
				t.Fatal(err)
			}
			d := newDraw(seed)
			d.oneDay()
			compare(t, solver.Request{Problem: d.Problem, Weights: w}, acceptable)
		})
	}
}

func TestTheSearchFindsTheOptimumThatCBCProves(t *testing.T) {
	compareDays(t, *seeds, strings.Fields(*presets), optimal)
}

// The model must hold every legal plan, at its true value, for weights of either sign.
func TestNoSearchBeatsTheModelOnARatio(t *testing.T) {
	compareDays(t, *seeds/3, []string{"workload", "all", "1,1,30,-20,0", "1,-1,0,40,-300"}, noBetter)
}

// Only problems in which the rule binds count: those where the plan that is made without it breaks it.
func TestTheSearchFindsTheOptimumUnderEachOptionalRule(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes minutes under the race detector, and the solver's own tests run these rules there")
	}
	for _, c := range ruleCases {
		compared := 0
		for seed := 0; compared < *seeds/6; seed++ {
			if seed > 10**seeds {
				t.Fatalf("the rule %q binds in only %d problems of %d", c.rule, compared, seed)
			}
			d := newDraw(seed)
			req := solver.Request{Problem: d.Problem, Weights: roster.DefaultWeights()}
			c.base(d)
			without := search(t, req)
			c.turnOn(d)
			if slices.ContainsFunc(d.Check(without), func(v roster.Violation) bool { return v.Rule == c.rule }) {
				compared++
				t.Run(fmt.Sprint(c.rule, "-", seed), func(t *testing.T) { compare(t, req, optimal) })
			}
		}
	}
}

// The model may lengthen a break or a shift for fairness, and the search does not. So they agree only where
// there can be no break, and no target makes work worth having.
func TestTheSearchFindsTheOptimumWithFairness(t *testing.T) {
	for seed := range *seeds / 6 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			d := newDraw(seed)
			d.oneDay()
			d.changeRules(func(r *roster.Rules) { r.BreakTotal, r.BreakLatest = 0, 0 })
			compare(t, solver.Request{Problem: d.Problem, Weights: roster.DefaultWeights(), Fairness: 5}, optimal)
		})
	}
}

func TestAnEmptyProblemHasTheEmptyPlan(t *testing.T) {
	req := solver.Request{Problem: roster.NewProblem(), Weights: roster.Weights{Groups: 1, Workload: 1}, Fairness: 1}
	if shifts, value := solveExactly(t, req); len(shifts) > 0 || value != 0 {
		t.Error(shifts, value)
	}
}
