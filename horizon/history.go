package horizon

import (
	"cmp"
	"slices"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// factHistory is what has happened to one fact since a replan last saw it. It says which events
// forced a change, where the search should look, and how the fact stood at each instant of an outage.
// It is never changed in place, so a replan can tell whether it has served all of it.
type factHistory struct {
	// versions are in order of time. The first is the fact as it was, and the last is the fact as it is.
	versions []version
}

type version struct {
	time  time.Time
	event string
	fact  roster.Fact
}

// maxVersions bounds the history of a fact that changes again and again between two replans.
const maxVersions = 16

func (h *factHistory) before() roster.Fact { return h.versions[0].fact }

// beginsUnknown is false of a fact that had been removed, since a removal has a time.
func (h *factHistory) beginsUnknown() bool { return h.before() == nil && h.versions[0].time.IsZero() }

func (h *factHistory) latest() version { return h.versions[len(h.versions)-1] }

// firstAfter is how many versions there were once every event up to an instant was in.
func (h *factHistory) firstAfter(instant time.Time) int {
	i := 1
	for i < len(h.versions) && !h.versions[i].time.After(instant) {
		i++
	}
	return i
}

// bearsOnRoster reports whether a fact's latest event is one that a replan must see.
func (s *State) bearsOnRoster(event roster.Event, old roster.Fact, unchanged bool, now time.Time) bool {
	switch {
	case event.Key.Kind == roster.KindShift:
		return false
	case s.progress.Recalled && event.Time.After(s.progress.Clock):
		return true // the event that the roster was planned on may still be to come, from another partition
	case unchanged:
		return false
	}
	return s.histories[event.Key] != nil || s.inReach(old, now) || s.inReach(event.Fact, now)
}

func (s *State) note(event roster.Event, before version) {
	if s.histories[event.Key] == nil {
		s.histories[event.Key] = &factHistory{[]version{before}}
	}
	s.addVersion(event)
}

// noteStale keeps an event that was overtaken before it was read, since it held for a while.
// It can matter only where it is dated after the last replan, as in the backlog of an outage.
func (s *State) noteStale(event roster.Event, now time.Time) {
	current := s.fact(event.Key)
	history := s.histories[event.Key]
	if history == nil {
		// The event that overtook it said what was already known.
		bears := s.inReach(current, now) || s.inReach(event.Fact, now)
		if !event.Time.After(s.progress.Clock) || event.Key.Kind == roster.KindShift || !bears {
			return
		}
		history = &factHistory{[]version{{fact: current}}}
		if current == nil {
			history.versions[0].time = s.progress.Clock // it had been removed by then
		}
	}
	if event.Time.Before(history.versions[0].time) {
		return
	}
	if !history.latest().time.After(event.Time) {
		date := s.dates[event.Key]
		overtaking := version{date.Time, cmp.Or(date.event, history.latest().event), current}
		history = &factHistory{append(slices.Clone(history.versions), overtaking)}
	}
	s.histories[event.Key] = history
	s.addVersion(event)
}

func (s *State) addVersion(event roster.Event) {
	history := s.histories[event.Key]
	versions := slices.Clone(history.versions)
	place := history.firstAfter(event.Time)
	if place > 1 && place == len(versions) && rostersAlike(history.latest().fact, event.Fact) {
		versions[place-1].fact = event.Fact
	} else {
		versions = slices.Insert(versions, place, version{event.Time, event.ID, event.Fact})
	}
	if len(versions) > maxVersions {
		versions = slices.Delete(versions, maxVersions/2, maxVersions/2+1)
	}
	s.histories[event.Key] = &factHistory{versions}
	s.touch(recordKey{tableHistory, event.Key})
}

// rostersAlike reports whether two facts are one fixture, and differ in
// nothing that could force a change. Feeds change priorities often.
func rostersAlike(a, b roster.Fact) bool {
	x, isFixture := a.(roster.Fixture)
	y, _ := b.(roster.Fixture)
	return isFixture && x.Assignment() == y.Assignment() && x.Parallel == y.Parallel && x.Mandatory == y.Mandatory
}

// inReach reports whether a fact can bear on the roster before the next roll.
func (s *State) inReach(fact roster.Fact, now time.Time) bool {
	if fact == nil {
		return false
	}
	span, timed := spanOf(fact)
	if !timed {
		return true
	}
	// Until a first replan there is no roster to repair, and that replan takes in everything.
	if s.progress.Clock.IsZero() {
		return false
	}
	if span.End.Add(s.settings.grace()) < roster.Floor(s.progress.Clock) {
		return false
	}
	if span.Start < s.reachAt(now) {
		return true
	}
	// An adopted roster can reach past the window.
	for _, shift := range s.published {
		if span.Start < shift.End {
			return true
		}
	}
	return false
}

// serve clears the histories that a replan has seen. What came while it searched waits for the next.
func (s *State) serve(seen map[roster.Key]*factHistory) {
	for key, history := range seen {
		if s.histories[key] == history {
			delete(s.histories, key)
			s.touch(recordKey{tableHistory, key})
		}
	}
}
