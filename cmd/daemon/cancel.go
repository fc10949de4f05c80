package main

import (
	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/planner/overrule"
)

func newCancel() *cobra.Command {
	cancel := overruling{write: overrule.Planner.Cancel}
	return cancel.attachWithForce(&cobra.Command{
		Use:   "cancel FIXTURE...",
		Short: "Call a fixture off",
		Long:  "Cancel sends a fixture.removed event, removes the fixture's pin, and prints what the daemon then changes.",
		Example: `  rosterd cancel fx-00412 --dry-run
  rosterd cancel fx-00412 fx-00413`,
		Args: cobra.MinimumNArgs(1),
	})
}
