package desk

import (
	"context"
	"hash/crc32"
	"slices"
	"strconv"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/desk/journal"
	"github.com/rosterd/rosterd/publish"
)

const (
	// comparedBytes is how much of a rejected event is sure to be on the rejected topic, however it was cut.
	comparedBytes = 1024
	// glanceFor is how long an ordinary start waits to hear of the rejected topic.
	glanceFor = 2 * time.Second
)

// rejections is what the rejected topic says was rejected.
type rejections struct {
	// sums holds a checksum by origin, since an input topic may have been made anew under its old name.
	sums map[journal.Origin]uint32
	// whole says that none is missing for retention or for a failure to read.
	whole bool
	end   publish.Position
}

func sumOfRejected(value []byte) uint32 {
	return crc32.ChecksumIEEE(value[:min(len(value), comparedBytes)])
}

// originNamedBy reads a dead letter's headers.
func originNamedBy(letter ingest.Record) (journal.Origin, bool) {
	headers := map[string]string{}
	for _, header := range letter.Headers {
		headers[header.Key] = string(header.Value)
	}
	number, numberErr := strconv.Atoi(headers[publish.HeaderPartition])
	offset, offsetErr := strconv.ParseInt(headers[publish.HeaderOffset], 10, 64)
	partition := ingest.Partition{Topic: headers[publish.HeaderTopic], Number: number}
	return journal.Origin{Partition: partition, Offset: offset}, numberErr == nil && offsetErr == nil
}

func (r *rejections) note(letter ingest.Record) {
	if origin, named := originNamedBy(letter); named {
		r.sums[origin] = sumOfRejected(letter.Value)
	}
}

func (r *rejections) has(record ingest.Record) bool {
	sum, listed := r.sums[originOf(record)]
	return listed && sum == sumOfRejected(record.Value)
}

func originOf(record ingest.Record) journal.Origin {
	return journal.Origin{Partition: record.Partition, Offset: record.Offset}
}

// readRejections reads the rejected topic from a position. It cannot fail, since that topic must never stop a desk.
func (d *desk) readRejections(ctx context.Context, from publish.Position, patient bool) *rejections {
	r := &rejections{sums: map[journal.Origin]uint32{}, whole: true, end: publish.Position{}}
	asking, cancel := ctx, func() {}
	if !patient {
		asking, cancel = context.WithTimeout(ctx, glanceFor)
	}
	defer cancel()
	extents, err := d.Archive.Extents(asking, d.Archive.Rejected)
	for number := 0; number < len(extents) && err == nil; number++ {
		extent := extents[number]
		if offset := from[number]; offset <= extent.End {
			r.whole = r.whole && extent.Start <= offset
			extent.Start = max(extent.Start, offset)
		}
		partition := ingest.Partition{Topic: d.Archive.Rejected, Number: number}
		r.end[number], err = d.Archive.Scan(ctx, partition, extent, func(record ingest.Record, _ time.Time) error {
			if !d.isAnothers(record) {
				r.note(record)
			}
			return nil
		})
		r.whole = r.whole && r.end[number] >= extent.End
	}
	if err != nil {
		d.Log.Warn("the rejected topic cannot be read, so a rebuild goes without it", "error", err)
		r.whole = false
		r.end = from
	}
	return r
}

// isAnothers reports whether another desk wrote a dead letter. That may share the input, and have other limits.
func (d *desk) isAnothers(letter ingest.Record) bool {
	return slices.ContainsFunc(letter.Headers, func(header ingest.Header) bool {
		return header.Key == publish.HeaderDesk && string(header.Value) != d.settings.Name
	})
}

// reachPast reports whether a record was rejected that the store has not read.
func (r *rejections) reachPast(read ingest.Offsets, topics []string) bool {
	for origin := range r.sums {
		if slices.Contains(topics, origin.Topic) && origin.Offset >= read[origin.Partition] {
			return true
		}
	}
	return false
}
