package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/shiftfit/obstacle"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver/mip"
)

func newMIP() *cobra.Command {
	var score scoreFlags
	var solution string
	cmd := &cobra.Command{
		Use:   "mip PROBLEM",
		Short: "Write the exact model as an LP file, or read its solution as a plan",
		Long: `Mip prints a mixed-integer program whose optimum is the best legal plan, for any solver that reads LP
files. With --solution it prints the solver's answer as a plan instead, and exits 1 if that breaks a rule.`,
		Example: `  rosterd mip problem.json > model.lp
  cbc model.lp solve solution model.sol
  rosterd mip problem.json --solution model.sol > plan.json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			w, err := score.parse()
			if err != nil {
				return err
			}
			problem, err := readProblem(cmd, args[0])
			if err != nil {
				return err
			}
			if solution == "" {
				return mip.WriteFair(cmd.OutOrStdout(), problem, w, score.fairness)
			}
			file, err := files.Open(solution)
			if err != nil {
				return err
			}
			defer func() { _ = file.Close() }()
			shifts, err := mip.Read(file, problem)
			if err != nil {
				return fmt.Errorf("%s: %w", files.Name(solution), err)
			}
			if broken := problem.Check(shifts); len(broken) > 0 {
				return answerNo("the solution is not legal (violations: %d), first at %s", len(broken), broken[0])
			}
			plan := roster.Plan{Shifts: shifts, Score: problem.Score(shifts, w)}
			plan.Unmet = obstacle.Unmet(problem, shifts, obstacle.When{Open: roster.Always()})
			if score.fairness > 0 {
				plan.Score = plan.Score.WithFairness(score.fairness, problem.Imbalance(shifts))
			}
			return printJSON(cmd.OutOrStdout(), plan)
		},
	}
	score.add(cmd)
	cmd.Flags().StringVar(&solution, "solution", "", "a solver's solution `file`, to print as a plan")
	return cmd
}
