package horizon

import (
	"slices"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// Outages lists, in order, the instants since the last replan at which an availability may have gone.
// A desk that was down gives each a replan of its own, from BeginAt, so that the outage does not change what is paid.
func (s *State) Outages(now time.Time) []time.Time {
	var instants []time.Time
	for key, n := range s.news {
		if key.Kind == roster.KindFixture || key.Kind == roster.KindPin {
			continue
		}
		if _, rostered := s.published[key.ID]; len(s.published) == 0 || key.Kind == roster.KindAvailability && !rostered {
			continue
		}
		for _, v := range n.versions[1:] {
			if v.time.Before(now) {
				instants = append(instants, s.Instant(v.time))
			}
		}
	}
	slices.SortFunc(instants, time.Time.Compare)
	return slices.CompactFunc(instants, time.Time.Equal)
}

// BeginAt starts a replan dated at one of Outages, on the facts as they stood then. It repairs and does
// not search, and gives nobody work that has begun by now. It returns nil where no shift lost its availability.
func (s *State) BeginAt(at, now time.Time, weights roster.Weights) *Replan {
	if !s.lostAvailability(at) {
		return nil
	}
	replan := s.newReplan(s.Instant(at), weights, s.published)
	r := replan.repair
	r.inOutage, r.told = true, roster.Ceil(s.Instant(now))
	for key, n := range s.news {
		if _, done := s.completed[key.ID]; !done || key.Kind != roster.KindAvailability {
			replace(r.facts, key, n.at(at).fact)
		}
	}
	r.mendBroken()
	r.fillSpareCapacity(replan.Window)
	return replan
}

func (s *State) lostAvailability(at time.Time) bool {
	then := func(kind roster.Kind, id string) roster.Fact {
		key := roster.Key{Kind: kind, ID: id}
		if n := s.news[key]; n != nil {
			return n.at(at).fact
		}
		return s.fact(key)
	}
	now := roster.Floor(at)
	for id, shift := range s.published {
		a, _ := then(roster.KindAvailability, id).(roster.Availability)
		operator, known := then(roster.KindOperator, shift.Operator).(roster.Operator)
		known = known && (operator.RulesetID() == roster.DefaultRuleset || then(roster.KindRuleset, operator.Ruleset) != nil)
		if shift.End > now && (!known || a.Operator != shift.Operator || !a.Covers(roster.Span{Start: max(shift.Start, now), End: shift.End})) {
			return true
		}
	}
	return false
}
