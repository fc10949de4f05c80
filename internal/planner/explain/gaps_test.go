package explain

import (
	"fmt"
	"maps"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

func TestOpeningsAreLegalTogetherAndGainWhatTheySay(t *testing.T) {
	suggested := 0
	rapid.Check(t, func(t *rapid.T) {
		w := drawWorld(t)
		gaps := New(w.View).Gaps(time.UTC, 0)
		p, shifts := w.Problem.Clone(), w.Shifts
		promised := 0
		for i, opening := range gaps.Openings {
			shift := roster.Shift{
				ID: fmt.Sprint("extra", i), Operator: fmt.Sprint("extra", i), Span: opening.Span,
				Breaks: opening.Breaks,
			}
			for _, id := range opening.Covers {
				shift.Fixtures = append(shift.Fixtures, p.Fixtures[id].Assignment())
			}
			p.Put(roster.Operator{
				ID: shift.Operator, Skills: map[string]roster.Skill{opening.Group: {Parallel: opening.Parallel}},
			})
			p.Put(roster.Availability{ID: shift.ID, Operator: shift.Operator, Span: opening.Span})
			if opening.Start <= w.now || opening.Frozen == w.Window.Open.Has(opening.Start) {
				t.Fatalf("%+v starts in the past, or is wrong about frozen time", opening)
			}
			shifts = append(shifts, shift)
			promised += opening.Priority
			suggested++
		}
		if broken := p.CheckAt(shifts, w.now); len(broken) > 0 {
			t.Fatal(broken)
		}
		if gained := p.Score(shifts, w.Weights).Priority - w.Score.Priority; gained != promised {
			t.Fatalf("promised %d, and gained %d", promised, gained)
		}
		maps.DeleteFunc(p.Fixtures, func(_ string, f roster.Fixture) bool { return f.End <= w.now })
		planned := roster.Span{Start: w.Window.Start, End: w.Window.Open.End}
		covered := p.ScoreWithin(w.Shifts, w.Weights, planned).Priority
		if covered+gaps.Priority != gaps.Total.Priority {
			t.Fatalf("%d covered and %d uncovered, of %d", covered, gaps.Priority, gaps.Total.Priority)
		}
		open, score := gaps.Coverage.Open, p.ScoreWithin(w.Shifts, w.Weights, w.Window.Open)
		if open.Covered != score.Assigned || open.CoveredPriority != score.Priority {
			t.Fatalf("the open days have %+v, and the checker finds %+v", open, score)
		}
	})
	if suggested == 0 {
		t.Error("no world had an opening")
	}
}

func TestGapsAreCountedByTheHoursOfTheZone(t *testing.T) {
	view := tuesday(soccer("a", hours(12.25, 14), 10), soccer("b", hours(12.5, 14), 30), soccer("c", hours(14, 15), 5),
		roster.Fixture{ID: "d", Group: "darts", Span: hours(13.25, 14), Priority: 60, Mandatory: true})
	words := describe.Words{Location: time.FixedZone("UTC+5:30", 330*60)}
	var got strings.Builder
	if err := New(view).Gaps(words.Location, 2).Print(&got, words, 2); err != nil {
		t.Fatal(err)
	}
	want := `In this plan, nobody covers 4 of 5 fixtures (1 mandatory), with a priority of 105 out of 155.
The tables show the priority that goes uncovered. Times are in UTC+5:30.

            00    03    06    09    12    15    18    21     (9 is the worst hour, with priority 90)
Mon 2 Mar   . . . . . . . . . . . . . . . . . 1 9 1 . . . .

Hour             Priority  Fixtures                Mostly
Mon 2 Mar 18:00        90         2 (1 mandatory)  darts 60, soccer 30
Mon 2 Mar 17:00        10         1                soccer 10

Group   Priority  Fixtures
darts         60         1 (1 mandatory)
soccer        45         3

One more availability  Priority  Fixtures                For an operator of
Mon 2 Mar 18:45-22:45        60         1 (1 mandatory)  darts, 1 at once
Mon 2 Mar 18:00-22:00        35         2                soccer, 1 at once
`
	if got.String() != want {
		t.Errorf("got\n%s\nwant\n%s", &got, want)
	}
}
