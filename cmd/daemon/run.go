package main

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/daemon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/kafka/broker"
)

func newRun() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run",
		Short: "Run the daemon",
		Long: `Run reads events from Kafka, keeps the roster in the store, and publishes each change to it.
With no brokers or Redis named, it embeds a broker and a store, both durable, in data_dir.

It rides out outages by itself. On SIGTERM or Ctrl-C it finishes the commit in hand and exits 0.
SIGHUP is logged, and changes nothing.
It exits 1 where going on would lose or repeat something, and says what to do.`,
		Example: `  rosterd run
  rosterd run --kafka-brokers localhost:9092 --redis-url redis://localhost:6379
  rosterd run --config rosterd.yaml`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, err := loadConfig(cmd)
			if err != nil {
				return err
			}
			log := daemonLog(cmd, c)
			outliveHangups(cmd.Context(), log)
			d, err := daemon.Open(c, log)
			if errors.Is(err, broker.ErrDamaged) {
				return answerNo("%w. Nothing was changed. Restore data_dir from a copy, or move its folder broker "+
					"aside and start once with --accept-loss: see docs/operations.md", err)
			} else if err != nil {
				return err
			}
			defer d.Close()
			d.Version = releaseVersion()
			err = d.Run(cmd.Context())
			if errors.Is(err, desk.ErrUnrecoverable) {
				return answerNo("%w", err)
			}
			return err
		},
	}
	addSettingFlags(cmd, "kafka.brokers", "redis.url", "data_dir", "embedded.listen", "http.listen", "horizon.timezone",
		"log.level", "accept_loss")
	return cmd
}

// outliveHangups answers SIGHUP, which log rotation, a reload and a closed terminal all send, with a line in the log.
func outliveHangups(ctx context.Context, log *slog.Logger) {
	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	go func() {
		for {
			select {
			case <-hangups:
				log.Warn("got SIGHUP, and going on: settings are read only at a start")
			case <-ctx.Done():
				return // the signal stays caught, so that it cannot cut the last commit short
			}
		}
	}()
}

func daemonLog(cmd *cobra.Command, c *config.Config) *slog.Logger {
	options := &slog.HandlerOptions{Level: c.Log.Level}
	if c.Log.Format == "json" {
		return slog.New(slog.NewJSONHandler(cmd.ErrOrStderr(), options))
	}
	return slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), options))
}
