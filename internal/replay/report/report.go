// Package report shows a replay to people: as a table for the terminal, and as one HTML file.
package report

import (
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/bound"
	"github.com/rosterd/rosterd/internal/replay/tally"
	"github.com/rosterd/rosterd/roster"
)

// Report is what came of one log. Actual and Hindsight may be nil.
type Report struct {
	Log      string
	Location *time.Location
	// Shown is the day of the timeline.
	Shown roster.Span

	Ours, Actual, Hindsight *Column
	Rivals                  []*Column
	// Proof bounds every plan for the facts of Hindsight.
	Proof bound.Proof
}

// Column is one roster: a policy's, the actual one, or that of hindsight.
type Column struct {
	Name, About string
	// Replayed says that a desk made it, so that it has a history of changes.
	Replayed bool
	// ByHand marks the policy that stands for planning without a search.
	ByHand     bool
	Total      *tally.Period
	Days       []Day
	Violations []roster.Violation
	Iterations int64
	Took       time.Duration
	// Shifts are those that touch the day of the timeline, and Facts their operators and fixtures.
	Shifts []roster.Shift
	Facts  *roster.Problem
}

// Day is the little that is shown of one day.
type Day struct {
	Date  string
	Score roster.Score
	tally.Cover
	tally.Disturbance
	UnmetMandatory, Replans int
}

// DayOf keeps what is shown of a day.
func DayOf(p *tally.Period) Day {
	return Day{
		p.Day, p.Work.Score, p.Coverage.Cover, p.Changes.Disturbance, len(p.Coverage.UnmetMandatory), p.Replans.Count,
	}
}

// Columns lists the actual roster first, as the paper's case study does, then the policies, then hindsight.
func (r *Report) Columns() []*Column {
	all := slices.Concat([]*Column{r.Actual, r.Ours}, r.Rivals, []*Column{r.Hindsight})
	return slices.DeleteFunc(all, func(c *Column) bool { return c == nil })
}

// ShareOfHindsight is a column's objective over that of hindsight, and 0 where that is unknown or not above 0.
func (r *Report) ShareOfHindsight(c *Column) float64 {
	if r.Hindsight == nil {
		return 0
	}
	return tally.Share(c.Total.Work.Objective, max(0, r.Hindsight.Total.Work.Objective))
}

// rosteredDays are those on which anybody worked or was told anything.
func (c *Column) rosteredDays() []Day {
	return slices.DeleteFunc(c.activeDays(), func(d Day) bool { return d.Covered == 0 && d.Messages.Total == 0 })
}

// activeDays leaves out the days with no fixture and no message.
func (c *Column) activeDays() []Day {
	return slices.DeleteFunc(slices.Clone(c.Days), func(d Day) bool { return d.Fixtures == 0 && d.Messages.Total == 0 })
}
