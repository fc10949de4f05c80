package solver

import (
	"cmp"
	"maps"
	"slices"
	"testing"

	"github.com/rosterd/rosterd/roster"
)

// As in the paper, the measures are means over a set of problems: on one alone, two presets may well agree.
func TestEachPresetMovesItsOwnMeasure(t *testing.T) {
	if testing.Short() {
		t.Skip("about two hundred searches, all on one thread")
	}
	var few []*roster.Problem
	for seed := range uint64(16) {
		few = append(few, generatedWith(8, 2, 50, seed))
	}
	many := []*roster.Problem{generated(72, 90, 1200)}
	for _, c := range []struct {
		problems []*roster.Problem
		opts     Options
	}{
		{few, Options{Method: MethodPaper, Iterations: 500}}, {few, Options{Iterations: 2000}},
		{many, Options{Iterations: 60_000}},
	} {
		total := func(name string) (sum roster.Score) {
			for _, problem := range c.problems {
				score := solve(t, Request{Problem: problem, Weights: preset(t, name)}, c.opts).Score
				sum.Priority, sum.Penalty = sum.Priority+score.Priority, sum.Penalty+score.Penalty
				sum.Groups, sum.Workload = sum.Groups+score.Groups, sum.Workload+score.Workload
			}
			return sum
		}
		control := total("control")
		for name, moved := range map[string]func(roster.Score) bool{
			"priority": func(s roster.Score) bool { return s.Priority > control.Priority },
			"penalty":  func(s roster.Score) bool { return s.Penalty < control.Penalty },
			"groups":   func(s roster.Score) bool { return s.Groups < control.Groups },
			"workload": func(s roster.Score) bool { return s.Workload > control.Workload },
			"all":      func(s roster.Score) bool { return s.Workload > control.Workload },
		} {
			if score := total(name); !moved(score) {
				t.Errorf("%+v on %d problems with %s: %+v against control's %+v", c.opts, len(c.problems), name, score,
					control)
			}
		}
	}
}

func TestAWeightOnConsecutiveFixturesKeepsThemTogether(t *testing.T) {
	problem := generated(24, 30, 600)
	latest := map[string]roster.Fixture{}
	inOrder := slices.SortedFunc(maps.Values(problem.Fixtures), func(a, b roster.Fixture) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.ID, b.ID))
	})
	for _, f := range inOrder {
		if before := latest[f.Group]; before.End <= f.Start {
			f.Follows, latest[f.Group] = before.ID, f
			problem.Put(f)
		}
	}
	for _, opts := range []Options{{Iterations: 30_000}, {Method: MethodPaper, Iterations: 100}} {
		control := solve(t, Request{Problem: problem, Weights: roster.DefaultWeights()}, opts).Score
		weighted := solve(t, Request{Problem: problem, Weights: preset(t, "1,1,0,30,0")}, opts).Score
		if weighted.Consecutive < control.Consecutive*5/4+1 {
			t.Errorf("%+v: %d against control's %d", opts, weighted.Consecutive, control.Consecutive)
		}
	}
}
