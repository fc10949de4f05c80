package main

import (
	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/planner/overrule"
	"github.com/rosterd/rosterd/roster"
)

func newLock() *cobra.Command {
	return onShifts(overrule.Planner.Lock, &cobra.Command{
		Use:   "lock SHIFT...",
		Short: "Keep a shift as it is",
		Long: `Lock keeps a shift as it is. Only a pin changes it then, or news that makes it illegal, such as a sick call.
SHIFT is a shift's id, or an operator's id or name. Give --day where they have several shifts.`,
		Example: `  rosterd lock av-00081
  rosterd lock op-0007 --day saturday`,
	})
}

func newUnlock() *cobra.Command {
	return onShifts(overrule.Planner.Unlock, &cobra.Command{
		Use:   "unlock SHIFT...",
		Short: "Let a locked shift be changed again",
		Long: `Unlock lets rosterd change a shift again. It stays as it is until changing it is worth the disturbance.
SHIFT is a shift's id, or an operator's id or name. Give --day where they have several locked shifts.`,
		Example: "  rosterd unlock op-0007 --day saturday",
	})
}

// onShifts completes a command whose arguments name shifts.
func onShifts(
	write func(overrule.Planner, []string, roster.Span) (overrule.Order, error), cmd *cobra.Command,
) *cobra.Command {
	var day string
	shifts := overruling{write: func(p overrule.Planner, args []string) (overrule.Order, error) {
		return p.OnShifts(write, args, day)
	}}
	cmd.Args = cobra.MinimumNArgs(1)
	shifts.attachWithForce(cmd)
	shifts.addZoneFlag(cmd)
	cmd.Flags().StringVar(&day, "day", "", "the `day` on which an operator's shift starts, such as today or friday")
	cmd.MarkFlagsMutuallyExclusive("force", "day")
	return cmd
}
