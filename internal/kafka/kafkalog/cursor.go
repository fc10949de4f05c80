package kafkalog

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/segmentio/kafka-go/protocol/fetch"

	"github.com/rosterd/rosterd/ingest"
)

// headerUnreadable says why a record stands in for the rest of a batch that cannot be unpacked.
const headerUnreadable = "rosterd-unreadable"

// cursor is a place in one partition, with what has been fetched from there and not yet given out.
type cursor struct {
	partition ingest.Partition
	next      int64
	fetched   []byte
	batch     *batch
	// aborted are the transactions that begin further on, and aborting the producers that are within one.
	aborted  []fetch.ResponseTransaction
	aborting map[int64]bool
}

func (c *cursor) drained() bool { return c.batch == nil && len(c.fetched) == 0 }

func (c *cursor) load(answer fetchedPartition) {
	c.fetched = answer.Batches
	c.aborted = answer.AbortedTransactions
	c.aborting = nil
	slices.SortFunc(c.aborted, func(a, b fetch.ResponseTransaction) int {
		return cmp.Compare(a.FirstOffset, b.FirstOffset)
	})
}

// take moves past the next committed record and returns it with its timestamp, or false once drained.
func (c *cursor) take() (ingest.Record, time.Time, bool, error) {
	for !c.drained() {
		if c.batch == nil {
			if err := c.openBatch(); err != nil {
				return ingest.Record{}, time.Time{}, false,
					fmt.Errorf("%s, offset %d: %w", describe(c.partition), c.next, err)
			}
			continue
		}
		if c.batch.unread <= 0 {
			c.closeBatch()
			continue
		}
		record, stamp, err := c.batch.read()
		if err != nil {
			// The checksum held, so the producer wrote it this way, and no retry would
			// help. A record with no value is rejected loudly, and holds nothing up.
			record = ingest.Record{
				Offset: min(max(c.next, c.batch.first), c.batch.last), Headers: []ingest.Header{
					{Key: headerUnreadable, Value: []byte(err.Error())},
				},
			}
			stamp, c.batch.unread = time.UnixMilli(c.batch.lastStamp), 0
		}
		if record.Offset < c.next {
			continue // a fetch begins with the whole batch that holds its offset
		}
		record.Partition, c.next = c.partition, record.Offset+1
		if c.batch.unread == 0 {
			c.closeBatch()
		}
		return record, stamp, true, nil
	}
	return ingest.Record{}, time.Time{}, false, nil
}

func (c *cursor) openBatch() (err error) {
	c.batch, c.fetched, err = cutBatch(c.fetched)
	if c.batch == nil {
		return err
	}
	for ; len(c.aborted) > 0 && c.aborted[0].FirstOffset <= c.batch.last; c.aborted = c.aborted[1:] {
		if c.aborting == nil {
			c.aborting = map[int64]bool{}
		}
		c.aborting[c.aborted[0].ProducerID] = true
	}
	switch {
	case c.batch.attributes.Control():
		delete(c.aborting, c.batch.producer)
		c.closeBatch()
	case c.batch.attributes.Transactional() && c.aborting[c.batch.producer]:
		c.closeBatch()
	}
	return nil
}

func (c *cursor) closeBatch() {
	c.batch.close()
	c.next, c.batch = max(c.next, c.batch.last+1), nil
}

func describe(partition ingest.Partition) string {
	return fmt.Sprintf("topic %s, partition %d", partition.Topic, partition.Number)
}
