package horizon

import (
	"cmp"
	"iter"
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/desk/journal"
	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/roster"
)

const (
	// forgetEvery spaces out the sweeps, each of which reads the whole state.
	forgetEvery = time.Hour
	// sweepsPerMemory keeps a short memory from being overstayed by more than a hundredth.
	sweepsPerMemory = 100
	// leastHistory is how long a completed shift is kept whatever the memory, since a weekly rule may yet be set.
	leastHistory roster.Minutes = 14 * 24 * 60
	// seenPerFact bounds the events that are remembered as read, as a multiple of the limit on facts.
	seenPerFact = 2
)

// makeRoomForID forgets the older half of the events' ids in a flood. A repeat of those is still stale or changes
// nothing, unless it ties.
func (s *State) makeRoomForID() {
	if len(s.seen) >= seenPerFact*s.settings.MaxFacts {
		s.forgetOlderIDs()
		s.journal.Add(journal.Step{Halve: true})
		s.journal.Doubt()
	}
}

func (s *State) forgetOlderIDs() {
	older := slices.SortedFunc(maps.Keys(s.seen), func(a, b latest.Digest) int {
		if s.seen[a] != s.seen[b] {
			return int(s.seen[a] - s.seen[b])
		}
		return slices.Compare(a[:], b[:])
	})
	for _, old := range older[:len(older)/2] {
		s.forgetEvent(old)
	}
}

func (s *State) forgetEvent(digest latest.Digest) {
	delete(s.seen, digest)
	s.touch(seenKey(digest))
}

// noteIfExpired lists a fact that came too late for the last sweep.
func (s *State) noteIfExpired(event roster.Event) {
	if span, timed := spanOf(event.Fact); timed && span.End < s.swept.EndedBefore {
		s.overdue = append(s.overdue, event.Key)
	}
}

// makeRoomForFact reports whether one more may be held. What only awaits the next sweep keeps nothing out.
func (s *State) makeRoomForFact() bool {
	if len(s.dates) >= s.settings.MaxFacts && len(s.overdue) > 0 {
		sweep := journal.Sweep{EndedBefore: s.swept.EndedBefore}
		if s.sweepFacts(&sweep, slices.Values(s.overdue)) {
			s.journal.Add(journal.Step{Sweep: &sweep})
		}
		s.overdue = nil
	}
	return len(s.dates) < s.settings.MaxFacts
}

// forget drops what lies more than Memory in the past, so that the state does not grow with uptime.
func (s *State) forget(now time.Time) {
	if now.Sub(s.forgotAt) >= min(forgetEvery, s.settings.Memory/sweepsPerMemory) {
		s.forgetNow(now)
	}
}

func (s *State) forgetNow(now time.Time) {
	s.forgotAt = now
	s.swept = s.sweepAt(now)
	s.overdue = nil
	cutoff := s.swept.ReadBefore
	// What depends on other facts is judged before any of those goes.
	var unneeded []roster.Key
	for key, date := range s.dates {
		if s.isUnneeded(key, date, s.swept) {
			unneeded = append(unneeded, key)
		}
	}
	if sweep := s.swept; s.sweep(&sweep) {
		s.journal.Add(journal.Step{Sweep: &sweep})
	}
	slices.SortFunc(unneeded, compareKeys)
	for _, key := range unneeded {
		s.forgetAndNote(key)
	}
	s.forgetCompleted(roster.Floor(now), cutoff)
}

func compareKeys(a, b roster.Key) int {
	return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.ID, b.ID))
}

func (s *State) sweepAt(now time.Time) journal.Sweep {
	cutoff := roster.Floor(now.Add(-s.settings.Memory))
	sweep := journal.Sweep{ReadBefore: cutoff, EndedBefore: cutoff}
	if len(s.published) > 0 {
		// A shift that an outage has left uncompleted must not look as if its facts were withdrawn.
		sweep.EndedBefore = min(cutoff, roster.Floor(s.progress.Clock))
	}
	return sweep
}

// sweep forgets what is too old whatever else is held, and reports whether there was any.
func (s *State) sweep(sweep *journal.Sweep) bool {
	count := len(s.seen)
	for digest, read := range s.seen {
		if read < sweep.ReadBefore {
			s.forgetEvent(digest)
		}
	}
	return s.sweepFacts(sweep, maps.Keys(s.dates)) || len(s.seen) < count
}

func (s *State) sweepFacts(sweep *journal.Sweep, keys iter.Seq[roster.Key]) bool {
	count := len(s.dates)
	for key := range keys {
		date, held := s.dates[key]
		if !held || !isOld(s.fact(key), date, *sweep) || date.OfferedUntil >= sweep.EndedBefore {
			continue
		}
		if date.Time.After(sweep.Latest) {
			sweep.Latest = date.Time
		}
		s.forgetFact(key)
	}
	return len(s.dates) < count
}

// isOld is for removals and for facts that have an end.
func isOld(fact roster.Fact, date dated, sweep journal.Sweep) bool {
	if span, timed := spanOf(fact); timed {
		return span.End < sweep.EndedBefore
	}
	return fact == nil && date.Read < sweep.ReadBefore
}

// isUnneeded is true of what a sweep leaves, and that may go all the same.
func (s *State) isUnneeded(key roster.Key, date dated, sweep journal.Sweep) bool {
	fact := s.fact(key)
	if _, timed := spanOf(fact); !timed && fact != nil {
		return date.Read < sweep.ReadBefore && !s.isStillNeeded(fact, sweep.ReadBefore)
	}
	if date.OfferedUntil < sweep.EndedBefore || !isOld(fact, date, sweep) {
		return false
	}
	// An availability that is withdrawn may be sent again, and must then not get a second shift.
	_, published := s.published[key.ID]
	_, completed := s.completed[key.ID]
	return !published && !completed
}

// forgetCompleted keeps every shift that a rule across shifts can reach, however short the memory is.
func (s *State) forgetCompleted(now, cutoff roster.Minute) {
	reaches := map[string]roster.Minutes{}
	var old []roster.Shift
	for id, shift := range s.completed {
		// While its availability is held or may return, a completed shift is what stops a second one in it.
		_, held := s.facts.Availabilities[id]
		mayReturn := s.dates[roster.Key{Kind: roster.KindAvailability, ID: id}].OfferedUntil > now
		if held || mayReturn || shift.End >= cutoff {
			continue
		}
		if _, known := reaches[shift.Operator]; !known {
			reaches[shift.Operator] = max(leastHistory, s.bindingReach(shift.Operator), s.restOf(shift.Operator))
		}
		if shift.End.Add(reaches[shift.Operator]) < now {
			old = append(old, shift)
		}
	}
	roster.SortShifts(old)
	for _, shift := range old {
		s.setShift(tableCompleted, shift.ID, nil)
		forget := journal.Forget{Table: tableCompleted, Key: roster.Key{ID: shift.ID}, End: shift.End}
		s.journal.Add(journal.Step{Forget: &forget})
	}
}

// forgetWhatIsServed drops the originals that can no longer return, and the last rules of those who no longer wait.
func (s *State) forgetWhatIsServed(now roster.Minute) {
	s.forgetOriginals(now)
	for _, operator := range slices.Sorted(maps.Keys(s.lastRules)) {
		_, exists := s.facts.Operators[operator]
		if _, hasRules := s.facts.RulesFor(operator); hasRules || !exists {
			s.forgetLastRules(operator)
			s.journal.Add(journal.Step{Forget: &journal.Forget{Table: tableLastRules, Key: roster.Key{ID: operator}}})
		}
	}
}

func (s *State) forgetOriginals(now roster.Minute) {
	for id, original := range s.originals {
		if _, published := s.published[id]; !published && original.Start < now {
			s.setShift(tableOriginal, id, nil)
		}
	}
}

func (s *State) forgetLastRules(operator string) {
	delete(s.lastRules, operator)
	s.touch(recordKey{tableLastRules, roster.Key{ID: operator}})
}

func (s *State) forgetAndNote(key roster.Key) {
	exclusion, _ := s.fact(key).(roster.Exclusion)
	s.journal.Add(journal.Step{Forget: &journal.Forget{Table: tableFact, Key: key, Fixture: exclusion.Fixture}})
	s.forgetFact(key)
}

func (s *State) forgetFact(key roster.Key) {
	s.setFact(key, nil)
	delete(s.dates, key)
	s.touch(recordKey{tableFact, key})
}

// isStillNeeded is false of a fact about a fixture or a shift that is no more.
func (s *State) isStillNeeded(fact roster.Fact, cutoff roster.Minute) bool {
	has := func(kind roster.Kind, id string) bool { return s.facts.Get(roster.Key{Kind: kind, ID: id}) != nil }
	switch f := fact.(type) {
	case roster.Pin:
		return has(roster.KindFixture, f.ID)
	case roster.Exclusion:
		// A cancelled fixture may come again with the next import, until its date is long past.
		return has(roster.KindFixture, f.Fixture) || f.Start >= cutoff
	case roster.Lock:
		_, published := s.published[f.ID]
		return published || has(roster.KindAvailability, f.ID)
	}
	return true
}

// restOf is the longest rest that any of the operator's availabilities asks for.
func (s *State) restOf(operator string) roster.Minutes {
	var longest roster.Minutes
	for _, a := range s.facts.Availabilities {
		if a.Operator == operator {
			rules, _ := s.facts.RulesOf(a)
			longest = max(longest, rules.Rest)
		}
	}
	return longest
}
