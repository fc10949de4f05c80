package kafkalog

import (
	"context"
	"errors"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
)

// round is one fetch from one leader. It shares nothing with the tail while it runs.
type round struct {
	leaders kafkaconn.Leaders
	places  []place
	// newlyLed are the partitions whose end the leader may not know yet.
	newlyLed []ingest.Partition

	// asked is by the tail's clock, and started by the machine's.
	asked, started time.Time
	answers        map[ingest.Partition]answer
	// extents are those of the partitions whose offset was out of range.
	extents map[ingest.Partition]Extent
	err     error
}

func (r *round) run(ctx context.Context, client *kafkaconn.Client) (err error) {
	// A new leader's fetches give too early an end until its followers have caught up. Only this request says so.
	for _, partition := range r.newlyLed {
		if _, err := offsetAt(ctx, client, r.leaders, partition, latest); err != nil {
			return err
		}
	}
	r.answers, err = fetchFrom(ctx, client, r.leaders, r.places)
	if err != nil {
		return err
	}
	r.extents = map[ingest.Partition]Extent{}
	for partition, got := range r.answers {
		if !errors.Is(got.err, kafka.OffsetOutOfRange) {
			continue
		}
		// Only a leader that is confirmed afresh may say that records are lost.
		leaders, err := client.ConfirmedLeaders(ctx, partition.Topic)
		if err != nil {
			return err
		}
		r.extents[partition], err = extentOf(ctx, client, leaders, partition)
		if err != nil {
			return err
		}
	}
	return nil
}
