package tally

import (
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// Know takes every fact at once, to score a plan that no desk made.
// A cancelled fixture counts only where it is worked.
func (l *Ledger) Know(problem *roster.Problem, cancelled map[string]bool) {
	for _, fact := range problem.Facts() {
		l.put(fact, false)
	}
	for id := range problem.Fixtures {
		l.fixtures[id].cancelled = cancelled[id]
	}
}

// Completed scores a shift that is over, by the facts as they stand. It returns those facts.
// A fixture's worth counts once, in the first shift that sees its end.
func (l *Ledger) Completed(shift roster.Shift) *roster.Problem {
	facts := l.staff(shift.Operator)
	scored := shift.Clone()
	starts := []roster.Minute{shift.Start}
	for i, held := range scored.Fixtures {
		fixture, known := l.facts.Fixtures[held.ID]
		if !known {
			continue
		}
		fixture.Span = held.Span // it may have been given a new date since it was watched
		facts.Put(fixture)
		f := l.fixtures[held.ID]
		f.noteWatched(shift.Operator, held)
		if held.Start < f.workedUntil {
			scored.Fixtures[i].Until = held.Watched().End
		} else if held.Until == 0 {
			f.workedUntil = held.End
			starts = append(starts, held.Start)
			for _, p := range l.periods(held.Start) {
				p.Coverage.count(fixture, f, true)
			}
		}
	}
	l.countWork(facts, scored, starts)
	l.countWeeks(facts.Weeks([]roster.Shift{shift}))
	return facts
}

// countWork adds a shift and its fixtures, each to the day on which it starts.
func (l *Ledger) countWork(facts *roster.Problem, shift roster.Shift, starts []roster.Minute) {
	slices.Sort(starts)
	var day roster.Span
	for _, start := range starts {
		if day.Has(start) {
			continue
		}
		day = roster.DayOf(start, l.horizon.Location)
		sums := facts.Tally([]roster.Shift{shift}, day)
		for _, p := range l.periods(start) {
			p.sums = p.sums.Plus(sums)
			p.Work.MostGroups = max(p.Work.MostGroups, sums.Groups)
		}
	}
	for _, p := range l.periods(shift.Start) {
		p.Work.PaidMinutes += shift.WorkMinutes()
		p.Work.AwayMinutes += shift.AwayMinutes()
	}
}
