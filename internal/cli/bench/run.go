// Package bench runs the solver in batch: it checks each plan, records value over time, and compares methods.
package bench

import (
	"context"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

// startUp allows for the time that the process took before its clock was first read.
const startUp = 20 * time.Millisecond

// Run is one search whose plan has passed the checker.
type Run struct {
	solver.Result
	Elapsed time.Duration
	// Trace has a point for each time that the best value changed, and one for the end.
	Trace []solver.Progress
}

// Solve searches and checks. The time limit runs from started, and with no limit at all it picks one by the problem's
// size.
func Solve(
	ctx context.Context, req solver.Request, opts solver.Options, started time.Time, watch func(solver.Progress),
) (Run, error) {
	if opts.TimeLimit == 0 && opts.Iterations == 0 {
		opts.TimeLimit = defaultTime(req.Problem)
	}
	before := time.Since(started)
	if opts.TimeLimit > 0 {
		// Checking and printing a plan take about as long as reading its problem.
		opts.TimeLimit = max(opts.TimeLimit-before-min(before+startUp, opts.TimeLimit/5), time.Nanosecond)
	}
	var run Run
	var last solver.Progress
	opts.Progress = func(p solver.Progress) {
		p.Elapsed += before
		if len(run.Trace) == 0 || p.Objective != last.Objective {
			run.Trace = append(run.Trace, p)
		}
		last = p
		watch(p)
	}
	var err error
	run.Result, err = solver.Solve(ctx, req, opts)
	if err != nil {
		return Run{}, err
	}
	if broken := req.Problem.Check(run.Plan.Shifts); len(broken) > 0 {
		return Run{}, fmt.Errorf("the search made an illegal plan, which is a bug in rosterd: %s", broken[0])
	}
	run.Trace, run.Elapsed = append(run.Trace, last), time.Since(started)
	return run, nil
}

func defaultTime(problem *roster.Problem) time.Duration {
	return min(max(time.Duration(len(problem.Availabilities))*time.Second/5, time.Second), 10*time.Second)
}

// At is the last point of the trace by this time. It reports false before the first.
func (r Run) At(elapsed time.Duration) (point solver.Progress, found bool) {
	for _, p := range r.Trace {
		if p.Elapsed <= elapsed {
			point, found = p, true
		}
	}
	return point, found
}

// WriteStats shows each operator's use and success, and the best value at each tenth of the time.
func (r Run) WriteStats(out io.Writer) {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "operator\tused\taccepted\timproved")
	for _, op := range r.Operators {
		used := float64(max(1, op.Used)) / 100
		fmt.Fprintf(table, "%s\t%d\t%.2f%%\t%.2f%%\n", op.Name, op.Used, float64(op.Accepted)/used,
			float64(op.Improved)/used)
	}
	fmt.Fprintln(table, "\ntime\tbest value")
	for tenth := range time.Duration(10) {
		at := r.Elapsed * (tenth + 1) / 10
		if point, found := r.At(at); found {
			fmt.Fprintf(table, "%.3fs\t%.2f\n", at.Seconds(), point.Objective)
		}
	}
	fmt.Fprintf(table, "\n%d iterations in %.3fs\n", r.Iterations, r.Elapsed.Seconds())
	_ = table.Flush() // a failed write to a terminal has nowhere to be reported
}
