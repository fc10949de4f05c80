package mip_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver/mip"
)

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
		return fmt.Sprintf(strings.Repeat(format+"\n", 5),
			mark, "1", "work_a0", "1", "take_a0_f0", "0.9999999", "start_a0", "5", "finish_a0", "2.5e+02")
	}
	want := roster.Shift{ID: "av", Operator: "op", Span: span(5, 250)}
	want.Fixtures = []roster.Assignment{p.Fixtures["fx"].Assignment()}
	for solver, text := range map[string]string{
		"CBC": "Stopped on time - objective value 0\n" + lines("**  7 %s   %s   -0"),
		"HiGHS": "Model status\nOptimal\n\n# Primal solution values\nFeasible\n# Columns 5\n" +
			lines("%s %s") + "# Dual solution values\nNone\nwork_a0 0\n",
		"SCIP":  "solution status: optimal solution found\nobjective value: 0\n" + lines("%s    %s \t(obj:0)"),
		"plain": "# Objective value = 0\r\n" + lines("%s %s\r"),
	} {
		shifts, err := mip.Read(strings.NewReader(text), p)
		if err != nil || len(shifts) != 1 || !shifts[0].Equal(want) {
			t.Errorf("%s: %v, %v", solver, shifts, err)
		}
	}
	const stopped = "Stopped on time (no integer solution - continuous used)\n"
	for text, want := range map[string]string{
		stopped + lines("%s %s"):              "line 1: the solver has no solution",
		lines("%s %s") + "take_a0_f0 0.5\n":   "line 6: take_a0_f0 must be a whole number",
		"problem_000000000000 1\nwork_a0 1\n": "no solution to this problem",
	} {
		if _, err := mip.Read(strings.NewReader(text), p); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %s", err, want)
		}
	}
}
