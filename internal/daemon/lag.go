package daemon

import (
	"cmp"
	"context"
	"slices"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol/offsetfetch"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
)

// lagGroup is the consumer group under which the desk's offsets are shown to lag monitors.
func (s *supervisor) lagGroup() string { return s.daemon.config.Group + "." + s.desk.Name }

// lag is the source's own while the desk reads, and otherwise the last that was known. It needs the lock.
func (s *supervisor) lag() []Lag {
	if s.source != nil && s.state != StateDown {
		if reading := s.source.Lag(); len(reading) > 0 {
			s.lastLag = reading
		}
	}
	all := []Lag{}
	for partition, records := range s.lastLag {
		all = append(all, Lag{partition, records})
	}
	slices.SortFunc(all, func(a, b Lag) int {
		return cmp.Or(cmp.Compare(a.Topic, b.Topic), cmp.Compare(a.Number, b.Number))
	})
	return all
}

// watchLag keeps the lag up to date while the desk is down or stopped, which is when it grows.
func (s *supervisor) watchLag(ctx context.Context) {
	halted := func() bool { return s.state == StateDown || s.state == StateStopped }
	for kafkaconn.Pause(ctx, probeEvery) {
		var wanted bool
		s.update(func() { wanted = halted() })
		if !wanted {
			continue
		}
		lag, err := s.groupLag(ctx)
		s.update(func() {
			if err == nil && halted() { // with Kafka down too, the last figure stands
				s.lastLag = lag
			}
		})
	}
}

// groupLag asks Kafka alone, since the store may be what is down.
func (s *supervisor) groupLag(ctx context.Context) (map[ingest.Partition]int64, error) {
	lag := map[ingest.Partition]int64{}
	for _, topic := range s.desk.Topics.Input() {
		extents, err := kafkalog.Extents(ctx, s.daemon.kafka, topic)
		if err != nil {
			return nil, err
		}
		read, err := committedOffsets(ctx, s.daemon.kafka, s.lagGroup(), topic, len(extents))
		if err != nil {
			return nil, err
		}
		for number, extent := range extents {
			lag[ingest.Partition{Topic: topic, Number: number}] = max(0, extent.End-max(extent.Start, read[number]))
		}
	}
	return lag, nil
}

// committedOffsets are by partition. One that has none is left out, or has -1.
func committedOffsets(
	ctx context.Context, client *kafkaconn.Client, group, topic string, partitions int,
) (map[int]int64, error) {
	coordinator, err := client.Coordinator(ctx, group)
	if err != nil {
		return nil, err
	}
	asked := offsetfetch.RequestTopic{Name: topic}
	for number := range int32(partitions) {
		asked.PartitionIndexes = append(asked.PartitionIndexes, number)
	}
	request := &offsetfetch.Request{GroupID: group, Topics: []offsetfetch.RequestTopic{asked}}
	var response offsetfetch.Response
	if err := client.Do(ctx, coordinator, request, &response); err != nil {
		return nil, err
	}
	if response.ErrorCode == int16(kafka.GroupIdNotFound) { // nothing has been read yet
		return nil, nil
	}
	offsets := map[int]int64{}
	for _, answered := range response.Topics {
		for _, partition := range answered.Partitions {
			if err := kafkaconn.Code(partition.ErrorCode); err != nil {
				return nil, err
			}
			offsets[int(partition.PartitionIndex)] = partition.CommittedOffset
		}
	}
	return offsets, kafkaconn.Code(response.ErrorCode)
}
