package store_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

func quickSettings() desk.Settings {
	settings, effort := desk.DefaultSettings(), desk.Budget{Iterations: 2}
	settings.Burst = effort
	settings.Tick = desk.Budget{}
	settings.Roll = effort
	settings.Threads = 1
	return settings
}

// world is a desk's topics and clock.
type world struct {
	now              time.Time
	events, messages [][]byte
	startedAt, next  int64
	// crash, where set, says whether a send fails.
	crash func() bool
}

var (
	input    = ingest.Partition{Topic: "fixtures"}
	errCrash = errors.New("crash")
)

func (w *world) run(ctx context.Context, s store.Store) error {
	return desk.Run(ctx, quickSettings(), desk.Ports{
		Source: w, Sink: w, Store: s, Now: func() time.Time { return w.now },
		Archive: &desk.Archive{TopicReader: w, Rosters: "rosters"},
	})
}

func (w *world) Seek(_ context.Context, from ingest.Offsets, _ bool) error {
	w.startedAt, w.next = from[input], from[input]
	return nil
}

func (w *world) Poll(_ context.Context, until time.Time) (ingest.Batch, error) {
	var batch ingest.Batch
	for w.now = until; w.next < int64(len(w.events)); w.next++ {
		record := ingest.Record{Partition: input, Offset: w.next, Value: w.events[w.next]}
		if event, _, err := ingest.Decode(record); err != nil || event.Time.After(until) {
			batch.Through = until
			return batch, err
		}
		batch.Records, batch.Next = append(batch.Records, record), ingest.Offsets{input: w.next + 1}
	}
	batch.Through = until
	if len(batch.Records) == 0 {
		return batch, io.EOF
	}
	return batch, nil
}

func (w *world) Stored(ingest.Offsets) {}

func (w *world) Send(_ context.Context, records []publish.Record) (publish.Position, error) {
	if w.crash != nil && w.crash() {
		return nil, errCrash
	}
	for _, record := range records {
		// A plan is repeated where the journal needs a message to travel on, and this world keeps no headers.
		isCopy := func(value []byte) bool { return bytes.Equal(value, record.Value) }
		if len(records) > 1 || string(record.Key) != "plan" || !slices.ContainsFunc(w.messages, isCopy) {
			w.messages = append(w.messages, record.Value)
		}
	}
	return publish.Position{0: int64(len(w.messages))}, nil
}

func (w *world) Extents(_ context.Context, topic string) ([]desk.Extent, error) {
	if topic == "rosters" {
		return []desk.Extent{{End: int64(len(w.messages))}}, nil
	}
	return nil, nil
}

func (w *world) Scan(context.Context, ingest.Partition, desk.Extent, func(ingest.Record, time.Time) error) (int64, error) {
	return 0, errors.New("the store does not know where the rosters topic ends")
}

// kindsLacking lists the kinds of record and the fields that a sample must have, and these records do not.
func kindsLacking(records map[string][]byte) []string {
	var all strings.Builder
	for name, value := range records {
		fmt.Fprintln(&all, name, string(value))
	}
	return slices.DeleteFunc([]string{
		"completed//", "published//", "draft//", "news/", "original//", "last-rules//",
		"fact/absence/", "fact/exclusion/", "fact/lock/", `"away":`, `"until":`, `"preset":`,
		"journal ", "last-plan ",
	}, func(sign string) bool { return strings.Contains(all.String(), sign) })
}

// withMatchDay adds a preset to a log. On the third day, an operator begins to wait for a
// ruleset, a planner gives two orders, and everyone is called away for a while at no notice.
func withMatchDay(events []roster.Event, problem *roster.Problem) []roster.Event {
	add := func(at time.Time, fact roster.Fact) {
		id := fmt.Sprint("added-", len(events))
		events = append(events, roster.Event{Source: "/sample", ID: id, Time: at, Key: fact.Key(), Fact: fact})
	}
	opening := events[0].Time
	rules, _ := roster.PresetRules("de")
	add(opening, roster.Ruleset{ID: roster.DefaultRuleset, Preset: "de", Rules: rules})
	thirdDay := opening.Truncate(24*time.Hour).AddDate(0, 0, 3)
	waiting := problem.Operators["op-002"]
	waiting.Ruleset = "yet-to-come"
	add(thirdDay, waiting)
	add(thirdDay, roster.Exclusion{ID: "avoid", Fixture: "fx-00150", Operator: "op-001"})
	add(thirdDay, roster.Lock{ID: "av-00030"})
	for _, id := range slices.Sorted(maps.Keys(problem.Operators)) {
		for _, hour := range []time.Duration{13, 16, 19} {
			at := thirdDay.Add(hour*time.Hour + 5*time.Minute) // between two polls, so that it makes an outage
			away := roster.Span{Start: roster.Floor(at), End: roster.Floor(at) + 20}
			add(at, roster.Absence{ID: fmt.Sprint(id, "-", int(hour)), Operator: id, Span: away})
		}
	}
	slices.SortStableFunc(events, func(a, b roster.Event) int { return a.Time.Compare(b.Time) })
	return events
}

// writeSample runs a desk on a generated log until it holds every kind of record.
func writeSample(t *testing.T, folder string) {
	problem := sample.Problem(sample.Size{Hours: 168, Availabilities: 40, Fixtures: 200, Mandatory: 0.05}, 1)
	problem.Put(roster.Pin{ID: "fx-00070", Operator: "op-001"})
	var log bytes.Buffer
	events := withMatchDay(sample.History(problem, 1), problem)
	must(t, sample.WriteLog(&log, events))
	w := &world{now: events[0].Time, events: linesOf(log.Bytes())}
	path := filepath.Join(t.TempDir(), "default.db")
	w.crash = func() bool {
		snapshot, err := store.NewBolt(path).Read(t.Context())
		must(t, err)
		lacking := kindsLacking(snapshot.Records)
		t.Logf("at %s the store lacks %q", w.now, lacking)
		return len(lacking) == 0
	}
	if err := w.run(t.Context(), store.NewBolt(path)); !errors.Is(err, errCrash) {
		t.Fatalf("the desk ended with %v", err)
	}

	must(t, os.Mkdir(folder, 0o755))
	snapshot, err := store.NewBolt(path).Read(t.Context())
	backup := store.Backup{Desk: "default", At: w.now, Records: snapshot.Records, Outbox: snapshot.Outbox}
	server, inRedis := newRedis(t)
	bolt, readErr := os.ReadFile(path)
	must(t, errors.Join(err, readErr, backup.Save(filepath.Join(folder, sampleBackup)),
		backup.Restore(t.Context(), inRedis)))
	for name, content := range map[string][]byte{
		sampleBolt: bolt, sampleRedis: []byte(server.Do("DUMP", "sample:state").(string)),
		sampleEvents: log.Bytes(), sampleMessages: append(bytes.Join(w.messages, []byte("\n")), '\n'),
	} {
		var file bytes.Buffer
		packed := gzip.NewWriter(&file)
		_, err := packed.Write(content)
		must(t, errors.Join(err, packed.Close(), os.WriteFile(filepath.Join(folder, name), file.Bytes(), 0o644)))
	}
}
