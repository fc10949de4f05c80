package bench

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/bound"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

// Case is a problem to compare the methods on.
type Case struct {
	Name    string
	Problem *roster.Problem
	// Reading is how long its file took to read. It counts against each run's time, as it does in solve.
	Reading time.Duration
}

// Comparison says what to run.
type Comparison struct {
	Methods  []solver.Method
	Seeds    int
	Weights  roster.Weights
	Fairness float64
	Options  solver.Options
	// BestKnown holds reference values by the name of the problem.
	BestKnown map[string]float64
	// BoundTime is how long to spend on each problem's bound. At 0 there is none.
	BoundTime time.Duration
	// Watch hears of each run's progress, with the share of all runs that is done.
	Watch func(share float64, problem string, method solver.Method)
}

// Row is one problem's runs, by method and then by seed.
type Row struct {
	Name string
	// Reference is the best known value, or where there is none the best of these runs.
	Reference float64
	Runs      [][]Run
	Proof     bound.Proof
}

// Run runs one search at a time, so that none slows another. If the context ends, it returns the rows that are whole.
func (c Comparison) Run(ctx context.Context, cases []Case) ([]Row, error) {
	var rows []Row
	done, all := 0.0, float64(len(cases)*len(c.Methods)*c.Seeds)
	for _, problem := range cases {
		row := Row{Name: problem.Name, Reference: math.Inf(-1), Runs: make([][]Run, len(c.Methods))}
		for i, method := range c.Methods {
			for seed := range uint64(c.Seeds) {
				opts := c.Options
				opts.Method, opts.Seed = method, seed+1
				run, err := Solve(ctx, solver.Request{Problem: problem.Problem, Weights: c.Weights,
					Fairness: c.Fairness}, opts, time.Now().Add(-problem.Reading),
					func(p solver.Progress) { c.Watch((done+p.Share)/all, problem.Name, method) })
				if err != nil {
					return rows, fmt.Errorf("%s: %w", problem.Name, err)
				} else if ctx.Err() != nil {
					return rows, fmt.Errorf("stopped at %s: %w", problem.Name, context.Cause(ctx))
				}
				run.Plan.Shifts = nil
				row.Runs[i], row.Reference = append(row.Runs[i], run), max(row.Reference, run.Plan.Score.Objective)
				done++
			}
		}
		if known, listed := c.BestKnown[problem.Name]; listed {
			row.Reference = known
		}
		if c.BoundTime > 0 {
			proof, err := c.prove(ctx, problem, done/all)
			if err != nil {
				return rows, fmt.Errorf("%s: %w", problem.Name, err)
			}
			row.Proof = proof
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func (c Comparison) prove(ctx context.Context, problem Case, share float64) (bound.Proof, error) {
	c.Watch(share, problem.Name, "bound")
	req := bound.Request{Problem: problem.Problem, Weights: c.Weights, Fairness: c.Fairness}
	return bound.Prove(ctx, req, bound.Options{TimeLimit: c.BoundTime, Threads: c.Options.Threads})
}

// provenGap is that of the best run. It reports false where there is none to give.
func (r Row) provenGap() (float64, bool) {
	best := math.Inf(-1)
	for _, run := range slices.Concat(r.Runs...) {
		best = max(best, run.Plan.Score.Objective)
	}
	return r.Proof.Gap(best)
}

// Check refuses, before any time is spent, a comparison that could not be finished.
func (c Comparison) Check() error {
	if c.Seeds < 1 {
		return fmt.Errorf("--seeds: %d is not above 0", c.Seeds)
	}
	if len(c.Methods) == 0 || slices.Contains(c.Methods, "") {
		return fmt.Errorf("--methods: name some of %s, %s and %s", solver.MethodTuned, solver.MethodPaper,
			solver.MethodPriorityFirst)
	}
	for _, method := range c.Methods {
		if _, err := solver.Solve(context.Background(), solver.Request{Problem: roster.NewProblem()},
			solver.Options{Method: method}); err != nil {
			return fmt.Errorf("--methods: %w", err)
		}
	}
	return nil
}

// gap is how far a value falls short of the reference, in percent. It is below 0 for a value that beats it.
func (r Row) gap(value float64) float64 {
	if r.Reference == 0 {
		return 0
	}
	return 100 * (r.Reference - value) / math.Abs(r.Reference)
}

// means are the mean value, gap and seconds of one method's runs.
func (r Row) means(method int) (value, gap, seconds float64) {
	for _, run := range r.Runs[method] {
		value += run.Plan.Score.Objective
		seconds += run.Elapsed.Seconds()
	}
	runs := float64(len(r.Runs[method]))
	return value / runs, r.gap(value / runs), seconds / runs
}
