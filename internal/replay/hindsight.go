package replay

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"time"

	"github.com/rosterd/rosterd/internal/bound"
	"github.com/rosterd/rosterd/internal/replay/report"
	"github.com/rosterd/rosterd/solver"
)

// DefaultHindsightIterations is the effort of the hindsight solve, for each fixture.
const DefaultHindsightIterations = 2000

// hindsight solves the log's final facts as one problem, from nothing, so that no policy shapes its own yardstick.
func (r *run) hindsight(ctx context.Context) (*report.Column, error) {
	began := time.Now()
	settings := r.Ours.Settings
	problem := r.log.final.problem(settings.Horizon.Location)
	clear(problem.Locks) // a lock holds a published shift, and here none is
	request := solver.Request{Problem: problem, Weights: settings.Weights, Fairness: settings.Horizon.Fairness}
	result, err := solver.Solve(ctx, request, solver.Options{
		Method: solver.MethodTuned, Iterations: r.HindsightIterations * len(problem.Fixtures),
		Threads: settings.Threads, Seed: settings.Seed,
		Progress: func(p solver.Progress) { r.showProgress(p.Share, nameHindsight) },
	})
	if ctx.Err() != nil {
		return nil, errInterrupted
	} else if err != nil {
		return nil, fmt.Errorf("hindsight: %w", err)
	}
	if broken := problem.Check(result.Plan.Shifts); len(broken) > 0 {
		return nil, fmt.Errorf("hindsight: the search broke a rule: %s", broken[0])
	}
	column := &report.Column{
		Name:       nameHindsight,
		About:      "The log's final facts solved as one problem, as if all had been known from the start.",
		Iterations: int64(result.Iterations), Took: time.Since(began),
	}
	r.report.Proof, err = r.proveHindsight(ctx, request)
	if err != nil {
		return nil, err
	}
	if err := r.scorePlan(column, problem, nil, result.Plan.Shifts); err != nil {
		return nil, err
	}
	return column, writeFile(filepath.Join(r.folder(column.Name), "plan.json"), func(out io.Writer) error {
		return writeLine(out, result.Plan)
	})
}

// boundPasses leave the bound within about a tenth of a percent of where it would settle. They are counted and not
// timed, so that the summary is the same on any machine.
const boundPasses = 40

func (r *run) proveHindsight(ctx context.Context, solved solver.Request) (bound.Proof, error) {
	request := bound.Request{Problem: solved.Problem, Weights: solved.Weights, Fairness: solved.Fairness}
	proof, err := bound.Prove(ctx, request, bound.Options{
		Passes: boundPasses, Threads: r.Ours.Settings.Threads,
		Progress: func(share, _ float64) { r.showProgress(share, "bound") },
	})
	if ctx.Err() != nil {
		return proof, errInterrupted
	}
	return proof, err
}
