package report

import (
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/replay/tally"
	"github.com/rosterd/rosterd/roster"
)

func TestTheTableGivesTheDaysAndTheTotals(t *testing.T) {
	cover := tally.Cover{Fixtures: 2000, Covered: 1500, Priority: 1000, CoveredPriority: 800}
	total := &tally.Period{
		Day: "2026-03-02", Events: tally.Events{Read: 9, Rejected: 1, Repeated: 2, Stale: 3},
		Replans: tally.Replans{Count: 7, Published: 4, Iterations: 1e6},
	}
	total.Work.Score = roster.Score{
		Priority: 800, Penalty: 20, Groups: 1.5, Consecutive: 6, Workload: 0.75, Objective: 780, Assigned: 1500,
	}
	total.Coverage = tally.Coverage{
		Cover: cover, ByGroup: map[string]tally.Cover{"a\x1b[2J": cover}, ByPriority: map[int]tally.Cover{50: cover},
	}
	total.Changes.Disturbance = tally.Disturbance{
		Withdrawn: tally.Split{Total: 30, Forced: 10, Chosen: 20}, Hours: tally.Split{Total: 3, Forced: 1, Chosen: 2},
		Messages: tally.Split{Total: 18, Planned: 5, Forced: 6, Chosen: 7},
	}
	total.Changes.WithdrawnShare, total.Changes.ByOperator = 0.02,
		map[string]*tally.Disturbance{"op\n": &total.Changes.Disturbance}
	total.Changes.Notice = tally.Notice{
		Forced: tally.Spread{Changes: 6, Median: 90}, Chosen: tally.Spread{Changes: 7, Median: 1800},
		Bands: []tally.Band{{}},
	}
	total.Coverage.InPart = tally.InPart{Abandoned: 4, HandedOver: 5, JoinedLate: 6}
	total.Work.ShiftMinutes, total.Work.PaidMinutes = 6000, 5400
	total.Work.AwayMinutes = 90
	monday := time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)
	week := func(from time.Time) roster.Span {
		return roster.Span{Start: roster.Floor(from), End: roster.Floor(from.AddDate(0, 0, 7))}
	}
	total.Weeks = []roster.Week{
		{Operator: "east", Span: week(monday.Add(-9 * time.Hour)), Work: 600},
		{Operator: "west", Span: week(monday), Work: 2430, Limit: 2880, Target: 2400},
		{Operator: "west", Span: week(monday.AddDate(0, 0, 7)), Work: 2370, Limit: 2880, Target: 2400},
	}
	var got strings.Builder
	r := Report{
		Ours: &Column{Total: total, Days: []Day{{Date: "2026-03-01"}, DayOf(total)}, Took: 1500 * time.Millisecond},
	}
	const want = `                          Fixtures  Priority  Mandatory               Hours
Day         Objective      covered   covered      unmet  Withdrawn  changed  Messages
2026-03-02        780  1,500/2,000     80.0%          0         30        3        18
All               780  1,500/2,000     80.0%          0         30        3        18

Hours by week  Limit  Target  2 Mar  9 Mar
west            48.0    40.0   40.5   39.5
east               -       -   10.0      -

Worked     priority 800, penalty 20, groups 1.50, consecutive 6, workload 0.750
Priorities covered, 50: 75%
Groups     covered, a\x1b[2J: 75%
Fixtures   4 abandoned, 5 handed over, 6 joined late
Paid       90.0 of 100.0 hours in shifts; 1.5 were time away
Withdrawn  2.0% of the assignments worked: 10 forced, 20 chosen
Hours      1 forced, 2 chosen
Messages   5 with new work, 6 forced, 7 chosen
Operators  the most messages that changed a published shift went to op\n: 13
Notice     at the median, 90 min where forced and 30 h where chosen
Replans    7, of which 4 published; 1,000,000 iterations in 1.5 s
Events     9 read: 1 rejected, 2 repeated, 3 stale
`
	if err := r.WriteTable(&got); err != nil || got.String() != want {
		t.Errorf("got %v and\n%s", err, &got)
	}
}
