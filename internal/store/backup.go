package store

import (
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/files"
)

const backupKind = "rosterd backup"

// Backup is a desk's store at one instant, in a form that any store can take.
type Backup struct {
	Desk    string
	At      time.Time
	Records map[string][]byte
	Outbox  [][]byte
}

// A backup file is gzip of JSON lines: a header, each record in order of key, then each entry of the outbox.
type backupHeader struct {
	Kind    string    `json:"kind"`
	Format  uint64    `json:"format"`
	Desk    string    `json:"desk"`
	At      time.Time `json:"at"`
	Records int       `json:"records"`
	Outbox  int       `json:"outbox"`
}

type backupLine struct {
	Key   []byte `json:"key,omitempty"`
	Value []byte `json:"value"`
}

// Encode writes a backup file.
func (b Backup) Encode(out io.Writer) error {
	packed := gzip.NewWriter(out)
	lines := json.NewEncoder(packed)
	err := lines.Encode(backupHeader{backupKind, Format, b.Desk, b.At.UTC(), len(b.Records), len(b.Outbox)})
	if err != nil {
		return err
	}
	for _, key := range slices.Sorted(maps.Keys(b.Records)) {
		if err := lines.Encode(backupLine{Key: []byte(key), Value: b.Records[key]}); err != nil {
			return err
		}
	}
	for _, entry := range b.Outbox {
		if err := lines.Encode(backupLine{Value: entry}); err != nil {
			return err
		}
	}
	return packed.Close()
}

// Save writes a backup file that only its owner can read. What was at the path stays until the new file is whole and on
// disk.
func (b Backup) Save(path string) error {
	return files.WriteAtomically(path, 0o600, b.Encode)
}

// DecodeBackup reads a backup file. It refuses one that is cut short, altered or from a newer release.
func DecodeBackup(in io.Reader) (Backup, error) {
	unpacked, err := gzip.NewReader(in)
	if err != nil {
		return Backup{}, errors.New("not a backup: those that rosterd backup writes are packed with gzip")
	}
	lines := json.NewDecoder(unpacked)
	var header backupHeader
	if err := lines.Decode(&header); err != nil || header.Kind != backupKind || header.Format == 0 {
		return Backup{}, errors.New("not a backup, or a damaged one: its first line is not the header")
	}
	if err := checkFormat(header.Format); err != nil {
		return Backup{}, err
	}
	b := Backup{Desk: header.Desk, At: header.At, Records: map[string][]byte{}}
	for i := range header.Records + header.Outbox {
		var line backupLine
		if err := lines.Decode(&line); err != nil {
			return Backup{}, fmt.Errorf("the backup is damaged or cut short at line %d: %w", i+2, err)
		}
		if i < header.Records {
			b.Records[string(line.Key)] = line.Value
		} else {
			b.Outbox = append(b.Outbox, line.Value)
		}
	}
	// gzip checks its sum only at the end.
	if _, err := lines.Token(); !errors.Is(err, io.EOF) || len(b.Records) != header.Records {
		return Backup{}, errors.New("the backup is damaged or cut short: its end does not match its header and " +
			"checksum")
	}
	return b, nil
}

// Restore replaces all that a store holds, in one commit. It fences a running daemon, which then loads the store again.
func (b Backup) Restore(ctx context.Context, to Store) (err error) {
	for range attempts { // the fenced daemon may acquire the store back before the commit
		var old Snapshot
		old, err = to.Acquire(ctx)
		if err == nil {
			err = to.Commit(ctx, Commit{
				Lease: old.Lease, Serial: old.Serial + 1,
				Delete: slices.Collect(maps.Keys(old.Records)), Put: b.Records,
				Trim: len(old.Outbox), Append: b.Outbox,
			})
		}
		if !errors.Is(err, ErrFenced) {
			break
		}
	}
	return err
}
