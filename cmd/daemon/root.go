package main

import (
	"encoding/json"
	"io"
	"log/slog"

	"github.com/spf13/cobra"
)

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "rosterd",
		Short: "Keep a legal roster of operators and fixtures up to date as both change",
		Example: `  rosterd demo
  rosterd solve problem.json --time-limit 10s > plan.json`,
		Version:       buildVersion(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(
		newCheck(),
		newSend(),
		newView(),
		newExplain(),
		newGaps(),
		newPin(),
		newUnpin(),
		newAvoid(),
		newLock(),
		newUnlock(),
		newSick(),
		newCancel(),
		newAdopt(),
		newRecord(),
		newReplay(),
		newSolve(),
		newBench(),
		newConfig(),
		newGenerate(),
		newDemo(),
		newBackup(),
		newRestore(),
		newRun(),
		newStatus(),
		newImport(),
		newMIP(),
	)
	addCompletionAndHelp(root)
	return root
}

// warnings is the log of a command that is over in moments, where a time on each line would be noise.
func warnings(cmd *cobra.Command) *slog.Logger {
	return slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{
		ReplaceAttr: func(groups []string, attr slog.Attr) slog.Attr {
			if len(groups) == 0 && attr.Key == slog.TimeKey {
				return slog.Attr{}
			}
			return attr
		},
	}))
}

func printJSON(out io.Writer, value any) error {
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	return encoder.Encode(value)
}
