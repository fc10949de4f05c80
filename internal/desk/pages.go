package desk

import (
	"context"
	"encoding/json"
	"slices"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk/journal"
	"github.com/rosterd/rosterd/publish"
)

func verdictOf(outcome horizon.Outcome) journal.Verdict {
	switch outcome {
	case horizon.OutcomeStale:
		return journal.Stale
	case horizon.OutcomeRepeated:
		return journal.Repeated
	case horizon.OutcomeRejected:
		return journal.Rejected
	}
	return journal.Won
}

// withJournal closes the open page, and puts it on the last of some messages. What is too much for one header goes on
// repeats of the last plan.
func (d *desk) withJournal(records []publish.Record) ([]publish.Record, error) {
	if d.journal == nil || len(records) == 0 {
		return records, nil
	}
	last := len(records) - 1
	carrier := records[last]
	records = records[:last]
	for _, page := range d.journal.Close(d.state.Instant(d.clock), inParts) {
		value, err := json.Marshal(page)
		if err != nil {
			return nil, err
		}
		record := carrier
		record.Headers = append(slices.Clip(record.Headers), publish.Header{Key: journal.Header, Value: value})
		records = append(records, record)
		if d.ledger.carrier != nil {
			carrier = *d.ledger.carrier
		}
	}
	return records, nil
}

// sendJournal repeats the last plan where the open page cannot wait for a new message. Delivery is at least once, so
// consumers pass over it. Before the first plan nothing has been published that a rebuild could contradict.
func (d *desk) sendJournal(ctx context.Context) error {
	if !d.journal.Due() {
		return nil
	}
	if d.ledger.carrier == nil {
		d.journal.Bound()
		return nil
	}
	return d.publish(ctx, []publish.Record{*d.ledger.carrier})
}

// publish commits and sends messages for the rosters topic.
func (d *desk) publish(ctx context.Context, records []publish.Record) error {
	records, err := d.withJournal(records)
	if err != nil {
		return err
	}
	return d.commit(ctx, records)
}
