package store_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
	"time"

	"go.etcd.io/bbolt"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

var newSample = flag.Bool("sample", false, "write the stored sample of the present format, which must not have one yet")

// A sample is a desk that crashed between a commit and its send, in each of the three forms that a store has, with its
// topics.
const (
	sampleBolt     = "store.db.gz"
	sampleRedis    = "redis.dump.gz"
	sampleBackup   = "store.backup"
	sampleEvents   = "events.jsonl.gz"
	sampleMessages = "rosters.jsonl.gz"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func unpack(t *testing.T, folder, name string) []byte {
	t.Helper()
	file, err := os.Open(filepath.Join(folder, name))
	must(t, err)
	defer func() { _ = file.Close() }()
	unpacked, err := gzip.NewReader(file)
	must(t, err)
	content, err := io.ReadAll(unpacked)
	must(t, err)
	return content
}

func linesOf(text []byte) [][]byte { return bytes.Split(bytes.TrimSpace(text), []byte("\n")) }

func newRedis(t *testing.T) (*testkit.Redis, store.Backend) {
	server := testkit.StartRedis(t, "appendonly no")
	s, err := store.NewRedis(store.RedisOptions{URL: server.URL(), Timeout: time.Minute}, "sample")
	must(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return server, s
}

func TestADeskCarriesOnFromEachFormatThatWasEverWritten(t *testing.T) {
	if *newSample {
		writeSample(t, fmt.Sprintf("testdata/format-%d", store.Format))
	}
	for format := 1; format <= store.Format; format++ {
		folder := fmt.Sprintf("testdata/format-%d", format)
		t.Run(fmt.Sprint(format, "/bolt"), func(t *testing.T) {
			path := filepath.Join(t.TempDir(), "default.db")
			must(t, os.WriteFile(path, unpack(t, folder, sampleBolt), 0o600))
			carryOn(t, folder, store.NewBolt(path))
			wantPresentFormat(t, formatOfFile(t, path))
		})
		t.Run(fmt.Sprint(format, "/redis"), func(t *testing.T) {
			server, s := newRedis(t)
			server.Do("RESTORE", "sample:state", 0, unpack(t, folder, sampleRedis))
			carryOn(t, folder, s)
			wantPresentFormat(t, server.Do("HGET", "sample:state", "format"))
		})
		t.Run(fmt.Sprint(format, "/backup"), func(t *testing.T) {
			file, err := os.ReadFile(filepath.Join(folder, sampleBackup))
			must(t, err)
			backup, err := store.DecodeBackup(bytes.NewReader(file))
			s := store.NewMemory()
			must(t, errors.Join(err, backup.Restore(t.Context(), s)))
			carryOn(t, folder, s)
		})
	}
}

// carryOn holds the store to the messages of its own day, then runs the desk until every shift is completed.
func carryOn(t *testing.T, folder string, s store.Backend) {
	snapshot, err := s.Read(t.Context())
	must(t, err)
	view, err := desk.Stored(quickSettings(), snapshot)
	must(t, err)
	w := &world{
		now:      view.At,
		events:   linesOf(unpack(t, folder, sampleEvents)),
		messages: linesOf(unpack(t, folder, sampleMessages)),
	}
	sent := len(w.messages)
	must(t, w.run(t.Context(), s))
	if w.startedAt == 0 || len(snapshot.Outbox) == 0 || view.Facts == 0 {
		t.Fatalf("it read on from offset %d, with %d in the outbox and %d facts",
			w.startedAt, len(snapshot.Outbox), view.Facts)
	}

	wantFactsOf(t, w.events[:w.startedAt], view)

	var fold publish.Fold
	for i, value := range w.messages {
		if i == sent+len(snapshot.Outbox) {
			stored := slices.DeleteFunc(slices.Clone(view.Shifts), func(s roster.Shift) bool {
				return view.Completed[s.ID]
			})
			if len(stored) == 0 || !reflect.DeepEqual(fold.Roster(), stored) || fold.Revision() != view.Revision {
				t.Errorf("revision %d is stored as\n%v\nand was published as\n%v", view.Revision, stored, fold.Roster())
			}
		}
		message, err := publish.Decode(value)
		must(t, err)
		if fresh, err := fold.Apply(message); err != nil || !fresh {
			t.Fatalf("message %s is a repeat or comes after a gap: %v", message.ID, err)
		}
	}
	if left := fold.Roster(); len(left) > 0 {
		t.Errorf("never completed: %v", left)
	}
}

// wantFactsOf holds each stored fact to what its latest event means today, with the defaults of any newer fields.
func wantFactsOf(t *testing.T, lines [][]byte, view *desk.View) {
	t.Helper()
	latest := map[roster.Key]roster.Event{}
	for _, line := range lines {
		event, _, err := ingest.Decode(ingest.Record{Value: line})
		must(t, err)
		if !event.Time.Before(latest[event.Key].Time) {
			latest[event.Key] = event
		}
	}
	want := roster.NewProblem()
	for _, event := range latest {
		want.Put(event.Fact)
	}
	if view.Facts != want.Len() {
		t.Errorf("the store holds %d facts, and its events make %d", view.Facts, want.Len())
	}
	for _, fact := range view.Problem.Facts() {
		if !reflect.DeepEqual(fact, want.Get(fact.Key())) {
			t.Errorf("the store holds %+v for %+v", fact, want.Get(fact.Key()))
		}
	}
}

func formatOfFile(t *testing.T, path string) (format string) {
	t.Helper()
	db, err := bbolt.Open(path, 0o600, &bbolt.Options{ReadOnly: true})
	must(t, err)
	must(t, db.View(func(tx *bbolt.Tx) error {
		format = string(tx.Bucket([]byte("meta")).Get([]byte("format")))
		return nil
	}))
	must(t, db.Close())
	return format
}

// wantPresentFormat checks that a store which has been used is marked, so that an earlier release refuses it.
func wantPresentFormat(t *testing.T, format any) {
	t.Helper()
	if format != fmt.Sprint(store.Format) {
		t.Errorf("the store has the format %v", format)
	}
}
