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

var presets = map[string]Weights{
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
	if preset, ok := presets[strings.ToLower(strings.TrimSpace(text))]; ok {
		return preset, nil
	}
	var numbers [5]float64
	parts := strings.Split(text, ",")
	if len(parts) != len(numbers) {
		return Weights{}, fmt.Errorf("%q is neither five numbers with commas between them nor one of control, priority, penalty, groups, workload and all", text)
	}
	for i, part := range parts {
		number, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		if err != nil || math.IsNaN(number) || math.Abs(number) > maxWeight {
			return Weights{}, fmt.Errorf("weight %d, %q, is not a number between %g and %g", i+1, part, -maxWeight, maxWeight)
		}
		numbers[i] = number
	}
	return Weights{numbers[0], numbers[1], numbers[2], numbers[3], numbers[4]}, nil
}

// Worth is what giving f to an operator with this skill adds through priority and penalty.
func (w Weights) Worth(f Fixture, skill Skill) float64 {
	return float64(w.Priority*float64(f.Priority)) - float64(w.Penalty*float64(skill.Penalty(f)))
}
