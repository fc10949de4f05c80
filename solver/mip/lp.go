package mip

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
)

// variable is a name in the LP file. It is made of a word and indexes, never of an id.
type variable string

type term struct {
	coefficient float64
	variable    variable
}

// sum is a linear expression. A variable may stand in it more than once.
type sum []term

func (v variable) times(coefficient float64) term { return term{coefficient, v} }
func (v variable) plus() term                     { return term{1, v} }
func (v variable) minus() term                    { return term{-1, v} }

func (s sum) with(terms ...term) sum { return append(slices.Clip(s), terms...) }

func (s sum) less(other sum) sum { return s.with(other.times(-1)...) }

func (s sum) times(factor float64) sum {
	scaled := make(sum, len(s))
	for i, t := range s {
		scaled[i] = t.variable.times(t.coefficient * factor)
	}
	return scaled
}

// merged has each variable once, as the format demands, and none with a coefficient of 0.
func (s sum) merged() sum {
	at := make(map[variable]int, len(s))
	var terms sum
	for _, t := range s {
		if i, seen := at[t.variable]; seen {
			terms[i].coefficient += t.coefficient
		} else {
			at[t.variable] = len(terms)
			terms = append(terms, t)
		}
	}
	return slices.DeleteFunc(terms, func(t term) bool { return t.coefficient == 0 })
}

// program is a mixed-integer program in the part of CPLEX's LP format that every solver reads.
type program struct {
	// one is a variable that is always 1, so that a sum can hold a constant.
	one                variable
	objective          sum
	rows, bounds       []byte
	rowCount           int
	binaries, integers []variable
}

func (p *program) binary(format string, indexes ...any) variable {
	v := variable(fmt.Sprintf(format, indexes...))
	p.binaries = append(p.binaries, v)
	return v
}

// real declares a variable from 0 to most.
func (p *program) real(most float64, format string, indexes ...any) variable {
	v := variable(fmt.Sprintf(format, indexes...))
	p.bounds = fmt.Appendf(p.bounds, " 0 <= %s <= %s\n", v, number(most))
	return v
}

func (p *program) integer(most float64, format string, indexes ...any) variable {
	v := p.real(most, format, indexes...)
	p.integers = append(p.integers, v)
	return v
}

func (p *program) atMost(rule string, limit float64, terms ...term) { p.row(rule, terms, "<=", limit) }

func (p *program) atLeast(rule string, limit float64, terms ...term) { p.row(rule, terms, ">=", limit) }

func (p *program) exactly(rule string, value float64, terms ...term) { p.row(rule, terms, "=", value) }

// atMostIf is atMost where the binary is 1. Where it is 0 the terms may pass the limit by the slack, which is
// to be the most that they can, so that the row says nothing.
func (p *program) atMostIf(binary variable, slack float64, rule string, limit float64, terms ...term) {
	p.atMost(rule, limit+slack, sum(terms).with(binary.times(slack))...)
}

func (p *program) constant(value float64) sum { return sum{p.one.times(value)} }

func (p *program) row(rule string, terms sum, relation string, limit float64) {
	p.rowCount++
	p.rows = appendSum(fmt.Appendf(p.rows, " %s_%d:", rule, p.rowCount), terms.merged())
	p.rows = fmt.Appendf(p.rows, " %s %s\n", relation, number(limit))
}

// termsInALine keeps lines under the 255 characters that some readers allow.
const termsInALine = 4

func appendSum(text []byte, terms sum) []byte {
	for i, t := range terms {
		if i > 0 && i%termsInALine == 0 {
			text = append(text, "\n  "...)
		}
		sign := '+'
		if t.coefficient < 0 {
			sign = '-'
		}
		text = fmt.Appendf(text, " %c %s %s", sign, number(math.Abs(t.coefficient)), t.variable)
	}
	return text
}

func number(value float64) string { return strconv.FormatFloat(value, 'g', 15, 64) }

func (p *program) write(to io.Writer, comments []string) error {
	out := bufio.NewWriter(to)
	for _, comment := range comments {
		fmt.Fprintf(out, "\\ %s\n", comment)
	}
	objective := p.objective.merged()
	if len(objective) == 0 {
		objective = p.constant(0) // the format has no empty sum
	}
	fmt.Fprintf(out, "Maximize\n objective:%s\n", appendSum(nil, objective))
	fmt.Fprintf(out, "Subject To\n%sBounds\n%sGenerals\n", p.rows, p.bounds)
	for _, v := range p.integers {
		fmt.Fprintln(out, "", v)
	}
	if len(p.binaries) > 0 {
		fmt.Fprintln(out, "Binaries")
	}
	for _, v := range p.binaries {
		fmt.Fprintln(out, "", v)
	}
	fmt.Fprintln(out, "End")
	return out.Flush()
}
