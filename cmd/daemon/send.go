package main

import (
	"bufio"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/cli/progress"
	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/produce"
)

func newSend() *cobra.Command {
	var strict bool
	cmd := &cobra.Command{
		Use:   "send EVENTS.jsonl",
		Short: "Send a log of events to the daemon",
		Long: `Send writes each line of a log to Kafka, keyed by its fact: fixtures and pins to the topic for fixtures,
and the rest to that for availability. With no brokers named, it uses the embedded broker of a running daemon.

The log may be gzipped, and - is standard input. An invalid line is sent too, with a warning, and the daemon puts
it on the rejected topic. Sending a log again is safe, since the daemon ignores repeats. It prints the counts as JSON.
With --strict it reads the whole log first, and sends nothing if any line is invalid.`,
		Example: `  rosterd send events.jsonl
  rosterd import fixtures season.csv | rosterd send -
  rosterd send week.jsonl.gz --kafka-brokers kafka:9092 --desk tennis`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return sendLog(cmd, args[0], strict) },
	}
	cmd.Flags().BoolVar(&strict, "strict", false, "send nothing if any line is invalid")
	addDeskFlags(cmd, "kafka.brokers")
	return cmd
}

func sendLog(cmd *cobra.Command, path string, strict bool) error {
	c, desk, err := loadDesk(cmd)
	if err != nil {
		return err
	}
	file, err := files.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // it was only read
	buffered := bufio.NewReaderSize(file, 64<<10)
	if err := refuseTable(path, buffered); err != nil {
		return err
	}
	var text io.Reader = buffered
	if strict {
		var discard func()
		text, discard, err = checkedCopy(cmd, files.Name(path), text)
		defer discard()
		if err != nil {
			return err
		}
	}
	client, err := kafkaconn.New(kafkaOf(c))
	if err != nil {
		return err
	}
	defer client.Close()
	if err := client.EnsureTopics(cmd.Context(), c.NewTopics, desk.Topics.Input()...); err != nil {
		return withBrokerAdvice(c, err)
	}
	bar, log := progress.New(cmd.ErrOrStderr()), warnings(cmd)
	tally, err := produce.New(client, desk.Topics).Log(cmd.Context(), ingest.NewLogReader(text, files.Name(path)),
		produce.Watch{
			Invalid: func(line int64, reason error) {
				bar.Clear()
				log.Warn("the daemon will reject this event", "file", files.Name(path), "line", line, "reason", reason)
			},
			Progress: func(tally produce.Tally) { bar.Update(-1, "%d events sent", tally.Sent) },
		})
	if bar.Clear(); err != nil {
		return fmt.Errorf("after %d events: %w", tally.Sent, err)
	}
	return printJSON(cmd.OutOrStdout(), tally)
}
