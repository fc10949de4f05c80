// Package kafkasource gives a desk its input from Kafka. It is the daemon's own
// adapter: its constructor takes a connection that only this module can make.
package kafkasource

import (
	"cmp"
	"context"
	"log/slog"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
)

// Options say what a source reads.
type Options struct {
	Topics []string
	// Group is the consumer group under which lag monitors find the stored offsets. Nothing is read back from it.
	Group string
	// AcceptLoss logs input that was deleted before it was read, and goes on from what is left.
	AcceptLoss bool
	// Now is the desk's clock, and by default the machine's.
	Now func() time.Time
	Log *slog.Logger
}

// Source reads the committed records of every partition of its topics. Only Lag is safe for concurrent use.
type Source struct {
	tail    *kafkalog.Tail
	monitor *monitor
	now     func() time.Time
}

// New prepares a source, which must be closed.
func New(client *kafkaconn.Client, options Options) *Source {
	log := cmp.Or(options.Log, slog.New(slog.DiscardHandler))
	if options.Now == nil {
		options.Now = time.Now
	}
	onLoss := func(loss error) error {
		if !options.AcceptLoss {
			return loss
		}
		log.Error("going on from the input that is left", "error", loss)
		return nil
	}
	return &Source{
		tail:    kafkalog.NewTail(client, options.Topics, options.Now, onLoss),
		monitor: startMonitor(client, options.Group, log),
		now:     options.Now,
	}
}

// Seek comes before the first Poll. A partition that from lacks is read from its first record. An offset outside its
// partition gives ingest.ErrLost and so, with whole, does a partition that from lacks and whose first records are
// deleted.
func (s *Source) Seek(ctx context.Context, from ingest.Offsets, whole bool) error {
	if err := s.tail.Seek(ctx, from, whole); err != nil {
		return err
	}
	s.monitor.note(from)
	return nil
}

// Poll returns when it has records, when Through has moved on, when the clock reaches until, or when ctx ends.
// It fails once the brokers have been out of reach for some seconds.
func (s *Source) Poll(ctx context.Context, until time.Time) (ingest.Batch, error) {
	return s.tail.Poll(ctx, until.Sub(s.now()))
}

// Stored has these offsets committed to Kafka in the background.
func (s *Source) Stored(offsets ingest.Offsets) { s.monitor.note(offsets) }

// Lag returns how many offsets of each partition are still to be read.
func (s *Source) Lag() map[ingest.Partition]int64 { return s.tail.Lag() }

// Close stops reading, and makes one brief attempt to commit the last offsets.
func (s *Source) Close() {
	s.tail.Close()
	s.monitor.close()
}
