// Package store keeps one desk's state: opaque records and an outbox, changed by atomic commits that only the owner can
// make.
package store

import (
	"context"
	"errors"
)

// Format is the version of what is stored, the desk's records included. Acquire writes it before any record.
//
// Format 2 adds absences, exclusions, locks, time away, parts of fixtures, the rules over days, and the shifts that an
// undo gives back. Every record of format 1 is one of format 2, so Acquire's new number is the whole migration. That
// number keeps out a release that would drop the new fields, and so pay time away or pass a weekly limit.
//
// Format 3 adds recent changes, the journal's open page, and the rejected events that wait for their topic. It needs no
// migration either. An earlier release would call those records damage.
const Format = 3

var (
	// ErrFenced says that another owner has acquired the store.
	ErrFenced = errors.New("another owner has taken over the store")
	// ErrDiverged says that the store does not hold the owner's last commit: it lost its data, or went back in time.
	ErrDiverged = errors.New("the store has lost its data or gone back in time")
	// ErrNewerFormat says that a later release wrote the store. It is left untouched.
	ErrNewerFormat = errors.New("the store was written by a newer release")
	// ErrDamaged says that what is there cannot be read as a store. It is left untouched.
	ErrDamaged = errors.New("the store is damaged, or is not rosterd's")
)

// Lease is one owner's right to commit.
type Lease struct {
	// Epoch rises with each Acquire.
	Epoch uint64
	// Token tells two owners apart whose epochs are equal because the store lost its data between them.
	Token string
}

// Snapshot is all that a store holds at one instant.
type Snapshot struct {
	Lease Lease
	// Serial is that of the last commit, and 0 before the first.
	Serial  uint64
	Records map[string][]byte
	Outbox  [][]byte
}

// Commit is applied whole or not at all.
type Commit struct {
	Lease Lease
	// Serial is one above the last commit's. Repeating the last commit succeeds and changes nothing.
	Serial uint64
	// A key that is in both Put and Delete is put.
	Put    map[string][]byte
	Delete []string
	// Trim takes so many entries from the front of the outbox, and Append adds to its end.
	Trim   int
	Append [][]byte
}

// Store is what a desk needs.
type Store interface {
	// Acquire fences every earlier owner, then loads everything.
	Acquire(ctx context.Context) (Snapshot, error)
	// Commit may have been applied even though it returns an error, unless that is ErrFenced or ErrDiverged.
	Commit(ctx context.Context, commit Commit) error
	// Verify returns what a commit after this serial would be refused with, and writes nothing.
	Verify(ctx context.Context, lease Lease, serial uint64) error
}

// Backend is a store as those who open it see it.
type Backend interface {
	Store
	// Read returns all that the store holds at one instant. It fences nobody, and writes nothing.
	Read(ctx context.Context) (Snapshot, error)
	// Probe says why the store could take no commit now, whoever made it. It changes nothing.
	Probe(ctx context.Context) error
	Close() error
}
