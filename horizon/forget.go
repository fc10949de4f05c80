package horizon

import (
	"maps"
	"slices"
	"time"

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

func (s *State) remember(digest latest.Digest, now time.Time) {
	if len(s.seen) >= seenPerFact*s.settings.MaxFacts {
		// A flood forgets the older half early. A repeat of those is still stale or changes nothing, unless it ties.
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
	s.seen[digest] = roster.Floor(now)
	s.touch(seenKey(digest))
}

func (s *State) forgetEvent(digest latest.Digest) {
	delete(s.seen, digest)
	s.touch(seenKey(digest))
}

// forget drops what lies more than Memory in the past, so that the state does not grow with uptime.
func (s *State) forget(now time.Time) {
	if now.Sub(s.forgotAt) < min(forgetEvery, s.settings.Memory/sweepsPerMemory) {
		return
	}
	s.forgotAt = now
	cutoff := roster.Floor(now.Add(-s.settings.Memory))
	for digest, read := range s.seen {
		if read < cutoff {
			s.forgetEvent(digest)
		}
	}
	var expired []roster.Key
	for key, date := range s.dates {
		if s.expired(key, date, cutoff) {
			expired = append(expired, key)
		}
	}
	for _, key := range expired {
		s.forgetFact(key)
	}
	s.forgetCompleted(roster.Floor(now), cutoff)
}

// forgetCompleted keeps every shift that a rule across shifts can reach, however short the memory is.
func (s *State) forgetCompleted(now, cutoff roster.Minute) {
	reaches := map[string]roster.Minutes{}
	for id, shift := range s.completed {
		// While its availability is held, a completed shift is what stops a second one in it.
		if _, held := s.facts.Availabilities[id]; held || shift.End >= cutoff {
			continue
		}
		if _, known := reaches[shift.Operator]; !known {
			reaches[shift.Operator] = max(leastHistory, s.bindingReach(shift.Operator), s.restOf(shift.Operator))
		}
		if shift.End.Add(reaches[shift.Operator]) < now {
			s.setShift(tableCompleted, id, nil)
		}
	}
}

// forgetWhatIsServed drops the originals that can no longer return, and the last rules of those who no longer wait.
func (s *State) forgetWhatIsServed(now roster.Minute) {
	for id, original := range s.originals {
		if _, published := s.published[id]; !published && original.Start < now {
			s.setShift(tableOriginal, id, nil)
		}
	}
	for operator := range s.lastRules {
		_, exists := s.facts.Operators[operator]
		if _, hasRules := s.facts.RulesFor(operator); hasRules || !exists {
			delete(s.lastRules, operator)
			s.touch(recordKey{tableLastRules, roster.Key{ID: operator}})
		}
	}
}

func (s *State) forgetFact(key roster.Key) {
	s.setFact(key, nil)
	delete(s.dates, key)
	s.touch(recordKey{tableFact, key})
}

func (s *State) expired(key roster.Key, date dated, cutoff roster.Minute) bool {
	fact := s.fact(key)
	if span, timed := spanOf(fact); timed {
		// A shift that an outage has left uncompleted must not look as if its facts were withdrawn.
		return span.End < cutoff && (len(s.published) == 0 || span.End < roster.Floor(s.progress.Clock))
	}
	return date.Read < cutoff && !s.isStillNeeded(fact, cutoff)
}

// isStillNeeded is false of a removal, and of a fact about a fixture or a shift that is no more.
func (s *State) isStillNeeded(fact roster.Fact, cutoff roster.Minute) bool {
	has := func(kind roster.Kind, id string) bool { return s.facts.Get(roster.Key{Kind: kind, ID: id}) != nil }
	switch f := fact.(type) {
	case nil:
		return false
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
