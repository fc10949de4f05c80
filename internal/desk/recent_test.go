package desk

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/roster"
)

// afterSickCall has lost the darts shift, which was to start at 10:00, to a call at about 06:00.
func afterSickCall(t *testing.T) *rig {
	r := staffed(t)
	r.upsert(r.now, roster.Absence{ID: "call", Operator: "darts", Span: hours(6, 24), Reason: "sick"})
	r.runFor(time.Minute)
	return r
}

// lately is all that a view says of what has happened, less the times that only the machine knew.
func lately(t *testing.T, view *View) string {
	revisions := append([]Replan{}, view.Recent...)
	for i := range revisions {
		revisions[i].Took = 0
		revisions[i].Waited = 0
	}
	text, err := json.Marshal([]any{revisions, view.Losses, view.LastChanges})
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestRecentChangesAndLossesSurviveARestart(t *testing.T) {
	r := afterSickCall(t)
	before := lately(t, r.view)
	if len(r.view.Recent) != 2 || !strings.Contains(before, `"darts-1":["darts is off sick"]`) {
		t.Fatalf("got %s", before)
	}
	r.view = nil
	r.runFor(time.Minute)
	if after := lately(t, r.view); after != before {
		t.Errorf("got\n%s\nwant\n%s", after, before)
	}
}

func TestALossIsKeptAfterItsShiftWouldHaveBegunAndNotForEver(t *testing.T) {
	r := afterSickCall(t)
	r.runFor(5 * time.Hour)
	if len(r.view.Originals) != 0 || len(r.view.Losses) != 1 || r.view.Losses[0].Shift.Span != hours(10, 14) {
		t.Fatalf("at 11:00 the originals are %v, and the losses %v", r.view.Originals, r.view.Losses)
	}
	recent := newRecent()
	recent.note(r.view.Recent[0])
	for revision := range int64(30) {
		recent.note(Replan{Revision: 3 + revision, At: monday.AddDate(0, 0, 15)})
	}
	if len(recent.revisions) != recentRevisions || len(recent.losses)+len(recent.lastChanges) != 0 {
		t.Errorf("two weeks on it holds %+v", recent)
	}
}

func TestAnUndoneSickCallIsNoLoss(t *testing.T) {
	r := afterSickCall(t)
	r.produceEvent(roster.Event{Time: r.now, Key: roster.Key{Kind: roster.KindAbsence, ID: "call"}})
	r.runFor(time.Minute)
	stored, err := Stored(r.settings, r.store.Snapshot())
	if err != nil || len(stored.Losses) != 0 || stored.LastChanges["darts"].Revision != 3 {
		t.Errorf("got %s, %v", lately(t, stored), err)
	}
}

func TestARebuildGivesBackRecentChangesAndLosses(t *testing.T) {
	r := afterSickCall(t)
	r.store = store.NewMemory()
	r.ports.Store = r.store
	r.runFor(time.Minute)
	view := r.view
	if len(view.Recent) != 2 || len(view.Recent[1].Changes) != 2 || len(view.Losses) != 1 ||
		view.LastChanges["darts"].Names["darts-1"] != "The darts final" {
		t.Errorf("got %s", lately(t, view))
	}
}

func TestARemovedFixtureKeepsItsNameInTheChangeThatLostIt(t *testing.T) {
	r := staffed(t)
	removal := roster.Event{Time: r.now.Add(time.Minute), Key: roster.Key{Kind: roster.KindFixture, ID: "darts-1"}}
	r.produceEvent(removal)
	r.runFor(2 * time.Minute)
	if got := r.view.Recent[0].Names["darts-1"]; got != "The darts final" {
		t.Errorf("got %q in %s", got, lately(t, r.view))
	}
}
