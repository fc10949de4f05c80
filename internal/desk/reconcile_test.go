package desk

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/store"
)

func wantStop(t *testing.T, err error, words ...string) {
	t.Helper()
	if !errors.Is(err, ErrUnrecoverable) {
		t.Fatalf("the desk must stop for good, and gave %v", err)
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("%q does not say %q", err, word)
		}
	}
}

func TestALostStoreIsRebuiltFromTheTopics(t *testing.T) {
	r := staffed(t)
	r.store.RollBack(store.Snapshot{})
	r.sick(r.now.Add(30*time.Second), "av-darts")
	r.runFor(time.Minute)
	messages := r.messages()
	changed := messages[3].RosterChanged
	if len(messages) != 5 || changed.Sequence != 2 || changed.Revision != 2 || changed.Changes[0].Before == nil {
		t.Errorf("after %d messages, the change is %+v", len(messages), changed)
	}
	if !r.whole {
		t.Error("the source was not told that a rebuild needs all of the input")
	}
	r.runFor(time.Minute)
	if r.whole {
		t.Error("it still asks for all of the input once the rebuild is over")
	}
}

func TestRetentionThatMakesARebuildImpossibleStopsTheDesk(t *testing.T) {
	r := staffed(t)
	r.expired = 1
	r.runFor(time.Minute) // the store knows what expired, so nothing is missing yet
	r.store.RollBack(store.Snapshot{})
	wantStop(t, r.tryFor(time.Minute), "retention has deleted 1", "Restore a backup", "--accept-loss")
	if len(r.sent) != 3 {
		t.Fatalf("it sent %d more messages first", len(r.sent)-3)
	}
	r.settings.AcceptLoss = true
	r.runFor(time.Minute)
	if r.view.Revision < 1 || r.view.Sequences["soccer"] != 1 {
		t.Errorf("with the loss accepted it must keep what is left, and has %+v", r.view)
	}
}

func TestAGapOnTheRostersTopicStopsARebuild(t *testing.T) {
	r := staffed(t)
	r.sick(r.now, "av-darts")
	r.runFor(time.Minute)
	r.sent = r.sent[1:] // as compaction would
	r.store.RollBack(store.Snapshot{})
	wantStop(t, r.tryFor(time.Minute), `operator "darts" has sequence 2 where 1 comes next`)
}

func TestLostInputStopsTheDesk(t *testing.T) {
	r := staffed(t)
	r.seekErr = fmt.Errorf("%w: fixtures/0 offsets 8 to 11", ingest.ErrLost)
	wantStop(t, r.tryFor(time.Minute), "offsets 8 to 11", "--accept-loss")
}

func TestADamagedRecordStopsTheDeskByName(t *testing.T) {
	r := staffed(t)
	snapshot := r.store.Snapshot()
	snapshot.Records["published//av-darts"] = []byte("{")
	r.store.RollBack(snapshot)
	wantStop(t, r.tryFor(time.Minute), `record "published//av-darts"`, "Restore a backup")
}

func TestAnIdleDeskNoticesThatItHasBeenFenced(t *testing.T) {
	r := staffed(t)
	r.pollFor = time.Second
	r.ports.Observer.Consuming = func() {
		if _, err := r.store.Acquire(context.Background()); err != nil {
			t.Fatal(err)
		}
	}
	if err := r.tryFor(time.Minute); !errors.Is(err, store.ErrFenced) {
		t.Errorf("got %v", err)
	}
}
