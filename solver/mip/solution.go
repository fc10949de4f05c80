package mip

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/rosterd/rosterd/roster"
)

// tolerance is how far a solver's whole number may be off.
const tolerance = 1e-3

var (
	// CBC puts a number before the name, and stars before that where a value breaks a bound.
	valueLine  = regexp.MustCompile(`^[\s*]*(?:\d+\s+)?([a-z]\w*)[\s=,]+([-+]?[\d.]+(?:[eE][-+]?\d+)?)(?:\s|$)`)
	noSolution = regexp.MustCompile(`(?i)infeasible|unbounded|no integer solution|no solution|^none$`)
)

// Read turns a solver's solution to what Write wrote into shifts, which it does not check. It reads
// the files of CBC and HiGHS, and any other with a variable's name and its value on each line.
func Read(solution io.Reader, problem *roster.Problem) ([]roster.Shift, error) {
	// The model with fairness has every variable that the one without has.
	m, err := newModel(problem, true)
	if err != nil {
		return nil, err
	}
	values, err := m.readValues(solution)
	if err != nil {
		return nil, err
	}
	shifts := []roster.Shift{}
	for _, s := range m.shifts {
		if values[s.worked] != 0 {
			shifts = append(shifts, s.read(values))
		}
	}
	roster.SortShifts(shifts)
	return shifts, nil
}

func (s *shift) read(values map[variable]roster.Minutes) roster.Shift {
	span := func(start, finish variable) roster.Span {
		return roster.Span{Start: s.Start.Add(values[start]), End: s.Start.Add(values[finish])}
	}
	worked := roster.Shift{ID: s.ID, Operator: s.Operator, Span: span(s.start, s.finish)}
	for _, p := range s.parts {
		if values[p.start] != values[p.finish] {
			worked.Breaks = append(worked.Breaks, span(p.start, p.finish))
		}
	}
	for _, a := range s.absences {
		if values[a.inside] != 0 {
			worked.Away = append(worked.Away, a.Span)
		}
	}
	for _, c := range s.candidates {
		if values[c.taken] != 0 {
			worked.Fixtures = append(worked.Fixtures, c.Assignment())
		}
	}
	return worked.Clone()
}

// readValues keeps the whole-number variables. Solvers leave out those that are 0.
func (m *model) readValues(solution io.Reader) (map[variable]roster.Minutes, error) {
	values := map[variable]roster.Minutes{}
	for _, v := range slices.Concat(m.binaries, m.integers) {
		values[v] = 0
	}
	lines := bufio.NewScanner(solution)
	for number := 1; lines.Scan(); number++ {
		line := strings.TrimSpace(lines.Text())
		if line == "# Dual solution values" { // HiGHS goes on to list the same names again
			break
		}
		match := valueLine.FindStringSubmatch(line)
		if match == nil {
			if noSolution.MatchString(line) {
				return nil, fmt.Errorf("line %d: the solver has no solution: %.80q", number, line)
			}
			continue
		}
		name := variable(match[1])
		if _, whole := values[name]; !whole {
			continue
		}
		value, err := strconv.ParseFloat(match[2], 64)
		if err != nil || math.Abs(value-math.Round(value)) > tolerance || math.Abs(value) > math.MaxInt32 {
			return nil, fmt.Errorf("line %d: %s must be a whole number, not %.40s: "+
				"the solver may have stopped before it had a plan", number, name, match[2])
		}
		values[name] = roster.Minutes(math.Round(value))
	}
	if err := lines.Err(); err != nil {
		return nil, err
	}
	if values[m.one] != 1 {
		return nil, fmt.Errorf("this is no solution to this problem: it lacks %s, "+
			"so solve the LP file that the problem gives now", m.one)
	}
	return values, nil
}
