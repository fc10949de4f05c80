package simulation

import (
	"context"
	"encoding/json"
	"errors"
	"hash/crc32"
	"slices"
	"time"

	"github.com/rosterd/rosterd/ingest"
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
	deposed bool
	failure error

	next       [inputPartitions]int64
	search     func()
	searchedOn []*roster.Event
	searchedAt time.Time
}

func (o *owner) clock() time.Time { return o.now.Add(o.clockError) }

// launch leaves the search to a later poll, so that events are read meanwhile.
func (o *owner) launch(search func()) {
	o.searchedOn, o.searchedAt = o.delivered(), o.clock()
	if o.search = search; !o.strikes(searchOverlapped, 2) {
		o.finishSearch()
	}
}

func (o *owner) finishSearch() {
	o.search()
	o.search = nil
}

func (o *owner) delivered() []*roster.Event {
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
		o.failure = errors.Join(o.failure, o.runOwner(&owner{world: o.world, standby: true, stopAt: o.now.Add(o.upTo(8 * time.Hour))}))
	case o.strikes(clockForward, 400):
		o.clockError += o.upTo(maxClockError - o.clockError)
	case o.strikes(clockBack, 400):
		o.clockError -= o.upTo(maxClockError + o.clockError)
	case o.strikes(storeLost, 400):
		o.rollBack(store.Snapshot{})
	case len(o.backups) > 0 && o.strikes(storeRolledBack, 200):
		o.rollBack(o.backups[o.rng.IntN(len(o.backups))])
	case o.enabled[storeRolledBack] && o.rng.IntN(20) == 0:
		o.backups = append(o.backups, o.store.Snapshot())
	}
}

// rollBack lands every write in flight, now and before the next owner starts. One that lands after the rebuild
// has read the topic is the known limit of the promise: the store has forgotten it, and the topic did not yet show it.
func (o *owner) rollBack(to store.Snapshot) {
	o.land()
	o.store.RollBack(to)
	o.forgot = true
}

func partitionOf(number int) ingest.Partition {
	return ingest.Partition{Topic: []string{"fixtures", "availability"}[number%2], Number: number / 2}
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
			wait = min(wait, o.upTo(time.Second))
		}
	}
	if o.search != nil {
		if wait = min(wait, o.upTo(5*time.Second)); o.rng.IntN(3) == 0 {
			o.finishSearch()
		}
	}
	if o.pass(wait); !o.now.Before(o.stopAt) {
		o.stop()
	}
	batch := ingest.Batch{Next: ingest.Offsets{}, Through: o.clock()}
	for _, number := range o.rng.Perm(inputPartitions) {
		end := int64(len(o.input[number]))
		if o.next[number] < end && o.strikes(partitionHeldUp, 3) {
			end, batch.Through = o.next[number]+o.rng.Int64N(end-o.next[number]), time.Time{}
		}
		for ; o.next[number] < end; o.next[number]++ {
			batch.Records = append(batch.Records, ingest.Record{Partition: partitionOf(number), Offset: o.next[number], Value: o.input[number][o.next[number]].value})
			batch.Next[partitionOf(number)] = o.next[number] + 1
		}
	}
	return batch, nil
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
	o.interrupt()
	records := o.noteRevision(commit)
	if o.flaw == sendBeforeCommit && len(records) > 0 {
		if _, err := o.Send(ctx, records); err != nil {
			return err
		}
	}
	if o.flaw == noFencing && o.deposed {
		held := o.store.Snapshot()
		commit.Lease, commit.Serial, commit.Trim = held.Lease, held.Serial+1, min(commit.Trim, len(held.Outbox))
	}
	switch {
	case commit.Trim > 0 && o.strikes(crashAtTrim, 20), o.strikes(crashAtCommit, 60):
		return errCrash
	case o.strikes(lateCommit, 60):
		o.inFlight = append(o.inFlight, func() { _ = o.store.Commit(ctx, commit) }) // refused if the next owner was first
		return errCrash
	}
	if err := o.store.Commit(ctx, commit); err != nil || !o.strikes(lostCommitReply, 60) {
		return err
	}
	return errCrash
}

// noteRevision keeps what a revision was planned on, for the audit. One that no search went before is dated in an outage.
func (o *owner) noteRevision(commit store.Commit) []publish.Record {
	records := make([]publish.Record, len(commit.Append))
	for i, entry := range commit.Append {
		if err := json.Unmarshal(entry, &records[i]); err != nil {
			panic(err)
		}
		m, err := publish.Decode(records[i].Value)
		if err != nil || m.PlanPublished == nil {
			continue
		}
		known := knowledge{readings: [][]*roster.Event{o.searchedOn}}
		if o.searchedOn == nil {
			known = o.knownInOutage(m.Time)
		}
		o.known[string(records[i].Value)] = known
	}
	if _, replanned := commit.Put["progress//"]; replanned && o.searchedOn != nil && o.search == nil {
		o.planned, o.plannedAt, o.searchedOn = o.searchedOn, o.searchedAt, nil
	}
	return records
}

func (o *owner) knownInOutage(at time.Time) knowledge {
	upTo := func(early []*roster.Event) []*roster.Event {
		return slices.DeleteFunc(o.delivered(), func(e *roster.Event) bool { return e.Time.After(at) && !slices.Contains(early, e) })
	}
	firsts := slices.DeleteFunc(slices.Clone(o.planned), func(e *roster.Event) bool {
		return slices.ContainsFunc(o.planned, func(other *roster.Event) bool { return other.Key == e.Key && other.Time.Before(e.Time) })
	})
	delivered := o.delivered()
	withoutStale := slices.DeleteFunc(upTo(o.planned), func(e *roster.Event) bool {
		return !e.Time.After(o.plannedAt) && !slices.Contains(o.planned, e) &&
			slices.ContainsFunc(delivered, func(other *roster.Event) bool { return other.Key == e.Key && other.Time.After(e.Time) })
	})
	return knowledge{inOutage: true, readings: [][]*roster.Event{upTo(nil), upTo(o.planned), upTo(firsts), withoutStale}}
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
			stopped[keyPartition(record)] = stopped[keyPartition(record)] || o.rng.IntN(2) == 0
			return stopped[keyPartition(record)]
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

func keyPartition(record publish.Record) int {
	return int(crc32.ChecksumIEEE(record.Key) % outputPartitions)
}

func (w *world) append(records []publish.Record) publish.Position {
	sent := publish.Position{}
	for _, record := range records {
		if record.Rejected {
			w.rejected = append(w.rejected, record)
			continue
		}
		partition := keyPartition(record)
		w.rosters[partition] = append(w.rosters[partition], record.Value)
		sent[partition] = int64(len(w.rosters[partition]))
	}
	return sent
}

func (o *owner) ReadBack(_ context.Context, from publish.Position, each func([]byte) error) (publish.Position, int64, error) {
	end := publish.Position{}
	for _, partition := range o.rng.Perm(outputPartitions) {
		for _, value := range o.rosters[partition][from[partition]:] {
			if err := each(value); err != nil {
				return nil, 0, err
			}
		}
		end[partition] = int64(len(o.rosters[partition]))
	}
	return end, 0, nil
}
