// Package kafkalog reads topics through the fetch API, with no consumer group. It gives committed
// records only, passes what compaction has emptied, and is loud where records have been lost.
package kafkalog

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
)

// What one Poll gives at most, bar the record that passes the limit in bytes.
const (
	maxPollRecords = 4096
	maxPollBytes   = 8 << 20
)

// Tail follows every partition of some topics. Lag is for any goroutine, and the rest for one. Requests run in the
// background, one at a time to each leader, but their answers are applied within Poll, which alone changes the state.
type Tail struct {
	client *kafkaconn.Client
	topics []string
	now    func() time.Time
	onLoss func(loss error) error

	lanes []*lane
	// surveyed is when the latest list of partitions and leaders was asked for. Any partition
	// that it lacks was empty then, and no other broker than those that it names had taken a write.
	surveyed time.Time
	leaders  kafkaconn.Leaders
	// fetching ends the fetch that is under way at each address.
	fetching map[string]context.CancelFunc
	through  time.Time

	background context.Context
	stop       context.CancelFunc
	running    sync.WaitGroup
	answers    chan func() error

	mu  sync.Mutex
	lag map[ingest.Partition]int64
}

// lane is the state of one partition.
type lane struct {
	cursor
	progress
	// reported is the offset that the caller knows, and -1 where it knows none.
	reported int64
	leader   kafkaconn.Leader
	// endKnown says that this leader has learnt where the partition ends.
	endKnown bool
	fetching bool
	failing  kafkaconn.Failing
}

// NewTail prepares to follow topics. Where records are lost, onLoss is given an error that wraps
// ingest.ErrLost. It returns an error to stop, or nil to go on from the partition's first record.
func NewTail(client *kafkaconn.Client, topics []string, now func() time.Time, onLoss func(loss error) error) *Tail {
	t := &Tail{
		client: client, topics: topics, now: now, onLoss: onLoss, fetching: map[string]context.CancelFunc{},
		answers: make(chan func() error),
	}
	t.background, t.stop = context.WithCancel(context.Background())
	return t
}

// Close ends the requests that are under way.
func (t *Tail) Close() {
	t.stop()
	t.running.Wait()
}

// Seek comes before the first Poll. A partition that from lacks is read from
// its first record. With whole, it is a loss where that is not its first ever.
func (t *Tail) Seek(ctx context.Context, from ingest.Offsets, whole bool) error {
	t.Close()
	t.background, t.stop = context.WithCancel(context.Background())
	t.lanes = nil
	t.leaders = nil
	t.fetching = map[string]context.CancelFunc{}
	t.surveyed = time.Time{}
	t.through = time.Time{}
	for _, topic := range t.topics {
		extents, err := Extents(ctx, t.client, topic)
		if err != nil {
			return err
		}
		for partition, offset := range from {
			if partition.Topic == topic && partition.Number >= len(extents) && offset > 0 {
				if err := t.onLoss(lossAt(place{partition, offset}, Extent{})); err != nil {
					return err
				}
			}
		}
		for number, extent := range extents {
			l := t.addLane(ingest.Partition{Topic: topic, Number: number})
			if offset, known := from[l.partition]; known {
				l.next, l.reported = offset, offset
			} else if !whole {
				l.next = extent.Start
			}
			if err := t.keepWithin(l, extent); err != nil {
				return err
			}
		}
	}
	t.running.Go(t.survey)
	return nil
}

func (t *Tail) addLane(partition ingest.Partition) *lane {
	l := &lane{cursor: cursor{partition: partition}, reported: -1}
	t.lanes = append(t.lanes, l)
	return l
}

func (t *Tail) keepWithin(l *lane, extent Extent) error {
	loss := lossAt(place{l.partition, l.next}, extent)
	if loss == nil {
		return nil
	}
	if err := t.onLoss(loss); err != nil {
		return err
	}
	l.next, l.progress = extent.Start, progress{}
	return nil
}

// Poll returns when offsets or Through have moved on, after wait, or when ctx ends, which is no error.
func (t *Tail) Poll(ctx context.Context, wait time.Duration) (ingest.Batch, error) {
	timeout := time.NewTimer(wait)
	defer timeout.Stop()
	for before := t.through; ; {
		if err := t.applyWaiting(); err != nil {
			return ingest.Batch{}, err
		}
		batch, err := t.collect()
		if err != nil {
			return ingest.Batch{}, err
		}
		t.fetch()
		if len(batch.Next) > 0 || !batch.Through.Equal(before) {
			return batch, nil
		}
		select {
		case apply := <-t.answers:
			if err := apply(); err != nil {
				return ingest.Batch{}, err
			}
		case <-timeout.C:
			return batch, nil
		case <-ctx.Done():
			return batch, nil
		}
	}
}

func (t *Tail) applyWaiting() error {
	for {
		select {
		case apply := <-t.answers:
			if err := apply(); err != nil {
				return err
			}
		default:
			return nil
		}
	}
}

func (t *Tail) collect() (ingest.Batch, error) {
	batch := ingest.Batch{Next: ingest.Offsets{}}
	through := t.surveyed
	size := 0
	lag := make(map[ingest.Partition]int64, len(t.lanes))
	for _, l := range t.lanes {
		for !l.drained() && len(batch.Records) < maxPollRecords && size < maxPollBytes {
			record, _, ok, err := l.take()
			if err != nil {
				return ingest.Batch{}, err
			}
			if ok {
				batch.Records, size = append(batch.Records, record), size+sizeOf(record)
			}
		}
		if l.next != l.reported {
			batch.Next[l.partition], l.reported = l.next, l.next
		}
		if l.reach(l.next); l.through.Before(through) {
			through = l.through
		}
		lag[l.partition] = max(0, l.newest.end-l.next)
	}
	if !through.IsZero() {
		t.through = through
	}
	batch.Through = t.through
	if len(t.lanes) > 1 && len(batch.Records) > 0 {
		t.lanes = slices.Concat(t.lanes[1:], t.lanes[:1]) // so that a busy partition starves no other
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.lag = lag
	return batch, nil
}

func sizeOf(record ingest.Record) int {
	size := len(record.Key) + len(record.Value)
	for _, header := range record.Headers {
		size += len(header.Key) + len(header.Value)
	}
	return size
}

// Lag returns how many offsets of each partition had not been given out at the last Poll.
func (t *Tail) Lag() map[ingest.Partition]int64 {
	t.mu.Lock()
	defer t.mu.Unlock()
	return maps.Clone(t.lag)
}
