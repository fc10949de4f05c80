package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/cli/progress"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/replay"
	"github.com/rosterd/rosterd/internal/replay/recorder"
)

func newRecord() *cobra.Command {
	var span topicRange
	var out string
	cmd := &cobra.Command{
		Use:   "record",
		Short: "Save a time range of the input topics as a log",
		Long: `Record prints the events of the input topics, merged across partitions in order of their own times.
The log opens with the facts that stood at --from. It leaves a running daemon's offsets, store and output alone.`,
		Example: `  rosterd record --from 2026-03-01 --to 2026-04-01 --out march.jsonl.gz
  rosterd record --kafka-brokers broker:9092 > everything.jsonl`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, d, err := loadDesk(cmd)
			if err != nil {
				return err
			}
			record := func(to io.Writer) error { return span.record(cmd, c, d, to) }
			if out == "" {
				return record(cmd.OutOrStdout())
			}
			return replay.Save(out, record)
		},
	}
	span.addFlags(cmd)
	cmd.Flags().BoolVar(&span.bare, "bare", false, "leave out the facts that stood at --from")
	cmd.Flags().StringVar(&out, "out", "", "the `file` to write in place of standard output, packed if it ends in .gz")
	addDeskFlags(cmd, "kafka.brokers")
	return cmd
}

// topicRange is a time range of a desk's input topics.
type topicRange struct {
	from, to string
	bare     bool
}

func (r *topicRange) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringVar(&r.from, "from", "", "read the topics' events from this date or `time` on")
	cmd.Flags().StringVar(&r.to, "to", "", "read the topics' events up to this date or `time`, which is left out")
}

func (r *topicRange) record(cmd *cobra.Command, c *config.Config, d config.Desk, out io.Writer) (err error) {
	options := recorder.Options{
		Topics: d.Topics.Input(), Bare: r.bare, Progress: progress.New(cmd.ErrOrStderr()), Log: warnings(cmd),
	}
	flag := dateFlag(d.Horizon.Location)
	flag.Back = true
	options.From, err = optionalTime(flag, "--from", r.from)
	if err != nil {
		return err
	}
	options.To, err = optionalTime(flag, "--to", r.to)
	if err != nil {
		return err
	}
	if r.to != "" && !options.To.After(options.From) {
		return errors.New("--to: must be after --from")
	}
	client, err := kafkaconn.New(kafkaOf(c))
	if err != nil {
		return err
	}
	defer client.Close()
	return recorder.Record(cmd.Context(), client, options, out)
}
