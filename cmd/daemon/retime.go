package main

import (
	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/planner/overrule"
)

func newOverrun() *cobra.Command {
	return retiming(&cobra.Command{
		Use:   "overrun FIXTURE LENGTH",
		Short: "Let a match end later",
		Long:  "Overrun moves a fixture's end. Its watcher stays with it for as long as the rules allow.",
		Example: `  rosterd overrun fx-00412 30m
  rosterd overrun fx-00412 30m --undo`,
	})
}

func newDelay() *cobra.Command {
	return retiming(&cobra.Command{
		Use:   "delay FIXTURE LENGTH",
		Short: "Let a match start and end later",
		Long:  "Delay moves a fixture's start and its end. It keeps its watcher where that is legal.",
		Example: `  rosterd delay fx-00412 15m
  rosterd delay "Cup final" 1h --dry-run`,
	})
}

func retiming(cmd *cobra.Command) *cobra.Command {
	cmd.Long += `
LENGTH is such as 30m or 1h15m. It counts from the fixture's present times, and --undo takes that much off.
If your feed or an import sends the fixture again, its times replace these.`
	var a overrule.Action
	newAction(cmd, &a, true, &a.Fixture, &a.By)
	return cmd
}
