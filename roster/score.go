package roster

import "slices"

// Score is the five measures of a plan, and their weighted sum.
type Score struct {
	Priority    int     `json:"priority"`
	Penalty     int     `json:"penalty"`
	Groups      float64 `json:"groups"`
	Consecutive int     `json:"consecutive"`
	Workload    float64 `json:"workload"`
	Objective   float64 `json:"objective"`
	// Shifts and Assigned count the shifts and fixtures that were scored.
	Shifts   int `json:"shifts"`
	Assigned int `json:"assigned"`
	// Imbalance is set by WithFairness.
	Imbalance float64 `json:"imbalance,omitempty"`
}

// WithFairness is s with an imbalance from Problem.Imbalance, and so many points off its objective for each unit.
func (s Score) WithFairness(fairness, imbalance float64) Score {
	s.Imbalance = imbalance
	s.Objective -= product(fairness, imbalance)
	return s
}

// Tally is the sums that a score is made from. Unlike scores, the tallies of two sets of shifts add up.
type Tally struct {
	Shifts, Assigned               int
	Priority, Penalty, Consecutive int
	// Groups is the sum of each shift's distinct groups.
	Groups int
	// Busy is the time in which a shift has a fixture running, and Length the time from its start to its end.
	Busy, Length Minutes
}

// Plus is the tally of both sets of shifts.
func (t Tally) Plus(other Tally) Tally { return t.add(other, 1) }

// Minus is the tally without some of its shifts.
func (t Tally) Minus(other Tally) Tally { return t.add(other, -1) }

func (t Tally) add(other Tally, sign int) Tally {
	t.Shifts += sign * other.Shifts
	t.Assigned += sign * other.Assigned
	t.Priority += sign * other.Priority
	t.Penalty += sign * other.Penalty
	t.Consecutive += sign * other.Consecutive
	t.Groups += sign * other.Groups
	t.Busy += Minutes(sign) * other.Busy
	t.Length += Minutes(sign) * other.Length
	return t
}

// Score turns the sums into the five measures and the objective.
func (t Tally) Score(w Weights) Score {
	score := Score{
		Priority:    t.Priority,
		Penalty:     t.Penalty,
		Groups:      float64(t.Groups) / float64(max(1, t.Shifts)),
		Consecutive: t.Consecutive,
		Workload:    float64(t.Busy) / float64(max(1, t.Length)),
		Shifts:      t.Shifts,
		Assigned:    t.Assigned,
	}
	score.Objective = w.Objective(score)
	return score
}

// Score measures the shifts. It passes over fixtures that p does not know.
func (p *Problem) Score(shifts []Shift, w Weights) Score { return p.ScoreWithin(shifts, w, Always()) }

// ScoreWithin counts only what starts in the span: fixtures for priority, penalty
// and consecutive; shifts, with all that they hold, for groups and workload.
func (p *Problem) ScoreWithin(shifts []Shift, w Weights, within Span) Score {
	return p.Tally(shifts, within).Score(w)
}

// Tally gives the sums of ScoreWithin. A fixture that is watched in parts counts in the shift that sees its end.
func (p *Problem) Tally(shifts []Shift, within Span) Tally {
	var tally Tally
	groups, watched := make([]string, 0, 32), make([]Span, 0, 32)
	for _, shift := range shifts {
		groups = groups[:0]
		watched = watched[:0]
		skills := p.Operators[shift.Operator].Skills
		for _, held := range shift.Fixtures {
			f, known := p.Fixtures[held.ID]
			if !known || held.Until != 0 {
				continue
			}
			groups = append(groups, f.Group)
			watched = append(watched, held.partOf(f))
			if !within.Has(f.Start) {
				continue
			}
			tally.Assigned++
			tally.Priority += f.Priority
			tally.Penalty += skills[f.Group].Penalty(f)
			if f.Follows != "" && shift.Holds(f.Follows) {
				tally.Consecutive++
			}
		}
		if within.Has(shift.Start) {
			slices.Sort(groups)
			tally.Shifts++
			tally.Groups += len(slices.Compact(groups))
			tally.Busy += Union(watched).Length()
			tally.Length += shift.Length()
		}
	}
	return tally
}
