package kafkalog

import (
	"context"
	"fmt"

	"github.com/segmentio/kafka-go/protocol/listoffsets"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
)

// The timestamps that ask for the two ends of a partition.
const (
	earliest = -2
	latest   = -1
)

// Extent is the offsets that a partition holds: from Start up to, but not including, End.
type Extent struct{ Start, End int64 }

// Extents returns the extent of each partition of a topic, by its number.
// Each holds all that was acknowledged before the call.
func Extents(ctx context.Context, client *kafkaconn.Client, topic string) (extents []Extent, err error) {
	err = client.Retry(ctx, func() error {
		leaders, err := client.ConfirmedLeaders(ctx, topic)
		if err != nil {
			return err
		}
		extents = make([]Extent, len(leaders[topic]))
		for number := range extents {
			extents[number], err = extentOf(ctx, client, leaders, ingest.Partition{Topic: topic, Number: number})
			if err != nil {
				return err
			}
		}
		return nil
	})
	return extents, err
}

func extentOf(
	ctx context.Context, client *kafkaconn.Client, leaders kafkaconn.Leaders, partition ingest.Partition,
) (extent Extent, err error) {
	extent.Start, err = offsetAt(ctx, client, leaders, partition, earliest)
	if err == nil {
		extent.End, err = offsetAt(ctx, client, leaders, partition, latest)
	}
	return extent, err
}

// offsetAt returns the first offset stamped at or after a time in milliseconds, and -1 where there is none.
func offsetAt(
	ctx context.Context, client *kafkaconn.Client, leaders kafkaconn.Leaders, partition ingest.Partition, stamp int64,
) (int64, error) {
	leader, err := leaders.Of(partition.Topic, partition.Number)
	if err != nil {
		return 0, err
	}
	var response listoffsets.Response
	partitions := []listoffsets.RequestPartition{
		{Partition: int32(partition.Number), CurrentLeaderEpoch: leader.Epoch, Timestamp: stamp},
	}
	request := &listoffsets.Request{
		ReplicaID: consumerReplica, Topics: []listoffsets.RequestTopic{
			{Topic: partition.Topic, Partitions: partitions},
		},
	}
	ctx, stop := client.WhileLeading(ctx, partition.Topic, partition.Number, leader)
	defer stop()
	if err := client.Do(ctx, leader.Address, request, &response); err != nil {
		return 0, err
	}
	if len(response.Topics) != 1 || len(response.Topics[0].Partitions) != 1 {
		return 0, fmt.Errorf("%s: the broker gave no offset", describe(partition))
	}
	found := response.Topics[0].Partitions[0]
	if err := kafkaconn.Code(found.ErrorCode); err != nil {
		return 0, fmt.Errorf("%s: %w", describe(partition), kafkaconn.NameRight(err, kafkaconn.Describe, partition.Topic))
	}
	return found.Offset, nil
}

// lossAt returns an error that wraps ingest.ErrLost where an offset lies outside a partition's extent.
func lossAt(at place, extent Extent) error {
	switch {
	case at.offset < extent.Start:
		return fmt.Errorf("%w: %s: offsets %d to %d were deleted before they were read",
			ingest.ErrLost, describe(at.partition), at.offset, extent.Start-1)
	case at.offset > extent.End:
		return fmt.Errorf("%w: %s: offsets %d to %d were read but are gone, so the topic was made anew or the "+
			"broker lost data",
			ingest.ErrLost, describe(at.partition), extent.End, at.offset-1)
	}
	return nil
}
