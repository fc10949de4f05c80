package main

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/planner/explain"
)

func newExplain() *cobra.Command {
	var of subject
	var limit uint
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "explain FIXTURE [PROBLEM PLAN]",
		Short: "Say why a fixture is uncovered, or who else could take it",
		Long: `Explain tells "nobody could" from "not worth it". For each near operator, best first, it names the rule
in the way, and what a pin to them would change and at what cost. It asks the running daemon unless a problem and a
plan are named. FIXTURE is an id, or a name that only one fixture has.`,
		Example: `  rosterd explain fx-00412
  rosterd explain fx-00412 problem.json plan.json --limit 0`,
		Args: argsThenFiles(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			view, words, err := of.load(cmd, args[1:])
			if err != nil {
				return err
			}
			fixture, err := explain.FindFixture(words, args[0])
			if err != nil && len(args) == 1 {
				return fmt.Errorf("in the window, %w", err)
			}
			if err != nil {
				return err
			}
			explanation, _ := explain.NewAt(view, time.Now()).Explain(fixture.ID, int(limit))
			if asJSON {
				return printJSON(cmd.OutOrStdout(), explanation)
			}
			explanation.Print(cmd.OutOrStdout(), words)
			return nil
		},
	}
	cmd.Flags().UintVar(&limit, "limit", 5, "how many candidates to list; 0 lists all")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON, with each swap's whole shifts")
	of.addFlags(cmd)
	return cmd
}
