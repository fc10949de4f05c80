package main

import (
	"cmp"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/bound"
	"github.com/rosterd/rosterd/internal/cli/bench"
	"github.com/rosterd/rosterd/internal/cli/progress"
	"github.com/rosterd/rosterd/internal/shiftfit/obstacle"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

func newSolve() *cobra.Command {
	var search searchFlags
	var method, from, open string
	var seed uint64
	var stats, withBound bool
	cmd := &cobra.Command{
		Use:   "solve PROBLEM",
		Short: "Search for the best plan, and print it",
		Long: `Solve reads a problem file, or an event log as its final facts, and prints a legal plan as JSON.
With no limit given it searches for 1 to 10 seconds, by the size of the problem. With --iterations alone, the
same input, seed and threads give the same bytes on any machine. An interrupt prints the best plan so far.`,
		Example: `  rosterd solve problem.json --time-limit 10s > plan.json
  rosterd solve problem.json --iterations 2000000 --weights all --stats
  rosterd solve problem.json --from plan.json --open 2026-03-03T00:00:00Z/2026-03-06T00:00:00Z`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			started := time.Now()
			weights, opts, err := search.parse(cmd)
			if err != nil {
				return err
			}
			req := solver.Request{Weights: weights, Fairness: search.fairness}
			req.Open, err = parseOpen(open)
			if err != nil {
				return fmt.Errorf("--open: %w", err)
			}
			if from != "" {
				req.Problem, req.From, err = readProblemAndPlan(cmd, args[0], from)
			} else {
				req.Problem, err = readProblem(cmd, args[0])
			}
			if err != nil {
				return err
			}
			opts.Method, opts.Seed = solver.Method(method), seed
			line := progress.New(cmd.ErrOrStderr())
			run, err := bench.Solve(cmd.Context(), req, opts, started, func(p solver.Progress) {
				line.Update(p.Share, "best %.0f after %d iterations", p.Objective, p.Iterations)
			})
			line.Clear()
			if err != nil {
				return err
			}
			if stats {
				run.WriteStats(cmd.ErrOrStderr())
			}
			shown := shownPlan{Plan: forReader(cmd, &req, run.Plan)}
			if withBound {
				shown.provenGap, err = boundPlan(cmd, &req, run.Plan, opts)
				if err != nil {
					return err
				}
			}
			return printJSON(cmd.OutOrStdout(), shown)
		},
	}
	search.add(cmd)
	cmd.Flags().StringVar(&method, "method", string(solver.MethodTuned), "tuned, paper or priority-first")
	cmd.Flags().Uint64Var(&seed, "seed", 1, "seed of the search")
	cmd.Flags().StringVar(&from, "from", "", "start from this plan, and repair what is illegal in it")
	cmd.Flags().StringVar(&open, "open", "", "change and score only this time, as START/END (default in UTC)")
	cmd.Flags().BoolVar(&stats, "stats", false,
		"show each operator's use and success, and value over time, on standard error")
	cmd.Flags().BoolVar(&withBound, "bound", false,
		"then prove how much better a plan could be, for up to 10s or the time limit again")
	return cmd
}

// shownPlan is a plan file, with its proven gap where one was asked for.
type shownPlan struct {
	roster.Plan
	*provenGap
}

// leastBoundTime is enough for a tight bound at the case study's size, however short the search was.
const leastBoundTime = 10 * time.Second

// boundPlan has no time limit where the search had none, so that it too gives the same bytes each time.
func boundPlan(cmd *cobra.Command, req *solver.Request, plan roster.Plan, search solver.Options) (*provenGap, error) {
	opts := bound.Options{Threads: search.Threads}
	if search.TimeLimit > 0 || search.Iterations == 0 {
		opts.TimeLimit = max(search.TimeLimit, leastBoundTime)
	}
	proof, err := prove(cmd, bound.Request{
		Problem: req.Problem, Weights: req.Weights, Fairness: req.Fairness, Within: req.Open, Plan: plan.Shifts,
	}, opts)
	if err != nil {
		return nil, err
	}
	shown := gapOf(proof, plan.Score.Objective)
	fmt.Fprintln(cmd.ErrOrStderr(), shown.Verdict)
	return &shown, nil
}

// forReader adds to a plan what only a reader needs, and warns of what they should not miss.
func forReader(cmd *cobra.Command, req *solver.Request, plan roster.Plan) roster.Plan {
	plan.Score.Imbalance = req.Problem.Imbalance(plan.Shifts)
	if len(plan.Unmet) > 0 {
		open := cmp.Or(req.Open, roster.Always())
		plan.Unmet = obstacle.Unmet(req.Problem, plan.Shifts, obstacle.When{Open: open})
		first := plan.Unmet[0]
		warnings(cmd).Warn("some pins or mandatory fixtures are unmet: the plan lists them",
			"count", len(plan.Unmet), "first", first.Fixture, "reason", first.Reason)
	}
	warnOfLongWeeks(cmd, req.Problem, req.Problem.Weeks(plan.Shifts))
	return plan
}

func parseOpen(text string) (roster.Span, error) {
	var open roster.Span
	if text == "" {
		return open, nil
	}
	start, end, err := dateFlag(time.UTC).Span(text)
	if err != nil {
		return open, err
	}
	// A minute's own reader refuses seconds, and years that no fact can have.
	if err := open.Start.UnmarshalText([]byte(start.Format(time.RFC3339Nano))); err != nil {
		return open, err
	}
	if err := open.End.UnmarshalText([]byte(end.Format(time.RFC3339Nano))); err != nil {
		return open, err
	}
	if open.End <= open.Start {
		return open, fmt.Errorf("the end, %s, is not after the start, %s", open.End, open.Start)
	}
	return open, nil
}
