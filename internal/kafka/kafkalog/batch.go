package kafkalog

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"time"

	"github.com/segmentio/kafka-go/protocol"
	"github.com/twmb/franz-go/pkg/kbin"

	"github.com/rosterd/rosterd/ingest"
)

const (
	// A batch begins with its first offset and its length. Its checksum covers everything from its attributes on.
	prefixBytes  = 12
	magicAt      = 16
	attributesAt = 21

	stampedByBroker protocol.Attributes = 1 << 3

	// A record is cut to these, so that memory is bounded however well it compressed. No valid event comes near either.
	maxRecordBytes = 16 << 20
	maxHeaders     = 1024
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// batch is one record batch, unpacked a record at a time. kafka-go's decoder unpacks a whole response at
// once, and drops a batch's last offset, without which a reader cannot pass what compaction has emptied.
type batch struct {
	first, last           int64
	attributes            protocol.Attributes
	firstStamp, lastStamp int64
	producer              int64
	unread                int32
	packed                []byte
	records               *bufio.Reader
	codec                 io.Closer
}

// cutBatch takes the first batch from data. It gives nil where none is whole, as a response may end within one.
func cutBatch(data []byte) (*batch, []byte, error) {
	if len(data) <= magicAt {
		return nil, nil, nil
	}
	size := prefixBytes + int64(binary.BigEndian.Uint32(data[8:]))
	if size > int64(len(data)) {
		return nil, nil, nil
	}
	if data[magicAt] != 2 {
		return nil, nil,
			fmt.Errorf("the records are in format %d, and only format 2 (Kafka 0.11 and later) is read", data[magicAt])
	}
	header := kbin.Reader{Src: data[:size]}
	b := &batch{first: header.Int64()}
	header.Span(4 + 4 + 1) // length, leader epoch, magic
	checksum := header.Uint32()
	b.attributes = protocol.Attributes(header.Int16())
	b.last = b.first + int64(header.Int32())
	b.firstStamp, b.lastStamp, b.producer = header.Int64(), header.Int64(), header.Int64()
	header.Span(2 + 4) // producer epoch, sequence
	b.unread, b.packed = header.Int32(), header.Src
	if !header.Ok() || checksum != crc32.Checksum(data[attributesAt:size], castagnoli) {
		return nil, nil, errors.New("a batch does not match its checksum")
	}
	return b, data[size:], nil
}

// read returns the next record, of which unread says that there is one. Its partition is left to the caller.
func (b *batch) read() (ingest.Record, time.Time, error) {
	if b.records == nil {
		if err := b.open(); err != nil {
			return ingest.Record{}, time.Time{}, err
		}
	}
	b.unread--
	size, err := binary.ReadVarint(b.records)
	if err != nil || size < 0 {
		return ingest.Record{}, time.Time{}, errors.New("a record has no valid length")
	}
	kept := make([]byte, min(size, maxRecordBytes))
	_, err = io.ReadFull(b.records, kept)
	if err == nil && size > maxRecordBytes {
		_, err = io.CopyN(io.Discard, b.records, size-maxRecordBytes)
	}
	if err != nil {
		return ingest.Record{}, time.Time{}, fmt.Errorf("a record is cut short: %w", err)
	}
	return b.decode(kept, size > maxRecordBytes)
}

func (b *batch) open() error {
	var plain io.Reader = bytes.NewReader(b.packed)
	if compression := b.attributes.Compression(); compression != 0 {
		codec := compression.Codec()
		if codec == nil {
			return fmt.Errorf("the compression %d is unknown", compression)
		}
		unpacked := codec.NewReader(plain)
		plain, b.codec = unpacked, unpacked
	}
	b.records = bufio.NewReaderSize(plain, min(len(b.packed), 32<<10))
	return nil
}

// close hands the decompressor back to its pool. Its error would repeat one that read has given.
func (b *batch) close() {
	if b.codec != nil {
		_ = b.codec.Close()
	}
}

func (b *batch) decode(data []byte, cut bool) (ingest.Record, time.Time, error) {
	fields := kbin.Reader{Src: data}
	fields.Int8() // attributes, unused
	stamp := b.firstStamp + fields.Varlong()
	if b.attributes&stampedByBroker != 0 {
		stamp = b.lastStamp
	}
	record := ingest.Record{Offset: b.first + int64(fields.Varint()), Key: fields.VarintBytes()}
	if cut {
		fields.Varint()
		record.Value = fields.Src
	} else {
		record.Value = fields.VarintBytes()
		for count := min(fields.Varint(), maxHeaders); count > 0 && fields.Ok(); count-- {
			record.Headers = append(record.Headers, ingest.Header{
				Key: fields.VarintString(), Value: fields.VarintBytes(),
			})
		}
	}
	if !fields.Ok() || record.Offset < b.first || record.Offset > b.last {
		return ingest.Record{}, time.Time{}, errors.New("a record is malformed")
	}
	return record, time.UnixMilli(stamp), nil
}
