package simulation

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

// owner is one run of a desk: its source, store, sink and clock.
type owner struct {
	*world
	stopAt time.Time
	stop   context.CancelFunc
	// standby says that it runs while the first owner is paused.
	standby bool
	// deposed says that another owner has run since this one acquired the store.
	deposed  bool
	failure  error
	errorLog strings.Builder

	next       [inputPartitions]int64
	search     *heldSearch
	searchedOn []*roster.Event
	// deciding is what the replan was for whose commit comes next, and is empty for any other commit.
	deciding horizon.Trigger
}

func (o *owner) clock() time.Time {
	now := o.now.Add(o.clockError)
	if now.After(o.latestClock) {
		o.latestClock = now
	}
	return now
}

func (o *owner) committing(trigger horizon.Trigger) { o.deciding = trigger }

func (o *owner) replanned(replan desk.Replan) {
	o.trace("%s  replan at %s for a %s: revision %d",
		o.now.Format(time.DateTime), replan.At.Format(time.DateTime), replan.Trigger, replan.Revision)
	if replan.Refused {
		o.failure = fmt.Errorf("a plan was refused at %s: %s", replan.At, &o.errorLog)
	}
	switch replan.Trigger {
	case horizon.TriggerOutage:
		o.seen[outageRevision] += min(1, len(replan.Changes))
	case horizon.TriggerRepair:
		o.seen[repairInSearch] += min(1, len(replan.Changes))
	default:
		o.opened = roster.Union(append(o.opened, o.settings.Horizon.WindowAt(replan.At).Open))
	}
	for _, change := range replan.Changes {
		o.trace("%s", describe(change))
		o.noteSights(change, roster.Floor(replan.At))
	}
}

func (o *owner) noteSights(change roster.Change, now roster.Minute) {
	before, after := change.Before, change.After
	switch {
	case after == nil:
		return
	case before == nil && change.Reason == roster.ReasonForced:
		o.seen[restoredShift]++
	case before != nil && before.End <= now && after.End > before.End:
		o.seen[runningOn]++
	}
	o.seen[timeAway] += len(after.Away)
	for _, held := range without(after, before) {
		if held.From != 0 && before != nil && !before.Holds(held.ID) {
			o.seen[handover]++
		}
	}
}

func (o *owner) delivered() []*roster.Event {
	if o.unaudited {
		return nil
	}
	var events []*roster.Event
	for partition, next := range o.next {
		for _, record := range o.input[partition][:next] {
			if record.event != nil {
				events = append(events, record.event)
			}
		}
	}
	return events
}

// interrupt is all that can happen between two steps of a process, unseen by it.
func (o *owner) interrupt() {
	if o.rng.IntN(4) == 0 {
		o.land()
	}
	switch {
	case o.standby || o.deposed:
	case o.strikes(pause, 300):
		o.pass(o.upTo(5 * time.Hour))
	case o.strikes(secondOwner, 150):
		o.deposed = true
		o.failure = errors.Join(o.failure, o.runOwner(&owner{
			world: o.world, standby: true, stopAt: o.now.Add(o.upTo(8 * time.Hour)),
		}))
	case o.strikes(clockForward, 400):
		o.clockError += o.upTo(maxClockError - o.clockError)
	case o.strikes(clockBack, 400):
		o.clockError -= o.upTo(maxClockError + o.clockError)
	case len(o.rosters) < maxOutputPartitions && o.strikes(partitionAdded, 400):
		o.rosters = append(o.rosters, nil)
	case o.strikes(storeLost, 400):
		o.forget(store.Snapshot{})
	case len(o.backups) > 0 && o.strikes(storeRolledBack, 200):
		o.forget(o.backups[o.rng.IntN(len(o.backups))])
	case o.enabled[storeRolledBack] && o.rng.IntN(20) == 0:
		o.backups = append(o.backups, o.store.Snapshot())
	}
}

func (o *owner) Seek(_ context.Context, from ingest.Offsets, _ bool) error {
	for number := range o.next {
		o.next[number] = from[partitionOf(number)]
	}
	return nil
}

func (o *owner) Stored(ingest.Offsets) {}

func (o *owner) Poll(_ context.Context, until time.Time) (ingest.Batch, error) {
	o.interrupt()
	if o.strikes(crashReading, 150) {
		return ingest.Batch{}, errCrash
	}
	wait := min(until.Sub(o.clock()), o.stopAt.Sub(o.now))
	if len(o.unsent) > 0 {
		wait = min(wait, o.unsent[0].at.Sub(o.now))
	}
	for number, next := range o.next {
		if next < int64(len(o.input[number])) {
			wait = min(wait, o.fetchDelay())
		}
	}
	if o.search != nil {
		wait = min(wait, o.searchLeft())
	}
	o.pass(wait)
	if o.search != nil && o.searchLeft() <= 0 {
		o.endSearch()
	}
	if !o.now.Before(o.stopAt) {
		o.stop()
	}
	return o.fetch(), nil
}

func (o *owner) fetchDelay() time.Duration {
	if o.steady {
		return 0
	}
	return o.upTo(time.Second)
}

// fetch takes the partitions in any order, and one that is held up only in part.
func (o *owner) fetch() ingest.Batch {
	batch := ingest.Batch{Next: ingest.Offsets{}, Through: o.clock()}
	order := o.rng.Perm(inputPartitions)
	if o.steady {
		slices.Sort(order)
	}
	for _, number := range order {
		partition := partitionOf(number)
		end := int64(len(o.input[number]))
		if o.next[number] < end && o.strikes(partitionHeldUp, 3) {
			end = o.next[number] + o.rng.Int64N(end-o.next[number])
			batch.Through = time.Time{}
		}
		for offset := o.next[number]; offset < end; offset++ {
			record := o.input[number][offset]
			batch.Records = append(batch.Records, ingest.Record{
				Partition: partition, Offset: offset, Value: record.value,
			})
			batch.Next[partition] = offset + 1
			o.noteRead(record.event)
			if record.event != nil && record.at.After(opening) {
				o.trace("%s  read %s of %s: %v %+v", o.now.Format(time.DateTime), record.event.ID,
					record.event.Time.Format(time.DateTime), record.event.Key, record.event.Fact)
			}
		}
		o.next[number] = end
	}
	return batch
}

func (o *owner) Acquire(ctx context.Context) (store.Snapshot, error) {
	if o.rng.IntN(2) == 0 || o.forgot {
		o.land()
	}
	o.forgot = false
	return o.store.Acquire(ctx)
}

func (o *owner) Verify(ctx context.Context, lease store.Lease, serial uint64) error {
	if o.flaw == noFencing && o.deposed {
		return nil
	}
	return o.store.Verify(ctx, lease, serial)
}

func (o *owner) Commit(ctx context.Context, commit store.Commit) error {
	trigger := o.deciding
	o.deciding = ""
	inOutage := trigger == horizon.TriggerOutage && len(commit.Append) > 0
	forged := o.flaw == outageEndsShifts && inOutage && o.endShiftsUnderWay(&commit)
	o.noteRevision(trigger, commit)
	o.interrupt()
	if o.flaw == sendBeforeCommit && len(commit.Append) > 0 {
		var records []publish.Record
		for _, entry := range commit.Append {
			records = append(records, recordIn(entry))
		}
		if _, err := o.Send(ctx, records); err != nil {
			return err
		}
	}
	if o.flaw == noFencing && o.deposed {
		held := o.store.Snapshot()
		commit.Lease = held.Lease
		commit.Serial = held.Serial + 1
		commit.Trim = min(commit.Trim, len(held.Outbox))
	}
	switch {
	case commit.Trim > 0 && o.strikes(crashAtTrim, 20), o.strikes(crashAtCommit, 60):
		return errCrash
	case o.strikes(lateCommit, 60):
		// refused if the next owner was first
		o.inFlight = append(o.inFlight, func() { _ = o.store.Commit(ctx, commit) })
		return errCrash
	}
	if err := o.store.Commit(ctx, commit); err != nil {
		return err
	}
	o.behind = false
	// The desk must load a forged commit from the store, as if it had made it.
	if forged || o.strikes(lostCommitReply, 60) {
		return errCrash
	}
	return nil
}

// noteRevision keeps what the revision in a commit was planned on, if there is one.
func (o *owner) noteRevision(trigger horizon.Trigger, commit store.Commit) {
	if trigger == horizon.TriggerRepair {
		o.notePlanned(o.delivered())
	}
	if trigger == "" || len(commit.Append) == 0 || o.flaw == unknownRevision {
		return
	}
	plan := commit.Append[len(commit.Append)-1]
	known := knowing(o.searchedOn)
	switch trigger {
	case horizon.TriggerOutage:
		known = o.knownInOutage(messageIn(plan).Time)
	case horizon.TriggerRepair:
		known = knowing(o.delivered())
	}
	o.known[string(recordIn(plan).Value)] = known
}

func (o *owner) Send(_ context.Context, records []publish.Record) (publish.Position, error) {
	o.interrupt()
	switch {
	case o.strikes(crashAtSend, 20):
		return nil, errCrash
	case o.strikes(crashInSend, 15):
		// Each partition takes its records in order, up to a point of its own.
		stopped := map[int]bool{}
		o.append(slices.DeleteFunc(slices.Clone(records), func(record publish.Record) bool {
			stopped[o.keyPartition(record)] = stopped[o.keyPartition(record)] || o.rng.IntN(2) == 0
			return stopped[o.keyPartition(record)]
		}))
		return nil, errCrash
	case o.strikes(lateSend, 20):
		o.inFlight = append(o.inFlight, func() { o.append(records) })
		return nil, errCrash
	}
	if sent := o.append(records); !o.strikes(lostSendReply, 20) {
		return sent, nil
	}
	return nil, errCrash
}
