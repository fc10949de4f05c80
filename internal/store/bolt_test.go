package store

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"go.etcd.io/bbolt"
)

func saveFile(t *testing.T, path string) (rollBack func()) {
	saved, missing := os.ReadFile(path)
	return func() {
		err := os.Remove(path)
		if missing == nil {
			err = os.WriteFile(path, saved, 0o600)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}

func editBolt(path, bucket, key, value string) error {
	db, err := bbolt.Open(path, 0o600, nil)
	if err != nil {
		return err
	}
	return errors.Join(db.Update(func(tx *bbolt.Tx) error {
		b, err := tx.CreateBucketIfNotExists([]byte(bucket))
		if err != nil {
			return err
		}
		return b.Put([]byte(key), []byte(value))
	}), db.Close())
}

func TestBoltLeavesWhatItCannotReadUntouched(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(path string) error
		want  error
	}{
		"a newer format": {func(path string) error { return editBolt(path, "meta", "format", strconv.Itoa(Format+1)) },
			ErrNewerFormat},
		"another program's": {func(path string) error {
			return errors.Join(os.Remove(path), editBolt(path, "theirs", "a", "1"))
		}, ErrDamaged},
		"text": {func(path string) error {
			return os.WriteFile(path, bytes.Repeat([]byte("text\n"), 9000),
				0o600)
		}, ErrDamaged},
		"one line":  {func(path string) error { return os.WriteFile(path, []byte("text\n"), 0o600) }, ErrDamaged},
		"cut short": {func(path string) error { return os.Truncate(path, int64(4*os.Getpagesize())) }, ErrDamaged},
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "default.db")
			s := NewBolt(path)
			o := acquire(t, s)
			o.commit(Commit{Put: map[string][]byte{"a": make([]byte, 100_000)}})
			if err := c.spoil(path); err != nil {
				t.Fatal(err)
			}
			before, _ := os.ReadFile(path)
			wantUnreadable(t, s, o, c.want)
			if after, _ := os.ReadFile(path); !bytes.Equal(before, after) {
				t.Error("the file has changed")
			}
		})
	}
}

func wantUnreadable(t *testing.T, s Backend, o *owner, want error) {
	t.Helper()
	if _, err := s.Acquire(t.Context()); !errors.Is(err, want) {
		t.Errorf("Acquire gave %v, want %v", err, want)
	}
	if _, err := s.Read(t.Context()); !errors.Is(err, want) {
		t.Errorf("Read gave %v, want %v", err, want)
	}
	o.wantRefused(want)
}

func TestBoltTakesAnEmptyFileForAnEmptyStore(t *testing.T) {
	path := filepath.Join(t.TempDir(), "default.db")
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	s := NewBolt(path)
	wantContent(t, s, nil, nil)
	acquire(t, s).commit(Commit{Put: records("a", "1")})
	wantContent(t, s, records("a", "1"), nil)
}
