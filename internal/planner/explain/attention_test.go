package explain

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

func at(hour float64) time.Time { return hours(hour, hour).Start.Time() }

// badMorning is Tuesday at 09:00. Anna's shift from 08:00 is cut by a sick call, and Ben works from 10:00 to 14:00.
func badMorning() *desk.View {
	final := soccer("final", hours(58, 60), 5)
	final.Mandatory = true
	view := liveAt(33, tuesday(
		roster.Operator{ID: "op", Name: "Ben", Skills: map[string]roster.Skill{"soccer": {Level: 50}}},
		roster.Operator{ID: "anna", Name: "Anna", Skills: map[string]roster.Skill{"soccer": {Level: 50}}},
		roster.Availability{ID: "early", Operator: "anna", Span: hours(32, 40)},
		roster.Absence{ID: "planner-absence-1", Operator: "anna", Span: hours(33, 48)},
		soccer("running", hours(32, 33.5), 10), soccer("lost", hours(36, 38), 20), soccer("never", hours(44, 45), 90),
		soccer("over", hours(30, 31), 70), final, roster.Pin{ID: "held", Operator: "anna"},
	))
	running, lost := view.Problem.Fixtures["running"].Assignment(), view.Problem.Fixtures["lost"].Assignment()
	was := roster.Shift{ID: "early", Operator: "anna", Span: hours(32, 38)}
	is := was
	was.Fixtures = []roster.Assignment{running, lost}
	is.End = hours(33, 33).End
	running.Until = is.End
	is.Fixtures = []roster.Assignment{running}
	view.Shifts = append(view.Shifts, is)
	view.Losses = []desk.Loss{{Shift: was}}
	return view
}

func listed(s *Standing) string {
	var lines []string
	for _, c := range s.Attention() {
		lines = append(lines, fmt.Sprintf("%s %s: %s", c.Kind, c.Fixture, c.Text))
	}
	return strings.Join(lines, "\n")
}

func TestWhatNeedsAttentionFollowsTheClockWithNoRevision(t *testing.T) {
	const (
		final = "mandatory final: It must be covered, and is not: " +
			"nobody with a skill in soccer is available for all of it."
		pin  = "pin held: Its pin to Anna is not met: Anna is absent."
		sick = "Anna had it, but is off sick."
	)
	view := badMorning()
	for hour, want := range map[float64][]string{
		33:   {"unwatched running: Nobody is watching it. " + sick, final, "lost lost: " + sick, pin},
		33.5: {final, "lost lost: " + sick, pin},
		36:   {"unwatched lost: Nobody is watching it. " + sick, final},
		44:   {"unwatched never: Nobody is watching it.", final},
		60:   {},
	} {
		if got := listed(StandingAt(view, at(hour))); got != strings.Join(want, "\n") {
			t.Errorf("at hour %v:\n%s\nwant\n%s", hour, got, strings.Join(want, "\n"))
		}
	}
}

func TestTodayCountsWhatIsRunningOrToComeAndGapsAgree(t *testing.T) {
	x := New(badMorning())
	gaps := x.Gaps(time.UTC, 0)
	today, open := gaps.Coverage.Today, gaps.Coverage.Open
	// 50 of 170 is 29.41%.
	if today.String() != "1 of 4 fixtures covered, 29.4% of the priority" || open.Fixtures != 1 || open.Covered != 0 {
		t.Errorf("today has %s, and the open days %s", today, open)
	}
	if gaps.Fixtures != today.Uncovered+open.Uncovered || gaps.Total.Priority != today.Priority+open.Priority {
		t.Errorf("the gaps are %+v of %+v", gaps.Loss, gaps.Total)
	}
	if slices.ContainsFunc(gaps.Hours, func(hour HourGap) bool { return hour.End <= x.now }) {
		t.Errorf("an hour is over: %+v", gaps.Hours)
	}
	var printed strings.Builder
	if err := gaps.Print(&printed, describe.Words{Location: time.UTC}, 0); err != nil ||
		!gaps.Openings[1].Frozen ||
		!strings.Contains(printed.String(), "Today:     "+today.String()) {
		t.Errorf("%v in\n%s", err, &printed)
	}
}

func TestAnythingUncoveredKeepsTheShareBelowAHundred(t *testing.T) {
	for want, c := range map[string]Coverage{
		"99.9%":  {Fixtures: 3, Covered: 1, Priority: 1_000_000, CoveredPriority: 1_000_000},
		"66.6%":  {Fixtures: 3, Covered: 2, Priority: 3, CoveredPriority: 2},
		"50.0%":  {Fixtures: 2, Covered: 1},
		"100.0%": {Fixtures: 1, Covered: 1, Priority: 5, CoveredPriority: 5},
		"":       {},
	} {
		if got := c.percent(); got != want {
			t.Errorf("%+v gives %q, want %q", c, got, want)
		}
	}
}

func TestAFixtureIsUnwatchedUntilALateOperatorJoinsIt(t *testing.T) {
	view := liveAt(34, tuesday())
	view.Shifts[0].Fixtures[0].From = hours(34.5, 35).Start
	s := StandingAt(view, at(34))
	if got := listed(s); got != "unwatched held: Nobody is watching it until op joins it in 30 min." ||
		s.Coverage().Today.Percent != "0.0%" || len(s.Uncovered()) != 1 {
		t.Errorf("got %q and %+v", got, s.Coverage().Today)
	}
	if s := StandingAt(view, at(34.5).Add(-time.Minute)); listed(s) != "" || s.Coverage().Today.Percent != "100.0%" {
		t.Errorf("the minute of a handover counts as a gap: %s", listed(s))
	}
}

func TestAFixtureFromLastNightCountsWhileItRuns(t *testing.T) {
	s := StandingAt(liveAt(24.5, tuesday(soccer("late", hours(23, 25), 50))), time.Time{})
	if s.Coverage().Today.Percent != "50.0%" || len(s.Uncovered()) != 1 || len(s.Attention()) != 1 {
		t.Errorf("got %+v and %v", s.Coverage().Today, s.Uncovered())
	}
}

func TestALostShiftIsListedUntilItIsOverOrItsOperatorIsBack(t *testing.T) {
	view := badMorning()
	lost := StandingAt(view, at(34)).LostShifts()
	if len(lost) != 1 || lost[0].Day != "2026-03-03" || lost[0].Why != "off sick" || lost[0].Whole ||
		!slices.Equal(lost[0].Hours, []roster.Span{hours(33, 38)}) || !slices.Equal(lost[0].Uncovered, []string{"lost"}) {
		t.Errorf("got %+v", lost)
	}
	if lost := StandingAt(view, at(38)).LostShifts(); len(lost) != 0 {
		t.Errorf("at its end: %+v", lost)
	}
	clear(view.Problem.Absences)
	if lost := New(view).LostShifts(); len(lost) != 0 {
		t.Errorf("with no absence: %+v", lost)
	}
	view.Problem.Put(roster.Availability{ID: "early", Operator: "op", Span: hours(32, 40)})
	if lost := New(view).LostShifts(); len(lost) != 0 {
		t.Errorf("after a swap: %+v", lost)
	}
}

func TestTheWaysOutComeCheapestFirst(t *testing.T) {
	x := New(badMorning())
	for fixture, want := range map[string]string{
		"lost":  "Give it to Ben|Find cover for Anna|Call it off",
		"never": "Give it to Ben|Call it off",
		"held":  "Take back the pin",
		"over":  "",
	} {
		e, _ := x.Explain(fixture, 3)
		var labels []string
		for _, way := range e.Ways {
			labels = append(labels, way.Label)
		}
		if got := strings.Join(labels, "|"); got != want {
			t.Errorf("%s has %q, want %q", fixture, got, want)
		}
	}
}
