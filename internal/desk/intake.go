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
	// maxRejectionLogs is how many of one batch's rejected events are logged. The rejected topic has them all.
	maxRejectionLogs = 10
)

// take applies a batch, and commits its facts, its offsets and its rejected events together.
func (d *desk) take(ctx context.Context, batch ingest.Batch) error {
	var rejected []publish.Record
	for _, record := range batch.Records {
		if reason := d.apply(record); reason != nil {
			rejected = append(rejected, d.reject(record, reason, len(rejected)))
		}
	}
	if batch.Through.After(d.readThrough) {
		d.readThrough = batch.Through.Round(0)
	}
	d.ledger.advance(batch.Next)
	d.unsaved += max(len(batch.Records), len(batch.Next))
	if len(rejected) == 0 && !d.saveDue() {
		return nil
	}
	return d.commit(ctx, rejected)
}

// reject returns a record's dead letter. Earlier is how many were rejected before it in the same batch.
func (d *desk) reject(record ingest.Record, reason error, earlier int) publish.Record {
	if earlier < maxRejectionLogs {
		d.Log.Warn("rejected an event", "topic", record.Partition.Topic, "partition", record.Partition.Number,
			"offset", record.Offset, "reason", reason)
	}
	d.rejected = newestFirst(newRejection(record, reason, d.clock), d.rejected, recentRejections)
	d.viewStale = true
	return deadLetter(record, reason, d.settings.Name)
}

func (d *desk) saveDue() bool {
	return d.unsaved >= maxUnsaved || d.unsaved > 0 && d.clock.Sub(d.savedAt).Abs() >= saveEvery
}

// apply returns the reason where the event is rejected.
func (d *desk) apply(record ingest.Record) error {
	outcome := horizon.OutcomeRejected
	event, unknown, err := ingest.Decode(record)
	if err == nil {
		d.warnOfFields(unknown, event)
		outcome, err = d.state.Apply(event, d.clock)
	}
	if outcome == horizon.OutcomeApplied {
		d.noteChange()
		d.warnIfTooLate(event)
	}
	if err == nil && d.layUnread(event) {
		d.beginOutage()
	}
	d.journal.Read(record, roster.Floor(d.state.Instant(d.clock)), verdictOf(outcome))
	d.observe(event, outcome)
	return err
}

func (d *desk) observe(event roster.Event, outcome horizon.Outcome) {
	if d.Observer.Event != nil {
		d.Observer.Event(event, outcome)
	}
}

func (d *desk) noteChange() {
	if d.changedAt.IsZero() {
		d.changedAt = d.clock
	}
	if d.unrepairedAt.IsZero() {
		d.unrepairedAt = d.clock
	}
	d.schedule.Changed(d.clock)
}
