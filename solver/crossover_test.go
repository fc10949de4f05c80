package solver

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/rosterd/rosterd/roster"
)

func TestCrossoverFindsTheBestLegalMixOfTwoPlans(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		req := Request{Problem: drawProblem(t, small), Weights: roster.DefaultWeights(), Open: roster.Always()}
		s := searchOf(&req)
		var parents [2]*plan
		for i := range parents {
			w := newWorker(s.best.clone(), 1, i)
			w.confine(s.movable)
			w.targets, w.temperature = s.targets(everywhere), 10*s.rates.typical
			w.run(40, &s.budget)
			parents[i] = w.plan
		}
		best := meritOf(req, parents[0].roster())
		for choice := range 1 << len(s.slots) {
			var mix []roster.Shift
			for i := range s.slots {
				if shift, worked := find(parents[choice>>i&1].roster(), s.slots[i].id); worked {
					mix = append(mix, shift)
				}
			}
			if merit := meritOf(req, mix); best.below(merit) && len(req.Problem.Check(mix)) == 0 {
				best = merit
			}
		}
		s.cross.improve(parents[0], parents[1], s.movable)
		child := parents[0].roster()
		if got := meritOf(req, child); got != best || len(req.Problem.Check(child)) > 0 {
			t.Fatalf("got %+v with the faults %v, want %+v", got, req.Problem.Check(child), best)
		}
	})
}
