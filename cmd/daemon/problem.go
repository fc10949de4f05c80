package main

import (
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/roster"
)

// readProblem reads a problem file or a log. It takes replay.max_gap from the environment or $ROSTERD_CONFIG, so that
// a log has the same final facts here as in a replay.
func readProblem(cmd *cobra.Command, path string) (*roster.Problem, error) {
	maxGap := latest.DefaultMaxGap
	settings, err := config.Load("", new(pflag.FlagSet))
	if err == nil {
		maxGap = settings.ReplayMaxGap
	} else if os.Getenv("ROSTERD_REPLAY_MAX_GAP") != "" {
		// Otherwise a fault in the daemon's settings is no reason to stop a command that needs none of them.
		return nil, err
	}
	return files.ReadProblem(path, maxGap, warnings(cmd))
}
