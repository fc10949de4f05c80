package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/planner/overrule"
	"github.com/rosterd/rosterd/roster"
)

func newLock() *cobra.Command {
	return onShifts(overrule.Planner.Lock, &cobra.Command{
		Use:   "lock SHIFT...",
		Short: "Keep a shift as it is",
		Long: `Lock sends a lock.upserted event. The search then leaves the shift alone: only a pin, or an event that
makes it illegal, changes it.
SHIFT is a shift's id, or an operator's id or name. Give --day where they have several shifts.`,
		Example: `  rosterd lock av-00081
  rosterd lock op-0007 --day saturday`,
	})
}

func newUnlock() *cobra.Command {
	return onShifts(overrule.Planner.Unlock, &cobra.Command{
		Use:   "unlock SHIFT...",
		Short: "Leave a locked shift to the search again",
		Long: `Unlock sends a lock.removed event. The shift stays as it is until changing it is worth the disturbance.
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
		if day == "" {
			return write(p, args, roster.Always())
		}
		flag := dateFlag(p.Words().Location)
		start, err := flag.Start(day)
		if err != nil {
			return overrule.Order{}, fmt.Errorf("--day: %w", err)
		}
		end, _, err := flag.End("", start)
		if err != nil {
			return overrule.Order{}, fmt.Errorf("--day: %w", err)
		}
		return write(p, args, roster.Span{Start: roster.Floor(start), End: roster.Ceil(end)})
	}}
	cmd.Args = cobra.MinimumNArgs(1)
	shifts.attachWithForce(cmd)
	cmd.Flags().StringVar(&day, "day", "", "the `day` on which an operator's shift starts, such as today or friday")
	cmd.MarkFlagsMutuallyExclusive("force", "day")
	return cmd
}
