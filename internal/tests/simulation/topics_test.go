package simulation

import (
	"context"
	"hash/crc32"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/publish"
)

const (
	rostersTopic  = "rosters"
	rejectedTopic = "rejected"
)

var inputTopics = []string{"fixtures", "availability"}

func partitionOf(number int) ingest.Partition {
	return ingest.Partition{Topic: inputTopics[number%2], Number: number / 2}
}

func numberOf(partition ingest.Partition) int {
	if partition.Topic == inputTopics[0] {
		return 2 * partition.Number
	}
	return 2*partition.Number + 1
}

func (w *world) keyPartition(record publish.Record) int {
	return int(crc32.ChecksumIEEE(record.Key) % uint32(len(w.rosters)))
}

func (w *world) append(records []publish.Record) publish.Position {
	sent := publish.Position{}
	for _, record := range records {
		if record.Rejected {
			w.rejected = append(w.rejected, record)
			continue
		}
		partition := w.keyPartition(record)
		w.rosters[partition] = append(w.rosters[partition], record)
		w.landed = append(w.landed, record.Value)
		sent[partition] = int64(len(w.rosters[partition]))
	}
	return sent
}

func (w *world) archive() *desk.Archive {
	return &desk.Archive{TopicReader: w, Input: inputTopics, Rosters: rostersTopic, Rejected: rejectedTopic}
}

func (w *world) Extents(_ context.Context, topic string) ([]desk.Extent, error) {
	var extents []desk.Extent
	switch topic {
	case rejectedTopic:
		extents = append(extents, desk.Extent{End: int64(len(w.rejected))})
		if w.flaw == judgedToday {
			extents[0].End = 0
		}
	case rostersTopic:
		for _, records := range w.rosters {
			extents = append(extents, desk.Extent{End: int64(len(records))})
		}
	default:
		for number, records := range w.input {
			if partitionOf(number).Topic == topic && w.flaw != judgedToday {
				extents = append(extents, desk.Extent{End: int64(len(records))})
			}
		}
	}
	return extents, nil
}

func (w *world) Scan(
	_ context.Context, partition ingest.Partition, extent desk.Extent, each func(ingest.Record, time.Time) error,
) (int64, error) {
	for offset := extent.Start; offset < extent.End; offset++ {
		var written publish.Record
		var stamp time.Time
		switch partition.Topic {
		case rejectedTopic:
			written = w.rejected[offset]
		case rostersTopic:
			written = w.rosters[partition.Number][offset]
			if w.flaw == noJournal || w.flaw == judgedToday {
				written.Headers = nil
			}
		default:
			input := w.input[numberOf(partition)][offset]
			written.Value = input.value
			stamp = input.at.Add(input.stampError)
		}
		record := ingest.Record{Partition: partition, Offset: offset, Value: written.Value}
		for _, header := range written.Headers {
			record.Headers = append(record.Headers, ingest.Header(header))
		}
		if err := each(record, stamp); err != nil {
			return offset, err
		}
	}
	return extent.End, nil
}
