package mip_test

import (
	"fmt"
	"testing"

	"github.com/rosterd/rosterd/internal/bound"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

// The problems have odd minutes, breaks that can be split, three groups, and each optional rule by turns.
func TestTheBoundIsNeverBelowTheOptimumThatCBCProves(t *testing.T) {
	if testing.Short() {
		t.Skip("the bound's own tests run under the race detector")
	}
	texts := []string{"control", "priority", "penalty", "control", "0.37,-0.11,0,0,0", "1,1,7,15,0", "1,1,-10,-5,0"}
	reached := 0
	for seed := range *seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			d := newDraw(seed)
			if c := ruleCases[seed/2%len(ruleCases)]; seed%2 == 1 {
				c.base(d)
				c.turnOn(d)
			} else {
				d.oneDay()
			}
			// A plan that leaves these unmet is legal too, and may score more.
			clear(d.Pins)
			for _, f := range d.Fixtures {
				f.Mandatory = false
				d.Put(f)
			}
			weights, _ := roster.ParseWeights(texts[seed%len(texts)])
			shifts, _ := solveExactly(t, solver.Request{Problem: d.Problem, Weights: weights})
			optimum := d.Score(shifts, weights).Objective
			for _, passes := range []int{1, 3, bound.DefaultPasses} {
				req := bound.Request{Problem: d.Problem, Weights: weights}
				proof, err := bound.Prove(t.Context(), req, bound.Options{Passes: passes})
				if err != nil || proof.Bound < optimum {
					t.Fatalf("after %d passes the bound is %v (%v), and the optimum is %v",
						passes, proof.Bound, err, optimum)
				}
				if passes == bound.DefaultPasses && proof.Bound < optimum+0.01 {
					reached++
				}
			}
		})
	}
	if !t.Failed() && reached < *seeds/4 {
		t.Errorf("the bound met the optimum in only %d of %d problems", reached, *seeds)
	}
}
