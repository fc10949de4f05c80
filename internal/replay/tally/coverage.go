package tally

import (
	"cmp"
	"maps"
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

	// begun says that it was in a published shift after its start.
	begun bool
	// last is how its latest date was watched in completed shifts.
	last watch
}

type watch struct {
	// start is the fixture's. Span is from the first minute that anyone watched to the last.
	start roster.Minute
	roster.Span
	operator   string
	handedOver bool
}

func (f *fate) noteWatched(operator string, held roster.Assignment) {
	f.begun = true
	part := held.Watched()
	if f.last.operator == "" || held.Start >= f.last.End {
		f.last = watch{start: held.Start, Span: part, operator: operator}
		return
	}
	f.last.Start = min(f.last.Start, part.Start)
	f.last.End = max(f.last.End, part.End)
	f.last.handedOver = f.last.handedOver || operator != f.last.operator
}

// noteBegun takes a shift as it was before a change, which may have dropped a running fixture without a trace.
func (l *Ledger) noteBegun(shift roster.Shift, now roster.Minute) {
	for _, held := range shift.Fixtures {
		if f := l.fixtures[held.ID]; f != nil && l.facts.Fixtures[held.ID].Start < now {
			f.begun = true
		}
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
	f.cancelled = false
	f.settled = false
	l.facts.Put(fixture)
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
			reason := f.whyUnmet
			if f.begun {
				reason = cmp.Or(reason, "its watcher could not finish it")
			}
			c.UnmetMandatory = append(c.UnmetMandatory, Unmet{fixture.ID, fixture.Name, fixture.Start, reason})
		}
	}
}

// settleBefore counts and forgets the fixtures that start before an instant.
func (l *Ledger) settleBefore(open roster.Minute) {
	followed := map[string]bool{}
	exclusions := l.facts.ExclusionsByFixture()
	for _, id := range slices.Sorted(maps.Keys(l.fixtures)) {
		fixture, f := l.facts.Fixtures[id], l.fixtures[id]
		if fixture.Start >= open {
			followed[fixture.Follows] = true
		} else if !f.settled {
			f.cancelled = f.cancelled || exclusions.Bar(fixture, "")
			l.settle(fixture, f)
		}
	}
	for id, f := range l.fixtures {
		if f.settled && !followed[id] {
			delete(l.fixtures, id)
			delete(l.facts.Fixtures, id)
			for _, exclusion := range exclusions[id] {
				l.facts.Remove(exclusion.Key())
			}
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
		p.Coverage.InPart.count(fixture, f)
		if first := l.fixtures[fixture.Follows]; first != nil && (!first.cancelled || first.workedUntil > 0) {
			p.Work.Pairs.count(first.workedUntil > 0, worked)
		}
	}
}

func (p *InPart) count(fixture roster.Fixture, f *fate) {
	if f.begun && !f.cancelled && f.last.End < fixture.End {
		p.Abandoned++
	}
	if f.last.handedOver {
		p.HandedOver++
	}
	if f.last.Start > f.last.start {
		p.JoinedLate++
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
