package main

import (
	"bytes"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/cli/progress"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/internal/web"
)

func newView() *cobra.Command {
	var of subject
	var out string
	var candidates uint
	cmd := &cobra.Command{
		Use:   "view PROBLEM PLAN",
		Short: "Write a plan's board as one HTML file",
		Long: `View writes the board that the daemon serves, for a problem and a plan, as one HTML file that needs no
server and loads nothing. A click on a fixture explains it. A plan that breaks rules is drawn too, with a list of them.
The file holds no absence's reason and no operator's contact.`,
		Example: `  rosterd view problem.json plan.json > board.html
  rosterd solve problem.json | rosterd view problem.json - --timezone Europe/Vienna --out board.html`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			// The pins that are tried leave much garbage and little that lives, so collecting seldom costs little memory.
			defer debug.SetGCPercent(debug.SetGCPercent(400))
			view, _, err := of.load(cmd, args)
			if err != nil {
				return err
			}
			var briefs []explain.Explanation
			if candidates > 0 {
				line := progress.New(cmd.ErrOrStderr())
				briefs, err = explain.New(view).Briefs(cmd.Context(), int(candidates), func(done, all int) {
					line.Update(float64(done)/float64(all), "explaining fixture %d of %d", done, all)
				})
				line.Clear()
				if err != nil {
					return err
				}
			}
			var page bytes.Buffer
			if err := web.WriteFile(&page, view, briefs); err != nil {
				return err
			}
			if out != "" {
				return os.WriteFile(out, page.Bytes(), 0o644)
			}
			_, err = page.WriteTo(cmd.OutOrStdout())
			return err
		},
	}
	cmd.Flags().StringVarP(&out, "out", "o", "", "write to this `file`, and not to standard output")
	cmd.Flags().UintVar(&candidates, "candidates", 3,
		"how many candidates to keep for each fixture; 0 leaves the explanations out, which is quicker")
	cmd.Flags().StringVar(&of.weights, "weights", "control", weightsUsage)
	cmd.Flags().Var(&of.zone, "timezone", "the zone that the board opens in (default UTC)")
	return cmd
}
