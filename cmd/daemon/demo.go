package main

import (
	"errors"
	"log/slog"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/cli/demo"
)

func newDemo() *cobra.Command {
	var options demo.Options
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run the daemon on a generated week, with a live trickle of changes",
		Long: `Demo needs nothing installed. It generates a week from today under the eu preset, with people on duty
at any hour. Then it keeps sending sick calls, overruns, late arrivals, new fixtures and mistakes that are undone,
and prints each revision: who, what changed and why. You can act on its board too, and it then holds its own
changes back for five minutes.

It has a broker and a store of its own, in a temporary folder that it removes, and picks other ports where its own
are taken.`,
		Example: `  rosterd demo
  rosterd demo --horizon-timezone Europe/Vienna --every 10s`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, err := loadConfig(cmd)
			if err != nil {
				return err
			} else if options.Every < 0 {
				return errors.New("--every: must not be negative")
			}
			if c.Log.Level == slog.LevelInfo { // those lines would only repeat the story
				c.Log.Level = slog.LevelWarn
			}
			// A closed terminal or pipe must not end the process before it has removed its folder.
			ctx, stop := signal.NotifyContext(cmd.Context(), syscall.SIGHUP)
			defer stop()
			signal.Ignore(syscall.SIGPIPE)
			options.Out, options.Log = cmd.OutOrStdout(), daemonLog(cmd, c)
			return demo.Run(ctx, *c, options)
		},
	}
	addSettingFlags(cmd, "http.listen", "embedded.listen", "horizon.timezone")
	cmd.Flags().DurationVar(&options.Every, "every", 4*time.Second,
		"the pause before each change; 0s sends none, so that you can send your own")
	cmd.Flags().Uint64Var(&options.Seed, "seed", 1, "the seed of the week and its changes")
	return cmd
}
