package main

import (
	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/planner/overrule"
)

func newAdd() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "add NAME",
		Short: "Add a match",
		Long: `Add sends a new fixture, and prints what changes. No import removes it, and rosterd cancel does.
Today is frozen, so a match for today needs --mandatory or --operator to be sure of a watcher.`,
		Example: `  rosterd add "Cup final" --group soccer --start 15:00 --length 2h --mandatory
  rosterd add "Replay" --group tennis --start "tomorrow 11:00" --operator op-0007`,
	}
	var a overrule.Action
	var priority int
	newAction(cmd, &a, false, &a.Name)
	flags := cmd.Flags()
	flags.StringVar(&a.Group, "group", "", "its `sport`")
	flags.StringVar(&a.Start, "start", "", "the `time` at which it starts, today unless you name a day")
	flags.StringVar(&a.End, "end", "", "the `time` at which it ends")
	flags.StringVar(&a.Length, "length", "", "how `long` it lasts, such as 2h (default what is usual in its sport)")
	flags.IntVar(&priority, "priority", 0, "what it is worth (default the highest in its sport)")
	flags.IntVar(&a.Skill, "skill", 0, "the level that its watcher should have, up to 100")
	flags.IntVar(&a.Parallel, "parallel", 0, "how many like it can be watched at once (default what is usual)")
	flags.BoolVar(&a.Mandatory, "mandatory", false, "it must be watched, even at the cost of other fixtures")
	flags.StringVar(&a.Operator, "operator", "", "pin it to this `operator`")
	cmd.PreRun = func(*cobra.Command, []string) {
		if flags.Changed("priority") {
			a.Priority = &priority
		}
	}
	return cmd
}
