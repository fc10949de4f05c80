package desk

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

var (
	monday  = time.Date(2026, time.March, 2, 0, 0, 0, 0, time.UTC)
	morning = monday.Add(6*time.Hour + time.Minute)
	input   = ingest.Partition{Topic: "fixtures"}
)

// hours is a span in hours from the start of Monday.
func hours(start, end float64) roster.Span {
	return roster.Span{
		Start: roster.Floor(monday) + roster.Minute(60*start), End: roster.Floor(monday) + roster.Minute(60*end),
	}
}

// rig is a desk's ports with no faults, on a clock that moves only as it is polled.
type rig struct {
	t        testing.TB
	settings Settings
	ports    Ports
	store    *store.Memory
	now      time.Time
	stopAt   time.Time
	// pollFor, where above 0, is how soon an idle poll returns, as a live source's does.
	pollFor time.Duration
	stop    context.CancelFunc

	events   int
	records  []ingest.Record
	times    []time.Time
	next     int64
	whole    bool
	seekErr  error
	sent     []publish.Record
	rejected []publish.Record
	// expired is how many records retention has deleted from the front of the rosters topic.
	expired           int64
	expiredRejections int64
	// stampError is how wrong the producers' timestamps are.
	stampError time.Duration
	replans    []Replan
	view       *View
}

func newRig(t testing.TB) *rig {
	r := &rig{t: t, settings: DefaultSettings(), store: store.NewMemory(), now: morning}
	r.settings.Threads = 1
	r.settings.Burst = Budget{Iterations: 2}
	r.settings.Tick = Budget{Iterations: 1}
	r.settings.Roll = Budget{Iterations: 5}
	r.ports = Ports{Source: r, Store: r.store, Sink: r, Now: func() time.Time { return r.now }, Observer: Observer{
		Replan: func(replan Replan) { r.replans = append(r.replans, replan) },
		View:   func(view *View) { r.view = view },
	}}
	r.ports.Archive = &Archive{TopicReader: r, Input: []string{input.Topic}, Rosters: "rosters", Rejected: "rejected"}
	return r
}

// staffed is a rig that has published two shifts for Monday, each with a fixture at 10:00 and one at 12:00.
func staffed(t *testing.T) *rig {
	r := newRig(t)
	r.staff()
	return r
}

func (r *rig) staff() {
	for _, group := range []string{"darts", "soccer"} {
		r.upsert(morning,
			roster.Operator{ID: group, Skills: map[string]roster.Skill{group: {Level: 50}}},
			roster.Availability{ID: "av-" + group, Operator: group, Span: hours(10, 14)},
			roster.Fixture{
				ID: group + "-1", Group: group, Span: hours(10, 12), Priority: 10, Name: "The " + group + " final",
			},
			roster.Fixture{ID: group + "-2", Group: group, Span: hours(12, 14), Priority: 10})
	}
	r.runFor(time.Minute)
	if len(r.sent) != 3 {
		r.t.Fatalf("the first revision has %d messages", len(r.sent))
	}
}

func (r *rig) upsert(at time.Time, facts ...roster.Fact) {
	for _, fact := range facts {
		r.produceEvent(roster.Event{Time: at, Key: fact.Key(), Fact: fact})
	}
}

func (r *rig) sick(at time.Time, availability string) roster.Event {
	return r.produceEvent(roster.Event{Time: at, Key: roster.Key{Kind: roster.KindAvailability, ID: availability}})
}

func (r *rig) produceEvent(event roster.Event) roster.Event {
	r.events++
	event.Source, event.ID = "/test", fmt.Sprint("e", r.events)
	value, err := ingest.Encode(event)
	if err != nil {
		r.t.Fatal(err)
	}
	r.produce(event.Time, ingest.Record{Value: value})
	return event
}

func (r *rig) produce(at time.Time, record ingest.Record) {
	record.Partition, record.Offset = input, int64(len(r.records))
	r.records, r.times = append(r.records, record), append(r.times, at)
}

func (r *rig) tryFor(d time.Duration) error {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	r.stopAt, r.stop = r.now.Add(d), stop
	return Run(ctx, r.settings, r.ports)
}

func (r *rig) runFor(d time.Duration) {
	r.t.Helper()
	if err := r.tryFor(d); err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) messages() []publish.Message {
	messages := make([]publish.Message, len(r.sent))
	for i, record := range r.sent {
		var err error
		messages[i], err = publish.Decode(record.Value)
		if err != nil {
			r.t.Fatal(err)
		}
	}
	return messages
}

func (r *rig) Seek(_ context.Context, from ingest.Offsets, whole bool) error {
	r.next, r.whole = from[input], whole
	return r.seekErr
}

func (r *rig) Stored(ingest.Offsets) {}

func (r *rig) Poll(_ context.Context, until time.Time) (ingest.Batch, error) {
	if idle := r.now.Add(r.pollFor); r.pollFor > 0 && idle.Before(until) {
		until = idle
	}
	if r.next < int64(len(r.records)) && r.times[r.next].Before(until) {
		until = r.times[r.next]
	}
	if until.After(r.stopAt) {
		until = r.stopAt
		r.stop()
	}
	if until.After(r.now) {
		r.now = until
	}
	batch := ingest.Batch{Through: r.now}
	for ; r.next < int64(len(r.records)) && !r.times[r.next].After(r.now); r.next++ {
		batch.Records, batch.Next = append(batch.Records, r.records[r.next]), ingest.Offsets{input: r.next + 1}
	}
	return batch, nil
}

func (r *rig) Send(ctx context.Context, records []publish.Record) (publish.Position, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	for _, record := range records {
		if record.Rejected {
			r.rejected = append(r.rejected, record)
		} else {
			r.sent = append(r.sent, record)
		}
	}
	return publish.Position{0: int64(len(r.sent))}, nil
}

// topic gives a topic's records, and how many of them retention has deleted.
func (r *rig) topic(name string) (records []ingest.Record, expired int64) {
	var written []publish.Record
	switch name {
	case input.Topic:
		produced := slices.IndexFunc(append(slices.Clip(r.times), r.now.Add(1)), r.now.Before)
		return r.records[:produced], 0
	case "rosters":
		written, expired = r.sent, r.expired
	default:
		written, expired = r.rejected, r.expiredRejections
	}
	for offset, record := range written {
		records = append(records, asRead(record))
		records[offset].Offset = int64(offset)
	}
	return records, expired
}

func (r *rig) Extents(_ context.Context, topic string) ([]Extent, error) {
	records, expired := r.topic(topic)
	return []Extent{{expired, int64(len(records))}}, nil
}

func (r *rig) Scan(
	_ context.Context, partition ingest.Partition, extent Extent, each func(ingest.Record, time.Time) error,
) (int64, error) {
	records, _ := r.topic(partition.Topic)
	for _, record := range records[extent.Start:extent.End] {
		stamp := r.now
		if partition == input {
			stamp = r.times[record.Offset].Add(r.stampError)
		}
		if err := each(record, stamp); err != nil {
			return record.Offset, err
		}
	}
	return extent.End, nil
}

// watched is a store that shows each commit to a test first.
type watched struct {
	store.Store
	see func(store.Commit)
}

func (w watched) Commit(ctx context.Context, commit store.Commit) error {
	w.see(commit)
	return w.Store.Commit(ctx, commit)
}
