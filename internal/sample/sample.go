// Package sample generates problems and event logs from a seed. Nothing in them is real.
package sample

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/roster"
)

const (
	hour roster.Minutes = 60
	day                 = 24 * hour
)

// Size says what to generate.
type Size struct {
	// Hours is the length of the period, from LeastHours up.
	Hours, Availabilities, Fixtures int
	// Mandatory is the share of fixtures that must be covered.
	Mandatory float64
	// Start is the period's first minute. By default it is on 2 March 2026: midnight in UTC, or
	// later for a period of under a day, so that it holds the afternoon when most is played.
	Start time.Time
}

// LeastHours is the shortest period that holds a shift under every ruleset.
const LeastHours = 6

// CaseStudy is the size of the paper's case study.
func CaseStudy() Size { return Size{Hours: 120, Availabilities: 379, Fixtures: 6706} }

func (s Size) period() roster.Span {
	length := roster.Minutes(max(s.Hours, LeastHours)) * hour
	start := roster.Floor(s.Start)
	if s.Start.IsZero() {
		start = roster.Floor(time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)).Add(max(0, day-length) * 3 / 4 / hour * hour)
	}
	return roster.Span{Start: start, End: start.Add(length)}
}

// Problem generates exactly so many availabilities and fixtures, and the operators that they need.
func Problem(size Size, seed uint64) *roster.Problem {
	problem := roster.NewProblem()
	addStaff(problem, newDice(seed, 1), size)
	addFixtures(problem, newDice(seed, 2), size)
	return problem
}

// WriteProblem writes a problem file with one fact a line, so that it reads and compares well.
func WriteProblem(out io.Writer, problem *roster.Problem) error {
	byKind := map[roster.Kind][]roster.Fact{}
	for _, fact := range problem.Facts() {
		byKind[fact.Key().Kind] = append(byKind[fact.Key().Kind], fact)
	}
	text, opening := bufio.NewWriter(out), "{"
	lists := []string{"rulesets", "operators", "availabilities", "fixtures", "pins"}
	for i, kind := range []roster.Kind{
		roster.KindRuleset, roster.KindOperator, roster.KindAvailability, roster.KindFixture, roster.KindPin,
	} {
		fmt.Fprintf(text, "%s\n%q: [", opening, lists[i])
		separator := ""
		for _, fact := range byKind[kind] {
			line, err := json.Marshal(fact)
			if err != nil {
				return err
			}
			fmt.Fprintf(text, "%s\n%s", separator, line)
			separator = ","
		}
		opening = "\n],"
	}
	fmt.Fprint(text, "\n]\n}\n")
	return text.Flush()
}

// WriteLog writes one structured event a line.
func WriteLog(out io.Writer, events []roster.Event) error {
	text := bufio.NewWriter(out)
	for _, event := range events {
		line, err := ingest.Encode(event)
		if err != nil {
			return err
		}
		fmt.Fprintf(text, "%s\n", line)
	}
	return text.Flush()
}

type dice struct{ *rand.Rand }

// newDice gives each stream its own numbers, so that more fixtures do not mean other staff.
func newDice(seed, stream uint64) dice { return dice{rand.New(rand.NewPCG(seed, stream))} }

func (d dice) percent(chance float64) bool { return 100*d.Float64() < chance }

// between includes both ends.
func between[T ~int | ~int64](d dice, least, most T) T {
	return least + T(d.Int64N(int64(max(most, least)-least)+1))
}

func oneOf[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func weighted[T any](d dice, choices []T, weight func(T) int) T {
	total := 0
	for _, choice := range choices {
		total += weight(choice)
	}
	i := 0
	for left := d.IntN(total); left >= weight(choices[i]); i++ {
		left -= weight(choices[i])
	}
	return choices[i]
}
