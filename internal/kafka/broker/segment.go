package broker

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/twmb/franz-go/pkg/kmsg"
)

// A segment is record batches as Kafka sends them. A batch's checksum leaves out its offset, length, epoch and format.
const (
	lengthEnd     = 12
	checkedFrom   = 21
	batchFormat   = 2
	transactional = 0x10
	control       = 0x20
)

// An index has an entry for each batch: a version, a checksum, the epoch, a time that kfake works out anew as it loads,
// and whether the batch is part of a transaction.
const (
	indexEntryBytes = 15
	indexVersion    = 1
)

// batchSize reads the first lengthEnd bytes of a batch.
func batchSize(header []byte) int64 { return lengthEnd + int64(binary.BigEndian.Uint32(header[8:])) }

// endOfBatches is where the last whole batch ends, in a segment that may be in the midst of a write.
func endOfBatches(segment io.ReaderAt, from, size int64) (int64, error) {
	header := make([]byte, lengthEnd)
	for from+lengthEnd <= size {
		if _, err := segment.ReadAt(header, from); err != nil {
			return 0, err
		}
		if from+batchSize(header) > size {
			break
		}
		from += batchSize(header)
	}
	return from, nil
}

func readBatch(rest []byte) (batch kmsg.RecordBatch, err error) {
	if len(rest) < lengthEnd || batchSize(rest) > int64(len(rest)) {
		return batch, errors.New("runs past the end of the file")
	}
	rest = rest[:batchSize(rest)]
	switch {
	case batch.ReadFrom(rest) != nil:
		return batch, errors.New("is too short")
	case checksum(rest[checkedFrom:]) != uint32(batch.CRC):
		return batch, errors.New("fails its checksum")
	case batch.Magic != batchFormat:
		return batch, fmt.Errorf("has the unknown format %d", batch.Magic)
	}
	return batch, nil
}

// position is how far a walk through a partition has come.
type position struct {
	// next is the offset of the next batch, or -1 before the first.
	next int64
	// torn says that a write was cut short, so that nothing after it can have been acknowledged.
	torn bool
}

func (in *inspection) checkSegments(segments []string, cleanup cleanup) error {
	at := position{next: -1}
	for _, name := range segments {
		if err := in.checkSegment(name, &at, cleanup); err != nil {
			return err
		}
	}
	return nil
}

func (in *inspection) checkSegment(name string, at *position, cleanup cleanup) error {
	content, err := in.read(name)
	if err != nil {
		return err
	}
	index, err := in.read(indexOf(name))
	if err != nil {
		return err
	}
	if at.torn && !in.wasAcknowledged(name, 0, index) {
		in.dropTail(name, 0)
		return nil
	}
	base := baseOffset(name)
	if len(content) > 0 && at.next >= 0 && (base < at.next || base > at.next && !cleanup.compacts) {
		return in.damage(name, "it starts at offset %d, but the segment before it ends at %d: one is missing or cut "+
			"short", base, at.next)
	}
	var entries []byte
	for from, next := int64(0), base; from < int64(len(content)); {
		entry := index[min(len(entries), len(index)):]
		batch, err := readBatch(content[from:])
		if err == nil {
			err = checkPlace(batch, next, cleanup.compacts && from > 0, entry)
		}
		if err != nil && in.wasAcknowledged(name, from, entry) {
			return in.damage(name, "the batch at byte %d (offset %d) %v", from, next, err)
		} else if err != nil {
			in.dropTail(name, from)
			at.torn = true
			break
		}
		entries = append(entries, indexEntry(batch, entry)...)
		from += batchSize(content[from:])
		next = batch.FirstOffset + int64(batch.LastOffsetDelta) + 1
		at.next = next
	}
	if !at.torn && in.manifest == nil && isIndexEntry(index[min(len(entries), len(index)):]) {
		return in.damage(name, "it ends at byte %d, before the last batch in its index", len(content))
	}
	if !slices.Equal(entries, index) {
		in.repairs = append(in.repairs, repair{
			name: indexOf(name),
			what: "wrote an index anew from its segment",
			do:   func(path string) error { return os.WriteFile(path, entries, 0o600) },
		})
	}
	return nil
}

// checkPlace checks what the batch's checksum leaves out.
func checkPlace(batch kmsg.RecordBatch, offset int64, gaps bool, entry []byte) error {
	switch {
	case batch.FirstOffset < offset || batch.FirstOffset > offset && !gaps:
		return fmt.Errorf("claims the offset %d", batch.FirstOffset)
	case isIndexEntry(entry) && int32(binary.LittleEndian.Uint32(entry[2:])) != batch.PartitionLeaderEpoch:
		return errors.New("has another epoch than in the index")
	}
	return nil
}

// wasAcknowledged does without a manifest by the index, whose entry kfake writes once the batch is written.
func (in *inspection) wasAcknowledged(name string, from int64, entry []byte) bool {
	if in.manifest != nil {
		return from < in.manifest.Sizes[name]
	}
	return len(entry) >= indexEntryBytes
}

func isIndexEntry(entry []byte) bool {
	return len(entry) >= indexEntryBytes && entry[0] == indexVersion &&
		entry[1] == byte(checksum(entry[2:indexEntryBytes]))
}

// indexEntry keeps the entry that is there, where that is whole.
func indexEntry(batch kmsg.RecordBatch, found []byte) []byte {
	if isIndexEntry(found) {
		return found[:indexEntryBytes]
	}
	entry := make([]byte, indexEntryBytes)
	if batch.Attributes&(transactional|control) == transactional {
		entry[14] = 1
	}
	entry[0] = indexVersion
	binary.LittleEndian.PutUint32(entry[2:], uint32(batch.PartitionLeaderEpoch))
	entry[1] = byte(checksum(entry[2:]))
	return entry
}
