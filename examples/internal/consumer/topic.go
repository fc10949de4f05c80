package consumer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"strings"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/rosterd/rosterd/publish"
)

const pause = 500 * time.Millisecond

// errBroker marks a failure that trying again may mend.
var errBroker = errors.New("cannot read from Kafka")

// readTopic fetches by hand, because kafka.Reader passes over deleted records in silence and ignores new partitions.
func (c *Consumer) readTopic(ctx context.Context) error {
	transport := &kafka.Transport{MetadataTTL: time.Second} // TLS and SASL go here
	defer transport.CloseIdleConnections()
	client := &kafka.Client{
		Addr: kafka.TCP(strings.Split(c.Brokers, ",")...), Transport: transport, Timeout: 10 * time.Second,
	}

	var reported map[int]int64
	var heldAt map[int]int64
	for ctx.Err() == nil {
		switch err := c.readPartitions(ctx, client); {
		case ctx.Err() != nil:
		case errors.As(err, new(*publish.GapError)) && (heldAt == nil || !maps.Equal(heldAt, c.saved.Offsets)):
			// An early message holds its partition back. Once partitions are added, the one before it may lie in
			// another, so there is a gap only if a whole further round moves nothing.
			heldAt = maps.Clone(c.saved.Offsets)
		case errors.Is(err, errBroker) && c.Follow:
			slog.Warn("trying again", "error", err)
		case err != nil:
			return err
		case reported == nil || !maps.Equal(reported, c.saved.Offsets):
			reported = maps.Clone(c.saved.Offsets)
			if c.CaughtUp != nil {
				err = c.CaughtUp()
			}
			if err != nil || !c.Follow {
				return err
			}
		}
		select {
		case <-ctx.Done():
		case <-time.After(pause):
		}
	}
	if c.Follow {
		return nil
	}
	return ctx.Err()
}

func (c *Consumer) readPartitions(ctx context.Context, client *kafka.Client) error {
	metadata, err := client.Metadata(ctx, &kafka.MetadataRequest{Topics: []string{c.Topic}})
	if err == nil {
		err = metadata.Topics[0].Error
	}
	if err != nil {
		return fmt.Errorf("%w: topic %q: %w", errBroker, c.Topic, err)
	}
	var gaps error
	for partition := range len(metadata.Topics[0].Partitions) {
		for more := true; more; {
			more, err = c.fetch(ctx, client, partition)
			if errors.As(err, new(*publish.GapError)) {
				gaps = errors.Join(gaps, err)
			} else if err != nil {
				return err
			}
		}
	}
	return gaps
}

// fetch handles and saves one response, and reports whether the partition holds more.
func (c *Consumer) fetch(ctx context.Context, client *kafka.Client, partition int) (bool, error) {
	from := c.saved.Offsets[partition]
	response, err := client.Fetch(ctx, &kafka.FetchRequest{
		Topic: c.Topic, Partition: partition, Offset: from, MaxBytes: 1 << 20, MaxWait: 10 * time.Millisecond,
	})
	if err == nil {
		err = response.Error
	}
	if errors.Is(err, kafka.OffsetOutOfRange) {
		return false,
			fmt.Errorf("partition %d has no offset %d: messages were deleted unread, or the topic was replaced",
				partition, from)
	} else if err != nil {
		return false, fmt.Errorf("%w: partition %d: %w", errBroker, partition, err)
	}
	// After any other failure nothing is saved, since the fold has taken a message that was not handled.
	err = c.takeAll(ctx, partition, response.Records)
	moved := c.saved.Offsets[partition] > from
	if moved && (err == nil || errors.As(err, new(*publish.GapError))) {
		err = errors.Join(err, c.save())
	}
	return err == nil && moved && c.saved.Offsets[partition] < response.HighWatermark, err
}

func (c *Consumer) takeAll(ctx context.Context, partition int, records kafka.RecordReader) error {
	for ctx.Err() == nil {
		record, err := records.ReadRecord()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return fmt.Errorf("%w: partition %d: %w", errBroker, partition, err)
		}
		if record.Offset < c.saved.Offsets[partition] {
			continue // a response begins with the whole batch that holds the offset
		}
		value, err := kafka.ReadAll(record.Value)
		if err == nil {
			err = c.take(ctx, value)
		}
		if err != nil {
			return fmt.Errorf("partition %d, offset %d: %w", partition, record.Offset, err)
		}
		c.saved.Offsets[partition] = record.Offset + 1
		if c.SaveEach {
			if err := c.save(); err != nil {
				return err
			}
		}
	}
	return nil
}
