package horizon

import (
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// inferServed is for a rebuild in which no journal says what the last replan had taken into account. Every event that
// is dated after the last message then counts as one of an outage, and takes effect at its own time. That would be
// wrong for two kinds which the lost desk had already served.
func (s *State) inferServed() {
	s.serveWhatTheRosterRestsOn()
	s.keepCalledOff()
}

// serveWhatTheRosterRestsOn finds the events that were dated ahead of the desk's clock. Otherwise the roster would be
// fitted to the facts as they were before those, and then back again.
func (s *State) serveWhatTheRosterRestsOn() {
	shifts := sorted(s.published)
	for key, history := range s.histories {
		then := history.firstAfter(s.progress.Clock) - 1
		if then == len(history.versions)-1 {
			continue
		}
		rest := history.versions[then:]
		first := slices.IndexFunc(rest, func(v version) bool { return s.allowsRoster(key, v.fact, shifts) })
		if first == 0 {
			first = slices.IndexFunc(rest, func(v version) bool { return explainsTimeAway(v.fact, shifts) })
		}
		if first <= 0 {
			continue
		}
		s.histories[key] = &factHistory{rest[first:]}
		if first == len(rest)-1 {
			delete(s.histories, key)
		}
		s.touch(recordKey{tableHistory, key})
	}
}

func explainsTimeAway(fact roster.Fact, shifts []roster.Shift) bool {
	absence, isAbsence := fact.(roster.Absence)
	return isAbsence && slices.ContainsFunc(shifts, func(shift roster.Shift) bool {
		return shift.Operator == absence.Operator && slices.ContainsFunc(shift.Away, absence.Overlaps)
	})
}

// allowsRoster is false where the published shifts cannot have been planned on this version of a fact.
func (s *State) allowsRoster(key roster.Key, fact roster.Fact, shifts []roster.Shift) bool {
	now := roster.Floor(s.progress.Clock)
	return !slices.ContainsFunc(shifts, func(shift roster.Shift) bool {
		return shift.End > now && rulesOut(key, fact, shift, now)
	})
}

// rulesOut looks only at what was still to come of a shift. The fact is nil for a removal.
func rulesOut(key roster.Key, fact roster.Fact, shift roster.Shift, now roster.Minute) bool {
	toCome := roster.Span{Start: max(shift.Start, now), End: shift.End}
	holds := func(wanted func(roster.Assignment) bool) bool {
		return slices.ContainsFunc(shift.Fixtures, func(held roster.Assignment) bool {
			return held.Watched().End > now && wanted(held)
		})
	}
	switch key.Kind {
	case roster.KindFixture:
		f, _ := fact.(roster.Fixture)
		return holds(func(held roster.Assignment) bool {
			return held.ID == key.ID && (held.Span != f.Span || held.Group != f.Group)
		})
	case roster.KindAvailability:
		a, _ := fact.(roster.Availability)
		return shift.ID == key.ID && (a.Operator != shift.Operator || !a.Covers(toCome))
	case roster.KindAbsence:
		a, _ := fact.(roster.Absence)
		return a.Operator == shift.Operator && shift.Work().Within(toCome).Overlaps(a.Span)
	case roster.KindOperator:
		operator, _ := fact.(roster.Operator)
		return shift.Operator == key.ID && holds(func(held roster.Assignment) bool {
			_, skilled := operator.Skills[held.Group]
			return !skilled
		})
	}
	return false
}

// keepCalledOff is for an undo. The first release gave nothing back for one, and so sent no message. Taken for an event
// of the outage, it would restore and pay a shift that nobody was told to work.
func (s *State) keepCalledOff() {
	for id, original := range s.originals {
		availability := roster.Key{Kind: roster.KindAvailability, ID: id}
		operator := roster.Key{Kind: roster.KindOperator, ID: original.Operator}
		if s.isSentAgain(availability) || s.isSentAgain(operator) {
			s.setShift(tableOriginal, id, nil)
		}
	}
}

// isSentAgain reports whether a fact has had a new version since the last message.
func (s *State) isSentAgain(key roster.Key) bool {
	history := s.histories[key]
	return history != nil && slices.ContainsFunc(history.versions[1:], func(v version) bool {
		return v.fact != nil && v.time.After(s.progress.Clock)
	})
}
