package mip

import (
	"math"
	"math/bits"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// addObjective makes the program's value the plan's objective, less a fine for each unmet pin and mandatory fixture.
func (m *model) addObjective(w roster.Weights, fairness float64) {
	takers := m.takers()
	// No two plans' objectives differ by as much as this.
	spread := 1 + math.Abs(w.Workload)
	for _, candidates := range takers {
		var best, worst float64
		for _, c := range candidates {
			worth := w.Worth(c.Fixture, c.skill)
			m.objective = append(m.objective, c.taken.times(worth))
			best = max(best, worth)
			worst = min(worst, worth)
		}
		spread += best - worst + math.Abs(w.Groups) + math.Abs(w.Consecutive)
	}
	if w.Consecutive != 0 {
		m.objective = append(m.objective, m.consecutive().times(w.Consecutive)...)
	}
	if w.Groups != 0 && len(m.shifts) > 0 {
		m.objective = append(m.objective, m.meanGroups().times(w.Groups))
	}
	if w.Workload != 0 && len(m.shifts) > 0 {
		m.objective = append(m.objective, m.workload().times(w.Workload))
	}
	if fairness > 0 {
		imbalance, most := m.imbalance()
		m.objective = m.objective.less(imbalance.times(fairness))
		spread += fairness * most
	}
	m.addFines(takers, math.Ceil(spread))
}

// addFines leaves out what no shift could hold, since every plan would pay for it alike.
func (m *model) addFines(takers [][]candidate, fine float64) {
	unmet := func(name string, index int, candidates []candidate) sum {
		if len(candidates) == 0 {
			return nil
		}
		v := m.binary("unmet_%s_f%d", name, index)
		m.exactly(name, 1, anyOf(candidates).with(v.plus())...)
		return sum{v.plus()}
	}
	var mandatory, pins sum
	for i, f := range m.fixtures {
		if f.Mandatory {
			mandatory = append(mandatory, unmet("mandatory", i, takers[i])...)
		}
		if pin, pinned := m.problem.Pins[f.ID]; pinned {
			another := func(c candidate) bool { return c.operator != pin.Operator }
			pins = append(pins, unmet("pin", i, slices.DeleteFunc(slices.Clone(takers[i]), another))...)
		}
	}
	m.objective = slices.Concat(m.objective, mandatory.times(-fine), pins.times(-fine*float64(len(mandatory)+1)))
}

func (m *model) consecutive() (count sum) {
	for _, s := range m.shifts {
		taken := map[string]variable{}
		for _, c := range s.candidates {
			taken[c.ID] = c.taken
		}
		for _, c := range s.candidates {
			if earlier, possible := taken[c.Follows]; possible {
				count = append(count, m.product(c.taken, 1, earlier, "follow_a%d_f%d", s.index, c.index).plus())
			}
		}
	}
	return count
}

// meanGroups is a ratio, so it is the number that, counted once for each shift worked, gives all the shifts' groups.
func (m *model) meanGroups() variable {
	var balance, worked sum
	var most float64
	for _, s := range m.shifts {
		groups := byGroup(s.candidates)
		most = max(most, float64(len(groups)))
		for g, members := range groups {
			balance = append(balance, m.either(members, "has_a%d_g%d", s.index, g).minus())
		}
	}
	mean := m.real(most, "mean_groups")
	for _, s := range m.shifts {
		balance = append(balance, m.product(mean, most, s.worked, "mean_groups_a%d", s.index).plus())
		worked = append(worked, s.worked.times(-most))
	}
	m.exactly("mean", 0, balance...)
	m.atMost("mean", 0, worked.with(mean.plus())...)
	return mean
}

// workload is a ratio too: times the shifts' minutes, it gives the busy minutes.
// Written in binary, the minutes make that linear.
func (m *model) workload() variable {
	share := m.real(1, "workload")
	var minutes, balance, worked sum
	var most roster.Minutes
	for _, s := range m.shifts {
		most += s.longest()
		minutes = append(minutes, s.length()...)
		worked = append(worked, s.worked.minus())
		for i, sl := range s.slices {
			if len(sl.running) > 0 {
				balance = append(balance, m.either(sl.running, "busy_a%d_t%d", s.index, i).times(sl.from-sl.to))
			}
		}
	}
	for place := range bits.Len64(uint64(most)) {
		digit := m.binary("minutes_d%d", place)
		value := math.Ldexp(1, place)
		minutes = append(minutes, digit.times(-value))
		balance = append(balance, m.product(share, 1, digit, "workload_d%d", place).times(value))
	}
	m.exactly("minutes", 0, minutes...)
	m.exactly("share", 0, balance...)
	m.atMost("share", 0, worked.with(share.plus())...)
	return share
}

// imbalance is the sum of squares that fairness prices, and the most that it can be.
//
// Work is in whole minutes and a square is convex, so it is the greatest of the lines that join its values at
// neighbouring minutes. Each square is held above all those lines, and the objective presses it down on to them.
func (m *model) imbalance() (squares sum, most float64) {
	const perHourSquared = 60 * 60
	for i, w := range m.problem.Weeks(nil) {
		var work sum
		var mostWork roster.Minutes
		if o := m.operators[w.Operator]; o != nil {
			work, mostWork = o.workIn(w.Span)
		}
		furthest := float64(max(w.Target, mostWork-w.Target))
		greatest := furthest * furthest / perHourSquared
		minutes := m.real(float64(mostWork), "minutes_w%d", i)
		m.exactly("fairness", 0, work.with(minutes.minus())...)
		square := m.real(math.Ceil(greatest), "imbalance_w%d", i)
		for at := range max(1, mostWork) {
			off := float64(at - w.Target)
			slope := 2*off + 1
			m.atLeast("fairness", off*off-slope*float64(at), square.times(perHourSquared), minutes.times(-slope))
		}
		squares = append(squares, square.plus())
		most += greatest
	}
	return squares, most
}
