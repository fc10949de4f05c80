package main

import (
	"math"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/shiftfit/obstacle"
	"github.com/rosterd/rosterd/roster"
)

// verdict is what check prints.
type verdict struct {
	Legal      bool               `json:"legal"`
	Violations []roster.Violation `json:"violations"`
	Unmet      []roster.Unmet     `json:"unmet,omitempty"`
	Score      roster.Score       `json:"score"`
	Weeks      []weekOfWork       `json:"weeks"`
}

// weekOfWork is one operator's week, in hours for a reader beside the exact minutes.
type weekOfWork struct {
	roster.Week
	Hours       float64 `json:"hours"`
	LimitHours  float64 `json:"limit_hours,omitempty"`
	TargetHours float64 `json:"target_hours,omitempty"`
}

func newCheck() *cobra.Command {
	var score scoreFlags
	cmd := &cobra.Command{
		Use:   "check PROBLEM PLAN",
		Short: "Name each rule that a plan breaks, and print its score",
		Long: `Check holds a plan to every rule. It prints as JSON the broken ones, the score, and each operator's
hours in each week against their limit and target.
It exits 1 where a rule is broken. Unmet pins and mandatory fixtures are listed, and break no rule.`,
		Example: `  rosterd check problem.json plan.json
  rosterd solve problem.json | rosterd check problem.json -`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			weights, err := score.parse()
			if err != nil {
				return err
			}
			problem, shifts, err := readProblemAndPlan(cmd, args[0], args[1])
			if err != nil {
				return err
			}
			broken := problem.Check(shifts)
			weeks := problem.Weeks(shifts)
			warnOfLongWeeks(cmd, problem, weeks)
			err = printJSON(cmd.OutOrStdout(), verdict{
				Legal:      len(broken) == 0,
				Violations: append([]roster.Violation{}, broken...),
				Unmet:      obstacle.Unmet(problem, shifts, obstacle.When{Open: roster.Always()}),
				Score:      problem.Score(shifts, weights).WithFairness(score.fairness, problem.Imbalance(shifts)),
				Weeks:      inHours(weeks),
			})
			if err == nil && len(broken) > 0 {
				return answerNo("the plan is not legal (violations: %d), first at %s", len(broken), broken[0])
			}
			return err
		},
	}
	score.add(cmd)
	return cmd
}

func inHours(weeks []roster.Week) []weekOfWork {
	hours := func(m roster.Minutes) float64 { return math.Round(float64(m)*100/60) / 100 }
	shown := make([]weekOfWork, len(weeks))
	for i, week := range weeks {
		shown[i] = weekOfWork{week, hours(week.Work), hours(week.Limit), hours(week.Target)}
	}
	return shown
}

// warnOfLongWeeks warns once, however many operators pass 48 hours with no weekly limit to hold them.
func warnOfLongWeeks(cmd *cobra.Command, problem *roster.Problem, weeks []roster.Week) {
	if text := (describe.Words{Problem: problem}).NoWeeklyLimit(weeks); text != "" {
		warnings(cmd).Warn(text)
	}
}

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
