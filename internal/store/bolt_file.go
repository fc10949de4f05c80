package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"maps"
	"slices"
	"strconv"

	"go.etcd.io/bbolt"
)

// recordMark starts each record's key in a file and in Redis. bbolt refuses an empty key, and Redis keeps all in one
// hash.
const recordMark = "r:"

// boltFile is a store's three buckets in one transaction. They are nil where a file that is only read is empty.
type boltFile struct {
	head                  head
	meta, records, outbox *bbolt.Bucket
}

func openBuckets(tx *bbolt.Tx) (file boltFile, err error) {
	file.meta = tx.Bucket([]byte("meta"))
	if file.meta != nil {
		file.head, err = parseHead(func(name string) string { return string(file.meta.Get([]byte(name))) })
		if err != nil {
			return file, err
		}
		file.records, file.outbox = tx.Bucket([]byte("records")), tx.Bucket([]byte("outbox"))
		if file.records == nil || file.outbox == nil {
			return file, ErrDamaged
		}
		return file, nil
	}
	if name, _ := tx.Cursor().First(); name != nil {
		return file, ErrDamaged
	}
	if tx.Writable() {
		var errs [3]error
		file.meta, errs[0] = tx.CreateBucket([]byte("meta"))
		file.records, errs[1] = tx.CreateBucket([]byte("records"))
		file.outbox, errs[2] = tx.CreateBucket([]byte("outbox"))
		err = errors.Join(errs[:]...)
	}
	return file, err
}

func (f *boltFile) setHead(h head) error {
	f.head = h
	return errors.Join(
		f.meta.Put([]byte("format"), strconv.AppendUint(nil, h.format, 10)),
		f.meta.Put([]byte("epoch"), strconv.AppendUint(nil, h.lease.Epoch, 10)),
		f.meta.Put([]byte("token"), []byte(h.lease.Token)),
		f.meta.Put([]byte("serial"), strconv.AppendUint(nil, h.serial, 10)),
	)
}

// outboxLength relies on the entries being numbered without a gap, up to the bucket's sequence.
func (f *boltFile) outboxLength() int {
	first, _ := f.outbox.Cursor().First()
	if first == nil {
		return 0
	}
	return int(f.outbox.Sequence() - binary.BigEndian.Uint64(first) + 1)
}

func (f *boltFile) apply(commit Commit) error {
	for _, key := range commit.Delete {
		if err := f.records.Delete([]byte(recordMark + key)); err != nil {
			return err
		}
	}
	// bbolt splits pages only at the end of a transaction, so keys out of order cost quadratic time.
	for _, key := range slices.Sorted(maps.Keys(commit.Put)) {
		if err := f.records.Put([]byte(recordMark+key), commit.Put[key]); err != nil {
			return err
		}
	}
	first := f.outbox.Sequence() + 1 - uint64(f.outboxLength())
	for i := uint64(commit.Trim); i > 0; i-- {
		if err := f.outbox.Delete(binary.BigEndian.AppendUint64(nil, first+i-1)); err != nil {
			return err
		}
	}
	for _, entry := range commit.Append {
		number, err := f.outbox.NextSequence()
		if err != nil {
			return err
		}
		if err := f.outbox.Put(binary.BigEndian.AppendUint64(nil, number), entry); err != nil {
			return err
		}
	}
	return f.setHead(head{format: Format, lease: commit.Lease, serial: commit.Serial})
}

func (f *boltFile) snapshot() Snapshot {
	s := Snapshot{Lease: f.head.lease, Serial: f.head.serial, Records: map[string][]byte{}}
	if f.meta == nil {
		return s
	}
	records, outbox := f.records.Cursor(), f.outbox.Cursor()
	for key, value := records.First(); key != nil; key, value = records.Next() {
		s.Records[string(key[len(recordMark):])] = bytes.Clone(value)
	}
	for key, entry := outbox.First(); key != nil; key, entry = outbox.Next() {
		s.Outbox = append(s.Outbox, bytes.Clone(entry))
	}
	return s
}
