package kafkasource

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"sync"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol/offsetcommit"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
)

const (
	commitEvery = time.Second
	// recommitEvery keeps a quiet topic's offsets from expiring, as those of a group with no members do.
	recommitEvery = time.Hour
	lastCommitIn  = 500 * time.Millisecond
	// noGeneration commits as a reader that picks its own partitions.
	noGeneration = -1
)

// monitor copies the store's offsets to Kafka for lag monitors. Nothing depends on it, so a failure is only logged.
type monitor struct {
	client *kafkaconn.Client
	group  string
	log    *slog.Logger
	stop   context.CancelFunc
	done   sync.WaitGroup

	mu     sync.Mutex
	stored ingest.Offsets
}

func startMonitor(client *kafkaconn.Client, group string, log *slog.Logger) *monitor {
	ctx, stop := context.WithCancel(context.Background())
	m := &monitor{client: client, group: group, log: log, stop: stop, stored: ingest.Offsets{}}
	if group != "" {
		m.done.Go(func() { m.run(ctx) })
	}
	return m
}

func (m *monitor) note(offsets ingest.Offsets) {
	m.mu.Lock()
	defer m.mu.Unlock()
	maps.Copy(m.stored, offsets)
}

func (m *monitor) latest() ingest.Offsets {
	m.mu.Lock()
	defer m.mu.Unlock()
	return maps.Clone(m.stored)
}

func (m *monitor) close() {
	m.stop()
	m.done.Wait()
}

func (m *monitor) run(ctx context.Context) {
	var committed ingest.Offsets
	var committedAt time.Time
	warned := false
	for kafkaconn.Pause(ctx, commitEvery) {
		offsets := m.latest()
		if len(offsets) == 0 || maps.Equal(offsets, committed) && time.Since(committedAt) < recommitEvery {
			continue
		}
		if err := m.client.Retry(ctx, func() error { return m.commit(ctx, offsets) }); err == nil {
			committed = offsets
			committedAt = time.Now()
			warned = false
		} else if !warned && ctx.Err() == nil {
			m.log.Warn("lag monitors will be behind: offsets cannot be committed to Kafka",
				"group", m.group, "error", err)
			warned = true
		}
	}
	if offsets := m.latest(); !maps.Equal(offsets, committed) {
		ctx, cancel := context.WithTimeout(context.Background(), lastCommitIn)
		defer cancel()
		_ = m.commit(ctx, offsets) // the desk's next run commits them in any case
	}
}

func (m *monitor) commit(ctx context.Context, offsets ingest.Offsets) error {
	coordinator, err := m.client.Coordinator(ctx, m.group)
	if err != nil {
		return err
	}
	byTopic := map[string][]offsetcommit.RequestPartition{}
	for partition, offset := range offsets {
		byTopic[partition.Topic] = append(byTopic[partition.Topic],
			offsetcommit.RequestPartition{
				PartitionIndex: int32(partition.Number), CommittedOffset: offset, CommittedLeaderEpoch: -1,
			})
	}
	request := &offsetcommit.Request{GroupID: m.group, GenerationID: noGeneration, RetentionTimeMs: -1}
	for topic, partitions := range byTopic {
		request.Topics = append(request.Topics, offsetcommit.RequestTopic{Name: topic, Partitions: partitions})
	}
	var response offsetcommit.Response
	if err := m.client.Do(ctx, coordinator, request, &response); err != nil {
		return err
	}
	for _, topic := range response.Topics {
		for _, partition := range topic.Partitions {
			err := kafkaconn.Code(partition.ErrorCode)
			if errors.Is(err, kafka.GroupAuthorizationFailed) {
				return kafkaconn.NameRight(err, kafkaconn.Read, m.group)
			}
			if err != nil {
				return kafkaconn.NameRight(err, kafkaconn.Read, topic.Name)
			}
		}
	}
	return nil
}
