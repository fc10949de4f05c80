package solver

import (
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// shift is what one slot holds. Its hours mean nothing unless it is worked.
type shift struct {
	held    []fixtureID // in order
	profile profile
	hours   shiftfit.Hours
	worked  bool
	closed  ticks // as of the last move that was kept
	tally   tally
}

func (s *shift) set(other *shift) {
	s.held = append(s.held[:0], other.held...)
	s.profile = append(s.profile[:0], other.profile...)
	s.hours.Set(&other.hours)
	s.worked = other.worked
	s.closed = other.closed
	s.tally = other.tally
}

func (s *shift) equal(other *shift) bool {
	return s.worked == other.worked && slices.Equal(s.held, other.held) && (!s.worked || s.hours.Equal(&other.hours))
}

// plan is a legal roster with its running score.
type plan struct {
	*model
	shifts []shift
	holder []slotID
	free   []members // by round: the fixtures with no holder
	total  tally
	// excess is, for each week, how many minutes of work it is over its target. Only fairness keeps it up to date.
	excess []int32
}

func newPlan(m *model) *plan {
	const room = 20 // fixtures or steps before a shift needs memory of its own
	p := &plan{
		model: m, shifts: make([]shift, len(m.slots)), total: m.locked,
		holder: make([]slotID, len(m.fixtures)), free: make([]members, len(m.rounds)),
		excess: make([]int32, len(m.weeks)),
	}
	for i := range m.weeks {
		p.excess[i] = -m.weeks[i].target
	}
	held := make([]fixtureID, room*len(m.slots))
	steps := make(profile, room*len(m.slots))
	breaks := make([]span, 2*len(m.slots))
	for i := range p.shifts {
		s := &p.shifts[i]
		s.held = held[room*i:][:0:room]
		s.profile = steps[room*i:][:0:room].emptied()
		s.hours.Breaks = breaks[2*i:][:0:2]
	}
	for f := range p.holder {
		p.setFree(fixtureID(f))
	}
	return p
}

func (p *plan) set(other *plan) {
	for i := range p.shifts {
		p.shifts[i].set(&other.shifts[i])
	}
	copy(p.holder, other.holder)
	copy(p.free, other.free)
	copy(p.excess, other.excess)
	p.total = other.total
}

func (p *plan) clone() *plan {
	twin := newPlan(p.model)
	twin.set(p)
	return twin
}

func (p *plan) lexScore() lexScore { return p.rates.lexScore(&p.total) }

// take copies some shifts from another plan. They must be legal beside the other shifts of p.
func (p *plan) take(other *plan, slots []slotID) {
	for _, s := range slots {
		p.release(s)
		p.total.subtract(&p.shifts[s].tally)
		p.total.squares += p.moveWork(s, &p.shifts[s], &other.shifts[s])
	}
	for _, s := range slots {
		p.shifts[s].set(&other.shifts[s])
		p.claim(s)
		p.total.add(&p.shifts[s].tally)
	}
}

func (p *plan) setFree(id fixtureID) {
	p.holder[id] = noSlot
	p.free[p.fixtures[id].round] |= p.fixtures[id].member
}

func (p *plan) hold(s slotID, id fixtureID) {
	p.holder[id] = s
	p.free[p.fixtures[id].round] &^= p.fixtures[id].member
}

func (p *plan) release(s slotID) {
	for _, f := range p.shifts[s].held {
		p.setFree(f)
	}
}

func (p *plan) claim(s slotID) {
	for _, f := range p.shifts[s].held {
		p.hold(s, f)
	}
}

// violatesRest reports whether shifts of two slots of one operator would be too close. It only steers evictions and the
// crossover's cut. Both put their outcome to shiftfit, so a miss costs quality, not legality.
func (m *model) violatesRest(a slotID, aHours span, b slotID, bHours span) bool {
	return aHours.Start < bHours.End+m.slots[a].rest && bHours.Start < aHours.End+m.slots[b].rest
}

// blocked finds an instant at which bandwidth or the limit on groups keeps the fixture out of the shift.
func (p *plan) blocked(s slotID, f *fixture) (at int32, crowded, blocked bool) {
	sl, steps := &p.slots[s], p.shifts[s].profile
	spare := roster.FullBandwidth - sl.bandwidth(f)
	counter := sl.skills[f.group].counter & 63
	at = f.Start
	for i := steps.at(at); at < f.End; i++ {
		st := &steps[i]
		if st.load > spare {
			return at, false, true
		}
		if st.load > 0 && !sl.manyGroups && st.counts>>counter&counterMask == 0 && st.groups() >= sl.maxGroups {
			return at, true, true
		}
		at = st.end
	}
	if sl.manyGroups {
		at, crowded = p.crowded(s, f)
	}
	return at, crowded, crowded
}

// crowded checks the limit on groups from the fixtures themselves, where the profile cannot.
func (p *plan) crowded(s slotID, f *fixture) (at int32, crowded bool) {
	held := p.shifts[s].held
	for n, id := range held {
		latest := &p.fixtures[id]
		if !latest.Overlaps(f.span) {
			continue
		}
		at = max(f.Start, latest.Start)
		groups := append(make([]int32, 0, groupCounters), f.group)
		for _, other := range held[:n+1] {
			if g := &p.fixtures[other]; g.End > at && !slices.Contains(groups, g.group) {
				groups = append(groups, g.group)
			}
		}
		if len(groups) > p.slots[s].maxGroups {
			return at, true
		}
	}
	return 0, false
}

func (p *plan) hasRoom(s slotID, f *fixture) bool {
	_, _, blocked := p.blocked(s, f)
	return !blocked
}

// unmet reports whether a pin or a mandatory fixture is not honoured.
func (p *plan) unmet(id fixtureID) bool {
	s, f := p.holder[id], &p.fixtures[id]
	return s == noSlot || f.pin >= 0 && p.slots[s].operator != f.pin
}

// roster is the plan in the form in which it is published.
func (p *plan) roster() []roster.Shift {
	shifts := make([]roster.Shift, 0, len(p.shifts))
	for i := range p.shifts {
		if locked := p.slots[i].locked; locked != nil {
			shifts = append(shifts, locked.Clone())
		} else if p.shifts[i].worked {
			shifts = append(shifts, p.rosterShift(slotID(i)))
		}
	}
	roster.SortShifts(shifts)
	return shifts
}

func (p *plan) rosterShift(s slotID) roster.Shift {
	out := p.shifts[s].hours.Shift()
	out.ID = p.slots[s].id
	out.Operator = p.request.Problem.Availabilities[out.ID].Operator
	out.Fixtures = make([]roster.Assignment, len(p.shifts[s].held))
	for i, id := range p.shifts[s].held {
		f := &p.fixtures[id]
		held, isPart := p.parts[id]
		if !isPart {
			held = roster.Assignment{ID: p.ids[id], Group: p.groups[f.group], Span: f.Roster()}
		}
		out.Fixtures[i] = held
	}
	return out.Clone()
}
