package recorder

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"time"

	"go.etcd.io/bbolt"
)

// heldBytes is how much is gathered in memory before it goes to disk.
const heldBytes = 1 << 20

var bucket = []byte("lines")

// sorter orders lines by time on disk, so that a topic may be larger than memory. Ties keep their order.
type sorter struct {
	db     *bbolt.DB
	folder string
	added  uint64
	held   [][2][]byte
	size   int
}

func newSorter() (*sorter, error) {
	folder, err := os.MkdirTemp("", "rosterd-record-")
	if err != nil {
		return nil, err
	}
	db, err := bbolt.Open(filepath.Join(folder, "lines.db"), 0o600, &bbolt.Options{
		NoSync: true, NoGrowSync: true, NoFreelistSync: true,
	})
	if err != nil {
		_ = os.RemoveAll(folder)
		return nil, err
	}
	return &sorter{db: db, folder: folder}, nil
}

func (s *sorter) close() {
	_ = s.db.Close()
	_ = os.RemoveAll(s.folder)
}

func (s *sorter) add(at time.Time, line []byte) error {
	s.added++
	key := binary.BigEndian.AppendUint64(nil, uint64(max(0, at.Unix())))
	key = binary.BigEndian.AppendUint32(key, uint32(at.Nanosecond()))
	s.held = append(s.held, [2][]byte{binary.BigEndian.AppendUint64(key, s.added), line})
	s.size += len(line)
	if s.size < heldBytes {
		return nil
	}
	return s.flush()
}

func (s *sorter) flush() error {
	held := s.held
	s.held, s.size = nil, 0
	return s.db.Update(func(tx *bbolt.Tx) error {
		lines, err := tx.CreateBucketIfNotExists(bucket)
		for i := 0; err == nil && i < len(held); i++ {
			err = lines.Put(held[i][0], held[i][1])
		}
		return err
	})
}

// each gives the lines in order for as long as visit returns true. A line is valid only during the call.
func (s *sorter) each(visit func(at time.Time, line []byte) bool) error {
	if err := s.flush(); err != nil {
		return err
	}
	return s.db.View(func(tx *bbolt.Tx) error {
		cursor := tx.Bucket(bucket).Cursor()
		for key, line := cursor.First(); key != nil; key, line = cursor.Next() {
			if !visit(time.Unix(int64(binary.BigEndian.Uint64(key)), int64(binary.BigEndian.Uint32(key[8:]))), line) {
				break
			}
		}
		return nil
	})
}
