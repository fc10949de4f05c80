package solver

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/rosterd/rosterd/roster"
)

// twoPlans are made by a few hot moves each.
func twoPlans(s *search) (parents [2]*plan) {
	for i := range parents {
		w := newWorker(s.best.clone(), 1, i)
		w.confine(s.movable)
		w.targets, w.temperature = s.targets(everywhere), 10*s.rates.typical
		w.run(40, &s.budget)
		parents[i] = w.plan
	}
	return parents
}

func TestCrossoverKeepsTheRulesAcrossShifts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		req := Request{Problem: drawLawful(t), Weights: roster.DefaultWeights(), Open: roster.Always()}
		req.Fairness = float64(between(t, "fairness", 0, 1))
		s := searchOf(&req)
		parents := twoPlans(s)
		first, second := meritOf(req, parents[0].roster()), meritOf(req, parents[1].roster())
		s.cross.improve(parents[0], parents[1], s.movable)
		child := parents[0].roster()
		if got := meritOf(req, child); got.below(first) || got.below(second) || len(req.Problem.Check(child)) > 0 {
			t.Fatalf("%+v and %+v gave %+v with the faults %v", first, second, got, req.Problem.Check(child))
		}
	})
}

// Each plan works one of two days. Both together would gain most, and pass the week's limit.
func TestCrossoverDoesNotMixTwoPlansIntoTooLongAWeek(t *testing.T) {
	p := twoDays(func(r *roster.Rules) { r.MaxWeek = 300 })
	req := Request{Problem: p, Weights: roster.DefaultWeights(), Open: roster.Always()}
	s := searchOf(&req)
	var parents [2]editor
	for day := range parents {
		parents[day] = newEditor(s.best.clone(), 1, 0)
		parents[day].insert(slotID(day), fixtureID(day))
		parents[day].keepIfBetter()
	}
	s.cross.improve(parents[0].plan, parents[1].plan, s.movable)
	expectHeld(t, roster.Plan{Shifts: parents[0].roster()}, "tue: richer")
}

func TestCrossoverFindsTheBestLegalMixOfTwoPlans(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		req := Request{Problem: drawProblem(t, small), Weights: roster.DefaultWeights(), Open: roster.Always()}
		s := searchOf(&req)
		parents := twoPlans(s)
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
