// Package mip writes a problem as a mixed-integer program whose optimum is the best legal plan, and reads a solution back.
package mip

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// model is a problem's program, and what its variables stand for.
type model struct {
	program
	problem  *roster.Problem
	fixtures []roster.Fixture
	shifts   []*shift
	// mark is a variable that is always 1 and is named after the problem, so that a solution shows whose it is.
	mark variable
}

// Write writes the program in the LP format. The same problem and weights give the same bytes.
func Write(out io.Writer, problem *roster.Problem, weights roster.Weights) error {
	m, err := newModel(problem)
	if err != nil {
		return err
	}
	m.addObjective(weights)
	return m.write(out, m.legend(), m.mark)
}

// newModel has every rule, and no objective yet.
func newModel(problem *roster.Problem) (*model, error) {
	facts, err := json.Marshal(problem)
	if err != nil {
		return nil, err
	}
	m := &model{problem: problem}
	digest := sha256.Sum256(facts)
	m.mark = m.integer(1, "problem_%x", digest[:6])
	m.exactly("mark", 1, m.mark.plus())

	for _, id := range slices.Sorted(maps.Keys(problem.Fixtures)) {
		m.fixtures = append(m.fixtures, problem.Fixtures[id])
	}
	byOperator := map[string][]*shift{}
	for index, id := range slices.Sorted(maps.Keys(problem.Availabilities)) {
		s := m.newShift(index, problem.Availabilities[id])
		if s == nil {
			continue
		}
		s.addHours()
		s.addBreaks()
		s.addLoad()
		for _, other := range byOperator[s.Operator] {
			m.addRest(other, s)
		}
		m.shifts, byOperator[s.Operator] = append(m.shifts, s), append(byOperator[s.Operator], s)
	}
	for _, takers := range m.takers() {
		if len(takers) > 1 {
			m.atMost("once", 1, anyOf(takers)...)
		}
	}
	return m, nil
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

// addRest makes two shifts of one operator, if both are worked, follow each other in one order or the other.
func (m *model) addRest(a, b *shift) {
	if a.End.Add(b.rules.Rest) <= b.Start || b.End.Add(a.rules.Rest) <= a.Start {
		return
	}
	ordered := sum{a.worked.plus(), b.worked.plus()}
	for _, pair := range [][2]*shift{{a, b}, {b, a}} {
		first, second := pair[0], pair[1]
		if first.Start.Add(second.rules.Rest) >= second.End {
			continue
		}
		// The rest can be short by at most this much, so with before at 0 the row says nothing.
		shortfall := float64(first.End.Add(second.rules.Rest) - second.Start)
		before := m.binary("before_a%d_a%d", first.index, second.index)
		m.atMost("rest", float64(first.Length()), first.finish.plus(), second.start.minus(), before.times(shortfall))
		ordered = ordered.with(before.minus())
	}
	m.atMost("rest", 1, ordered...)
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
