package overrule

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/roster"
)

var monday = time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)

func hours(from, to roster.Minutes) roster.Span {
	return roster.Span{Start: roster.Floor(monday).Add(from * 60), End: roster.Floor(monday).Add(to * 60)}
}

// plannerAt has one operator with a shift on Monday and one late on Tuesday, and more availabilities after those.
func plannerAt(hour time.Duration) Planner {
	available := func(id string, span roster.Span) roster.Availability {
		return roster.Availability{ID: id, Operator: "op", Span: span}
	}
	p := roster.NewProblem(
		roster.Operator{ID: "op", Name: "Early desk", Skills: map[string]roster.Skill{"soccer": {}}},
		available("mon", hours(8, 20)), available("tue", hours(30, 46)), available("night", hours(70, 80)),
		roster.Availability{ID: "another's", Operator: "other", Span: hours(0, 200)},
		roster.Fixture{ID: "early", Group: "soccer", Span: hours(10, 12), Priority: 10},
		roster.Fixture{ID: "late", Name: "Final", Group: "soccer", Span: hours(42, 44), Priority: 20},
		roster.Pin{ID: "late", Operator: "op"},
	)
	now := monday.Add(hour * time.Hour)
	return Planner{Now: now, View: &desk.View{Desk: "default", Picture: horizon.Picture{
		At: now, Window: horizon.DefaultSettings().WindowAt(now), Problem: p, Started: true,
		Later:   []roster.Availability{available("next-week", hours(178, 188))},
		Waiting: []horizon.Waiting{{Kind: "pin", ID: "never-heard-of"}},
		Shifts: p.Resolve([]roster.Shift{
			{ID: "mon", Operator: "op", Span: hours(10, 15), Fixtures: []roster.Assignment{{ID: "early"}}},
			{ID: "tue", Operator: "op", Span: hours(42, 46), Fixtures: []roster.Assignment{{ID: "late"}}},
		}),
	}}}
}

func said(order Order, err error) string {
	if err == nil {
		err = order.Validate()
	}
	if err != nil {
		return err.Error()
	}
	return strings.Join(order.Lines, "; ")
}

// carryOut puts the order's events into the planner's view, as the daemon would.
func carryOut(t *testing.T, p Planner) func(Order, error) Order {
	return func(order Order, err error) Order {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		for _, event := range order.Events {
			p.View.Problem.Remove(event.Key)
			p.View.Problem.Put(event.Fact)
		}
		return order
	}
}

func periodOf(t *testing.T, p Planner, from, until string) Period {
	t.Helper()
	period, err := ParsePeriod(from, until, p.Now, dates.Options{Zone: dates.Zone{Location: time.UTC}})
	if err != nil {
		t.Fatal(err)
	}
	return period
}

func TestSickSendsAnAbsenceForThePeriod(t *testing.T) {
	const absent = "Early desk is absent "
	for _, c := range []struct {
		name              string
		hour              time.Duration
		from, until, want string
	}{
		{"the rest of today", 6, "", "", absent + "Mon 2 Mar 06:00-Tue 00:00"},
		{"a late arrival", 10, "", "10:30", absent + "Mon 2 Mar 10:00-10:30"},
		{"the doctor's", 6, "tomorrow 16:00", "17:00", absent + "Tue 3 Mar 16:00-17:00"},
		{"the past is fixed", 11, "09:00", "", absent + "Mon 2 Mar 11:00-Tue 00:00"},
		{"over", 16, "09:00", "10:00", "Mon 2 Mar 09:00-10:00 is over, and the past is fixed"},
		{"a day off takes its night", 6, "wednesday", "", absent + "Wed 4 Mar 00:00 to Thu 5 Mar 08:00"},
		{"a time is taken at its word", 6, "wednesday 12:00", "01:00", absent + "Wed 4 Mar 12:00-Thu 01:00"},
		{"a day with no availability yet", 6, "2026-03-20", "", absent + "Fri 20 Mar 00:00-Sat 00:00"},
	} {
		p := plannerAt(c.hour)
		if got := said(p.Sick("early desk", periodOf(t, p, c.from, c.until), "")); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestADayEndsWithItsNightShiftInALongAvailability(t *testing.T) {
	p := plannerAt(6)
	p.View.Problem.Put(roster.Availability{ID: "mon", Operator: "op", Span: hours(0, 29)})
	p.View.Shifts[0].Span = hours(20, 26)
	order := carryOut(t, p)(p.Sick("op", periodOf(t, p, "", ""), "flu"))
	if absence := order.Events[0].Fact.(roster.Absence); absence.Span != hours(6, 26) || absence.Reason != "flu" {
		t.Errorf("got %+v", absence)
	}
	want := "Early desk is already absent Mon 2 Mar 06:00-Tue 02:00"
	if got := said(p.Sick("op", periodOf(t, p, "", ""), "")); got != want {
		t.Errorf("a second call gives %q", got)
	}
}

func TestADayOffLeavesTheNightShiftBeforeIt(t *testing.T) {
	p := plannerAt(6)
	p.View.Shifts[0].Span = hours(20, 26)
	order := carryOut(t, p)(p.Sick("op", periodOf(t, p, "tomorrow", ""), ""))
	if absence := order.Events[0].Fact.(roster.Absence); absence.Start != hours(26, 27).Start {
		t.Errorf("got %+v, want it to start when Monday's shift ends", absence)
	}
}

func TestUndoTakesBackOnlyWhatSickSent(t *testing.T) {
	for _, c := range []struct {
		name, from, until string
		left              []roster.Span
	}{
		{"all of it", "", "", nil},
		{"today", "now", "", []roster.Span{hours(24, 120)}},
		{"an afternoon in its middle", "tomorrow 12:00", "18:00", []roster.Span{hours(6, 36), hours(42, 120)}},
		{"a day with its night", "wednesday", "", []roster.Span{hours(6, 48), hours(80, 120)}},
		{"its end, but not the night before", "thursday", "friday", []roster.Span{hours(6, 80)}},
	} {
		p := plannerAt(6)
		leave := roster.Absence{ID: "leave", Operator: "op", Span: hours(150, 160)}
		p.View.Problem.Put(leave)
		carryOut(t, p)(p.Sick("op", periodOf(t, p, "", "friday"), ""))
		var period *Period
		if c.from != "" {
			period = new(periodOf(t, p, c.from, c.until))
		}
		carryOut(t, p)(p.UndoSick("op", period, false))
		var left []roster.Span
		for _, absence := range p.absences("op") {
			left = append(left, absence.Span)
		}
		if !slices.Equal(left, append(c.left, leave.Span)) {
			t.Errorf("%s leaves %v", c.name, left)
		}
	}
	p := plannerAt(6)
	p.View.Problem.Put(roster.Absence{ID: "leave", Operator: "op", Span: hours(30, 40)})
	if got := said(p.UndoSick("op", nil, false)); !strings.Contains(got, `("leave") came from elsewhere`) {
		t.Errorf("with no absence of its own it gives %q", got)
	}
}

func TestAPeriodIsReadInItsZoneAndNeverGuessed(t *testing.T) {
	vienna, err := dates.LoadZone("Europe/Vienna")
	if err != nil {
		t.Fatal(err)
	}
	saturday := time.Date(2026, 3, 27, 23, 30, 0, 0, time.UTC)
	for _, c := range [][3]string{
		{"", "", "2026-03-27T23:30:00Z 2026-03-28T23:00:00Z"},
		{"Tomorrow", "", "2026-03-28T23:00:00Z 2026-03-29T22:00:00Z"},
		{"monday", "tuesday", "2026-03-29T22:00:00Z 2026-03-31T22:00:00Z"},
		{"2026-03-30T08:00:00Z", "2026-03-30T09:00:00Z", "2026-03-30T08:00:00Z 2026-03-30T09:00:00Z"},
		{"tomorrow 02:30", "", "--clock-change"},
		{"03/04/2026", "", "--date-order"},
		{"soon", "", `--from: "soon"`},
		{"tomorrow", "today", "is not after the start"},
	} {
		period, err := ParsePeriod(c[0], c[1], saturday, dates.Options{Zone: dates.Zone{Location: vienna}})
		got := period.Start.String() + " " + period.End.String()
		if err == nil && got != c[2] || err != nil && !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q to %q gives %s, %v", c[0], c[1], got, err)
		}
	}
}
