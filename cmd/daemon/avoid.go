package main

import (
	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/planner/overrule"
)

func newAvoid() *cobra.Command {
	avoid := overruling{write: withTwo(overrule.Planner.Avoid), takeBack: withTwo(overrule.Planner.UndoAvoid)}
	return avoid.attachWithForce(&cobra.Command{
		Use:   "avoid FIXTURE OPERATOR",
		Short: "Keep an operator off a fixture",
		Long: `Avoid keeps an operator off a fixture, and prints what changes. The operator is never
given the fixture, even by a pin, whatever date it gets. Each argument is an id or a name.`,
		Example: `  rosterd avoid fx-00412 op-0007 --dry-run
  rosterd avoid fx-00412 op-0007 --undo`,
		Args: cobra.ExactArgs(2),
	})
}
