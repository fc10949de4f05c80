// Package kafkasink relays a desk's outbox to Kafka. It is the daemon's own
// adapter: its constructor takes a connection that only this module can make.
package kafkasink

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
	"github.com/rosterd/rosterd/publish"
)

// excerptBytes is what is kept of each part of a rejected event that its topic refuses whole.
const excerptBytes = 1024

// Sink writes to one desk's topics.
type Sink struct {
	client            *kafkaconn.Client
	rosters, rejected string
	now               func() time.Time
}

// New prepares a sink for the topics of rosters and of rejected events. The clock stamps its records.
func New(client *kafkaconn.Client, rosters, rejected string, now func() time.Time) *Sink {
	return &Sink{client: client, rosters: rosters, rejected: rejected, now: now}
}

// Send returns once every in-sync replica holds the records, with the partitions of the rosters
// topic that moved on. Even where it fails, a record never lands before an earlier one of its key.
func (s *Sink) Send(ctx context.Context, records []publish.Record) (publish.Position, error) {
	var rosters, rejected []kafkaconn.Message
	for _, record := range records {
		message := kafkaconn.Message{Key: record.Key, Value: record.Value}
		for _, header := range record.Headers {
			message.Headers = append(message.Headers, kafka.Header(header))
		}
		if record.Rejected {
			rejected = append(rejected, message)
		} else {
			rosters = append(rosters, message)
		}
	}
	position, err := s.client.Write(ctx, s.rosters, s.now(), rosters)
	if err != nil {
		return position, err
	}
	return position, s.reject(ctx, rejected)
}

// reject cuts an event that is too large for the rejected topic, since a bad event must hold nothing up.
func (s *Sink) reject(ctx context.Context, messages []kafkaconn.Message) error {
	_, err := s.client.Write(ctx, s.rejected, s.now(), messages)
	switch {
	case !kafkaconn.TooLarge(err):
		return err
	case len(messages) == 1:
		_, err = s.client.Write(ctx, s.rejected, s.now(), []kafkaconn.Message{excerpt(messages[0])})
		return err
	}
	for one := range slices.Chunk(messages, 1) {
		if err := s.reject(ctx, one); err != nil {
			return err
		}
	}
	return nil
}

func excerpt(whole kafkaconn.Message) kafkaconn.Message {
	head := func(data []byte) []byte { return data[:min(len(data), excerptBytes)] }
	cut := kafkaconn.Message{Key: head(whole.Key), Value: head(whole.Value)}
	size := []byte(strconv.Itoa(len(whole.Value)))
	for _, header := range whole.Headers {
		switch header.Key {
		case publish.HeaderTruncated:
			size = header.Value
		case publish.HeaderReason, publish.HeaderTopic, publish.HeaderPartition, publish.HeaderOffset, publish.HeaderDesk:
			cut.Headers = slices.DeleteFunc(cut.Headers, func(h kafka.Header) bool { return h.Key == header.Key })
			cut.Headers = append(cut.Headers, kafka.Header{Key: header.Key, Value: head(header.Value)})
		}
	}
	cut.Headers = append(cut.Headers, kafka.Header{Key: publish.HeaderTruncated, Value: head(size)})
	return cut
}

// ReadBack calls each for every value on the rosters topic from a position to the end, in order within each
// partition. It returns the end, and how many offsets after the position retention has already deleted.
// A partition that ends before the position was made anew, and is read from its start. A transaction that is still open
// is an error, since messages may lie behind it.
func (s *Sink) ReadBack(
	ctx context.Context, from publish.Position, each func(value []byte) error,
) (end publish.Position, deleted int64, err error) {
	extents, err := kafkalog.Extents(ctx, s.client, s.rosters)
	if err != nil {
		return nil, 0, err
	}
	end = publish.Position{}
	for number, extent := range extents {
		if offset := from[number]; offset <= extent.End {
			deleted += max(0, extent.Start-offset)
			extent.Start = max(extent.Start, offset)
		}
		end[number], err = kafkalog.Scan(ctx, s.client, ingest.Partition{Topic: s.rosters, Number: number}, extent,
			func(record ingest.Record, _ time.Time) error { return each(record.Value) })
		if err != nil {
			return nil, 0, err
		}
		if end[number] < extent.End {
			return nil, 0, fmt.Errorf("topic %s, partition %d: a transaction is open at offset %d",
				s.rosters, number, end[number])
		}
	}
	return end, deleted, nil
}
