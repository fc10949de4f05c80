package tally

import (
	"maps"
	"math"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// fate is what has become of one fixture.
type fate struct {
	late, cancelled bool
	whyUnmet        string
	// workedUntil is when it was last watched to its end. A later start makes it new work.
	workedUntil roster.Minute
	// settled is one that is counted, and kept only because another follows it.
	settled bool
}

// Know takes every fact at once, to score a plan that no desk made. A cancelled fixture counts only where it is worked.
func (l *Ledger) Know(problem *roster.Problem, cancelled map[string]bool) {
	maps.Copy(l.facts.Operators, problem.Operators)
	for id, fixture := range problem.Fixtures {
		l.putFixture(fixture, false)
		l.fixtures[id].cancelled = cancelled[id]
	}
}

func (l *Ledger) putFixture(fixture roster.Fixture, frozen bool) {
	if known := l.fixtures[fixture.ID]; fixture.Start < l.open && (known == nil || known.settled) {
		return // its day is closed, and it may have been counted there
	}
	f := entry(l.fixtures, fixture.ID)
	if f.cancelled || l.facts.Fixtures[fixture.ID].Start != fixture.Start {
		f.late = frozen
	}
	f.cancelled, f.settled = false, false
	l.facts.Put(fixture)
}

// Completed scores a shift that is over, by the facts as they stand. It returns those facts.
func (l *Ledger) Completed(shift roster.Shift) *roster.Problem {
	facts := roster.NewProblem(l.facts.Operators[shift.Operator])
	for _, held := range shift.Fixtures {
		fixture, known := l.facts.Fixtures[held.ID]
		if !known {
			continue
		}
		fixture.Span = held.Span // it may have been given a new date since it was watched
		facts.Put(fixture)
		f := l.fixtures[held.ID]
		f.workedUntil = max(f.workedUntil, held.End)
		for _, p := range l.periods(held.Start) {
			p.Coverage.count(fixture, f, true)
			p.Work.countFixture(fixture, l.facts.Operators[shift.Operator].Skills[fixture.Group], shift)
		}
	}
	score := facts.Score([]roster.Shift{shift}, l.weights)
	for _, p := range l.periods(shift.Start) {
		p.Work.countShift(shift, score)
	}
	return facts
}

func (w *Work) countFixture(fixture roster.Fixture, skill roster.Skill, shift roster.Shift) {
	w.Assigned++
	w.Priority += fixture.Priority
	w.Penalty += skill.Penalty(fixture)
	if fixture.Follows != "" && shift.Holds(fixture.Follows) {
		w.Consecutive++
	}
}

// countShift takes the score of that shift alone.
func (w *Work) countShift(shift roster.Shift, score roster.Score) {
	w.Shifts++
	w.groups += int(score.Groups)
	w.MostGroups = max(w.MostGroups, int(score.Groups))
	w.ShiftMinutes += shift.Length()
	w.BusyMinutes += roster.Minutes(math.Round(score.Workload * float64(shift.Length())))
}

func (c *Coverage) count(fixture roster.Fixture, f *fate, covered bool) {
	one := Cover{Fixtures: 1, Priority: fixture.Priority}
	if covered {
		one.Covered, one.CoveredPriority = 1, fixture.Priority
	}
	c.Cover = c.Plus(one)
	c.ByGroup[fixture.Group] = c.ByGroup[fixture.Group].Plus(one)
	c.ByPriority[fixture.Priority] = c.ByPriority[fixture.Priority].Plus(one)
	if f.late {
		c.Late = c.Late.Plus(one)
	}
	if fixture.Mandatory {
		c.Mandatory = c.Mandatory.Plus(one)
		if !covered {
			c.UnmetMandatory = append(c.UnmetMandatory, Unmet{fixture.ID, fixture.Name, fixture.Start, f.whyUnmet})
		}
	}
}

// settleBefore counts and forgets the fixtures that start before an instant.
func (l *Ledger) settleBefore(open roster.Minute) {
	followed := map[string]bool{}
	for _, id := range slices.Sorted(maps.Keys(l.fixtures)) {
		if fixture := l.facts.Fixtures[id]; fixture.Start >= open {
			followed[fixture.Follows] = true
		} else if !l.fixtures[id].settled {
			l.settle(fixture, l.fixtures[id])
		}
	}
	for id, f := range l.fixtures {
		if f.settled && !followed[id] {
			delete(l.fixtures, id)
			delete(l.facts.Fixtures, id)
		}
	}
}

func (l *Ledger) settle(fixture roster.Fixture, f *fate) {
	f.settled = true
	worked := fixture.Start < f.workedUntil
	if f.cancelled && !worked {
		return
	}
	for _, p := range l.periods(fixture.Start) {
		if !worked {
			p.Coverage.count(fixture, f, false)
		}
		if first := l.fixtures[fixture.Follows]; first != nil && (!first.cancelled || first.workedUntil > 0) {
			p.Work.Pairs.count(first.workedUntil > 0, worked)
		}
	}
}

func (p *Pairs) count(first, second bool) {
	p.Available++
	if first || second {
		p.Either++
	}
	if first && second {
		p.Both++
	}
}
