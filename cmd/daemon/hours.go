package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/cli/hours"
	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
	"github.com/rosterd/rosterd/internal/planner/describe"
)

type hoursFlags struct {
	month          string
	zone           dates.Zone
	asCSV, partial bool
}

func newHours() *cobra.Command {
	var h hoursFlags
	cmd := &cobra.Command{
		Use:   "hours [ROSTERS.jsonl]",
		Short: "Add up each operator's hours in a month",
		Long: `Hours prints each operator's completed shifts, work, breaks and time away. It reads the rosters topic, or
the rosters.jsonl of a replay. A message that comes twice counts once.
A shift counts whole in the month in which it starts, in the desk's zone. Work is what is paid.
It warns while a shift of the month is still to be completed.
Where messages of the month are missing, it prints no figures and exits 2, unless you give --partial.`,
		Example: `  rosterd hours --month 2027-03
  rosterd hours --month 2027-03 --csv > march.csv
  rosterd hours march/rosters.jsonl --month 2027-03 --timezone Europe/Vienna`,
		Args: cobra.MaximumNArgs(1),
		RunE: h.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&h.month, "month", "", "the `month`, such as 2027-03")
	flags.Var(&h.zone, "timezone", "the zone whose calendar is meant (default the desk's, as its messages name it)")
	flags.BoolVar(&h.asCSV, "csv", false, "print CSV, in which break_minutes is all the unpaid time")
	flags.BoolVar(&h.partial, "partial", false, "print the figures even where messages are missing")
	_ = cmd.MarkFlagRequired("month") // it fails only for a flag that does not exist
	addDeskFlags(cmd, "kafka.brokers")
	return cmd
}

func (h *hoursFlags) run(cmd *cobra.Command, args []string) error {
	book, err := hours.New(h.month)
	if err != nil {
		return fmt.Errorf("--month: %w", err)
	}
	c, d, err := loadDesk(cmd)
	if err != nil {
		return err
	}
	var cut []ingest.Partition
	if len(args) == 1 {
		err = bookFile(book, args[0])
	} else {
		cut, err = bookTopic(cmd.Context(), book, c, d.Topics.Rosters)
	}
	if err != nil {
		return err
	}
	zone := d.Horizon.Location
	if h.zone.Location != nil {
		zone = h.zone.Location
	} else if book.Zone() != "" {
		zone, err = time.LoadLocation(book.Zone())
		if err != nil {
			return fmt.Errorf("the messages name the zone %q, which is unknown here, so give --timezone", book.Zone())
		}
	}
	if missing := book.Missing(zone, cut); len(missing) > 0 {
		text := "messages are missing, so the hours may be too low: " + describe.Words{Most: 3}.List(missing)
		if !h.partial {
			return fmt.Errorf("%s. To add up what is there, give --partial", text)
		}
		warnings(cmd).Warn(text)
	}
	if open := book.Open(zone); open > 0 {
		warnings(cmd).Warn("the hours are not final: they leave out " + describe.Count(open, "shift") +
			" of the month, planned and not yet completed")
	}
	if h.asCSV {
		return book.WriteCSV(cmd.OutOrStdout(), zone)
	}
	return book.WriteTable(cmd.OutOrStdout(), zone)
}

// bookFile takes a replay's folder too.
func bookFile(book *hours.Book, path string) error {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, "rosters.jsonl")
	}
	text, err := files.Open(path)
	if err != nil {
		return err
	}
	defer text.Close() //nolint:errcheck // it was only read
	name := files.Name(path)
	for lines, read := ingest.NewLogReader(text, name), 0; ; read++ {
		record, err := lines.Next()
		switch {
		case errors.Is(err, io.EOF) && read > 0 && book.Empty():
			return fmt.Errorf("%s holds none of rosterd's messages: name the rosters.jsonl that a replay writes", name)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		if err := book.Add(record); err != nil {
			return fmt.Errorf("%s: line %d: %w", name, record.Offset, err)
		}
	}
}

// bookTopic returns the partitions whose first records have been deleted.
func bookTopic(ctx context.Context, book *hours.Book, c *config.Config, topic string) ([]ingest.Partition, error) {
	client, err := kafkaconn.New(kafkaOf(c))
	if err != nil {
		return nil, err
	}
	defer client.Close()
	extents, err := kafkalog.Extents(ctx, client, topic)
	if err != nil {
		return nil, withBrokerAdvice(c, fmt.Errorf("reading the topic %s: %w", topic, err))
	}
	var cut []ingest.Partition
	for number, extent := range extents {
		partition := ingest.Partition{Topic: topic, Number: number}
		if extent.Start > 0 {
			cut = append(cut, partition)
		}
		offset, err := kafkalog.Scan(ctx, client, partition, extent, func(record ingest.Record, _ time.Time) error {
			return book.Add(record)
		})
		if err != nil {
			return nil, fmt.Errorf("topic %s, partition %d, offset %d: %w", topic, number, offset, err)
		}
	}
	return cut, nil
}
