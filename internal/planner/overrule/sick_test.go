package overrule

import (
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

func TestSick(t *testing.T) {
	const mon, tue = "availability mon (Mon 2 Mar 08:00-20:00)", "availability tue (Tue 3 Mar 06:00-22:00)"
	const night = "availability night (Wed 4 Mar 22:00-Thu 08:00)"
	for _, c := range []struct {
		name              string
		hour              time.Duration
		from, until, want string
	}{
		{"before the shift", 6, "", "", "remove " + mon},
		{"in the shift, which ends now", 11, "", "", "remove " + mon},
		{"in the shift, with no second one after", 11, "", "12:00", "remove " + mon},
		{"going home later", 11, "13:00", "", "cut " + mon + " to Mon 2 Mar 08:00-13:00"},
		{"the past is fixed", 11, "09:00", "", "remove " + mon},
		{"after the shift", 16, "", "", "Early desk has no availability left in Mon 2 Mar 16:00-Tue 00:00, so there is nothing to send"},
		{"over", 16, "09:00", "10:00", "Mon 2 Mar 09:00-10:00 is over, and the past is fixed"},
		{"the side with the shift beats the longer", 6, "tomorrow 16:00", "17:00", "cut " + tue + " to Tue 3 Mar 17:00-22:00"},
		{"a side too short for a shift is no use", 6, "tue 18:00", "19:00", "cut " + tue + " to Tue 3 Mar 06:00-18:00"},
		{"with no shift, the longer side", 6, "2026-03-09 14:00", "15:00", "cut availability next-week (Mon 9 Mar 10:00-20:00) to Mon 9 Mar 15:00-20:00"},
		{"a day off takes its night", 6, "wednesday", "", "remove " + night},
		{"a time is taken at its word", 6, "wednesday 12:00", "01:00", "cut " + night + " to Thu 5 Mar 01:00-08:00"},
		{"beyond the window", 16, "", "9 March 2026", "remove " + tue + "; remove " + night + "; remove availability next-week (Mon 9 Mar 10:00-20:00)"},
	} {
		p := plannerAt(c.hour)
		period, err := ParsePeriod(c.from, c.until, p.Now, dates.Options{Zone: dates.Zone{Location: time.UTC}})
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		if got := said(p.Sick("early desk", period)); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", c.name, got, c.want)
		}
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
		if got := period.Start.String() + " " + period.End.String(); err == nil && got != c[2] || err != nil && !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q to %q gives %s, %v", c[0], c[1], got, err)
		}
	}
}
