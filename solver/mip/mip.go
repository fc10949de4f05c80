// Package mip writes a problem as a mixed-integer program whose optimum is the best legal plan, and reads a solution
// back. It states every rule itself and shares no code with the search, so that each can test the other.
package mip

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// model is a problem's program, and what its variables stand for.
type model struct {
	program
	problem    *roster.Problem
	fixtures   []roster.Fixture
	presences  map[string]roster.Presence
	exclusions roster.Exclusions
	// fair says that hours of work count in the objective.
	fair      bool
	shifts    []*shift
	operators map[string]*operator
}

// Write writes the program in the LP format. The same problem and weights give the same bytes.
func Write(out io.Writer, problem *roster.Problem, weights roster.Weights) error {
	return WriteFair(out, problem, weights, 0)
}

// WriteFair is Write for an objective that loses this many points for each unit of the plan's imbalance.
func WriteFair(out io.Writer, problem *roster.Problem, weights roster.Weights, fairness float64) error {
	if fairness < 0 || math.IsNaN(fairness) || math.IsInf(fairness, 0) {
		return fmt.Errorf("fairness: %v is not a number from 0", fairness)
	}
	m, err := newModel(problem, fairness > 0)
	if err != nil {
		return err
	}
	m.addObjective(weights, fairness)
	return m.write(out, m.legend())
}

// newModel has every rule, and no objective yet.
func newModel(problem *roster.Problem, fair bool) (*model, error) {
	facts, err := json.Marshal(problem)
	if err != nil {
		return nil, err
	}
	m := &model{
		problem:    problem,
		presences:  problem.Presences(),
		exclusions: problem.ExclusionsByFixture(),
		fair:       fair,
		operators:  map[string]*operator{},
	}
	// The constant is named after the problem, so that a solution shows whose it is.
	digest := sha256.Sum256(facts)
	m.one = m.integer(1, "problem_%x", digest[:6])
	m.exactly("mark", 1, m.one.plus())

	for _, id := range slices.Sorted(maps.Keys(problem.Fixtures)) {
		m.fixtures = append(m.fixtures, problem.Fixtures[id])
	}
	for index, id := range slices.Sorted(maps.Keys(problem.Availabilities)) {
		m.addShift(index, problem.Availabilities[id])
	}
	for _, id := range slices.Sorted(maps.Keys(m.operators)) {
		for _, add := range rulesAcross {
			add(m.operators[id])
		}
	}
	for _, takers := range m.takers() {
		if len(takers) > 1 {
			m.atMost("once", 1, anyOf(takers)...)
		}
	}
	return m, nil
}

func (m *model) addShift(index int, a roster.Availability) {
	s := m.newShift(index, a)
	if s == nil {
		return
	}
	s.addHours()
	s.addTimeAway()
	s.addBreaks(m.fair)
	s.addStretch()
	s.addLoad()
	m.shifts = append(m.shifts, s)
	if m.operators[a.Operator] == nil {
		rules, _ := m.problem.RulesFor(a.Operator)
		m.operators[a.Operator] = &operator{program: &m.program, rules: rules, zone: m.problem.ZoneOf(a.Operator)}
	}
	o := m.operators[a.Operator]
	o.shifts = append(o.shifts, s)
}

// takers lists the candidates of each fixture.
func (m *model) takers() [][]candidate {
	takers := make([][]candidate, len(m.fixtures))
	for _, s := range m.shifts {
		for _, c := range s.candidates {
			takers[c.index] = append(takers[c.index], c)
		}
	}
	return takers
}

// legend gives the id behind each index, in ASCII and cut short, so that no id can upset a solver's reader.
func (m *model) legend() []string {
	lines := []string{"A rosterd problem. Times are minutes from the start of the availability."}
	for _, s := range m.shifts {
		lines = append(lines, fmt.Sprintf("a%d is availability %.200s", s.index, fmt.Sprintf("%+q", s.ID)))
	}
	for i, f := range m.fixtures {
		lines = append(lines, fmt.Sprintf("f%d is fixture %.200s", i, fmt.Sprintf("%+q", f.ID)))
	}
	return lines
}
