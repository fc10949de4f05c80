package describe

import (
	"testing"
	"time"

	"github.com/rosterd/rosterd/roster"
)

func hours(from, to roster.Minutes) roster.Span {
	monday := roster.Floor(time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC))
	return roster.Span{Start: monday.Add(from * 60), End: monday.Add(to * 60)}
}

func shift(span roster.Span, breaks []roster.Span, fixtures ...string) *roster.Shift {
	s := roster.Shift{ID: "av", Operator: "op", Span: span, Breaks: breaks}
	for _, id := range fixtures {
		s.Fixtures = append(s.Fixtures, roster.Assignment{ID: id, Span: hours(11, 12)})
	}
	return &s
}

// day runs from 10:00 to 18:00, with a break at 14:00 and the fixture a from 11:00 to 12:00.
func day() *roster.Shift { return shift(hours(10, 18), []roster.Span{hours(14, 15)}, "a") }

func edited(edit func(*roster.Shift)) *roster.Shift {
	s := day()
	edit(s)
	return s
}

func at(hour, minute roster.Minutes) roster.Minute { return hours(hour, hour).Start.Add(minute) }

func TestChangeSaysWhatDiffers(t *testing.T) {
	breaks := day().Breaks
	handedOver := edited(func(s *roster.Shift) { s.Fixtures[0].Until = at(11, 20) })
	joined := edited(func(s *roster.Shift) { s.Fixtures[0].From = at(11, 10) })
	doctor := edited(func(s *roster.Shift) { s.Away = []roster.Span{hours(16, 17)} })
	takenBack := edited(func(s *roster.Shift) { s.Fixtures = append(handedOver.Clone().Fixtures, s.Fixtures[0]) })
	takenBack.Fixtures[1].From = at(11, 40)
	for _, c := range []struct {
		before, after *roster.Shift
		want          string
		from          roster.Minute
		disturbance   Disturbance
	}{
		{nil, day(), "with 1 fixture", at(10, 0), Disturbance{}},
		{nil, doctor, "with 1 fixture, away 16:00-17:00", at(10, 0), Disturbance{}},
		{day(), nil, "is off, with its 1 fixture", at(10, 0), Disturbance{1, 1, 1}},
		{day(), day(), "keeps its hours and fixtures", at(18, 0), Disturbance{}},
		{day(), shift(hours(10, 14), nil, "a"), "now ends at 14:00; now has no break", at(14, 0), Disturbance{0, 1, 1}},
		{day(), shift(hours(9, 18), breaks, "a"), "now starts at 09:00", at(9, 0), Disturbance{0, 1, 1}},
		{day(), shift(hours(10, 25), breaks, "a"), "now runs 10:00-Tue 01:00", at(18, 0), Disturbance{0, 1, 1}},
		{
			day(), shift(hours(10, 18), breaks, "b", "c", "d", "e"),
			"gains b, c and 2 more; loses a", at(11, 0), Disturbance{1, 0, 1},
		},
		{
			day(), edited(func(s *roster.Shift) { s.Fixtures[0].Span = hours(12, 13) }),
			"now has a at 12:00-13:00", at(11, 0), Disturbance{0, 0, 1},
		},
		{
			day(), shift(hours(10, 18), []roster.Span{hours(13, 14), hours(15, 16)}, "a"),
			"now has breaks 13:00-14:00 and 15:00-16:00", at(13, 0), Disturbance{0, 0, 1},
		},
		{day(), doctor, "is now away 16:00-17:00", at(16, 0), Disturbance{0, 0, 1}},
		{doctor, day(), "now has no time away", at(16, 0), Disturbance{0, 0, 1}},
		{day(), handedOver, "stops watching a at 11:20", at(11, 20), Disturbance{0, 0, 1}},
		{handedOver, day(), "now watches a to its end", at(11, 20), Disturbance{0, 0, 1}},
		{handedOver, takenBack, "gains a from 11:40", at(11, 40), Disturbance{0, 0, 1}},
		{day(), joined, "joins a at 11:10", at(11, 0), Disturbance{0, 0, 1}},
		{shift(hours(10, 18), breaks), joined, "gains a from 11:10", at(11, 10), Disturbance{0, 0, 1}},
	} {
		want := "shift Mon 2 Mar 10:00-18:00 " + c.want
		if c.before == nil {
			want = "new " + want
		}
		if got := (Words{Most: 2}).Change(roster.Change{Before: c.before, After: c.after}); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
		d := Compare(c.before, c.after)
		if d.From != c.from || d.Disturbance() != c.disturbance {
			t.Errorf("%s: differs from %s, and disturbs %+v", want, d.From, d.Disturbance())
		}
	}
}

func TestLineUsesNamesCausesAndTheZone(t *testing.T) {
	words := Words{
		Location: time.FixedZone("", 3600),
		Problem: roster.NewProblem(
			roster.Operator{ID: "op", Name: "Night\n\x1b[2Jdesk"},
			roster.Fixture{ID: "a", Name: "Final"},
		),
	}
	change := roster.Change{
		Before: shift(hours(10, 14), nil, "a"), After: shift(hours(10, 14), nil),
		Reason: roster.ReasonForced, Events: []string{"e1", "e2"},
	}
	want := `Night\n\x1b[2Jdesk: shift Mon 2 Mar 11:00-15:00 loses Final (Final was cancelled)`
	if got := words.Line(change, map[string]string{"e1": "Final was cancelled"}); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
