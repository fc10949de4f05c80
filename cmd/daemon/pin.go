package main

import (
	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/planner/overrule"
)

func newPin() *cobra.Command {
	pin := overruling{write: withTwo(overrule.Planner.Pin), forcesByName: true}
	return pin.attachWithForce(&cobra.Command{
		Use:   "pin FIXTURE OPERATOR",
		Short: "Give a fixture to an operator, on frozen days too",
		Long: `Pin gives a fixture to an operator, and prints what changes. A pin outranks everything but
the rules. A running fixture is handed over at once. Each argument is an id or a name.
It exits 1 where the pin cannot be met. Such a pin stays, and is met once it can be, but it replaces
a pin that is met only with --force.`,
		Example: `  rosterd pin fx-00412 op-0007 --dry-run
  rosterd pin fx-00412 op-0007`,
		Args: cobra.ExactArgs(2),
	})
}

// withTwo is for a command of exactly two arguments.
func withTwo(write func(overrule.Planner, string, string) (overrule.Order, error)) orderWriter {
	return func(p overrule.Planner, args []string) (overrule.Order, error) { return write(p, args[0], args[1]) }
}
