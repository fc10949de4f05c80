package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/internal/cli/remote"
	"github.com/rosterd/rosterd/internal/daemon"
	"github.com/rosterd/rosterd/internal/planner/describe"
)

func newStatus() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "status",
		Short: "Say how a running daemon stands",
		Long: `Status asks the daemon at http.listen what is up or down and, for each desk, its backlog, revision and
coverage, each operator's hours this week, what is unmet, which facts are waiting or look wrong, and which events
were rejected. It exits 1 unless the daemon is ready.`,
		Example: `  rosterd status
  rosterd status --config rosterd.yaml --json`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, err := loadConfig(cmd)
			if err != nil {
				return err
			}
			var status daemon.Status
			err = daemonOf(c).Get(cmd.Context(), daemon.StatusPath, nil, &status)
			if errors.Is(err, remote.ErrNoDaemon) {
				return answerNo("%w", err)
			}
			if err != nil {
				return err
			}
			if asJSON {
				err = printJSON(cmd.OutOrStdout(), status)
			} else {
				_, err = fmt.Fprint(cmd.OutOrStdout(), status)
			}
			if err == nil && !status.Ready {
				return answerNo("not ready: %s", describe.Text(strings.Join(status.Faults(), "; ")))
			}
			return err
		},
	}
	addSettingFlags(cmd, "http.listen")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON, with every item of each list")
	return cmd
}
