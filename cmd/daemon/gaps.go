package main

import (
	"fmt"
	"runtime"
	"time"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/bound"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/explain"
)

func newGaps() *cobra.Command {
	var of subject
	var limit uint
	var asJSON bool
	var boundLimit time.Duration
	cmd := &cobra.Command{
		Use:   "gaps [PROBLEM PLAN]",
		Short: "Show in which hours and groups the most priority goes uncovered",
		Long: `Gaps adds up the uncovered priority by hour and by group, and lists where one more availability would
pay most. It asks the running daemon unless a problem and a plan are named.`,
		Example: `  rosterd gaps
  rosterd gaps problem.json plan.json --timezone Europe/Vienna`,
		Args: argsThenFiles(0),
		RunE: func(cmd *cobra.Command, args []string) error {
			view, words, err := of.load(cmd, args)
			if err != nil {
				return err
			}
			gaps := explain.NewAt(view, time.Now()).Gaps(words.Location, int(limit))
			proven, err := boundOpenDays(cmd, view, boundLimit)
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), struct {
					explain.Gaps
					*provenGap
				}{gaps, proven})
			}
			err = gaps.Print(cmd.OutOrStdout(), words, int(limit))
			if err != nil || proven == nil {
				return err
			}
			heading := "Could a better roster help?"
			if len(args) == 0 {
				heading = "Could a better roster help on the open days?"
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "\n%s %s\n", heading, proven.Verdict)
			return err
		},
	}
	cmd.Flags().UintVar(&limit, "limit", 8, "how many lines each table has; 0 lists all")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON, with every hour and group")
	addBoundTime(cmd, &boundLimit, 3*time.Second)
	of.addFlags(cmd)
	return cmd
}

// boundOpenDays is nil where no time is given, or every fixture is covered. It is also nil for a roster that passes the
// bound, as only one that is illegal, or was made for earlier facts, can.
func boundOpenDays(cmd *cobra.Command, view *desk.View, limit time.Duration) (*provenGap, error) {
	score := view.Problem.ScoreWithin(view.Shifts, view.Weights, view.Window.Open)
	if limit <= 0 || score.Assigned == len(view.Problem.Fixtures) {
		return nil, nil
	}
	req := bound.Request{Problem: view.Problem, Weights: view.Weights, Within: view.Window.Open, Plan: view.Shifts}
	// A loose bound still holds, so a planner needs no warning of it.
	proof, err := proveWithProgress(cmd, req, bound.Options{TimeLimit: limit, Threads: runtime.GOMAXPROCS(0)})
	if err != nil || score.Objective > proof.Bound {
		return nil, err
	}
	shown := gapOf(proof, score.Objective)
	return &shown, nil
}
