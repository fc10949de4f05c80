package desk

import (
	"context"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

const (
	// A flood is committed at this pace, so that a fact that changes often is written once. What a
	// crash finds uncommitted is read again, since its offsets are uncommitted too.
	saveEvery  = 500 * time.Millisecond
	maxUnsaved = 20_000
	// maxWarnings bounds the names of unknown fields that are remembered as warned of.
	maxWarnings = 1000
	// maxRejectionLogs is how many of one batch's rejected events are logged. The rejected topic has them all.
	maxRejectionLogs = 10
)

// take applies a batch, and commits its facts, its offsets and its rejected events together.
func (d *desk) take(ctx context.Context, batch ingest.Batch) error {
	var rejected []publish.Record
	for _, record := range batch.Records {
		if err := d.apply(record); err != nil {
			if len(rejected) < maxRejectionLogs {
				d.Log.Warn("rejected an event", "topic", record.Partition.Topic, "partition", record.Partition.Number, "offset", record.Offset, "reason", err)
			}
			rejected = append(rejected, deadLetter(record, err))
			d.rejected, d.unshown = newestFirst(newRejection(record, err, d.clock), d.rejected, recentRejections), true
		}
	}
	if batch.Through.After(d.through) {
		d.through = batch.Through.Round(0)
	}
	d.ledger.advance(batch.Next)
	d.unsaved += max(len(batch.Records), len(batch.Next))
	if len(rejected) == 0 && (d.unsaved == 0 || d.unsaved < maxUnsaved && d.clock.Sub(d.savedAt).Abs() < saveEvery) {
		return nil
	}
	return d.commit(ctx, rejected)
}

// apply returns the reason where the event is rejected.
func (d *desk) apply(record ingest.Record) error {
	outcome := horizon.OutcomeRejected
	event, unknown, err := ingest.Decode(record)
	if err == nil {
		d.warnOf(unknown, event)
		outcome, err = d.state.Apply(event, d.clock)
	}
	if outcome == horizon.OutcomeApplied {
		if d.changedAt.IsZero() {
			d.changedAt = d.clock
		}
		d.schedule.Changed(d.clock)
	}
	// It came about after the input was last read to its end, and lay unread: the process was paused, or cut off.
	if err == nil && d.catchUp.IsZero() && event.Time.After(d.through) && d.clock.Sub(event.Time) > maxLag {
		d.catchUp = d.clock
	}
	if d.Observer.Event != nil {
		d.Observer.Event(event, outcome)
	}
	return err
}

func (d *desk) warnOf(unknown []string, event roster.Event) {
	for _, field := range unknown {
		if !d.warned[field] && len(d.warned) < maxWarnings {
			d.warned[field] = true
			d.Log.Warn("ignoring an unknown field", "field", field, "source", event.Source, "event", event.ID)
		}
	}
}
