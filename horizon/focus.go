package horizon

import (
	"cmp"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

const (
	// fixturesPerShift is what a new availability counts for beside a new fixture: about what its shift will hold.
	fixturesPerShift = 12
	// freshShare says that a window counts as unplanned when more than one part in so many is new.
	freshShare = 4
)

// setFocus tells the search where facts have changed, and how much there is to do. The desk sizes the search by
// it, so a burst costs what it struck. A mistake here costs time or quality, and never legality.
func (s *State) setFocus(search *Search, replan *Replan) {
	spans := replan.changedSpans(search.searched())
	search.Concerns = replan.concerns()
	for _, repair := range s.progress.Unsearched {
		if repair.Hours.Overlaps(search.searched()) {
			spans = append(spans, repair.Hours)
		}
		search.Concerns[roster.Key{Kind: roster.KindOperator, ID: repair.Operator}] = true
		for _, id := range repair.Displaced {
			search.Concerns[roster.Key{Kind: roster.KindFixture, ID: id}] = true
		}
	}
	search.Focus = roster.Union(spans)
	for _, f := range search.Problem.Fixtures {
		if !search.searched().Has(f.Start) {
			continue
		}
		search.Fixtures++
		if slices.ContainsFunc(search.Focus, f.Overlaps) {
			search.FixturesInFocus++
		}
	}
	search.Fresh = s.progress.PlannedUntil != search.Until || replan.newWork(search.Open)*freshShare > search.Fixtures
}

// changedSpans lists the times of the changed facts that touch a period, as they were and as they are.
// For a fact with no time of its own, it is the time of what that fact is about.
func (replan *Replan) changedSpans(period roster.Span) []roster.Span {
	facts := replan.situation.Facts
	var spans []roster.Span
	note := func(fact roster.Fact) {
		if span, timed := spanOf(fact); timed && span.Overlaps(period) {
			spans = append(spans, span)
		}
	}
	for key, history := range replan.changes.histories {
		for _, fact := range []roster.Fact{history.before(), history.latest().fact} {
			note(fact)
			switch about := fact.(type) {
			case roster.Pin:
				note(facts.Fixtures[key.ID])
			case roster.Exclusion:
				note(replan.changes.facts.Fixtures[about.Fixture])
			case roster.Lock:
				note(facts.Availabilities[key.ID])
			}
		}
	}
	for id, a := range facts.Availabilities {
		_, repaired := replan.repaired.Causes[id]
		emptied := repaired && len(replan.repaired.Shifts[id].Fixtures) == 0
		if emptied || len(replan.changes.rulesOf(a.Operator)) > 0 {
			note(a)
		}
	}
	for _, id := range replan.repaired.Displaced {
		note(facts.Fixtures[id])
	}
	return spans
}

// concerns names the fixtures and operators that the changed facts are about, as they were and as they are, and those
// that the repair struck.
func (replan *Replan) concerns() map[roster.Key]bool {
	facts := replan.situation.Facts
	concerns := map[roster.Key]bool{}
	note := func(kind roster.Kind, id string) { concerns[roster.Key{Kind: kind, ID: id}] = true }
	for key, history := range replan.changes.histories {
		for _, fact := range []roster.Fact{history.before(), history.latest().fact} {
			switch about := fact.(type) {
			case roster.Fixture, roster.Pin:
				note(roster.KindFixture, key.ID)
			case roster.Exclusion:
				note(roster.KindFixture, about.Fixture)
			case roster.Availability:
				note(roster.KindOperator, about.Operator)
			case roster.Absence:
				note(roster.KindOperator, about.Operator)
			case roster.Lock:
				note(roster.KindOperator, cmp.Or(replan.before[key.ID].Operator, facts.Availabilities[key.ID].Operator))
			}
		}
	}
	for id := range facts.Operators {
		if len(replan.changes.rulesOf(id)) > 0 {
			note(roster.KindOperator, id)
		}
	}
	for _, id := range replan.repaired.Displaced {
		note(roster.KindFixture, id)
	}
	for id := range replan.repaired.Causes {
		note(roster.KindOperator, cmp.Or(replan.repaired.Shifts[id].Operator, replan.before[id].Operator))
	}
	return concerns
}

// newWork is about how many fixtures have come into a period, or have somebody new to watch them.
func (replan *Replan) newWork(period roster.Span) int {
	changes := replan.changes
	isNew := func(key roster.Key) bool {
		return changes.histories[key] != nil && changes.histories[key].before() == nil
	}
	fixtures := 0
	for key, history := range changes.histories {
		if f, ok := history.latest().fact.(roster.Fixture); ok && isNew(key) && period.Has(f.Start) {
			fixtures++
		}
	}
	for id, a := range replan.situation.Facts.Availabilities {
		_, used := replan.repaired.Shifts[id]
		if !used && a.Overlaps(period) && (isNew(a.Key()) || slices.ContainsFunc(changes.rulesOf(a.Operator), isNew)) {
			fixtures += fixturesPerShift
		}
	}
	return fixtures
}
