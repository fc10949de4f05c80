package solver

import (
	"fmt"
	"testing"

	"github.com/rosterd/rosterd/roster"
)

func caseStudy() Request {
	return Request{Problem: generated(120, 379, 6706), Weights: roster.DefaultWeights()}
}

func BenchmarkColdStart(b *testing.B) {
	req := caseStudy()
	for _, opts := range []Options{
		{Method: MethodPriorityFirst}, {Method: MethodPaper, Iterations: 500},
		{Method: MethodTuned}, {Method: MethodTuned, Iterations: 200_000}, {Method: MethodTuned, Iterations: 2_000_000},
	} {
		opts.Threads = 2
		b.Run(fmt.Sprintf("%s/%d", opts.Method, opts.Iterations), func(b *testing.B) {
			b.ReportAllocs()
			var result Result
			for b.Loop() {
				result, _ = Solve(background, req, opts)
			}
			b.ReportMetric(result.Plan.Score.Objective, "value")
		})
	}
}

// BenchmarkSickCall is the daemon's commonest call, with three of five days open. With no iterations it is all set-up.
func BenchmarkSickCall(b *testing.B) {
	cold := caseStudy()
	plan := solve(b, cold, Options{Iterations: 1_500_000, Threads: 2})
	var calls []Request
	for nth := range 20 {
		p, left, changed := sickCall(cold.Problem, plan.Shifts, 5*nth)
		req := published(p, left...)
		req.Open, req.Focus = at(1440, 4*1440), []roster.Span{changed}
		calls = append(calls, req)
	}
	for _, iterations := range []int{0, 1000, 4000, 16_000} {
		b.Run(fmt.Sprint(iterations), func(b *testing.B) {
			b.ReportAllocs()
			results := make([]Result, len(calls))
			for b.Loop() {
				for i, req := range calls {
					results[i], _ = Solve(background, req, Options{Iterations: iterations, Threads: 2})
				}
			}
			var regained float64
			for i, req := range calls {
				regained += meritOf(req, results[i].Plan.Shifts).value - meritOf(req, req.From).value
			}
			b.ReportMetric(regained/float64(len(calls)), "regained/call")
			b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N*len(calls)), "ms/call")
		})
	}
}
