package desk

import (
	"context"
	"fmt"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

// leastFixtures is the size that a smaller search is given the effort of, which costs next to nothing.
const leastFixtures = 100

// A burst counts at most mostNear fixtures as near its changes, and moreNear more for each fixture or operator that it
// concerns. A larger desk has more fixtures in the same hours, but no more news.
const mostNear, moreNear = 1000, 12

// effort is how much searching a replan gets, and where.
type effort int

const (
	// effortNone keeps the repaired roster as it is.
	effortNone effort = iota
	// effortBurst searches near the changes.
	effortBurst
	// effortTick looks for gain all over the open days.
	effortTick
	// effortRoll plans open days that are largely new.
	effortRoll
)

// effortFor is what a replan's trigger and its changes call for.
func effortFor(asked *horizon.Search, trigger horizon.Trigger) effort {
	switch {
	case asked == nil || asked.Fixtures == 0 && len(asked.Changed) == 0:
		return effortNone
	case asked.Fresh:
		return effortRoll
	case len(asked.Focus) > 0:
		return effortBurst
	case trigger == horizon.TriggerBurst:
		return effortNone // it changed only frozen time
	}
	return effortTick
}

// SolveFunc is solver.Solve, or what stands in for it.
type SolveFunc = func(context.Context, solver.Request, solver.Options) (solver.Result, error)

// search runs the solver for a replan. A panic comes back as an error: a fault in the
// search must not stop the repair from going out, or the desk would fail on every start.
func (s Settings) search(
	ctx context.Context, replan *horizon.Replan, effort effort, solve SolveFunc,
) (result solver.Result, err error) {
	asked := replan.Search
	if asked == nil {
		return solver.Result{}, nil
	}
	request := s.request(asked)
	budget := s.Tick
	fixtures := asked.Fixtures
	switch effort {
	case effortNone:
		return solver.Result{Plan: roster.Plan{Shifts: asked.From}}, nil
	case effortBurst:
		budget = s.Burst
		fixtures = min(asked.FixturesInFocus, mostNear+moreNear*len(asked.Concerns))
		request.Focus = asked.Focus
		request.Concerns = asked.Concerns
	case effortRoll:
		budget = s.Roll
	}
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("the search panicked: %v", fault)
		}
	}()
	return solve(ctx, request, solver.Options{
		Method:     s.Method,
		Threads:    s.Threads,
		Seed:       s.Seed + uint64(replan.At.Unix()),
		Iterations: budget.Iterations * max(fixtures, leastFixtures),
		TimeLimit:  budget.TimeLimit,
	})
}

func (s Settings) request(asked *horizon.Search) solver.Request {
	return solver.Request{
		Problem:      asked.Problem,
		Weights:      s.Weights,
		Fairness:     s.Horizon.Fairness,
		FixturesFrom: asked.FixturesFrom,
		From:         asked.From,
		Open:         asked.Open,
		Locked:       asked.Locked,
		Stability: solver.Stability{
			Published:  asked.Published,
			Changed:    asked.Changed,
			Until:      asked.Until,
			Assignment: s.Stability.Assignment,
			Hours:      s.Stability.Hours,
			Shift:      s.Stability.Shift,
		},
	}
}
