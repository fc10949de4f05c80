package daemon

import (
	"context"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
	"github.com/rosterd/rosterd/publish"
)

const (
	// awaitTransactionFor outlasts the transactions of a producer that is merely busy.
	awaitTransactionFor = 3 * time.Second
	// createRejectedFor is how long a start waits for the rejected topic, which no desk needs in order to work.
	createRejectedFor = 3 * time.Second
)

func archiveOf(client *kafkaconn.Client, topics kafkaconn.Topics) *desk.Archive {
	return &desk.Archive{
		TopicReader: topicReader{client: client, rosters: topics.Rosters},
		Input:       topics.Input(),
		Rosters:     topics.Rosters,
		Rejected:    topics.Rejected,
	}
}

// topicReader implements desk.TopicReader.
type topicReader struct {
	client  *kafkaconn.Client
	rosters string
}

func (r topicReader) Extents(ctx context.Context, topic string) ([]desk.Extent, error) {
	found, err := kafkalog.Extents(ctx, r.client, topic)
	extents := make([]desk.Extent, len(found))
	for number, extent := range found {
		extents[number] = desk.Extent(extent)
	}
	return extents, err
}

// Scan waits a little for a transaction on the rosters topic, which is of no use to a desk unless it is read whole.
func (r topicReader) Scan(
	ctx context.Context, partition ingest.Partition, extent desk.Extent, each func(ingest.Record, time.Time) error,
) (int64, error) {
	var stoppedAt time.Time
	for {
		next, err := kafkalog.Scan(ctx, r.client, partition, kafkalog.Extent(extent), each)
		if next > extent.Start || stoppedAt.IsZero() {
			stoppedAt = time.Now()
		}
		waits := partition.Topic == r.rosters && next < extent.End && time.Since(stoppedAt) < awaitTransactionFor
		if err != nil || !waits || !kafkaconn.Pause(ctx, awaitTransactionFor/10) {
			return next, err
		}
		extent.Start = next
	}
}

// ensureTopics fails only for a topic that the desk cannot do without.
func (s *supervisor) ensureTopics(ctx context.Context) error {
	topics := s.desk.Topics
	needed := append(topics.Input(), topics.Rosters)
	if err := s.daemon.kafka.EnsureTopics(ctx, s.daemon.config.NewTopics, needed...); err != nil {
		return err
	}
	if err := s.ensureRejected(ctx); err != nil {
		s.log.Warn("the desk starts without its rejected topic", "error", err)
	}
	return nil
}

func (s *supervisor) ensureRejected(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, createRejectedFor)
	defer cancel()
	return s.daemon.kafka.EnsureTopics(ctx, s.daemon.config.NewTopics, s.desk.Topics.Rejected)
}

// recreatingSink makes the rejected topic again where it has gone, since its loss no longer starts the desk again.
type recreatingSink struct {
	desk.Sink
	supervisor *supervisor
}

func (r recreatingSink) Send(ctx context.Context, records []publish.Record) (publish.Position, error) {
	sent, err := r.Sink.Send(ctx, records)
	if err != nil && records[0].Rejected {
		_ = r.supervisor.ensureRejected(ctx) // the next try shows whether it helped
	}
	return sent, err
}
