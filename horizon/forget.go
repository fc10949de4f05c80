package horizon

import (
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/roster"
)

const (
	// forgetEvery spaces out the sweeps, each of which reads the whole state.
	forgetEvery = time.Hour
	// sweepsPerMemory keeps a short memory from being overstayed by more than a hundredth.
	sweepsPerMemory = 100
	// longestRest is how long an operator's last shift is kept whatever the memory, since the rest wanted after it may yet rise.
	longestRest roster.Minutes = 14 * 24 * 60
	// seenPerFact bounds the events that are remembered as read, as a multiple of the limit on facts.
	seenPerFact = 2
)

func (s *State) remember(digest eventDigest, now time.Time) {
	if len(s.seen) >= seenPerFact*s.settings.MaxFacts {
		// A flood forgets the older half early. A repeat of those is still stale or changes nothing, unless it ties.
		older := slices.SortedFunc(maps.Keys(s.seen), func(a, b eventDigest) int {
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

func (s *State) forgetEvent(digest eventDigest) {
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
	binding := byID(s.lastCompleted())
	for id, shift := range s.completed {
		// While its availability is held, a completed shift is what stops a second one in it.
		_, held := s.facts.Availabilities[id]
		if _, binds := binding[id]; !held && shift.End < cutoff && (!binds || shift.End.Add(max(longestRest, s.restOf(shift.Operator))) < roster.Floor(now)) {
			s.setShift(tableCompleted, id, nil)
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
	if _, hasFixture := s.facts.Fixtures[key.ID]; fact == nil || key.Kind == roster.KindPin && !hasFixture {
		return date.Read < cutoff
	}
	return false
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
