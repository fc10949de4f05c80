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
		})
		t.Run(fmt.Sprint(format, "/redis"), func(t *testing.T) {
			server, s := newRedis(t)
			server.Do("RESTORE", "sample:state", 0, unpack(t, folder, sampleRedis))
			carryOn(t, folder, s)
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
