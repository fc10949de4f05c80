package kafkalog

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
)

// Scan calls each for the committed records within an extent of one partition, with their
// timestamps. It stops short at a transaction that is still open, and returns the next offset.
func Scan(
	ctx context.Context, client *kafkaconn.Client, partition ingest.Partition, extent Extent,
	each func(ingest.Record, time.Time) error,
) (int64, error) {
	c := cursor{partition: partition, next: extent.Start}
	for c.next < extent.End {
		var got answer
		if err := client.Retry(ctx, func() (err error) {
			got, err = fetchOne(ctx, client, place{partition, c.next}, extent.End)
			return err
		}); errors.Is(err, kafka.OffsetOutOfRange) {
			return c.next, fmt.Errorf("%w: %s: offset %d was deleted during the reading", ingest.ErrLost,
				describe(partition), c.next)
		} else if err != nil {
			return c.next, fmt.Errorf("reading %s: %w", describe(partition), err)
		}
		extent.End = min(extent.End, got.LastStableOffset)
		for c.load(got.fetchedPartition); ; {
			record, stamp, ok, err := c.take()
			if err != nil {
				return c.next, err
			}
			if !ok || record.Offset >= extent.End {
				break
			}
			if err := each(record, stamp); err != nil {
				return record.Offset, err
			}
		}
	}
	return max(extent.Start, extent.End), nil
}

// fetchOne fails where the partition seems to stop short of an end that it is known to have. A new
// leader says so until its followers have caught up, and the reading would be cut short without a word.
func fetchOne(ctx context.Context, client *kafkaconn.Client, at place, end int64) (answer, error) {
	leaders, err := client.ConfirmedLeaders(ctx, at.partition.Topic)
	if err != nil {
		return answer{}, err
	}
	leader, err := leaders.Of(at.partition.Topic, at.partition.Number)
	if err != nil {
		return answer{}, err
	}
	ctx, stop := client.WhileLeading(ctx, at.partition.Topic, at.partition.Number, leader)
	defer stop()
	answers, err := fetchFrom(ctx, client, leaders, []place{at})
	if err != nil {
		return answer{}, err
	}
	got, answered := answers[at.partition]
	if !answered {
		return answer{}, errStalled
	}
	if got.err == nil && got.HighWatermark < end {
		return answer{}, fmt.Errorf("broker %s ends it at offset %d, short of %d", leader.Address, got.HighWatermark,
			end)
	}
	return got, got.err
}

// Range calls each for the records whose timestamps are from from and before to, where a zero time is no bound. It
// goes partition by partition, up to where each ended at the call. It joins no group, so the daemon is not disturbed.
func Range(
	ctx context.Context, client *kafkaconn.Client, topics []string, from, to time.Time,
	each func(record ingest.Record, stamped time.Time) error,
) error {
	extents := make([][]Extent, len(topics))
	for i, topic := range topics {
		var err error
		extents[i], err = Extents(ctx, client, topic)
		if err != nil {
			return err
		}
	}
	// Producers stamp records by their own clocks, so one past to does not end the search.
	within := func(record ingest.Record, stamp time.Time) error {
		if !from.IsZero() && stamp.Before(from) || !to.IsZero() && !stamp.Before(to) {
			return nil
		}
		return each(record, stamp)
	}
	for i, topic := range topics {
		for number, extent := range extents[i] {
			partition := ingest.Partition{Topic: topic, Number: number}
			extent, err := narrow(ctx, client, partition, extent, from)
			if err == nil {
				_, err = Scan(ctx, client, partition, extent, within)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// narrow skips to the first record stamped at or after from. A broker that names none may just keep no index of times.
func narrow(
	ctx context.Context, client *kafkaconn.Client, partition ingest.Partition, extent Extent, from time.Time,
) (Extent, error) {
	if from.UnixMilli() <= 0 {
		return extent, nil
	}
	err := client.Retry(ctx, func() error {
		leaders, err := client.ConfirmedLeaders(ctx, partition.Topic)
		if err != nil {
			return err
		}
		first, err := offsetAt(ctx, client, leaders, partition, from.UnixMilli())
		extent.Start = max(extent.Start, first)
		return err
	})
	return extent, err
}

// Follow calls each with every batch of a topic, from saved offsets or its start, until ctx ends or something fails.
func Follow(
	ctx context.Context, client *kafkaconn.Client, topic string, from ingest.Offsets, each func(ingest.Batch) error,
) error {
	tail := NewTail(client, []string{topic}, time.Now, func(loss error) error { return loss })
	defer tail.Close()
	err := tail.Seek(ctx, from, false)
	for err == nil && ctx.Err() == nil {
		var batch ingest.Batch
		batch, err = tail.Poll(ctx, time.Hour)
		if err == nil {
			if err := each(batch); err != nil {
				return err
			}
		}
	}
	if ctx.Err() != nil {
		return nil
	}
	return err
}
