package explain

import (
	"fmt"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

// Coverages are the figures at the top of the board, of status and of gaps.
type Coverages struct {
	// Today counts what is running or still starts today, in the desk's zone. A plan file has no today.
	Today *Coverage `json:"today,omitempty"`
	// Open counts what starts on the open days, or all of a plan file.
	Open Coverage `json:"open"`
}

// Coverage counts the fixtures of a period that are neither over nor called off.
type Coverage struct {
	roster.Span
	Fixtures        int `json:"fixtures"`
	Covered         int `json:"covered"`
	Uncovered       int `json:"uncovered"`
	Priority        int `json:"priority"`
	CoveredPriority int `json:"covered_priority"`
	// Percent is the covered share of the priority, for people. It is empty where there are no fixtures.
	Percent string `json:"percent"`
}

// Coverage counts today and the open days.
func (s *Standing) Coverage() Coverages {
	if !s.live() {
		return Coverages{Open: s.count(s.view.Window.Span, s.view.Window.Has)}
	}
	rest := roster.Span{Start: s.now, End: roster.DayOf(s.now, Zone(s.view)).End}
	today := s.count(rest, func(start roster.Minute) bool { return start < rest.End })
	return Coverages{Today: &today, Open: s.count(s.view.Window.Open, s.view.Window.Open.Has)}
}

func (s *Standing) count(period roster.Span, belongs func(start roster.Minute) bool) Coverage {
	c := Coverage{Span: period}
	for _, f := range s.problem.Fixtures {
		if !belongs(f.Start) || !s.wanted(f) {
			continue
		}
		c.Fixtures++
		c.Priority += f.Priority
		if s.covered(f) {
			c.Covered++
			c.CoveredPriority += f.Priority
		}
	}
	c.Uncovered = c.Fixtures - c.Covered
	c.Percent = c.percent()
	return c
}

// percent rounds down, and stays short of 100 while anything is uncovered, even a fixture of no priority.
func (c Coverage) percent() string {
	var tenths int64
	switch {
	case c.Fixtures == 0:
		return ""
	case c.Priority == 0:
		tenths = 1000 * int64(c.Covered) / int64(c.Fixtures)
	default:
		tenths = 1000 * int64(c.CoveredPriority) / int64(c.Priority)
	}
	if c.Covered < c.Fixtures {
		tenths = min(tenths, 999)
	}
	return fmt.Sprintf("%d.%d%%", tenths/10, tenths%10)
}

// String is a phrase such as "101 of 120 fixtures covered, 90.0% of the priority".
func (c Coverage) String() string {
	if c.Fixtures == 0 {
		return "no fixtures to cover"
	}
	fixtures := describe.Count(c.Fixtures, "fixture")
	return fmt.Sprintf("%d of %s covered, %s of the priority", c.Covered, fixtures, c.percent())
}
