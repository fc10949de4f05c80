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
	rostered := s.rosteredFacts()
	if !s.lostAvailability(at, rostered) {
		return nil
	}
	replan := s.newReplan(s.Instant(at), weights, s.published)
	r := replan.repair
	r.inOutage, r.told = true, roster.Ceil(s.Instant(now))
	for key, n := range s.news {
		if _, done := s.completed[key.ID]; !done || key.Kind != roster.KindAvailability {
			replace(r.facts, key, n.factAt(at, rostered[key]))
		}
	}
	r.mendBroken()
	r.fillSpareCapacity(replan.Window)
	return replan
}

func (s *State) lostAvailability(at time.Time, rostered map[roster.Key]bool) bool {
	then := func(kind roster.Kind, id string) roster.Fact {
		key := roster.Key{Kind: kind, ID: id}
		if n := s.news[key]; n != nil {
			return n.factAt(at, rostered[key])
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

// rosteredFacts holds the facts without which the published roster could not have been planned.
func (s *State) rosteredFacts() map[roster.Key]bool {
	rostered := map[roster.Key]bool{}
	for id, shift := range s.published {
		rostered[roster.Key{Kind: roster.KindAvailability, ID: id}] = true
		rostered[roster.Key{Kind: roster.KindOperator, ID: shift.Operator}] = true
		if ruleset := s.facts.Operators[shift.Operator].RulesetID(); ruleset != roster.DefaultRuleset {
			rostered[roster.Key{Kind: roster.KindRuleset, ID: ruleset}] = true
		}
		for _, held := range shift.Fixtures {
			rostered[roster.Key{Kind: roster.KindFixture, ID: held.ID}] = true
		}
	}
	return rostered
}

// factAt is the fact at an instant. One that the roster rests on was known by then, even if its
// first event is dated later: a producer's clock may be ahead, and a rebuild reads that event anew.
func (n *news) factAt(at time.Time, rostered bool) roster.Fact {
	if rostered && n.before() == nil && n.firstAfter(at) == 1 {
		return n.versions[1].fact
	}
	return n.at(at).fact
}
