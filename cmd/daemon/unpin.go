package main

import (
	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/planner/overrule"
)

func newUnpin() *cobra.Command {
	unpin := overruling{write: overrule.Planner.Unpin}
	return unpin.attachWithForce(&cobra.Command{
		Use:     "unpin FIXTURE...",
		Short:   "Let a pinned fixture be moved again",
		Long:    "Unpin removes a pin. The fixture stays where it is until moving it is worth the change.",
		Example: "  rosterd unpin fx-00412",
		Args:    cobra.MinimumNArgs(1),
	})
}
