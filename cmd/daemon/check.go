package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/roster"
)

func newCheck() *cobra.Command {
	var weights string
	cmd := &cobra.Command{
		Use:   "check PROBLEM PLAN",
		Short: "Name each rule that a plan breaks, and print its score",
		Long: `Check holds a plan to every rule, and prints the broken ones and the score as JSON.
It exits 1 where a rule is broken. Unmet pins and mandatory fixtures are listed, and break no rule.`,
		Example: `  rosterd check problem.json plan.json
  rosterd solve problem.json | rosterd check problem.json -`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			w, err := roster.ParseWeights(weights)
			if err != nil {
				return fmt.Errorf("--weights: %w", err)
			}
			problem, shifts, err := readProblemAndPlan(cmd, args[0], args[1])
			if err != nil {
				return err
			}
			broken := problem.Check(shifts)
			if err := printJSON(cmd.OutOrStdout(), struct {
				Legal      bool               `json:"legal"`
				Violations []roster.Violation `json:"violations"`
				Unmet      []roster.Unmet     `json:"unmet,omitempty"`
				Score      roster.Score       `json:"score"`
			}{len(broken) == 0, append([]roster.Violation{}, broken...), problem.Unmet(shifts, roster.Always()), problem.Score(shifts, w)}); err != nil {
				return err
			}
			if len(broken) > 0 {
				return answerNo("the plan is not legal (violations: %d), first at %s", len(broken), broken[0])
			}
			return nil
		},
	}
	cmd.Flags().StringVar(&weights, "weights", "control", weightsUsage)
	return cmd
}

const weightsUsage = "control, priority, penalty, groups, workload, all, or five numbers such as 1,1,-1,1,1000"

func readProblemAndPlan(cmd *cobra.Command, problemPath, planPath string) (*roster.Problem, []roster.Shift, error) {
	problem, err := readProblem(cmd, problemPath)
	if err != nil {
		return nil, nil, err
	}
	shifts, err := files.ReadPlan(planPath)
	if err != nil {
		return nil, nil, err
	}
	return problem, problem.Resolve(shifts), nil
}
