package main

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/planner/explain"
)

func newGaps() *cobra.Command {
	var of subject
	var limit uint
	var asJSON bool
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
			if asJSON {
				return printJSON(cmd.OutOrStdout(), gaps)
			}
			return gaps.Print(cmd.OutOrStdout(), words, int(limit))
		},
	}
	cmd.Flags().UintVar(&limit, "limit", 8, "how many lines each table has; 0 lists all")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON, with every hour and group")
	of.addFlags(cmd)
	return cmd
}
