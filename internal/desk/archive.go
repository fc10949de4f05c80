package desk

import (
	"context"
	"errors"
	"iter"
	"time"

	"github.com/rosterd/rosterd/ingest"
)

// Extent is the offsets from Start up to, but not including, End.
type Extent struct{ Start, End int64 }

// TopicReader reads what topics hold. It joins no group, and writes nothing.
type TopicReader interface {
	// Extents returns the extent of each partition of a topic, by its number. Open transactions lie within them.
	Extents(ctx context.Context, topic string) ([]Extent, error)
	// Scan calls each for the committed records within an extent, with their timestamps. It stops short at a
	// transaction that is still open, and returns the next offset.
	Scan(
		ctx context.Context, partition ingest.Partition, extent Extent, each func(ingest.Record, time.Time) error,
	) (int64, error)
}

// Archive is a desk's topics, from which a lost store is rebuilt.
type Archive struct {
	TopicReader
	Input             []string
	Rosters, Rejected string
}

// stream gives one partition's records as they are asked for, so that many partitions can be merged in little memory.
type stream struct {
	partition ingest.Partition
	extent    Extent
	// head is the next record, while more is true.
	head  ingest.Record
	stamp time.Time
	more  bool
	// Once more is false, reached is the next offset, or err says why it is not known.
	reached int64
	err     error

	pull  func() (ingest.Record, time.Time, bool)
	close func()
}

var errStreamClosed = errors.New("the stream was closed")

// open returns a stream that must be closed.
func (a *Archive) open(ctx context.Context, partition ingest.Partition, extent Extent) *stream {
	s := &stream{partition: partition, extent: extent, reached: extent.Start}
	s.pull, s.close = iter.Pull2(func(yield func(ingest.Record, time.Time) bool) {
		if extent.Start >= extent.End {
			return
		}
		s.reached, s.err = a.Scan(ctx, partition, extent, func(record ingest.Record, stamp time.Time) error {
			if !yield(record, stamp) {
				return errStreamClosed
			}
			return nil
		})
	})
	s.advance()
	return s
}

func (s *stream) advance() { s.head, s.stamp, s.more = s.pull() }

// hasBefore reports whether the next record lies before an offset.
func (s *stream) hasBefore(offset int64) bool { return s.more && s.head.Offset < offset }
