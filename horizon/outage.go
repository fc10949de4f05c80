package horizon

import (
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/shiftfit/repair"
	"github.com/rosterd/rosterd/roster"
)

// Outages lists, in order, the instants since the last replan at which an event may have shortened, extended
// or restored a published shift. A desk that was down gives each a replan of its own,
// from BeginAt, so that the outage does not change what is paid.
func (s *State) Outages(now time.Time) []time.Time {
	var instants []time.Time
	for _, change := range s.changesToPay(s.histories, now) {
		if change.time.Before(now) {
			instants = append(instants, s.Instant(change.time))
		}
	}
	slices.SortFunc(instants, time.Time.Compare)
	return slices.CompactFunc(instants, time.Time.Equal)
}

// changeToPay is a version of a fact that may change a published shift's hours, with the one before it.
type changeToPay struct {
	version
	earlier roster.Fact
}

func (s *State) changesToPay(histories map[roster.Key]*factHistory, now time.Time) []changeToPay {
	// A fixture's events matter to pay only in a shift that has begun by now. The others can wait for the next replan.
	operators := map[string]bool{}
	fixtures := map[string]bool{}
	for _, shift := range slices.Concat(sorted(s.published), sorted(s.originals)) {
		operators[shift.Operator] = true
		for _, held := range shift.Fixtures {
			fixtures[held.ID] = fixtures[held.ID] || shift.Start < roster.Ceil(now)
		}
	}
	var changes []changeToPay
	for _, history := range histories {
		for i, v := range history.versions[1:] {
			earlier := history.versions[i].fact
			bears := mayChangePay(earlier, operators, fixtures) || mayChangePay(v.fact, operators, fixtures)
			if bears && !rostersAlike(earlier, v.fact) {
				changes = append(changes, changeToPay{v, earlier})
			}
		}
	}
	return changes
}

func mayChangePay(fact roster.Fact, operators, fixtures map[string]bool) bool {
	switch f := fact.(type) {
	case roster.Ruleset:
		return len(operators) > 0
	case roster.Operator:
		return operators[f.ID]
	case roster.Availability:
		return operators[f.Operator]
	case roster.Absence:
		return operators[f.Operator]
	case roster.Fixture:
		return fixtures[f.ID]
	case roster.Exclusion:
		return fixtures[f.Fixture]
	}
	return false
}

// BeginAt starts a replan dated at one of Outages, on the facts as they stood then. It repairs and does not
// search or meet pins, and gives nobody new work that has begun by now. It returns nil where no shift would change.
func (s *State) BeginAt(at, now time.Time, weights roster.Weights) *Replan {
	at = s.Instant(at)
	replan, situation := s.newReplan(at, weights, s.published)
	changes := replan.changes
	rostered := s.rosteredFacts()
	for key, history := range changes.histories {
		known := history.firstAfter(at)
		// A fact that the roster rests on was known by then, even if its first event is dated
		// later: a producer's clock may be ahead, and a rebuild reads that event anew.
		if known == 1 && history.beginsUnknown() && rostered[key] {
			known++
		}
		then := &factHistory{history.versions[:known]}
		replace(changes.facts, key, then.latest().fact)
		if _, done := s.completed[key.ID]; done && key.Kind == roster.KindAvailability {
			situation.Completed[key.ID] = true
		}
		changes.histories[key] = then
		if known == 1 {
			delete(changes.histories, key)
		}
	}
	for id, shift := range s.published {
		// It would have been completed by then, to the second.
		if shift.End.Add(situation.Grace).Time().Before(at) {
			situation.Completed[id] = true
		}
	}
	situation.EarliestNotifiable = roster.Ceil(s.Instant(now))
	replan.situation = repair.Prepare(situation)
	replan.repaired = replan.situation.RepairWithoutPins()
	if len(replan.repaired.Causes) == 0 {
		return nil
	}
	return replan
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
