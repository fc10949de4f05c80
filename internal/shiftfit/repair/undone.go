package repair

import (
	"maps"

	"github.com/rosterd/rosterd/roster"
)

// undoneFacts names an operator's facts of which an earlier version allowed less of some gain than there is now.
// That is what it means for an event to be undone. So hours that the search gave
// up, in the same revision as a forced change, do not return on unrelated news.
func (t *trial) undoneFacts(operator string, gain func(*trial) int) []roster.Key {
	if t.EarlierVersions == nil {
		return nil
	}
	versions := t.EarlierVersions(operator)
	if len(versions) == 0 {
		return nil
	}
	now := gain(t)
	var keys []roster.Key
	for _, version := range versions {
		if now > 0 && gain(t.withVersion(operator, version)) < now {
			keys = append(keys, version.Key)
		}
	}
	return keys
}

// withVersion is one operator's part of the roster, with one of their facts as it once was.
func (t *trial) withVersion(operator string, version Version) *trial {
	facts := roster.NewProblem(t.Facts.Get(roster.Key{Kind: roster.KindOperator, ID: operator}))
	facts.Zone = t.Facts.Zone
	maps.Copy(facts.Rulesets, t.Facts.Rulesets)
	maps.Copy(facts.Exclusions, t.Facts.Exclusions)
	for _, a := range t.presences[operator].Availabilities {
		facts.Put(a)
	}
	for _, a := range t.Facts.Absences {
		if a.Operator == operator {
			facts.Put(a)
		}
	}
	facts.Remove(version.Key)
	facts.Put(version.Fact)
	facts.Fixtures = t.Facts.Fixtures

	then := t.Situation
	then.Facts = facts
	then.Shifts = t.shiftsOf(operator)
	return Prepare(then).newTrial()
}
