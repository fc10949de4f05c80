package roster

import (
	"cmp"
	"slices"
)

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
}

// Score measures the shifts. It passes over fixtures that p does not know.
func (p *Problem) Score(shifts []Shift, w Weights) Score { return p.ScoreWithin(shifts, w, Always()) }

// ScoreWithin counts only what starts in the span: fixtures for priority, penalty
// and consecutive; shifts, with all that they hold, for groups and workload.
func (p *Problem) ScoreWithin(shifts []Shift, w Weights, within Span) Score {
	var score Score
	var groups int
	var busy, worked Minutes
	var fixtures []Fixture
	for _, shift := range shifts {
		fixtures = fixtures[:0]
		skills := p.Operators[shift.Operator].Skills
		for _, held := range shift.Fixtures {
			f, known := p.Fixtures[held.ID]
			if !known {
				continue
			}
			fixtures = append(fixtures, f)
			if !within.Has(f.Start) {
				continue
			}
			score.Assigned++
			score.Priority += f.Priority
			score.Penalty += skills[f.Group].Penalty(f)
			if f.Follows != "" && shift.Holds(f.Follows) {
				score.Consecutive++
			}
		}
		if within.Has(shift.Start) {
			score.Shifts++
			groups += distinctGroups(fixtures)
			busy += busyMinutes(fixtures)
			worked += shift.Length()
		}
	}
	score.Groups = float64(groups) / float64(max(1, score.Shifts))
	score.Workload = float64(busy) / float64(max(1, worked))
	score.Objective = w.Objective(score)
	return score
}

// Objective is the weighted sum of a score's five measures.
func (w Weights) Objective(s Score) float64 {
	// Each conversion stops a fused multiply-add, whose rounding differs between processors.
	return float64(w.Priority*float64(s.Priority)) - float64(w.Penalty*float64(s.Penalty)) +
		float64(w.Groups*s.Groups) + float64(w.Consecutive*float64(s.Consecutive)) + float64(w.Workload*s.Workload)
}

func distinctGroups(fixtures []Fixture) int {
	groups := make([]string, len(fixtures))
	for i, f := range fixtures {
		groups[i] = f.Group
	}
	slices.Sort(groups)
	return len(slices.Compact(groups))
}

// busyMinutes is the time in which at least one of the fixtures runs. It sorts them.
func busyMinutes(fixtures []Fixture) Minutes {
	slices.SortFunc(fixtures, func(a, b Fixture) int { return cmp.Compare(a.Start, b.Start) })
	var busy Minutes
	var reached Minute
	for _, f := range fixtures {
		busy += Minutes(max(0, f.End-max(reached, f.Start)))
		reached = max(reached, f.End)
	}
	return busy
}
