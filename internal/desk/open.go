package desk

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/publish"
)

// open takes over the store, holds it to what the rosters topic says was published, and sends what was left unsent.
func (d *desk) open(ctx context.Context) error {
	snapshot, err := d.Store.Acquire(ctx)
	if err != nil {
		return d.failed(PartStore, err)
	}
	if err := d.load(snapshot); err != nil {
		return err
	}
	d.readClock()
	d.recent.earlierFacts = d.state.Picture(d.clock).Problem
	d.reportOutbox()
	trim, err := d.reconcile(ctx)
	if err != nil {
		return err
	}
	needsAll := d.ledger.Rebuilding && !d.settings.AcceptLoss
	if err := d.Source.Seek(ctx, maps.Clone(d.ledger.offsets), needsAll); err != nil {
		return d.failed(PartSource, err)
	}
	if err := d.write(ctx, store.Commit{Trim: trim}); err != nil {
		return err
	}
	if err := d.relay(ctx); err != nil {
		return err
	}
	d.readClock()
	d.schedule = horizon.NewSchedule(d.settings.Timing, d.settings.Horizon, d.clock)
	d.beginOutage()
	return nil
}

func (d *desk) load(snapshot store.Snapshot) error {
	d.lease = snapshot.Lease
	d.serial = snapshot.Serial
	for name, value := range snapshot.Records {
		own, err := d.ledger.load(name, value)
		if err != nil {
			return damaged(fmt.Errorf("record %q: %w", name, err))
		}
		if !own && !d.recent.load(name, value) {
			if err := d.state.Load(name, value); err != nil {
				return damaged(err)
			}
		}
	}
	d.outbox = make([]publish.Record, len(snapshot.Outbox))
	for i, entry := range snapshot.Outbox {
		if err := json.Unmarshal(entry, &d.outbox[i]); err != nil {
			return damaged(fmt.Errorf("outbox entry %d: %w", i+1, err))
		}
	}
	return nil
}

func damaged(err error) error {
	return fmt.Errorf("%w: the store is damaged: %w. "+
		"Restore a backup, or empty the store so that it is rebuilt from the topics", ErrUnrecoverable, err)
}
