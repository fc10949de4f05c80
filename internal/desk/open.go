package desk

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/publish"
)

// open takes over the store, holds it to what the topics say has happened, and sends what was left unsent.
func (d *desk) open(ctx context.Context) error {
	snapshot, err := d.Store.Acquire(ctx)
	if err != nil {
		return d.failed(PartStore, err)
	}
	d.lease = snapshot.Lease
	d.serial = snapshot.Serial
	if isPartOfARebuild(snapshot) {
		if err := d.empty(ctx, snapshot); err != nil {
			return err
		}
		snapshot = store.Snapshot{}
	}
	if err := d.load(snapshot); err != nil {
		return err
	}
	d.readClock()
	d.reportOutbox()
	if err := d.catchUp(ctx, len(snapshot.Outbox)); err != nil {
		return err
	}
	d.recent.earlierFacts = d.state.Picture(d.clock).Problem
	if err := d.relay(ctx); err != nil {
		return err
	}
	d.readClock()
	d.schedule = horizon.NewSchedule(d.settings.Timing, d.settings.Horizon, d.clock)
	d.beginOutage()
	return nil
}

// catchUp recovers what the store has lost, if anything, and makes the run's first commit.
func (d *desk) catchUp(ctx context.Context, storedOutbox int) (err error) {
	wasEmpty := len(d.ledger.offsets) == 0
	var behind bool
	var letters []publish.Record
	if d.Archive != nil {
		behind, letters, err = d.recoverStore(ctx)
	}
	if err != nil {
		return err
	}
	fromNothing := behind && wasEmpty
	if err := d.Source.Seek(ctx, maps.Clone(d.ledger.offsets), fromNothing && !d.settings.AcceptLoss); err != nil {
		return d.failed(PartSource, err)
	}
	change := store.Commit{Trim: storedOutbox - len(d.outbox)}
	change.Append, err = outboxEntries(letters)
	if err != nil {
		return err
	}
	d.outbox = append(d.outbox, letters...)
	records, err := d.flush()
	if err == nil && fromNothing {
		err = d.writeAhead(ctx, records)
	}
	if err == nil {
		err = d.writeRecords(ctx, change, records)
	}
	if err == nil && behind {
		d.Source.Stored(maps.Clone(d.ledger.offsets))
	}
	return err
}

// writeAhead commits all but the last of a large rebuild's records in parts, so that no commit holds the store up for
// long. It takes them out of the map. Until the ledger follows, the store is marked as holding a part of a rebuild.
func (d *desk) writeAhead(ctx context.Context, records map[string][]byte) error {
	mark, err := json.Marshal(ledger{Rebuilding: true})
	if err != nil {
		return err
	}
	for len(records) > maxUnsaved {
		part := map[string][]byte{recordLedger: mark}
		for name, value := range records {
			if len(part) == maxUnsaved {
				break
			}
			if name != recordLedger {
				part[name] = value
				delete(records, name)
			}
		}
		if err := d.writeRecords(ctx, store.Commit{}, part); err != nil {
			return err
		}
	}
	return nil
}

func isPartOfARebuild(snapshot store.Snapshot) bool {
	var stored ledger
	return json.Unmarshal(snapshot.Records[recordLedger], &stored) == nil && stored.Rebuilding
}

// empty deletes all that a store holds. Its ledger goes last, so that the work is taken up again after a crash.
func (d *desk) empty(ctx context.Context, snapshot store.Snapshot) error {
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(snapshot.Records)), func(name string) bool {
		return name == recordLedger
	})
	for part := range slices.Chunk(names, maxUnsaved) {
		if err := d.writeRecords(ctx, store.Commit{Delete: part}, nil); err != nil {
			return err
		}
	}
	return d.writeRecords(ctx, store.Commit{Delete: []string{recordLedger}, Trim: len(snapshot.Outbox)}, nil)
}

func (d *desk) load(snapshot store.Snapshot) error {
	if err := d.decode(snapshot); err != nil {
		return damaged(err)
	}
	return nil
}

func (d *desk) decode(snapshot store.Snapshot) error {
	for name, value := range snapshot.Records {
		if err := d.decodeRecord(name, value); err != nil {
			return err
		}
	}
	d.outbox = make([]publish.Record, len(snapshot.Outbox))
	for i, entry := range snapshot.Outbox {
		if err := json.Unmarshal(entry, &d.outbox[i]); err != nil {
			return fmt.Errorf("outbox entry %d: %w", i+1, err)
		}
	}
	return nil
}

func (d *desk) decodeRecord(name string, value []byte) error {
	for _, load := range []func(string, []byte) (bool, error){d.ledger.load, d.journal.Load, d.letters.load} {
		own, err := load(name, value)
		if err != nil {
			return fmt.Errorf("record %q: %w", name, err)
		}
		if own {
			return nil
		}
	}
	if d.recent.load(name, value) {
		return nil
	}
	return d.state.Load(name, value)
}

func damaged(err error) error {
	return fmt.Errorf("%w: the store is damaged: %w. "+
		"Restore a backup, or empty the store so that it is rebuilt from the topics", ErrUnrecoverable, err)
}
