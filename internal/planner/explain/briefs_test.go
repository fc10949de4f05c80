package explain

import (
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

// BenchmarkBriefs explains every fixture of a generated problem of the case study's size, as the command view does.
func BenchmarkBriefs(b *testing.B) {
	size := sample.CaseStudy()
	size.Start = monday
	request := solver.Request{Problem: sample.Problem(size, 1), Weights: roster.DefaultWeights()}
	result, err := solver.Solve(b.Context(), request, solver.Options{Iterations: 200_000, Threads: 1, Seed: 1})
	if err != nil {
		b.Fatal(err)
	}
	view := ViewOf(request.Problem, result.Plan.Shifts, request.Weights, time.UTC)
	for b.Loop() {
		if _, err := New(view).Briefs(b.Context(), 3, func(int, int) {}); err != nil {
			b.Fatal(err)
		}
	}
}
