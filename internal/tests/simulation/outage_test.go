package simulation

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// workFirstPlan plans a seed's days once, and from then on only repairs. With outages, the desk is mostly down.
func workFirstPlan(t *testing.T, seed uint64, outages bool) (*history, shiftRecords) {
	t.Helper()
	rng := rand.New(rand.NewPCG(seed, 0))
	days := busyDays
	days.payOnly = true
	w := calmWorld(rng, newScript(rng, days))
	w.settings.Horizon.Days = days.days + 3
	if *oneSeed != 0 {
		w.trace = t.Logf
	}
	run := func(d time.Duration) {
		if err := w.runOwner(&owner{world: w, stopAt: w.now.Add(d)}); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
	run(time.Minute)
	w.searchOff = true
	for w.now.Before((w.script.end() + day).Time()) {
		if outages {
			w.pass(w.upTo(12 * time.Hour))
		}
		run(time.Minute + w.upTo(3*time.Hour))
	}
	h := must(w.consume())
	records, err := w.auditRevisions(h)
	if err != nil {
		t.Fatalf("seed %d, with outages %v: %v", seed, outages, err)
	}
	return h, records
}

// sharedWork finds the shifts between which a fixture passed. Nobody is handed one in an outage, so
// there the giver may keep it in place of another, and either fixture may later run on and be paid.
func sharedWork(runs ...shiftRecords) map[string]bool {
	shared := map[string]bool{}
	for _, records := range runs {
		firstHolder := map[string]string{}
		for id, record := range records {
			for _, held := range versionsOf(record)[0].Fixtures {
				firstHolder[held.ID] = id
			}
		}
		for id, record := range records {
			for _, shift := range versionsOf(record) {
				for _, held := range shift.Fixtures {
					if giver := firstHolder[held.ID]; giver != id {
						shared[id] = true
						shared[giver] = true
					}
				}
			}
		}
	}
	return shared
}

func versionsOf(record *shiftRecord) []roster.Shift {
	if record.current == nil {
		return record.earlier
	}
	return append(slices.Clip(record.earlier), *record.current)
}

func TestAnOutageDoesNotChangeWhatIsPaid(t *testing.T) {
	changed := 0
	for _, seed := range seedsToRun(10) {
		h, always := workFirstPlan(t, seed, false)
		_, seldom := workFirstPlan(t, seed, true)
		if len(h.fold.Roster()) > 0 {
			t.Fatalf("seed %d: shifts are left unpaid", seed)
		}
		shared := sharedWork(always, seldom)
		for id, record := range always {
			other := seldom[id]
			if other == nil {
				t.Fatalf("seed %d: the first plans differ in %s", seed, id)
			}
			// Even with the search off, a shift that has lost all its fixtures goes, if its day is still open.
			if shared[id] || record.dropped || other.dropped {
				continue
			}
			changed += min(1, len(record.earlier))
			// The replan for an event comes a second after it, which may be in the next minute.
			off := paidMinutes(record) - paidMinutes(other)
			if max(off, -off) > 1 {
				t.Errorf("seed %d: a desk that was always up paid\n  %s\nand one with outages\n  %s",
					seed, describeShift(record.current), describeShift(other.current))
			}
		}
	}
	t.Logf("%d of the shifts that were compared had changed", changed)
	if changed == 0 {
		t.Error("no shift that was compared had changed")
	}
}

func paidMinutes(record *shiftRecord) roster.Minutes {
	if record.current == nil {
		return 0
	}
	return record.current.WorkMinutes()
}
