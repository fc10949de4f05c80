package tally

import (
	"cmp"
	"maps"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

type operatorWeek struct {
	operator string
	start    roster.Minute
}

// staff gives these operators with their rulesets, which is what their weeks are counted by.
func (l *Ledger) staff(operators ...string) *roster.Problem {
	facts := roster.NewProblem()
	facts.Zone = l.horizon.Location
	for _, id := range operators {
		if operator, known := l.facts.Operators[id]; known {
			facts.Put(operator)
			facts.Put(l.facts.Get(roster.Key{Kind: roster.KindRuleset, ID: operator.RulesetID()}))
		}
	}
	return facts
}

// countWeeks adds up hours. A week's limit and target are those of its last shift.
func (l *Ledger) countWeeks(weeks []roster.Week) {
	for _, week := range weeks {
		key := operatorWeek{week.Operator, week.Start}
		earlier, known := l.weeks[key]
		if known && week.Work == 0 {
			week.Limit, week.Target = earlier.Limit, earlier.Target
		}
		week.Work += earlier.Work
		week.Available = week.Available || earlier.Available
		l.weeks[key] = week
	}
}

// retireBefore forgets the availabilities and absences that are over by an instant. First it notes the weeks in which
// they let someone work, and the warnings about them and about the fixtures of that time.
func (l *Ledger) retireBefore(open roster.Minute) {
	past := l.staff(slices.Collect(maps.Keys(l.facts.Operators))...)
	needed := open
	for id, availability := range l.facts.Availabilities {
		if availability.End > open {
			needed = min(needed, availability.Start)
			continue
		}
		past.Put(availability)
		delete(l.facts.Availabilities, id)
	}
	for id, absence := range l.facts.Absences {
		past.Put(absence)
		if absence.End <= needed {
			delete(l.facts.Absences, id)
		}
	}
	for id, fixture := range l.facts.Fixtures {
		if fixture.Start < open && !l.fixtures[id].cancelled {
			past.Put(fixture)
		}
	}
	l.countWeeks(past.Weeks(nil))
	for _, warning := range past.Warnings() {
		if !l.warned[warning.Text] {
			l.warned[warning.Text] = true
			l.total.Warnings = append(l.total.Warnings, warning)
		}
	}
}

// finishWeeks lists the weeks, and takes their imbalance off the whole log's objective at the price of fairness.
func (l *Ledger) finishWeeks() {
	l.total.Weeks = slices.SortedFunc(maps.Values(l.weeks), func(a, b roster.Week) int {
		return cmp.Or(cmp.Compare(a.Operator, b.Operator), cmp.Compare(a.Start, b.Start))
	})
	if l.horizon.Fairness > 0 {
		l.total.Work.Score = l.total.Work.WithFairness(l.horizon.Fairness, roster.ImbalanceOf(l.total.Weeks))
	}
}
