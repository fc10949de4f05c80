package desk

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/publish"
)

func (r *rig) rehearse() (Drill, error) {
	return Rehearse(r.t.Context(), r.settings, r.ports.Archive, nil, r.store.Snapshot(), r.now)
}

func (r *rig) wantNoDifference() {
	r.t.Helper()
	drill, err := r.rehearse()
	if err != nil || len(drill.Differences) > 0 || drill.Events == 0 {
		r.t.Errorf("the drill gave %+v, %v", drill, err)
	}
}

func TestADrillNamesWhatWasTamperedWith(t *testing.T) {
	r := staffed(t)
	r.sick(r.now, "av-darts")
	r.runFor(time.Minute)
	r.wantNoDifference()
	sound := r.store.Snapshot()
	var seen string
	for name := range sound.Records {
		if strings.HasPrefix(name, "seen/") {
			seen = name
		}
	}
	for _, c := range []struct{ record, from, to, says string }{
		{"fact/fixture/darts-1", `"priority":10`, `"priority":99`,
			`fixture "darts-1": the store has priority 99, and a rebuild gives priority 10`},
		{"fact/fixture/darts-1", "", "", `fixture "darts-1": the store lacks it, and a rebuild gives it`},
		{"fact/fixture/darts-1", `"time":"2026`, `"time":"2025`, `the date of the latest event for fixture "darts-1"`},
		{"fact/fixture/darts-1", `"read":"2026-03-02`, `"read":"2026-03-01`, `for fixture "darts-1" was read`},
		{"fact/availability/av-darts", "", "", `the removal of availability "av-darts": the store lacks it`},
		{"published//av-soccer", `T14:00`, `T15:00`, `published shift "av-soccer": the store has end "2026-03-02T15`},
		{"published//av-soccer", `{`, `[`, `the store is damaged: record "published//av-soccer"`},
		{"original//av-darts", "", "", `what an undo gives back to shift "av-darts"`},
		{"sequence/darts", "2", "1", `the sequence of operator "darts": the store has 1, and a rebuild gives 2`},
		{"ledger", `"revision":2`, `"revision":7`, "the revision: the store has 7, and a rebuild gives 2"},
		{"ledger", `"sent":{"0":5`, `"sent":{"0":9`, "it ends at offset 5, and the store has sent up to 9"},
		{"offset/0/fixtures", "9", "12", "it ends at offset 9, before what was read"},
		{"progress//", `"started":true`, `"started":false`, "whether a shift has been published"},
		{"last-plan", `"value":"e`, `"value":"A`, "the last plan.published"},
		{seen, "", "", "0 only in the store, 1 only in a rebuild"},
	} {
		r.store.RollBack(sound)
		tampered := r.store.Snapshot()
		tampered.Records[c.record] = bytes.Replace(tampered.Records[c.record], []byte(c.from), []byte(c.to), 1)
		if c.from == "" {
			delete(tampered.Records, c.record)
		}
		r.store.RollBack(tampered)
		drill, err := r.rehearse()
		if said := strings.Join(drill.Differences, "\n"); err != nil || !strings.Contains(said, c.says) {
			t.Errorf("%s: got %q, %v, want %q", c.record, said, err, c.says)
		}
	}
}

func TestADrillGoesOnlyAsFarAsItsSnapshot(t *testing.T) {
	r := staffed(t)
	var snapshots []store.Snapshot
	r.ports.Store = watched{r.store, func(store.Commit) { snapshots = append(snapshots, r.store.Snapshot()) }}
	r.sickAhead(25 * time.Hour)
	r.sick(r.now, "av-soccer")
	r.runFor(10 * time.Hour)
	if !slices.ContainsFunc(snapshots, func(s store.Snapshot) bool { return len(s.Outbox) > 0 }) {
		t.Fatal("no snapshot has an unsent outbox")
	}
	for _, snapshot := range snapshots {
		r.store.RollBack(snapshot)
		r.wantNoDifference()
	}
}

func TestADrillSeesThatAStoreHasGoneBackInTime(t *testing.T) {
	r := staffed(t)
	backup := r.store.Snapshot()
	r.sick(r.now, "av-darts")
	r.runFor(time.Minute)
	published, _ := r.Extents(t.Context(), "rosters")
	drill, err := Rehearse(t.Context(), r.settings, r.ports.Archive, published, backup, r.now)
	said := strings.Join(drill.Differences, "\n")
	for _, want := range []string{"gone back in time", `published shift "av-darts": the store has it`} {
		if err != nil || !strings.Contains(said, want) || strings.Contains(said, "would stop") {
			t.Errorf("got %q, %v, want %q", said, err, want)
		}
	}
}

func sampleLines(t *testing.T, path string) [][]byte {
	packed, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	unpacked, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(unpacked)
	if err != nil {
		t.Fatal(err)
	}
	return bytes.Split(bytes.TrimSpace(text), []byte("\n"))
}

func TestTheStoresOfEarlierReleasesPassADrill(t *testing.T) {
	for format := 1; format <= 2; format++ {
		folder := fmt.Sprintf("../store/testdata/format-%d/", format)
		file, readErr := os.ReadFile(folder + "store.backup")
		backup, err := store.DecodeBackup(bytes.NewReader(file))
		if err != nil {
			t.Fatal(readErr, err)
		}
		r := newRig(t)
		r.now = backup.At
		r.store.RollBack(store.Snapshot{Records: backup.Records, Outbox: backup.Outbox})
		for _, line := range sampleLines(t, folder+"events.jsonl.gz") {
			event, _, _ := ingest.Decode(ingest.Record{Value: line})
			r.produce(event.Time, ingest.Record{Value: line})
		}
		for _, line := range sampleLines(t, folder+"rosters.jsonl.gz") {
			r.sent = append(r.sent, publish.Record{Value: line})
		}
		r.wantNoDifference()
		r.runFor(2 * time.Hour)
		r.wantNoDifference()
	}
}
