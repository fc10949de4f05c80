package desk

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/publish"
)

const (
	// shutdownGrace is how long the commit in hand may take once the desk has been told to stop.
	shutdownGrace = 5 * time.Second
	// verifyEvery is how long an idle desk goes without asking whether the store is still its own.
	verifyEvery = 2 * time.Second
)

// commit stores all that has changed together with these records, and only then sends them.
func (d *desk) commit(ctx context.Context, records []publish.Record) error {
	ctx, release := outlasting(ctx, shutdownGrace)
	defer release()

	entries, err := outboxEntries(records)
	if err != nil {
		return err
	}
	if err := d.write(ctx, store.Commit{Append: entries}); err != nil {
		return err
	}
	d.outbox = append(d.outbox, records...)
	return d.relay(ctx)
}

func outboxEntries(records []publish.Record) ([][]byte, error) {
	var entries [][]byte
	for _, record := range records {
		entry, err := json.Marshal(record)
		if err != nil {
			return nil, err
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

// relay sends the outbox, and trims it only once the broker has acknowledged all of its messages.
func (d *desk) relay(ctx context.Context) error {
	if len(d.outbox) == 0 {
		return nil
	}
	d.reportOutbox()
	isLetter := func(record publish.Record) bool { return record.Rejected }
	isMessage := func(record publish.Record) bool { return !record.Rejected }
	if messages := slices.DeleteFunc(slices.Clone(d.outbox), isLetter); len(messages) > 0 {
		sent, err := d.Sink.Send(ctx, messages)
		if err != nil {
			return d.failed(PartSink, err)
		}
		maps.Copy(d.ledger.Sent, sent)
	}
	if err := d.post(ctx, slices.DeleteFunc(slices.Clone(d.outbox), isMessage)); err != nil {
		return err
	}
	if err := d.write(ctx, store.Commit{Trim: len(d.outbox)}); err != nil {
		return err
	}
	d.outbox = nil
	d.reportOutbox()
	return nil
}

func (d *desk) reportOutbox() {
	if d.Observer.Outbox != nil {
		d.Observer.Outbox(len(d.outbox))
	}
}

// write adds the records that have changed to a commit, and makes it.
func (d *desk) write(ctx context.Context, change store.Commit) error {
	records, err := d.flush()
	if err != nil {
		return err
	}
	if err := d.writeRecords(ctx, change, records); err != nil {
		return err
	}
	if d.unsaved > 0 {
		d.unsaved = 0
		d.savedAt = d.clock
		d.Source.Stored(maps.Clone(d.ledger.offsets))
	}
	return nil
}

// flush returns the records that have changed, with nil for each that has gone.
func (d *desk) flush() (map[string][]byte, error) {
	records, err := d.state.Flush()
	if err != nil {
		return nil, err
	}
	d.letters.flush(records)
	return records, errors.Join(d.ledger.flush(records), d.recent.flush(records), d.journal.Flush(records))
}

func (d *desk) writeRecords(ctx context.Context, change store.Commit, records map[string][]byte) error {
	for name, value := range records {
		if value == nil {
			change.Delete = append(change.Delete, name)
			delete(records, name)
		}
	}
	change.Lease = d.lease
	change.Serial = d.serial + 1
	change.Put = records
	if err := d.Store.Commit(ctx, change); err != nil {
		return d.failed(PartStore, err)
	}
	d.serial = change.Serial
	d.verifiedAt = d.clock
	return nil
}

// verify lets an idle desk notice that the store is down, lost or taken over.
func (d *desk) verify(ctx context.Context) error {
	if d.clock.Sub(d.verifiedAt).Abs() < verifyEvery {
		return nil
	}
	d.verifiedAt = d.clock
	if err := d.Store.Verify(ctx, d.lease, d.serial); err != nil {
		return d.failed(PartStore, err)
	}
	return nil
}

func (d *desk) failed(part Part, err error) error {
	switch {
	case errors.Is(err, ingest.ErrLost):
		return fmt.Errorf("%w: %w. Restore a backup that is newer than the gap, "+
			"or run once with --accept-loss and send the missing facts again", ErrUnrecoverable, err)
	case errors.Is(err, store.ErrNewerFormat):
		return fmt.Errorf("%w: %w", ErrUnrecoverable, err)
	}
	return &PortError{Part: part, Err: err}
}

// outlasting returns a context that ends a while after ctx does.
func outlasting(ctx context.Context, grace time.Duration) (context.Context, context.CancelFunc) {
	later, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })
	return later, func() {
		stop()
		cancel()
	}
}
