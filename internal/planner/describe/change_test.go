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

func TestChangeSaysWhatDiffers(t *testing.T) {
	day := shift(hours(10, 18), []roster.Span{hours(14, 15)}, "a")
	postponed := day.Clone()
	postponed.Fixtures[0].Span = hours(12, 13)
	for want, change := range map[string]roster.Change{
		"new shift Mon 2 Mar 10:00-18:00 with 1 fixture":                         {After: day},
		"shift Mon 2 Mar 10:00-18:00 is off, with its 1 fixture":                 {Before: day},
		"shift Mon 2 Mar 10:00-18:00 now ends at 14:00; now has no break":        {Before: day, After: shift(hours(10, 14), nil, "a")},
		"shift Mon 2 Mar 10:00-18:00 now starts at 09:00":                        {Before: day, After: shift(hours(9, 18), day.Breaks, "a")},
		"shift Mon 2 Mar 10:00-18:00 now runs 10:00-Tue 01:00":                   {Before: day, After: shift(hours(10, 25), day.Breaks, "a")},
		"shift Mon 2 Mar 10:00-18:00 gains b, c and 2 more; loses a":             {Before: day, After: shift(day.Span, day.Breaks, "b", "c", "d", "e")},
		"shift Mon 2 Mar 10:00-18:00 now has a at 12:00-13:00":                   {Before: day, After: &postponed},
		"shift Mon 2 Mar 10:00-18:00 now has breaks 13:00-14:00 and 15:00-16:00": {Before: day, After: shift(day.Span, []roster.Span{hours(13, 14), hours(15, 16)}, "a")},
	} {
		if got := (Words{Most: 2}).Change(change); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestLineUsesNamesCausesAndTheZone(t *testing.T) {
	words := Words{
		Location: time.FixedZone("", 3600),
		Problem:  roster.NewProblem(roster.Operator{ID: "op", Name: "Night\n\x1b[2Jdesk"}, roster.Fixture{ID: "a", Name: "Final"}),
	}
	change := roster.Change{Before: shift(hours(10, 14), nil, "a"), After: shift(hours(10, 14), nil), Reason: roster.ReasonForced, Events: []string{"e1", "e2"}}
	want := `Night\n\x1b[2Jdesk: shift Mon 2 Mar 11:00-15:00 loses Final (forced: Final was cancelled and event e2)`
	if got := words.Line(change, map[string]string{"e1": "Final was cancelled"}); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}
