// Package recorder turns a time range of the input topics into a log.
package recorder

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
)

// Progress is told how far some long work has come.
type Progress interface {
	// Update gives the share that is done, from 0 to 1, with a note. A share below 0 is unknown.
	Update(share float64, format string, args ...any)
	// Clear comes before any other output.
	Clear()
}

// Options say what to record.
type Options struct {
	Topics []string
	// From and To bound the events' own times. Either may be zero, which is no bound.
	From, To time.Time
	// Bare leaves out the facts that stood at From.
	Bare     bool
	Progress Progress
	Log      *slog.Logger
}

// Record writes the log in order of time. It joins no consumer group and writes nothing to Kafka.
func Record(ctx context.Context, client *kafkaconn.Client, options Options, out io.Writer) error {
	defer options.Progress.Clear()
	size, err := measure(ctx, client, options)
	if err != nil {
		return err
	}
	sorted, err := newSorter()
	if err != nil {
		return err
	}
	defer sorted.close()

	// The topics are read whole, since Kafka's timestamps say when an event was sent and not when it happened.
	var read int64
	latest := map[ingest.Partition]time.Time{}
	err = kafkalog.Range(ctx, client, options.Topics, time.Time{}, time.Time{},
		func(record ingest.Record, stamped time.Time) error {
			read++
			options.Progress.Update(float64(read)/float64(max(1, size)), "reading the topics")
			line, at := lineOf(record)
			if !at.IsZero() {
				latest[record.Partition] = at
			}
			// An invalid event stays beside the one before it.
			at = cmp.Or(latest[record.Partition], stamped)
			if !options.To.IsZero() && !at.Before(options.To) || options.Bare && at.Before(options.From) {
				return nil
			}
			return sorted.add(at, line)
		})
	if err := errors.Join(err, ctx.Err()); err != nil {
		return err
	}
	return write(sorted, options, out)
}

// measure gives about how many records there are, and warns where some are gone.
func measure(ctx context.Context, client *kafkaconn.Client, options Options) (size int64, err error) {
	for _, topic := range options.Topics {
		extents, err := kafkalog.Extents(ctx, client, topic)
		if err != nil {
			return 0, err
		}
		var deleted int64
		for _, extent := range extents {
			size, deleted = size+extent.End-extent.Start, deleted+extent.Start
		}
		if deleted > 0 {
			options.Log.Warn("retention has deleted the oldest records, so facts that only they held are missing",
				"topic", topic, "records", deleted)
		}
	}
	return size, nil
}

func write(sorted *sorter, options Options, out io.Writer) error {
	earlier := newOpeningFacts(options.From)
	err := sorted.each(func(at time.Time, line []byte) bool {
		if at.Before(options.From) {
			earlier.apply(line)
		}
		return at.Before(options.From)
	})
	if err != nil {
		return err
	}
	buffered, carried := bufio.NewWriter(out), earlier.events()
	for _, event := range carried {
		line, err := ingest.Encode(event)
		if err != nil {
			return err
		}
		fmt.Fprintf(buffered, "%s\n", line)
	}
	within := 0
	err = sorted.each(func(at time.Time, line []byte) bool {
		if !at.Before(options.From) {
			within++
			fmt.Fprintf(buffered, "%s\n", line)
		}
		return true
	})
	if err := errors.Join(err, buffered.Flush()); err != nil {
		return err
	}
	options.Progress.Clear()
	options.Log.Info("recorded the range", "events", within, "earlier_facts", len(carried))
	return nil
}

// lineOf gives a record as one line of a log, and the event's time, which is zero for an invalid one.
func lineOf(record ingest.Record) ([]byte, time.Time) {
	event, _, err := ingest.Decode(record)
	if err != nil {
		return invalidLine(record, err), time.Time{}
	}
	var line bytes.Buffer
	if isStructured(record) && json.Compact(&line, record.Value) == nil {
		return line.Bytes(), event.Time
	}
	encoded, err := ingest.Encode(event)
	if err != nil {
		return invalidLine(record, err), time.Time{}
	}
	return encoded, event.Time
}

func isStructured(record ingest.Record) bool {
	if len(record.Headers) == 0 {
		return true
	}
	_, _, err := ingest.Decode(ingest.Record{Value: record.Value})
	return err == nil
}
