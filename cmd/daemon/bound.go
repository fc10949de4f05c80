package main

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/bound"
	"github.com/rosterd/rosterd/internal/cli/progress"
)

// provenGap is a bound as the commands print it. What concerns a plan is left out where there is none.
type provenGap struct {
	Bound     float64  `json:"bound"`
	Objective *float64 `json:"objective,omitempty"`
	// Gap is a share of the objective, so 0.024 is 2.4%.
	Gap     *float64 `json:"gap,omitempty"`
	Verdict string   `json:"verdict,omitempty"`
	LeftOut []string `json:"left_out,omitempty"`
}

func gapOf(proof bound.Proof, objective float64) provenGap {
	shown := provenGap{
		Bound: proof.Bound, Objective: &objective, Verdict: proof.Verdict(objective), LeftOut: proof.LeftOut,
	}
	if gap, known := proof.Gap(objective); known {
		shown.Gap = &gap
	}
	return shown
}

// boundTime is the flag of the commands that show a bound beside their own work.
type boundTime struct{ *time.Duration }

func addBoundTime(cmd *cobra.Command, limit *time.Duration, usual time.Duration) {
	*limit = usual
	cmd.Flags().Var(boundTime{limit}, "bound-time",
		"how long to spend at most on proving how much better a plan could be; 0s leaves that out")
}

func (boundTime) Type() string { return "duration" }

func (b boundTime) Set(text string) (err error) {
	*b.Duration, err = time.ParseDuration(text)
	if *b.Duration < 0 {
		return errors.New("it is below 0")
	}
	return err
}

func newBound() *cobra.Command {
	var score scoreFlags
	var opts bound.Options
	cmd := &cobra.Command{
		Use:   "bound PROBLEM [PLAN]",
		Short: "Prove a value that no legal plan can pass, and a plan's gap to it",
		Long: `Bound says whether a better plan could exist, or only more staff would help. It prints as JSON a value
that no legal plan can pass. With a plan it adds the gap, as a share of the plan's value: 0.024 is 2.4%.
The bound is true at any time limit, and tighter with more time. It ends early once more time would not help.
It exits 1 where the plan breaks a rule.`,
		Example: `  rosterd bound problem.json
  rosterd bound problem.json plan.json --time-limit 10s`,
		Args: cobra.RangeArgs(1, 2),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			started := time.Now()
			req := bound.Request{Fairness: score.fairness}
			req.Weights, err = score.parse()
			switch {
			case err != nil:
			case opts.TimeLimit <= 0:
				err = fmt.Errorf("--time-limit: %s is not above 0", opts.TimeLimit)
			case opts.Threads <= 0:
				err = fmt.Errorf("--threads: %d is not above 0", opts.Threads)
			case len(args) == 2:
				req.Problem, req.Plan, err = readProblemAndPlan(cmd, args[0], args[1])
			default:
				req.Problem, err = readProblem(cmd, args[0])
			}
			if err != nil {
				return err
			}
			if broken := req.Problem.Check(req.Plan); len(broken) > 0 {
				return answerNo("the plan is not legal, so it has no gap: %s (rosterd check names every fault)",
					broken[0])
			}
			opts.TimeLimit = max(opts.TimeLimit-time.Since(started), time.Nanosecond)
			proof, err := prove(cmd, req, opts)
			if err != nil {
				return err
			}
			if len(args) == 1 {
				return printJSON(cmd.OutOrStdout(), provenGap{Bound: proof.Bound, LeftOut: proof.LeftOut})
			}
			scored := req.Problem.Score(req.Plan, req.Weights)
			scored = scored.WithFairness(req.Fairness, req.Problem.Imbalance(req.Plan))
			return printJSON(cmd.OutOrStdout(), gapOf(proof, scored.Objective))
		},
	}
	cmd.Flags().DurationVar(&opts.TimeLimit, "time-limit", time.Minute, "stop after this long, set-up included")
	cmd.Flags().IntVar(&opts.Threads, "threads", 2, "threads to work on")
	score.add(cmd)
	return cmd
}

// prove warns of what makes the bound loose.
func prove(cmd *cobra.Command, req bound.Request, opts bound.Options) (bound.Proof, error) {
	proof, err := proveWithProgress(cmd, req, opts)
	if caveat := proof.Caveat(); caveat != "" {
		warnings(cmd).Warn(caveat)
	}
	return proof, err
}

func proveWithProgress(cmd *cobra.Command, req bound.Request, opts bound.Options) (bound.Proof, error) {
	line := progress.New(cmd.ErrOrStderr())
	opts.Progress = func(share, value float64) { line.Update(share, "no plan can pass %.0f", math.Ceil(value)) }
	defer line.Clear()
	return bound.Prove(cmd.Context(), req, opts)
}
