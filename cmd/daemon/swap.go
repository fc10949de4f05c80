package main

import (
	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/planner/overrule"
)

func newSwap() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "swap OPERATOR OTHER",
		Short: "Give two operators each other's shift",
		Long: `Swap gives each operator the other's hours and fixtures, as one revision, on frozen days too.
Where that would break a rule it says which, sends nothing and exits 1. Swap again to take it back.
To swap shifts of different days, name the two shifts by their ids.`,
		Example: `  rosterd swap op-0007 op-0012 --day tomorrow
  rosterd swap "Early desk" "Late desk" --dry-run`,
	}
	var a overrule.Action
	newAction(cmd, &a, false, &a.Operator, &a.With)
	cmd.Flags().StringVar(&a.Day, "day", "", "the `day` on which the shifts start (default the first that both work)")
	cmd.Flags().BoolVar(&a.Force, "force", false, "swap even where one of them cannot take a few of the fixtures")
	return cmd
}
