package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/cli/progress"
	"github.com/rosterd/rosterd/internal/replay"
)

func newReplay() *cobra.Command {
	var options replay.Options
	var span topicRange
	var compare, kafka bool
	cmd := &cobra.Command{
		Use:   "replay EVENTS.jsonl --out DIR [--compare [POLICY...]]",
		Short: "Run a log through the daemon's logic, and report what it would have done",
		Long: `Replay runs the daemon's logic on the log's own clock until the last shift is completed. It writes
rosters.jsonl, rejected.jsonl, summary.json and report.html, and the same input gives the same bytes.

The log may be packed with gzip, and - is standard input. With --from, --to or --kafka it is read from the
input topics. A POLICY is cold, paper, priority-first or a configuration file. Where none of the three is
named all of them run; name ours to have only the files beside it.`,
		Example: `  rosterd replay march.jsonl.gz --out march
  rosterd replay march.jsonl.gz --out march --hindsight --actual worked.json --compare
  rosterd replay march.jsonl.gz --out sweep --compare ours calm.yaml eager.yaml
  rosterd replay --from 2026-03-01 --to 2026-04-01 --out march`,
		RunE: func(cmd *cobra.Command, args []string) error {
			kafka = kafka || span != (topicRange{})
			if !kafka && len(args) > 0 {
				options.Log, args = args[0], args[1:]
			}
			if err := checkReplayUsage(options, kafka, compare, args); err != nil {
				return err
			}
			c, d, err := loadDesk(cmd)
			if err != nil {
				return err
			}
			options.Ours = replay.Policy{Settings: d.Settings, MaxGap: c.ReplayMaxGap}
			if compare {
				options.Rivals, err = replay.Rivals(options.Ours, args, policyLoader(cmd))
				if err != nil {
					return fmt.Errorf("--compare: %w", err)
				}
			}
			if kafka {
				options.Log = filepath.Join(options.Out, "events.jsonl.gz")
				if err := os.MkdirAll(options.Out, 0o755); err != nil {
					return fmt.Errorf("--out: %w", err)
				}
				if err := replay.Save(options.Log,
					func(out io.Writer) error { return span.record(cmd, c, d, out) }); err != nil {
					return err
				}
			}
			options.Progress, options.Logger = progress.New(cmd.ErrOrStderr()), warnings(cmd)
			report, err := replay.Run(cmd.Context(), options)
			if err != nil {
				return err
			}
			return report.WriteTable(cmd.OutOrStdout())
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&options.Out, "out", "", "the `folder` for the results")
	flags.BoolVar(&compare, "compare", false, "run other policies beside ours")
	flags.StringVar(&options.Actual, "actual", "", "score and check the `plan` that was really worked")
	flags.BoolVar(&options.Hindsight, "hindsight", false,
		"solve the log's final facts as one problem, and report the share of it reached")
	flags.IntVar(&options.HindsightIterations, "hindsight-iterations", replay.DefaultHindsightIterations,
		"the effort of --hindsight for each fixture")
	flags.StringVar(&options.Day, "day", "", "the `date` of the report's timeline (default the busiest day)")
	flags.BoolVar(&kafka, "kafka", false, "read all of the input topics in place of a file")
	span.addFlags(cmd)
	addDeskFlags(cmd)
	return cmd
}

func checkReplayUsage(options replay.Options, kafka, compare bool, rest []string) error {
	switch {
	case options.Log == "" && !kafka:
		return errors.New("name a log, or - for standard input, or read the topics with --from, --to or --kafka")
	case len(rest) > 0 && !compare && kafka:
		return fmt.Errorf("--from, --to and --kafka read the topics, so they cannot go with the file %q", rest[0])
	case len(rest) > 0 && !compare:
		return fmt.Errorf("a replay takes one log, and %q can only be a policy for --compare", rest[0])
	case options.Out == "":
		return errors.New("--out: name a folder for the results")
	case options.HindsightIterations < 1 || options.HindsightIterations > 1e6:
		return errors.New("--hindsight-iterations: must be from 1 to 1000000")
	}
	return nil
}

// policyLoader reads a file as --config would.
func policyLoader(cmd *cobra.Command) func(string) (replay.Policy, error) {
	return func(path string) (replay.Policy, error) {
		c, err := config.Load(path, cmd.Flags())
		if err != nil {
			return replay.Policy{}, err
		}
		d := c.Desks[0]
		if len(c.Desks) > 1 {
			d, err = c.Desk(cmd.Flag("desk").Value.String())
		}
		return replay.Policy{Settings: d.Settings, MaxGap: c.ReplayMaxGap}, err
	}
}
