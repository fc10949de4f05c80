package solver_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

func ExampleSolve() {
	noon := roster.Floor(time.Date(2026, 3, 2, 12, 0, 0, 0, time.UTC))
	after := func(from, to roster.Minutes) roster.Span {
		return roster.Span{Start: noon.Add(from), End: noon.Add(to)}
	}
	problem := roster.NewProblem(
		roster.Operator{ID: "op-1", Skills: map[string]roster.Skill{"tennis": {Level: 80}}},
		roster.Availability{ID: "monday", Operator: "op-1", Span: after(0, 480)},
		roster.Fixture{ID: "final", Group: "tennis", Span: after(0, 240), Priority: 90},
		roster.Fixture{ID: "doubles", Group: "tennis", Span: after(0, 110), Priority: 50},
		roster.Fixture{ID: "juniors", Group: "tennis", Span: after(120, 230), Priority: 50},
	)
	result, err := solver.Solve(context.Background(),
		solver.Request{Problem: problem, Weights: roster.DefaultWeights()}, solver.Options{Iterations: 1000})
	if err != nil {
		log.Fatal(err)
	}
	for _, held := range result.Plan.Shifts[0].Fixtures {
		fmt.Println(held.Start, held.ID)
	}
	// Output:
	// 2026-03-02T12:00:00Z doubles
	// 2026-03-02T14:00:00Z juniors
}
