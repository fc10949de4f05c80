package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/rosterd/rosterd/internal/files"
)

// lockWait is how long one operation waits for another process to finish its own.
const lockWait = 30 * time.Second

// Bolt is the embedded store: one bbolt file. The file is open only during an operation, because
// bbolt locks it while it is open. So backup and restore reach it under a running daemon, and are
// fenced by the same rules as on Redis.
type Bolt struct{ path string }

// NewBolt returns the store in this file, which the first Acquire creates.
func NewBolt(path string) *Bolt { return &Bolt{path: path} }

// Acquire implements Store.
func (b *Bolt) Acquire(ctx context.Context) (snapshot Snapshot, err error) {
	if err := os.MkdirAll(filepath.Dir(b.path), 0o700); err != nil {
		return Snapshot{}, err
	}
	// Opening to write reads pages before anything can check that they are there.
	err = b.transact(ctx, read, func(boltFile) error { return nil })
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return Snapshot{}, err
	}
	err = b.transact(ctx, create, func(file boltFile) error {
		if err := file.setHead(file.head.acquired()); err != nil {
			return err
		}
		snapshot = file.snapshot()
		return nil
	})
	if err != nil {
		return Snapshot{}, err
	}
	files.SyncFolder(filepath.Dir(b.path))
	return snapshot, nil
}

// Commit implements Store.
func (b *Bolt) Commit(ctx context.Context, commit Commit) error {
	err := b.transact(ctx, write, func(file boltFile) error {
		fresh, err := file.head.admit(commit, file.outboxLength())
		if !fresh {
			return err
		}
		return file.apply(commit)
	})
	if errors.Is(err, fs.ErrNotExist) {
		return head{}.verify(commit.Lease, commit.Serial)
	}
	return err
}

// Verify implements Store.
func (b *Bolt) Verify(ctx context.Context, lease Lease, serial uint64) error {
	err := b.transact(ctx, read, func(file boltFile) error { return file.head.verify(lease, serial) })
	if errors.Is(err, fs.ErrNotExist) {
		return head{}.verify(lease, serial)
	}
	return err
}

// Read implements Backend.
func (b *Bolt) Read(ctx context.Context) (snapshot Snapshot, err error) {
	err = b.transact(ctx, read, func(file boltFile) error {
		snapshot = file.snapshot()
		return nil
	})
	if errors.Is(err, fs.ErrNotExist) {
		return Snapshot{Records: map[string][]byte{}}, nil
	}
	return snapshot, err
}

// Close implements Backend.
func (b *Bolt) Close() error { return nil }

type access int

const (
	read access = iota
	write
	create
)

// transact opens the file, and runs work in one transaction unless the format is newer.
func (b *Bolt) transact(ctx context.Context, mode access, work func(boltFile) error) (err error) {
	// bbolt trusts its file: a damaged page is a panic, and a cut one a fault in the memory map.
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v", ErrDamaged, cause)
		}
		if err != nil {
			err = fmt.Errorf("%s: %w", b.path, err)
		}
	}()
	db, err := b.open(ctx, mode)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	run := db.Update
	if mode == read {
		run = db.View
	}
	return run(func(tx *bbolt.Tx) error {
		if info, err := os.Stat(b.path); err == nil && info.Size() < tx.Size() {
			return fmt.Errorf("%w: the file is cut short", ErrDamaged)
		}
		file, err := openBuckets(tx)
		if err != nil {
			return err
		}
		return work(file)
	})
}

func (b *Bolt) open(ctx context.Context, mode access) (*bbolt.DB, error) {
	if mode != create {
		if info, err := os.Stat(b.path); err != nil {
			return nil, err
		} else if info.Size() == 0 { // what a crash leaves of a file that was being created
			return nil, fs.ErrNotExist
		}
	}
	// bbolt's own wait for the lock sleeps 50 ms at a time and ignores the context.
	options := &bbolt.Options{ReadOnly: mode == read, Timeout: time.Nanosecond}
	for deadline := time.Now().Add(lockWait); ; {
		db, err := bbolt.Open(b.path, 0o600, options)
		switch {
		case errors.Is(err, bolterrors.ErrInvalid), errors.Is(err, bolterrors.ErrChecksum),
			err != nil && strings.Contains(err.Error(), "file size too small"):
			return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
		case !errors.Is(err, bolterrors.ErrTimeout):
			return db, err
		case time.Now().After(deadline):
			return nil, errors.New("another process keeps the file locked")
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(2 * time.Millisecond):
		}
	}
}
