package desk

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/roster"
)

const day = 24 * time.Hour

// slow is a rig that may run for months.
func slow(t *testing.T) *rig {
	r := newRig(t)
	r.settings.Timing.Cron, _ = horizon.ParseCron("@daily")
	return r
}

// forgetJournal makes the rosters topic one that an earlier release wrote.
func (r *rig) forgetJournal() {
	for i := range r.sent {
		r.sent[i].Headers = nil
	}
}

// withAndWithoutJournal runs a story twice. It calls lose where the store is to be lost.
func withAndWithoutJournal(t *testing.T, story func(r *rig, lose func())) {
	for _, kept := range []bool{true, false} {
		t.Run(fmt.Sprint("journal ", kept), func(t *testing.T) {
			r := slow(t)
			story(r, func() {
				if !kept {
					r.forgetJournal()
				}
				r.wantNoDifference()
				r.store.RollBack(store.Snapshot{})
			})
		})
	}
}

// wantQuiet runs the desk, which must neither publish nor reject anything.
func (r *rig) wantQuiet(d time.Duration) {
	r.t.Helper()
	revision, rejected := r.view.Revision, len(r.rejected)
	r.runFor(d)
	if r.view.Revision != revision || len(r.rejected) != rejected {
		r.t.Errorf("it went from revision %d to %d, and rejected %d more events",
			revision, r.view.Revision, len(r.rejected)-rejected)
	}
}

func TestARebuildReadsMoreExpiredFactsThanTheLimit(t *testing.T) {
	withAndWithoutJournal(t, func(r *rig, lose func()) {
		r.settings.Horizon.MaxFacts = 20
		for week := 20; week > 0; week -= 5 {
			r.now = morning.AddDate(0, 0, -7*week)
			start := float64(-7*24*week + 10)
			for i := range 12 {
				r.upsert(r.now, roster.Fixture{ID: fmt.Sprint(week, "-", i), Group: "darts", Span: hours(start, start+1)})
			}
			r.runFor(time.Minute)
		}
		r.now = morning
		r.staff()
		lose()
		r.wantQuiet(time.Minute)
		if len(r.view.Shifts) != 2 || r.view.Facts != 8 {
			r.t.Errorf("there are %d shifts and %d facts", len(r.view.Shifts), r.view.Facts)
		}
	})
}

func TestFactsThatAreLongOverKeepNoNewOneOut(t *testing.T) {
	r := newRig(t)
	r.settings.Horizon.MaxFacts = 10
	for i := range 50 {
		r.upsert(morning, roster.Fixture{ID: fmt.Sprint("old-", i), Group: "darts", Span: hours(-2000, -1999)})
	}
	r.staff()
	if len(r.rejected) > 0 {
		t.Errorf("%d events were rejected", len(r.rejected))
	}
}

// sickAhead produces now a sick call that is dated later.
func (r *rig) sickAhead(by time.Duration) {
	r.sick(r.now.Add(by), "av-darts")
	r.times[len(r.times)-1] = r.now
}

func TestAnEventThatWasTooFarAheadStaysRejected(t *testing.T) {
	for name, afterwards := range map[string]func(*rig){
		"on the rejected topic":  func(*rig) {},
		"with a wrong timestamp": func(r *rig) { r.stampError = 25 * time.Hour },
		"after retention":        func(r *rig) { r.expiredRejections = 1; r.sick(r.now, "av-soccer") },
	} {
		t.Run(name, func(t *testing.T) {
			withAndWithoutJournal(t, func(r *rig, lose func()) {
				r.staff()
				r.sickAhead(25 * time.Hour)
				r.runFor(2 * time.Hour)
				afterwards(r)
				r.runFor(time.Minute)
				lose()
				r.wantQuiet(time.Minute)
				if _, held := r.view.Problem.Availabilities["av-darts"]; !held || len(r.rejected) != 1 {
					r.t.Errorf("the availability is held: %v, and %d events were rejected", held, len(r.rejected))
				}
			})
		})
	}
}

func TestOldTimestampsRejectNothingInARebuild(t *testing.T) {
	withAndWithoutJournal(t, func(r *rig, lose func()) {
		r.stampError = -90 * day
		r.staff()
		lose()
		r.wantQuiet(time.Minute)
	})
}

func TestARestoredBackupDoesNotRejectAgain(t *testing.T) {
	r := staffed(t)
	backup := r.store.Snapshot()
	r.sickAhead(25 * time.Hour)
	r.runFor(2 * time.Hour)
	r.store.RollBack(backup)
	r.wantQuiet(time.Minute)
	r.wantNoDifference()
}

// longAvailability has had its one shift on Monday, and 40 days later there is work in it again.
func (r *rig) longAvailability(meanwhile func(roster.Availability)) {
	long := roster.Availability{ID: "long", Operator: "ana", Span: hours(0, 60*24)}
	r.upsert(morning,
		roster.Operator{ID: "ana", Skills: map[string]roster.Skill{"darts": {Level: 50}}},
		roster.Fixture{ID: "first", Group: "darts", Span: hours(10, 12), Priority: 10},
		long)
	r.runFor(2 * day)
	meanwhile(long)
	r.runFor(39 * day)
}

func (r *rig) wantNoSecondShift() {
	r.t.Helper()
	r.upsert(r.now, roster.Fixture{ID: "second", Group: "darts", Span: hours(43*24, 43*24+2), Priority: 10})
	r.wantQuiet(time.Minute)
	if r.view.Sequences["ana"] != 2 {
		r.t.Errorf("the operator has had %d messages", r.view.Sequences["ana"])
	}
}

func TestALongAvailabilityGetsNoSecondShiftAfterARebuild(t *testing.T) {
	withAndWithoutJournal(t, func(r *rig, lose func()) {
		r.longAvailability(func(roster.Availability) {})
		lose()
		r.wantNoSecondShift()
	})
}

func TestALongAvailabilityThatIsSentAgainGetsNoSecondShift(t *testing.T) {
	r := slow(t)
	r.longAvailability(func(long roster.Availability) {
		r.sick(r.now, long.ID)
		r.upsert(r.now.Add(38*day), long)
	})
	r.wantNoSecondShift()
}

func TestARebuildKeepsTheAdoptedShiftsThatWereOver(t *testing.T) {
	withAndWithoutJournal(t, func(r *rig, lose func()) {
		worked := roster.Shift{ID: "sunday", Operator: "darts", Span: hours(-12, -6)}
		r.upsert(morning, roster.AdoptedShift{Shift: worked, Plan: "old", PlanShifts: 1})
		r.staff()
		lose()
		r.wantQuiet(time.Minute)
		if !r.view.Completed["sunday"] {
			r.t.Errorf("the completed shifts are %v", r.view.Completed)
		}
	})
}

// An availability is withdrawn and sent again within one burst, so that nothing is published.
func TestARebuildTakesNoServedEventForAnOutage(t *testing.T) {
	r := staffed(t)
	r.runFor(5 * time.Hour)
	r.sick(r.now.Add(10*time.Second), "av-darts")
	r.upsert(r.now.Add(10500*time.Millisecond), roster.Availability{ID: "av-darts", Operator: "darts", Span: hours(10, 14)})
	r.wantQuiet(time.Minute)
	r.store.RollBack(store.Snapshot{})
	r.wantQuiet(time.Minute)
}

// failing is a store that refuses some commits.
type failing struct {
	store.Store
	refuses func(store.Commit) bool
}

var errRefused = errors.New("refused")

func (f failing) Commit(ctx context.Context, commit store.Commit) error {
	if f.refuses(commit) {
		return errRefused
	}
	return f.Store.Commit(ctx, commit)
}

func TestALargeRebuildIsCommittedInPartsAndBeginsAgainIfCutShort(t *testing.T) {
	r := staffed(t)
	for i := range maxUnsaved/2 + 100 {
		r.upsert(r.now, roster.Fixture{ID: fmt.Sprint("far-", i), Group: "darts", Span: hours(2000, 2001)})
	}
	r.runFor(time.Minute)
	r.store.RollBack(store.Snapshot{})
	var sizes []int
	r.ports.Store = failing{r.store, func(commit store.Commit) bool {
		sizes = append(sizes, len(commit.Put))
		return len(sizes) == 2
	}}
	if err := r.tryFor(time.Minute); !errors.Is(err, errRefused) {
		t.Fatalf("got %v", err)
	}
	if _, err := r.rehearse(); !errors.Is(err, ErrRebuilding) {
		t.Errorf("a drill on half a rebuild gave %v", err)
	}
	r.wantQuiet(time.Minute)
	r.wantNoDifference()
	if slices.Max(sizes) > maxUnsaved {
		t.Errorf("the commits had %v records", sizes)
	}
}

func TestAnEventThatWasDatedAheadIsNotTakenBackInARebuild(t *testing.T) {
	withAndWithoutJournal(t, func(r *rig, lose func()) {
		r.staff()
		r.upsert(r.now.Add(5*time.Second),
			roster.Availability{ID: "av-darts", Operator: "darts", Span: hours(10, 15)},
			roster.Fixture{ID: "darts-2", Group: "darts", Span: hours(12, 14.5), Priority: 10})
		r.times[len(r.times)-2] = r.now
		r.times[len(r.times)-1] = r.now
		r.stampError = 5 * time.Second // the producer's clock is fast
		r.runFor(time.Minute)
		lose()
		r.wantQuiet(time.Minute)
	})
}

// asFirstRelease takes from the store and the topic what the first release did not write.
func (r *rig) asFirstRelease() {
	snapshot := r.store.Snapshot()
	maps.DeleteFunc(snapshot.Records, func(name string, _ []byte) bool {
		return strings.HasPrefix(name, "original/") || strings.HasPrefix(name, "journal") || name == recordCarrier
	})
	r.store.RollBack(snapshot)
	r.forgetJournal()
}

func TestAnUndoThatTheFirstReleaseIgnoredRestoresNoShiftInARebuild(t *testing.T) {
	r := staffed(t)
	r.sick(r.now, "av-darts")
	r.runFor(time.Minute)
	r.asFirstRelease()
	r.wantNoDifference()
	r.upsert(r.now, roster.Availability{ID: "av-darts", Operator: "darts", Span: hours(10, 14)})
	r.wantQuiet(5 * time.Hour)
	r.asFirstRelease()
	r.store.RollBack(store.Snapshot{})
	r.wantQuiet(time.Minute)
}

func TestAForgottenPinDoesNotReturnInARebuild(t *testing.T) {
	withAndWithoutJournal(t, func(r *rig, lose func()) {
		r.upsert(morning, roster.Pin{ID: "late", Operator: "darts"})
		r.staff()
		r.runFor(31 * day)
		r.upsert(r.now, roster.Fixture{ID: "late", Group: "darts", Span: hours(33*24, 33*24+1)})
		r.runFor(time.Minute)
		lose()
		r.wantQuiet(time.Minute)
	})
}

func TestAnAdoptionWithLateTimestampsIsKeptInARebuild(t *testing.T) {
	withAndWithoutJournal(t, func(r *rig, lose func()) {
		worked := roster.Shift{ID: "sunday", Operator: "darts", Span: hours(-12, -6)}
		r.upsert(morning, roster.AdoptedShift{Shift: worked, Plan: "old", PlanShifts: 1})
		r.stampError = time.Hour
		r.staff()
		r.runFor(2 * time.Hour)
		lose()
		r.wantQuiet(time.Minute)
	})
}

func TestARebuildWarnsOfAnEventThatCameTooLateMeanwhile(t *testing.T) {
	withAndWithoutJournal(t, func(r *rig, lose func()) {
		r.staff()
		r.runFor(9 * time.Hour)
		lose()
		log := r.keepLog()
		r.sick(r.now, "av-darts")
		r.wantQuiet(time.Minute)
		if strings.Count(log.String(), "came too late") != 1 || !strings.Contains(log.String(), "shift=av-darts") {
			r.t.Errorf("the log is\n%s", log)
		}
	})
}

func TestTheJournalOfASecondUpgradeIsFollowedToo(t *testing.T) {
	r := staffed(t)
	paged := slices.Clone(r.sent)
	r.asFirstRelease()
	r.sent = paged
	r.sickAhead(25 * time.Hour)
	r.sick(r.now, "av-soccer")
	r.runFor(2 * time.Hour)
	// Only the journal now says that the first sick call was rejected.
	r.expiredRejections = 1
	r.stampError = 25 * time.Hour
	r.store.RollBack(store.Snapshot{})
	r.wantQuiet(time.Minute)
}

func TestATombstoneIsRejectedAndRemovesNothing(t *testing.T) {
	withAndWithoutJournal(t, func(r *rig, lose func()) {
		r.staff()
		r.produce(r.now, ingest.Record{Key: []byte("av-darts")})
		r.runFor(time.Minute)
		lose()
		r.wantQuiet(time.Minute)
		if len(r.view.Shifts) != 2 || len(r.rejected) != 1 ||
			!strings.Contains(string(r.rejected[0].Headers[0].Value), "tombstone") {
			r.t.Errorf("there are %d shifts, and it rejected %q", len(r.view.Shifts), r.rejected[0].Headers)
		}
	})
}

func TestWhatAnotherDeskRejectedIsAppliedInARebuild(t *testing.T) {
	withAndWithoutJournal(t, func(r *rig, lose func()) {
		r.staff()
		r.upsert(r.now, roster.Fixture{ID: "far", Group: "darts", Span: hours(2000, 2001)})
		r.rejected = append(r.rejected, deadLetter(r.records[len(r.records)-1], errRefused, "tennis"))
		r.runFor(time.Minute)
		lose()
		r.wantQuiet(time.Minute)
		if r.view.Facts != 9 {
			r.t.Errorf("there are %d facts", r.view.Facts)
		}
	})
}
