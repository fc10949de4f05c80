package desk

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/desk/journal"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

// reconcile reads the rosters topic from where the store thinks that it ends. A message there that the store does
// not know means that the store was lost or went back in time. The topic is then the truth, since people have acted
// on it, and the roster is brought up to it. The outbox is emptied where it must not be sent.
func (d *desk) reconcile(ctx context.Context) (*readBack, error) {
	back := d.newReadBack(d.acceptGap)
	for _, record := range d.outbox {
		if m, err := publish.Decode(record.Value); !record.Rejected && err == nil {
			back.outboxIDs[m.ID] = true
			back.unsent[sha256.Sum256(record.Value)] = true
		}
	}
	back.ours = maps.Clone(back.unsent)
	if err := back.from(ctx, d.ledger.Sent); err != nil {
		return nil, err
	}
	// An owner sends all of one commit before it makes the next. So with later messages on the topic and some of
	// this outbox missing, the store is from a history that was abandoned, and none of its roster can be trusted.
	if !back.conflict && (back.recalled == 0 || len(back.unsent) == 0) {
		return back, nil
	}
	d.state.DropRoster()
	d.recent.drop()
	d.journal.Restart()
	for operator := range d.ledger.sequences {
		d.ledger.setSequence(operator, 0)
	}
	d.ledger.Revision = 0
	d.outbox = nil
	back = d.newReadBack(d.acceptGap)
	return back, back.from(ctx, nil)
}

// acceptGap returns the error that stops the desk, unless the loss is accepted.
func (d *desk) acceptGap(gap error) error {
	if d.settings.AcceptLoss {
		return nil
	}
	return fmt.Errorf("%w: the store is behind what was published, and %w. "+
		"Restore a backup that is newer than the gap, or run once with --accept-loss: "+
		"sequences may then be used again, so consumers must start afresh, "+
		"and payroll must check the gap by hand", ErrUnrecoverable, gap)
}

// readBack is one pass over the rosters topic.
type readBack struct {
	*desk
	// onGap returns an error to stop, or nil to go on from the messages that are left.
	onGap func(gap error) error
	// ours holds the digests of the outbox's messages, and unsent those that have not been seen on the topic.
	ours, unsent map[[sha256.Size]byte]bool
	outboxIDs    map[string]bool
	// conflict says that the topic has other content under an id that the outbox uses.
	conflict bool

	// recalled counts the messages and pages that the store did not know.
	recalled int
	// early holds, by operator and sequence, the messages that were read before one that comes ahead of them.
	early map[string]map[int64]published
	// changed counts each revision's roster.changed.
	changed map[int64]int
	// firstShift is when a first shift was published, and zero where the store knew of one.
	firstShift time.Time
	started    bool
	pages      []recalledPage
	// planRevision is that of the last plan.published recalled, whose parts come one after another.
	planRevision int64
	planPart     int
	unmet        []roster.Unmet
}

// recalledPage is a page of the journal, with the plan that it closed, if any.
type recalledPage struct {
	journal.Page
	revision int64
	messages int
}

func (d *desk) newReadBack(onGap func(error) error) *readBack {
	return &readBack{
		desk:         d,
		onGap:        onGap,
		unsent:       map[[sha256.Size]byte]bool{},
		outboxIDs:    map[string]bool{},
		early:        map[string]map[int64]published{},
		changed:      map[int64]int{},
		started:      len(d.ledger.sequences) > 0 && d.ledger.Revision > 0,
		planRevision: d.ledger.Revision,
	}
}

func (b *readBack) from(ctx context.Context, position publish.Position) error {
	end, err := b.read(ctx, position, nil)
	if err != nil {
		return err
	}
	for partition, sent := range position {
		if end[partition] < sent {
			b.Log.Error("the rosters topic has lost messages that it acknowledged, or was made anew: "+
				"they are not sent again, so new consumers start at a gap",
				"partition", partition, "sent", sent, "end", end[partition])
		}
	}
	b.ledger.Sent = end
	return b.finish()
}

// read returns the topic's end.
func (b *readBack) read(ctx context.Context, position, limit publish.Position) (publish.Position, error) {
	rosters, err := b.readRosters(ctx, position, limit)
	if err != nil {
		return nil, b.failed(PartSink, err)
	}
	defer rosters.close()
	// The outbox may have been sent just before a crash, and have expired since. Anything more was not ours.
	if rosters.deleted > int64(len(b.outbox)) {
		if err := b.gap("retention has deleted %d that the store does not know", rosters.deleted); err != nil {
			return nil, err
		}
	}
	for {
		m, more, err := rosters.next()
		if err != nil {
			return nil, b.failed(PartSink, err)
		}
		if !more {
			return rosters.end, nil
		}
		b.recall(m)
	}
}

func (b *readBack) gap(format string, args ...any) error {
	return b.onGap(fmt.Errorf("messages are missing from the rosters topic: "+format, args...))
}

func (b *readBack) recall(m published) {
	operator, sequence, numbered := m.Sequence()
	closesRevision := false
	switch {
	case b.outboxIDs[m.ID]:
		digest := sha256.Sum256(m.record.Value)
		delete(b.unsent, digest)
		b.conflict = b.conflict || !b.ours[digest]
	case m.PlanPublished != nil:
		closesRevision = b.recallPlan(m)
	case numbered && sequence > b.ledger.sequences[operator]:
		if b.early[operator] == nil {
			b.early[operator] = map[int64]published{}
		}
		if _, repeat := b.early[operator][sequence]; !repeat {
			b.early[operator][sequence] = m
		}
		b.recallInOrder(operator)
	}
	b.recallPage(m, closesRevision)
}

// recallInOrder takes in an operator's messages for as long as the next one has been read.
func (b *readBack) recallInOrder(operator string) {
	for {
		sequence := b.ledger.sequences[operator] + 1
		m, read := b.early[operator][sequence]
		if !read {
			return
		}
		delete(b.early[operator], sequence)
		b.ledger.setSequence(operator, sequence)
		b.recalled++
		if m.ShiftCompleted != nil {
			b.state.Recall(m.Time, nil, []roster.Shift{m.ShiftCompleted.Shift}, nil)
			continue
		}
		if !b.started {
			b.started = true
			b.firstShift = m.Time
		}
		b.state.Recall(m.Time, m.RosterChanged.Changes, nil, nil)
		b.recent.recall(m.Time, m.RosterChanged)
		b.changed[m.RosterChanged.Revision]++
		b.ledger.Revision = max(b.ledger.Revision, m.RosterChanged.Revision)
	}
}

// recallPlan reports whether the message was new.
func (b *readBack) recallPlan(m published) bool {
	plan := m.PlanPublished
	switch {
	case plan.Revision > b.planRevision:
		b.unmet = plan.Unmet
	case plan.Revision == b.planRevision && b.planPart > 0 && plan.Part > b.planPart:
		b.unmet = slices.Concat(b.unmet, plan.Unmet)
	default:
		return false
	}
	b.planRevision = plan.Revision
	b.planPart = plan.Part
	b.recalled++
	b.state.Recall(m.Time, nil, nil, append([]roster.Unmet{}, b.unmet...))
	b.ledger.Revision = max(b.ledger.Revision, plan.Revision)
	if carrier, err := publish.Encode(m.Message); err == nil {
		carrier.Value = m.record.Value // a repeat has the same bytes, whichever release wrote them
		b.ledger.setCarrier(carrier)
	}
	return true
}

// recallPage passes over a page that cannot be read. Its records are then estimated, like any that are on no page.
func (b *readBack) recallPage(m published, closesRevision bool) {
	for _, header := range m.record.Headers {
		var page recalledPage
		if header.Key != journal.Header || json.Unmarshal(header.Value, &page.Page) != nil ||
			page.Number <= b.journal.Last {
			continue
		}
		if closesRevision {
			page.revision = m.PlanPublished.Revision
			page.messages = m.PlanPublished.Messages
		}
		b.recalled++
		b.pages = append(b.pages, page)
	}
}

// finish comes once every partition has been read. Only then is a message known to be missing.
func (b *readBack) finish() error {
	for _, operator := range slices.Sorted(maps.Keys(b.early)) {
		for len(b.early[operator]) > 0 {
			sequence := slices.Min(slices.Collect(maps.Keys(b.early[operator])))
			next := b.ledger.sequences[operator] + 1
			if err := b.gap("operator %q has sequence %d where %d comes next", operator, sequence, next); err != nil {
				return err
			}
			b.ledger.setSequence(operator, sequence-1)
			b.recallInOrder(operator)
		}
	}
	slices.SortStableFunc(b.pages, func(x, y recalledPage) int { return cmp.Compare(x.Number, y.Number) })
	b.pages = slices.DeleteFunc(b.pages, func(page recalledPage) bool { return !b.journal.Recall(page.Page) })
	for _, page := range b.pages {
		// The store may have been lost in the middle of a send. The events of that revision are then served again.
		if page.Served != nil && b.changed[page.revision] == page.messages {
			b.journal.Served = page.Served
		}
	}
	return nil
}
