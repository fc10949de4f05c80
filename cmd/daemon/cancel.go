package main

import (
	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/planner/overrule"
)

func newCancel() *cobra.Command {
	cancel := overruling{write: overrule.Planner.Cancel, takeBack: overrule.Planner.UndoCancel}
	return cancel.attachWithForce(&cobra.Command{
		Use:   "cancel FIXTURE...",
		Short: "Call a fixture off",
		Long: `Cancel removes the fixture and its pin, and prints what the daemon then changes. It also sends an
exclusion, so the fixture stays off when the unchanged file is imported again. A new start brings it back.
--undo sends the fixture and its pin again, as the input topics last had them.`,
		Example: `  rosterd cancel fx-00412 --dry-run
  rosterd cancel fx-00412 fx-00413
  rosterd cancel fx-00412 --undo`,
		Args: cobra.MinimumNArgs(1),
	})
}
