package desk

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

// ErrRebuilding says that a store is in the middle of a rebuild, and so has nothing to compare yet.
var ErrRebuilding = errors.New("the store is being rebuilt: try again once the daemon is ready")

// Drill is the result of rebuilding a store beside the real one.
type Drill struct {
	// Revision is the store's, and Events how many records the rebuild read.
	Revision int64
	Events   int64
	// Differences is empty where a rebuild would give back the store. Each is a sentence.
	Differences []string
}

// Rehearse rebuilds a store in memory from the topics as far as its snapshot had come, and compares the two. It writes
// nothing. What the snapshot has still to send counts as sent, so a desk may go on working meanwhile.
//
// Before is where the rosters topic ended before the snapshot was taken. A message is stored before it is sent, so a
// snapshot that lacks one of those has gone back in time.
//
// Beside what horizon.Recovery.Differences leaves out, it does not compare what is only shown (RecordsForDisplay), nor
// the rejected events that wait for their topic.
func Rehearse(
	ctx context.Context, settings Settings, archive *Archive, before []Extent, snapshot store.Snapshot, now time.Time,
) (Drill, error) {
	var drill Drill
	stored := newDesk(settings, Ports{Archive: archive})
	stored.clock = now
	if err := stored.decode(snapshot); err != nil {
		drill.Differences = []string{"the store is damaged: " + err.Error()}
		return drill, nil
	}
	if stored.ledger.Rebuilding {
		return drill, ErrRebuilding
	}
	drill.Revision = stored.ledger.Revision
	stops := func(loss error) error {
		drill.Differences = append(drill.Differences, "a rebuild would stop, because "+loss.Error())
		return nil
	}
	rebuilt := newDesk(settings, Ports{Archive: archive})
	rebuilt.clock = now
	rebuilt.Observer.Event = func(roster.Event, horizon.Outcome) { drill.Events++ }

	back := rebuilt.newReadBack(stops)
	known := publish.Position{}
	maps.Copy(known, stored.ledger.Sent)
	for number, extent := range before {
		known[number] = max(known[number], extent.End)
	}
	end, err := back.read(ctx, nil, known)
	if err != nil {
		return drill, err
	}
	for _, partition := range slices.Sorted(maps.Keys(stored.ledger.Sent)) {
		if sent := stored.ledger.Sent[partition]; end[partition] < sent {
			drill.Differences = append(drill.Differences, fmt.Sprintf(
				"topic %s, partition %d: it ends at offset %d, and the store has sent up to %d",
				archive.Rosters, partition, end[partition], sent))
		}
	}
	input := stored.ledger.offsets
	if stored.lacksAnyOf(back.pages) {
		drill.Differences = append(drill.Differences,
			"the store has gone back in time: it is behind topic "+archive.Rosters+", and catches up at the desk's next start")
		input = nil
	}
	rejected := rebuilt.readRejections(ctx, nil, true)
	stored.sendInto(back, rejected)
	if err := back.finish(); err != nil {
		return drill, err
	}
	r := newRebuild(back, rejected, true, stops)
	r.unsure = stored.ledger.Restored
	if err := r.run(ctx, input); err != nil {
		return drill, err
	}
	drill.Differences = slices.Concat(drill.Differences,
		stored.ledger.differences(&rebuilt.ledger), r.recovery.Differences(stored.state))
	return drill, nil
}

// lacksAnyOf is false where this desk has sent no page, since an earlier release may then have written its store.
func (d *desk) lacksAnyOf(pages []recalledPage) bool {
	last := d.journal.Last
	return last > 0 && slices.ContainsFunc(pages, func(page recalledPage) bool { return page.Number > last })
}

// sendInto gives a rebuild all that this desk would send before it read another event.
func (d *desk) sendInto(back *readBack, rejected *rejections) {
	for _, record := range slices.Concat(d.outbox, slices.Collect(maps.Values(d.letters.waiting))) {
		if record.Rejected {
			rejected.note(asRead(record))
		} else if m, err := publish.Decode(record.Value); err == nil {
			back.recall(published{m, asRead(record)})
		}
	}
	if d.journal.InDoubt {
		back.pages = append(back.pages, recalledPage{Page: d.journal.Open(d.state.Instant(d.clock))})
	}
}
