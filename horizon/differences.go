package horizon

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/roster"
)

// estimates holds the facts and ids whose time of reading a recovery had to estimate, each with the earliest that it
// can have been.
type estimates struct {
	facts map[roster.Key]roster.Minute
	ids   map[latest.Digest]roster.Minute
	// flooded says that there were so many ids that the estimates may have decided which were forgotten.
	flooded bool
	// unjournalledUntil is zero, or an instant by which an earlier release had read some. That stored neither until
	// when an availability was offered, nor what an undo gives back.
	unjournalledUntil time.Time
}

func (e *estimates) note(s *State, key roster.Key, digest latest.Digest, when Estimate) {
	if e == nil {
		return
	}
	earliest := roster.Floor(when.Earliest)
	if old, known := e.facts[key]; !known || earliest < old {
		e.facts[key] = earliest
	}
	e.ids[digest] = earliest
	e.flooded = e.flooded || when.Unjournalled && len(s.seen) >= s.settings.MaxFacts
	if when.Unjournalled && when.Latest.After(e.unjournalledUntil) {
		e.unjournalledUntil = when.Latest
	}
}

// noteRepeat is for an event that may instead have been new, if the first was forgotten by then.
func (e *estimates) noteRepeat(digest latest.Digest) {
	if e != nil {
		e.ids[digest] = 0
	}
}

// Differences says in words how a stored state differs from the recovered one. It changes both: each first forgets
// what is due to be forgotten, as it would at its next start.
//
// Every fact, removal, event id, shift, original and last rule is compared, with its times. These are not, since no
// topic holds them. None of them changes a published shift or a wage.
//   - The draft, which is only where the next search starts.
//   - The instant of a replan that published nothing, and which events it served. They are served again.
//   - Which repairs such a replan has followed. That says only where the next search looks.
//   - The minute at which an event on no page was read. That moves only the day on which it is forgotten.
func (r *Recovery) Differences(stored *State) []string {
	rebuilt := r.state
	now := stored.Instant(r.now)
	if forgotAt := stored.journal.SweptThrough().Time().Add(stored.settings.Memory); forgotAt.After(now) {
		now = forgotAt // the clock has gone back since
	}
	clock := stored.Instant(rebuilt.progress.Clock)
	for _, s := range []*State{stored, rebuilt} {
		s.journal = nil
		s.progress.Clock = clock
		s.forgetWhatIsServed(roster.Floor(now))
		// A pin goes a sweep after its fixture, and a removal a sweep after its shift.
		for count := -1; count != len(s.dates)+len(s.completed); {
			count = len(s.dates) + len(s.completed)
			s.forgetNow(now)
		}
	}
	c := comparison{stored: stored, rebuilt: rebuilt, estimates: r.estimates}
	c.shifts("published shift", stored.published, rebuilt.published)
	c.shifts("completed shift", stored.completed, rebuilt.completed)
	c.shifts("what an undo gives back to shift", c.originalsOf(stored), c.originalsOf(rebuilt))
	c.facts()
	c.ids()
	for _, id := range keysOf(stored.lastRules, rebuilt.lastRules) {
		c.values(fmt.Sprintf("the last rules of operator %q", id), at(stored.lastRules, id), at(rebuilt.lastRules, id))
	}
	c.values("the list of what is unmet",
		append([]roster.Unmet{}, stored.progress.Unmet...), append([]roster.Unmet{}, rebuilt.progress.Unmet...))
	c.values("whether a shift has been published", stored.progress.Started, rebuilt.progress.Started)
	return c.found
}

type comparison struct {
	stored, rebuilt *State
	*estimates
	found []string
}

func keysOf[V any](a, b map[string]V) []string {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
	slices.Sort(keys)
	return slices.Compact(keys)
}

// at is nil where the map lacks the key.
func at[V any](values map[string]V, key string) any {
	if value, held := values[key]; held {
		return value
	}
	return nil
}

func (c *comparison) add(what, stored, rebuilt string) {
	c.found = append(c.found, fmt.Sprintf("%s: the store has %s, and a rebuild gives %s", what, stored, rebuilt))
}

// values compares as the store would hold them, and reports whether they differ.
func (c *comparison) values(what string, stored, rebuilt any) bool {
	a, _ := json.Marshal(stored) // both have been stored or sent as JSON
	b, _ := json.Marshal(rebuilt)
	switch {
	case bytes.Equal(a, b):
		return false
	case stored == nil:
		c.found = append(c.found, what+": the store lacks it, and a rebuild gives it")
	case rebuilt == nil:
		c.found = append(c.found, what+": the store has it, and a rebuild does not give it")
	default:
		stored, rebuilt := differingFields(a, b)
		c.add(what, stored, rebuilt)
	}
	return true
}

// differingFields leaves out of two JSON objects the fields that they share. Other values are given whole.
func differingFields(a, b []byte) (string, string) {
	var x, y map[string]json.RawMessage
	if json.Unmarshal(a, &x) != nil || json.Unmarshal(b, &y) != nil {
		return string(a), string(b)
	}
	var inA, inB [][]byte
	field := func(name string, value []byte) []byte {
		if value == nil {
			return []byte("no " + name)
		}
		return fmt.Appendf(nil, "%s %s", name, value)
	}
	for _, name := range keysOf(x, y) {
		if !bytes.Equal(x[name], y[name]) {
			inA = append(inA, field(name, x[name]))
			inB = append(inB, field(name, y[name]))
		}
	}
	return string(bytes.Join(inA, []byte(", "))), string(bytes.Join(inB, []byte(", ")))
}

func (c *comparison) shifts(what string, stored, rebuilt map[string]roster.Shift) {
	for _, id := range keysOf(stored, rebuilt) {
		if a, b := stored[id], rebuilt[id]; !a.Equal(b) {
			c.values(fmt.Sprintf("%s %q", what, id), at(stored, id), at(rebuilt, id))
		}
	}
}

// originalsOf leaves out the shifts that an earlier release may have changed.
func (c *comparison) originalsOf(s *State) map[string]roster.Shift {
	if c.unjournalledUntil.IsZero() {
		return s.originals
	}
	reach := s.settings.WindowAt(c.unjournalledUntil).End
	originals := maps.Clone(s.originals)
	maps.DeleteFunc(originals, func(_ string, original roster.Shift) bool { return original.Start < reach })
	return originals
}

func (c *comparison) facts() {
	keys := slices.AppendSeq(slices.Collect(maps.Keys(c.stored.dates)), maps.Keys(c.rebuilt.dates))
	slices.SortFunc(keys, compareKeys)
	for _, key := range slices.Compact(keys) {
		if !c.mayBeForgotten(key) {
			c.fact(key)
		}
	}
}

// mayBeForgotten is true where one state has forgotten a fact by the time of its reading, which was estimated.
func (c *comparison) mayBeForgotten(key roster.Key) bool {
	earliest, estimated := c.estimates.facts[key]
	_, inStored := c.stored.dates[key]
	_, inRebuilt := c.rebuilt.dates[key]
	if !estimated || inStored == inRebuilt {
		return false
	}
	holder := c.rebuilt
	if inStored {
		holder = c.stored
	}
	date := dated{Read: earliest}
	return isOld(holder.fact(key), date, holder.swept) || holder.isUnneeded(key, date, holder.swept)
}

func (c *comparison) fact(key roster.Key) {
	what := fmt.Sprintf("%s %q", key.Kind, key.ID)
	if c.values(what, c.stored.fact(key), c.rebuilt.fact(key)) {
		return
	}
	a, inStored := c.stored.dates[key]
	b, inRebuilt := c.rebuilt.dates[key]
	_, estimated := c.estimates.facts[key]
	past := c.stored.swept.EndedBefore
	switch {
	case !inStored:
		c.values("the removal of "+what, nil, b)
	case !inRebuilt:
		c.values("the removal of "+what, a, nil)
	case !a.Time.Equal(b.Time):
		c.add("the date of the latest event for "+what, a.Time.Format(time.RFC3339Nano), b.Time.Format(time.RFC3339Nano))
	case a.Read != b.Read && !estimated:
		c.add("when the latest event for "+what+" was read", a.Read.String(), b.Read.String())
	case max(a.OfferedUntil, past) != max(b.OfferedUntil, past) && c.unjournalledUntil.IsZero():
		c.add("the latest end that "+what+" has had", a.OfferedUntil.String(), b.OfferedUntil.String())
	}
}

func (c *comparison) ids() {
	differing := func(a, b *State) (missing, moved int) {
		for digest, read := range a.seen {
			other, shared := b.seen[digest]
			earliest, estimated := c.estimates.ids[digest]
			switch {
			case !shared && !c.flooded && (!estimated || earliest >= a.swept.ReadBefore):
				missing++
			case shared && other != read && !estimated:
				moved++
			}
		}
		return missing, moved
	}
	onlyStored, moved := differing(c.stored, c.rebuilt)
	onlyRebuilt, _ := differing(c.rebuilt, c.stored)
	if onlyStored+onlyRebuilt+moved > 0 {
		c.found = append(c.found, fmt.Sprintf("the ids by which repeats are known: %d only in the store, "+
			"%d only in a rebuild, and %d read at another time", onlyStored, onlyRebuilt, moved))
	}
}
