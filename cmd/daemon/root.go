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
	addGroup(root, "Run it", newDemo(), newRun())
	addGroup(root, "Plan from files", newGenerate(), newSolve(), newCheck(), newBound(), newReplay())
	addGroup(root, "Feed it", newImport(), newSend(), newAdopt())
	addGroup(root, "Ask it", newStatus(), newExplain(), newGaps(), newView(), newHours(), newLinks())
	addGroup(root, "Overrule it",
		newSick(), newCover(), newSwap(), newOverrun(), newDelay(), newAdd(), newCancel(),
		newPin(), newUnpin(), newAvoid(), newLock(), newUnlock())
	addGroup(root, "Operate it", newConfig(), newBackup(), newRestore(), newVerify(), newRecord())
	addGroup(root, "Study the search", newBench(), newMIP())
	addCompletionAndHelp(root)
	speakPlainly(root)
	return root
}

// Help lists the commands in the order of the README, and not of the alphabet.
func init() { cobra.EnableCommandSorting = false }

func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
	for _, cmd := range commands {
		cmd.GroupID = title
	}
	root.AddCommand(commands...)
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
