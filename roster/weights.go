package roster

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Weights turn the five parts of a score into one objective. Penalty is subtracted; the others are added.
type Weights struct {
	Priority    float64 `json:"priority"`
	Penalty     float64 `json:"penalty"`
	Groups      float64 `json:"groups"`
	Consecutive float64 `json:"consecutive"`
	Workload    float64 `json:"workload"`
}

const maxWeight = 1e9

var weightPresets = map[string]Weights{
	"control":  DefaultWeights(),
	"priority": {1, 0, 0, 0, 0},
	"penalty":  {1, 100, 0, 0, 0},
	"groups":   {1, 1, -10, 0, 0},
	"workload": {1, 1, 0, 0, 10000},
	"all":      {1, 1, -1, 1, 1000},
}

// DefaultWeights is the preset control: priority less penalty.
func DefaultWeights() Weights { return Weights{Priority: 1, Penalty: 1} }

// ParseWeights reads the name of a preset, or five numbers with commas between them.
func ParseWeights(text string) (Weights, error) {
	if preset, ok := weightPresets[strings.ToLower(strings.TrimSpace(text))]; ok {
		return preset, nil
	}
	var numbers [5]float64
	parts := strings.Split(text, ",")
	if len(parts) != len(numbers) {
		return Weights{}, fmt.Errorf("%q is neither five numbers with commas between them "+
			"nor one of control, priority, penalty, groups, workload and all", text)
	}
	for i, part := range parts {
		number, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		if err != nil || math.IsNaN(number) || math.Abs(number) > maxWeight {
			return Weights{}, fmt.Errorf("weight %d, %q, is not a number between %g and %g",
				i+1, part, -maxWeight, maxWeight)
		}
		numbers[i] = number
	}
	return Weights{numbers[0], numbers[1], numbers[2], numbers[3], numbers[4]}, nil
}

// Worth is what giving f to an operator with this skill adds through priority and penalty.
func (w Weights) Worth(f Fixture, skill Skill) float64 {
	return product(w.Priority, f.Priority) - product(w.Penalty, skill.Penalty(f))
}

// Objective is the weighted sum of a score's five measures.
func (w Weights) Objective(s Score) float64 {
	return product(w.Priority, s.Priority) - product(w.Penalty, s.Penalty) + product(w.Groups, s.Groups) +
		product(w.Consecutive, s.Consecutive) + product(w.Workload, s.Workload)
}

// product rounds before anything is added to it. Without the outer conversion Go may fuse a multiplication
// with the next addition, as it does on arm64, and the same plan would score differently on two processors.
func product[T int | float64](weight float64, measure T) float64 {
	return float64(weight * float64(measure))
}
