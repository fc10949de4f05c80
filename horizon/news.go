package horizon

import (
	"fmt"
	"slices"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// news is what has happened to one fact since a replan last saw it. It says which events forced
// a change, where the search should look, and how the fact stood at each instant of an outage.
// A news is never changed in place, so a replan can tell whether it has served all of it.
type news struct {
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

func (n *news) before() roster.Fact { return n.versions[0].fact }

func (n *news) latest() version { return n.versions[len(n.versions)-1] }

// at is the fact as it stood once every event up to an instant was in.
func (n *news) at(instant time.Time) version {
	return n.versions[n.firstAfter(instant)-1]
}

func (n *news) firstAfter(instant time.Time) int {
	i := 1
	for i < len(n.versions) && !n.versions[i].time.After(instant) {
		i++
	}
	return i
}

// isNews reports whether a fact's latest event can bear on the roster.
func (s *State) isNews(event roster.Event, old roster.Fact, unchanged bool, now time.Time) bool {
	switch {
	case event.Key.Kind == roster.KindShift:
		return false
	case s.progress.Recalled && event.Time.After(s.progress.Clock):
		return true // the event that the roster was planned on may still be to come, from another partition
	case unchanged:
		return false
	}
	return s.news[event.Key] != nil || s.inReach(old, now) || s.inReach(event.Fact, now)
}

func (s *State) note(event roster.Event, before version) {
	if s.news[event.Key] == nil {
		s.news[event.Key] = &news{[]version{before}}
	}
	s.addVersion(event)
}

// noteStale keeps an event that was overtaken before it was read, since it held for a while.
// It can matter only where it is dated after the last replan, as in the backlog of an outage.
func (s *State) noteStale(event roster.Event, now time.Time) {
	current, latest := s.fact(event.Key), s.dates[event.Key].Time
	n := s.news[event.Key]
	if n == nil {
		// The event that overtook it said what was already known.
		if !event.Time.After(s.progress.Clock) || event.Key.Kind == roster.KindShift || !s.inReach(current, now) {
			return
		}
		n = &news{[]version{{fact: current}}}
	}
	if event.Time.Before(n.versions[0].time) {
		return
	}
	if !n.latest().time.After(event.Time) {
		n = &news{append(slices.Clone(n.versions), version{latest, n.latest().event, current})}
	}
	s.news[event.Key] = n
	s.addVersion(event)
}

func (s *State) addVersion(event roster.Event) {
	n := s.news[event.Key]
	versions, place := slices.Clone(n.versions), n.firstAfter(event.Time)
	if place > 1 && place == len(versions) && rostersAlike(n.latest().fact, event.Fact) {
		versions[place-1].fact = event.Fact
	} else {
		versions = slices.Insert(versions, place, version{event.Time, event.ID, event.Fact})
	}
	if len(versions) > maxVersions {
		versions = slices.Delete(versions, maxVersions/2, maxVersions/2+1)
	}
	s.news[event.Key] = &news{versions}
	s.touch(recordKey{tableNews, event.Key})
}

// rostersAlike reports whether two facts are one fixture, and differ in nothing that could force a change. Feeds reprice often.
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
	if s.progress.Clock.IsZero() || span.End <= roster.Floor(s.progress.Clock) {
		return false
	}
	reach := roster.Ceil(now.Add(time.Duration(s.settings.Days+1)*24*time.Hour + s.settings.Lookahead))
	for _, shift := range s.published {
		if span.Start < reach {
			break
		}
		reach = max(reach, shift.End) // an adopted roster can reach past the window
	}
	return span.Start < reach
}

// describe says in a few words what became of the fact.
func (n *news) describe(key roster.Key, now version) string {
	name := key.ID
	for _, v := range n.versions {
		if f, ok := v.fact.(roster.Fixture); ok && f.Name != "" {
			name = f.Name
		}
	}
	was, hadSpan := spanOf(n.before())
	is, hasSpan := spanOf(now.fact)
	old, _ := n.before().(roster.Availability)
	current, _ := now.fact.(roster.Availability)
	pin, pinned := now.fact.(roster.Pin)
	switch {
	case pinned:
		return fmt.Sprintf("fixture %s was pinned to %s", name, pin.Operator)
	case now.fact == nil && key.Kind == roster.KindFixture:
		return fmt.Sprintf("fixture %s was cancelled", name)
	case now.fact == nil:
		return fmt.Sprintf("%s %s was removed", key.Kind, name)
	case n.before() == nil && key.ID != roster.DefaultRuleset:
		return fmt.Sprintf("%s %s was added", key.Kind, name)
	case hadSpan && hasSpan && was != is && key.Kind == roster.KindFixture:
		return fmt.Sprintf("fixture %s was moved", name)
	case old.Operator != current.Operator:
		return fmt.Sprintf("availability %s passed to %s", name, current.Operator)
	case hadSpan && hasSpan && was != is && was.Covers(is):
		return fmt.Sprintf("availability %s was shortened", name)
	}
	return fmt.Sprintf("%s %s was changed", key.Kind, name)
}
