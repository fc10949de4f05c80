package solver

import (
	"math"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/roster"
)

// One operator can watch one fixture: the richest has a penalty of 1, and the two others differ by 1 in priority.
func nearTie() *roster.Problem {
	hard := fixtureAt("hard", 0, 100, 90)
	hard.Skill = 51
	p := roster.NewProblem(hard, fixtureAt("poorer", 0, 100, 10), fixtureAt("richer", 0, 100, 11))
	staff(p, "op", 50, 1, at(0, 300), "soccer")
	return p
}

func TestWeightsThatAreFarApartStillAllCount(t *testing.T) {
	infinite := Stability{Assignment: math.Inf(1), Hours: math.Inf(1), Shift: math.Inf(1)}
	for _, c := range []struct {
		weights string
		costs   Stability
		want    string
	}{
		{"0.5,1e9,0,0,0", Stability{}, "richer"},
		{"1e-9,1e9,0,0,0", Stability{}, "richer"},
		{"1e9,1e-9,0,0,0", Stability{}, "hard"},
		{"1e-30,0,0,0,0", Stability{}, "hard"},
		{"0.001,0.001,0,0,0", infinite, "hard"},
	} {
		req := Request{Problem: nearTie(), Weights: preset(t, c.weights), Stability: c.costs}
		var last Progress
		plan := solve(t, req, Options{Iterations: 200, Progress: func(p Progress) { last = p }})
		expectHeld(t, plan, "op: "+c.want)
		if math.Abs(last.Objective/plan.Score.Objective-1) > 1e-6 {
			t.Errorf("%s: progress shows %v, and the plan scores %v", c.weights, last.Objective, plan.Score.Objective)
		}
	}
}

func TestAWeightThatWouldBeLostIsRefused(t *testing.T) {
	_, err := Solve(background, Request{Problem: nearTie(), Weights: preset(t, "1e-6,0,0,0,1e9")}, Options{})
	if err == nil || !strings.Contains(err.Error(), "the weight on priority is too small") {
		t.Errorf("got %v", err)
	}
}
