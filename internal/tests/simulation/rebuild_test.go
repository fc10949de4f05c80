package simulation

import (
	"bytes"
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/desk/journal"
	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/roster"
)

var histories = flag.Int("histories", 3, "how many histories of months to rebuild")

var (
	errFalseAlarm  = errors.New("verify found a difference")
	errOtherRecord = errors.New("the rebuilt store differs")
	errOtherRoster = errors.New("the rebuilt desk publishes otherwise")
	errSentAgain   = errors.New("the rebuilt desk rejects otherwise")
	errSecondShift = errors.New("a long availability has a second shift")
)

func newHistory(seed uint64, flaw flaw) *world {
	rng := rand.New(rand.NewPCG(seed, 1))
	w := calmWorld(rng, newMonths(rng))
	w.rebuildFlaw = flaw
	w.unaudited = true
	for _, f := range allFaults {
		w.enabled[f] = rng.IntN(2) == 0
	}
	w.settings.Timing.Cron = must(horizon.ParseCron("0 */12 * * *"))
	settings := &w.settings.Horizon
	// Each limit is far below all the facts of a history, and the lower one is often reached.
	settings.MaxFacts = []int{330, 450}[rng.IntN(2)]
	if seed%2 == 0 {
		settings.Memory = 5*oneDay + w.upTo(10*oneDay)
		settings.MaxFacts -= 170
	}
	return w
}

// newUpgradedHistory keeps no journal at first. Nothing else tells when or in what order records were read, so here
// they have true timestamps, and each fact keeps to one partition. Some events are dated hours ahead.
//
// A few seeds still meet a limit that docs/recovery.md gives for such histories, and fail. In seed 6 an id is used again
// just after the memory has run out, and in seed 26 a correction is sent before its mistake.
func newUpgradedHistory(seed uint64) *world {
	w := newHistory(seed, intact)
	w.upgradeAt = opening.Add(w.upTo(time.Duration(months.days) * oneDay))
	w.script.inOrder = true
	w.unsent = slices.DeleteFunc(w.unsent, func(record produced) bool {
		return record.event != nil && record.event.Key.Kind == roster.KindExclusion // the first release had none
	})
	for i := range w.unsent {
		record := &w.unsent[i]
		record.stampError = 0
		if record.at.After(opening.Add(oneDay)) && w.rng.IntN(4) == 0 {
			record.at = record.at.Add(-w.upTo(12 * time.Hour))
		}
	}
	slices.SortStableFunc(w.unsent, func(a, b produced) int { return a.at.Compare(b.at) })
	return w
}

// runHistory loses the store about once a week, beside whatever faults do so.
func (w *world) runHistory() error {
	for end := w.script.end().Time(); w.now.Before(end); {
		w.calm = w.now.Before(w.upgradeAt)
		if err := w.supervise(w.now.Add(w.upTo(14 * oneDay))); err != nil {
			return err
		}
		w.calm = true
		w.land()
		// A desk whose clock has gone back stands at its last replan's instant, which is lost if that published nothing.
		if err := errors.Join(w.supervise(w.latestClock.Add(-w.clockError)), w.settle()); err != nil {
			return err
		}
		if err := errors.Join(w.verify(), w.compareRebuild()); err != nil {
			return fmt.Errorf("at %s: %w", w.now.Format(time.DateTime), err)
		}
	}
	return w.auditLongAvailabilities()
}

// verify is the command's drill. It may come at any instant at which the store has not just been lost.
func (w *world) verify() error {
	snapshot := w.store.Snapshot()
	if w.forgot || len(snapshot.Records) == 0 || w.rebuildFlaw != intact {
		return nil
	}
	ctx := context.Background()
	var published []desk.Extent
	if !w.behind { // otherwise it is rightly found to be, and is held only to what it knows
		published = must(w.Extents(ctx, rostersTopic))
	}
	drill, err := desk.Rehearse(ctx, w.settings, w.archive(), published, snapshot, w.now.Add(w.clockError))
	w.seen[verifiedUnsent] += min(1, len(snapshot.Outbox))
	if len(drill.Differences) > 0 {
		return fmt.Errorf("%w at %s: %s", errFalseAlarm, w.now, strings.Join(drill.Differences, "\n"))
	}
	return err
}

func (w *world) auditLongAvailabilities() error {
	h, err := w.consume()
	if err != nil {
		return err
	}
	shifts := map[string]int{}
	for _, shift := range append(paidShifts(h), h.fold.Roster()...) {
		shifts[shift.ID]++
		if strings.HasPrefix(shift.ID, "long-") && shifts[shift.ID] > 1 {
			return fmt.Errorf("%w: %s", errSecondShift, describeShift(&shift))
		}
	}
	return nil
}

// fork runs a copy of the world on for three days from a store, with nothing left to chance.
func (w *world) fork(from store.Snapshot, flaw flaw, search bool) (*world, error) {
	f := *w
	f.rng = rand.New(rand.NewPCG(0, 0))
	f.steady = true
	f.keepsPublished = !search
	f.flaw = flaw
	f.upgradeAt = time.Time{}
	f.trace = func(string, ...any) {}
	f.seen = map[sight]int{}
	f.landed = slices.Clip(f.landed)
	f.rejected = slices.Clip(f.rejected)
	f.rosters = slices.Clone(f.rosters)
	for i := range f.rosters {
		f.rosters[i] = slices.Clip(f.rosters[i])
	}
	for i := range f.input {
		f.input[i] = slices.Clip(f.input[i])
	}
	f.store = store.NewMemory()
	f.store.RollBack(from)
	// A rebuilt desk replans at once if it has events to serve again. This event has both desks do so.
	first := &script{}
	visitor := roster.Operator{ID: "chess", Name: "Chess", Skills: map[string]roster.Skill{"chess": {Parallel: 1}}}
	first.sendAt(f.now, roster.Event{ID: "fork", Time: f.now, Key: visitor.Key(), Fact: visitor})
	f.unsent = append(first.records, f.unsent...)
	return &f, f.runOwner(&owner{world: &f, stopAt: f.now.Add(3 * oneDay)})
}

// compareRebuild holds a desk that has lost its store to one that has only been started again. With the search off,
// which alone starts from the draft, both must publish the same bytes and reject the same events, and end with the same
// records. It uses none of the comparison that verify makes.
func (w *world) compareRebuild() error {
	lost := w.store.Snapshot()
	kept, keptErr := w.fork(lost, intact, false)
	rebuilt, rebuiltErr := w.fork(store.Snapshot{}, w.rebuildFlaw, false)
	if err := errors.Join(keptErr, rebuiltErr); err != nil {
		return err
	}
	var errs []error
	if a, b := firstDifference(kept.newMessages(w), rebuilt.newMessages(w)); a != b {
		errs = append(errs, fmt.Errorf("%w:\n  %s\n  %s", errOtherRoster, a, b))
	}
	if a, b := firstDifference(kept.newRejections(w), rebuilt.newRejections(w)); a != b {
		errs = append(errs, fmt.Errorf("%w:\n  %s\n  %s", errSentAgain, a, b))
	}
	unpaged := w.unpaged(lost)
	// Without a journal, every time of reading is an estimate. Then only verify compares the records.
	if a, b := firstDifference(kept.records(unpaged), rebuilt.records(unpaged)); a != b && w.upgradeAt.IsZero() {
		errs = append(errs, fmt.Errorf("%w:\n  %s\n  %s", errOtherRecord, a, b))
	}
	if w.rebuildFlaw != intact {
		searched, err := w.fork(store.Snapshot{}, w.rebuildFlaw, true)
		errs = append(errs, err, searched.auditLongAvailabilities())
	}
	for name := range lost.Records {
		for sight, prefix := range storedSights {
			if strings.HasPrefix(name, prefix) {
				w.seen[sight]++
			}
		}
	}
	return errors.Join(errs...)
}

func firstDifference(a, b []string) (string, string) {
	a = append(a, "nothing")
	b = append(b, "nothing")
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			return a[i], b[i]
		}
	}
	return "", ""
}

// newMessages leaves out repeats.
func (w *world) newMessages(since *world) []string {
	known := map[string]bool{}
	var fresh []string
	for i, value := range w.landed {
		if i >= len(since.landed) && !known[string(value)] {
			fresh = append(fresh, string(value))
		}
		known[string(value)] = true
	}
	return fresh
}

func (w *world) newRejections(since *world) []string {
	var fresh []string
	for _, letter := range w.rejected[len(since.rejected):] {
		fresh = append(fresh, fmt.Sprintf("%s %s", letter.Value, letter.Headers))
	}
	return fresh
}

// unpaged names the records of the events that a store has read since it last sent its journal, and of those that it
// had so read when it was backed up and later restored.
func (w *world) unpaged(snapshot store.Snapshot) map[string]bool {
	var open struct{ From journal.Offsets }
	var ledger struct{ Restored journal.Range }
	err := json.Unmarshal(snapshot.Records["ledger"], &ledger)
	if head, kept := snapshot.Records["journal"]; kept {
		err = errors.Join(err, json.Unmarshal(head, &open))
	}
	names := must(map[string]bool{}, err)
	for number, records := range w.input {
		for offset, record := range records {
			origin := journal.Origin{Partition: partitionOf(number), Offset: int64(offset)}
			if (open.From == nil || origin.Offset < open.From.Of(origin.Partition)) && !ledger.Restored.Has(origin) {
				continue
			}
			if event := record.event; event != nil {
				digest := latest.DigestOf(*event)
				names["seen//"+hex.EncodeToString(digest[:])] = true
				names[fmt.Sprintf("fact/%s/%s", event.Key.Kind, event.Key.ID)] = true
			}
		}
	}
	return names
}

// records lists all that the store holds, byte for byte, but for this:
//   - The draft, the open page of the journal, and what is only shown.
//   - In the ledger, where the output topics end, since a repeat moves that, and which events a backup had unpaged.
//   - The minute at which an unpaged event was read.
func (w *world) records(unpaged map[string]bool) []string {
	records := w.store.Snapshot().Records
	var lines []string
	for _, name := range slices.Sorted(maps.Keys(records)) {
		value := records[name]
		table, _, _ := strings.Cut(name, "/")
		switch {
		case table == "draft" || table == "journal" || strings.HasPrefix(name, desk.RecordsForDisplay):
			continue
		case name == "ledger":
			value = withoutFields(value, "sent", "rejections", "restored")
		case unpaged[name] && table == "seen":
			value = nil
		case unpaged[name]:
			value = withoutFields(value, "read")
		}
		lines = append(lines, fmt.Sprintf("%s %s", name, bytes.TrimSpace(value)))
	}
	return lines
}

func withoutFields(object []byte, names ...string) []byte {
	var fields map[string]json.RawMessage
	err := json.Unmarshal(object, &fields)
	for _, name := range names {
		delete(fields, name)
	}
	return must(json.Marshal(must(fields, err)))
}

const verifiedUnsent sight = "a drill on a store with an unsent outbox"

// storedSights are records that some store must hold when it is lost, by how their names begin.
var storedSights = map[sight]string{
	"a pin":                           "fact/pin/",
	"a lock":                          "fact/lock/",
	"an exclusion":                    "fact/exclusion/",
	"an absence":                      "fact/absence/",
	"an adopted shift that was over":  "completed//worked-",
	"a long availability's shift":     "completed//long-",
	"a shift that an undo gives back": "original/",
	"the last rules of one who waits": "last-rules/",
	"events that are on no page":      "journal/",
}

// historySeeds has one seed in a short run, since a history takes half a minute under the race detector.
func historySeeds() []uint64 {
	if testing.Short() {
		return seedRange(1)
	}
	return seedRange(*histories)
}

func TestARebuiltStoreEqualsTheLostOne(t *testing.T) {
	seeds := historySeeds()
	seen := map[sight]int{}
	var rejected []byte
	for _, seed := range seeds {
		w := newHistory(seed, intact)
		if *oneSeed != 0 {
			w.trace = t.Logf
		}
		if err := w.runHistory(); err != nil {
			t.Errorf("seed %d (run it again with -seed %d -v): %v", seed, seed, err)
		}
		if t.Failed() && !*keepGoing {
			return
		}
		for sight, n := range w.seen {
			seen[sight] += n
		}
		for _, letter := range w.rejected {
			rejected = fmt.Appendf(rejected, "%s", letter.Headers)
		}
	}
	t.Logf("%v", seen)
	if len(seeds) == 1 {
		return
	}
	for _, sight := range append(slices.Collect(maps.Keys(storedSights)), verifiedUnsent) {
		if seen[sight] == 0 {
			t.Errorf("no seed had %s", sight)
		}
	}
	for _, reason := range []string{"over a day ahead", "horizon.max_facts", "adopted only before", "specversion"} {
		if !bytes.Contains(rejected, []byte(reason)) {
			t.Errorf("no seed had an event rejected with %q", reason)
		}
	}
}

func TestAHistoryThatBeganWithNoJournalIsRebuilt(t *testing.T) {
	for _, seed := range historySeeds() {
		w := newUpgradedHistory(seed)
		if *oneSeed != 0 {
			w.trace = t.Logf
		}
		if err := w.runHistory(); err != nil {
			t.Errorf("seed %d (run it again with -seed %d -v), upgraded at %s: %v", seed, seed, w.upgradeAt, err)
		}
		if t.Failed() && !*keepGoing {
			return
		}
	}
}

func TestTheRebuildsPropertyCatchesABrokenDesign(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs months")
	}
	for flaw, audits := range map[flaw][]error{
		judgedToday: {errOtherRecord, errOtherRoster, errSentAgain, errSecondShift},
		noJournal:   {errOtherRecord},
	} {
		t.Run(string(flaw), func(t *testing.T) {
			w := newHistory(1, flaw)
			w.calm = true
			for days := 10; days < months.days && len(audits) > 0; days += 12 {
				if err := errors.Join(w.supervise(opening.AddDate(0, 0, days)), w.settle()); err != nil {
					t.Fatal(err)
				}
				err := w.compareRebuild()
				audits = slices.DeleteFunc(audits, func(audit error) bool { return errors.Is(err, audit) })
			}
			if len(audits) > 0 {
				t.Errorf("it was never found that %v", audits)
			}
		})
	}
}
