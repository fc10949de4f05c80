package desk

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

// reconcile reads the rosters topic from where the store thinks that it ends. A message there that the store does
// not know means that the store was lost or went back in time. The topic is then the truth, since people have acted
// on it, and the roster is brought up to it. The result is how many entries of the outbox must not be sent.
func (d *desk) reconcile(ctx context.Context) (trim int, err error) {
	empty := len(d.ledger.offsets) == 0
	unsent := map[[sha256.Size]byte]bool{}
	for _, record := range d.outbox {
		if !record.Rejected {
			unsent[sha256.Sum256(record.Value)] = true
		}
	}
	back := &readBack{desk: d, unsent: unsent, outboxIDs: d.outboxIDs()}
	if err := back.from(ctx, d.ledger.Sent); err != nil {
		return 0, err
	}
	if back.recalled == 0 && !back.conflict {
		return 0, nil
	}
	// An owner sends all of one commit before it makes the next. So with later messages on the topic and some of
	// this outbox missing, the store is from a history that was abandoned, and none of its roster can be trusted.
	if back.conflict || len(unsent) > 0 {
		d.state.DropRoster()
		d.recent.drop()
		for operator := range d.ledger.sequences {
			d.ledger.setSequence(operator, 0)
		}
		d.ledger.Revision = 0
		back = &readBack{desk: d}
		if err := back.from(ctx, nil); err != nil {
			return 0, err
		}
		// An outbox holds one commit's records, so these are all for the rosters topic.
		trim = len(d.outbox)
		d.outbox = nil
	}
	d.ledger.Rebuilding = d.ledger.Rebuilding || empty
	d.Log.Error("the store was behind the rosters topic, so it has lost data or gone back in time: "+
		"the roster is rebuilt from that topic, and the facts from the input",
		"messages", back.recalled, "revision", d.ledger.Revision)
	return trim, nil
}

func (d *desk) outboxIDs() map[string]bool {
	ids := map[string]bool{}
	for _, record := range d.outbox {
		if m, err := publish.Decode(record.Value); !record.Rejected && err == nil {
			ids[m.ID] = true
		}
	}
	return ids
}

// readBack is one pass over the rosters topic.
type readBack struct {
	*desk
	// unsent holds the digests of the outbox's messages that have not been seen on the topic.
	unsent    map[[sha256.Size]byte]bool
	outboxIDs map[string]bool
	// conflict says that the topic has other content under an id that the outbox uses.
	conflict bool
	ours     map[[sha256.Size]byte]bool
	recalled int
	// planRevision is that of the last plan.published recalled, whose parts come one after another.
	planRevision int64
	planPart     int
	unmet        []roster.Unmet
}

var errGap = errors.New("messages are missing from the rosters topic")

func (b *readBack) from(ctx context.Context, position publish.Position) error {
	b.ours = maps.Clone(b.unsent)
	b.planRevision = b.ledger.Revision
	b.planPart = 0
	end, deleted, err := b.Sink.ReadBack(ctx, position, b.recall)
	// The outbox may have been sent just before a crash, and have expired since. Anything more was not ours.
	if err == nil && deleted > int64(len(b.outbox)) && !b.settings.AcceptLoss {
		err = fmt.Errorf("%w: retention has deleted %d that the store does not know", errGap, deleted)
	}
	if errors.Is(err, errGap) {
		return fmt.Errorf("%w: the store is behind what was published, and %w. "+
			"Restore a backup that is newer than the gap, or run once with --accept-loss: "+
			"sequences may then be used again, so consumers must start afresh, "+
			"and payroll must check the gap by hand", ErrUnrecoverable, err)
	}
	if err != nil {
		return b.failed(PartSink, err)
	}
	for partition, sent := range position {
		if end[partition] < sent {
			b.Log.Error("the rosters topic has lost messages that it acknowledged, or was made anew: "+
				"they are not sent again, so new consumers start at a gap",
				"partition", partition, "sent", sent, "end", end[partition])
		}
	}
	clear(b.ledger.Sent)
	maps.Copy(b.ledger.Sent, end)
	return nil
}

func (b *readBack) recall(value []byte) error {
	m, err := publish.Decode(value)
	if err != nil || m.Source != b.source() {
		return nil // what others put on the topic is not this desk's history
	}
	if b.outboxIDs[m.ID] {
		digest := sha256.Sum256(value)
		delete(b.unsent, digest)
		b.conflict = b.conflict || !b.ours[digest]
		return nil
	}
	if m.PlanPublished != nil {
		b.recallPlan(m)
		return nil
	}
	operator, sequence, ok := m.Sequence()
	next := b.ledger.sequences[operator] + 1
	if !ok || sequence < next {
		return nil
	}
	if sequence > next && !b.settings.AcceptLoss {
		return fmt.Errorf("%w: operator %q has sequence %d where %d comes next", errGap, operator, sequence, next)
	}
	b.ledger.setSequence(operator, sequence)
	b.recalled++
	if m.ShiftCompleted != nil {
		b.state.Recall(m.Time, nil, []roster.Shift{m.ShiftCompleted.Shift}, nil)
		return nil
	}
	b.state.Recall(m.Time, m.RosterChanged.Changes, nil, nil)
	b.recent.recall(m.Time, m.RosterChanged)
	b.ledger.Revision = max(b.ledger.Revision, m.RosterChanged.Revision)
	return nil
}

func (b *readBack) recallPlan(m publish.Message) {
	plan := m.PlanPublished
	switch {
	case plan.Revision > b.planRevision:
		b.unmet = plan.Unmet
	case plan.Revision == b.planRevision && b.planPart > 0 && plan.Part > b.planPart:
		b.unmet = slices.Concat(b.unmet, plan.Unmet)
	default:
		return
	}
	b.planRevision = plan.Revision
	b.planPart = plan.Part
	b.recalled++
	b.state.Recall(m.Time, nil, nil, append([]roster.Unmet{}, b.unmet...))
	b.ledger.Revision = max(b.ledger.Revision, plan.Revision)
}
