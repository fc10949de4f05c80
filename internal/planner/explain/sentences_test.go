package explain

import (
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

var monday = time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)

func hours(from, to float64) roster.Span {
	return roster.Span{
		Start: roster.Floor(monday).Add(roster.Minutes(from * 60)),
		End:   roster.Floor(monday).Add(roster.Minutes(to * 60)),
	}
}

func soccer(id string, span roster.Span, priority int) roster.Fixture {
	return roster.Fixture{ID: id, Group: "soccer", Span: span, Priority: priority}
}

// tuesday has one operator, with a shift from 10:00 to 14:00 on Tuesday that holds one fixture.
func tuesday(facts ...roster.Fact) *desk.View {
	p := roster.NewProblem(
		roster.Operator{ID: "op", Skills: map[string]roster.Skill{"soccer": {Level: 50}}},
		roster.Availability{ID: "tue", Operator: "op", Span: hours(32, 48)},
		roster.Availability{ID: "wed", Operator: "op", Span: hours(48, 56)},
		soccer("held", hours(34, 36), 50),
	)
	for _, fact := range facts {
		p.Put(fact)
	}
	shifts := p.Resolve([]roster.Shift{
		{ID: "tue", Operator: "op", Span: hours(34, 38), Fixtures: []roster.Assignment{{ID: "held"}}},
	})
	return ViewOf(p, shifts, roster.DefaultWeights(), time.UTC)
}

func liveAt(hour float64, view *desk.View) *desk.View {
	view.At, view.Stability = hours(hour, hour).Start.Time(), desk.Stability{Assignment: 10, Hours: 20, Shift: 15}
	view.Window = horizon.DefaultSettings().WindowAt(view.At)
	return view
}

func TestWhatAPlannerIsTold(t *testing.T) {
	clash, dear := soccer("it", hours(35, 37), 20), soccer("it", hours(35, 37), 60)
	mandatory := soccer("held", hours(34, 36), 50)
	mandatory.Mandatory = true
	weekly := roster.Ruleset{ID: roster.DefaultRuleset, Rules: roster.DefaultRules()}
	weekly.MaxWeek = 7 * 60
	fair := tuesday(soccer("it", hours(37, 39), 5))
	fair.Planning = &desk.Planning{Fairness: 1}
	fair.Draft = []roster.Shift{{ID: "sat", Operator: "op", Span: hours(130, 132)}}
	for _, c := range []struct {
		view               *desk.View
		summary, candidate string
	}{
		{
			tuesday(clash), "Not worth it: the best swap, with op, loses 30.",
			"Has no bandwidth left for it. Could take it by dropping held (priority 50): that loses 30.",
		},
		{
			liveAt(12, tuesday(dear)), "Not worth it: the best swap, with op, gains 10, where the change costs 25.",
			"op, on a shift Tue 3 Mar 10:00-14:00 [bandwidth]",
		},
		{
			tuesday(dear), "It could be covered: the search has not found the swap that gives it to op.",
			"that gains 10.",
		},
		{
			tuesday(soccer("it", hours(44, 46), 5)), "Not worth it",
			"on a shift Tue 3 Mar 10:00-14:00, which would become Tue 3 Mar 18:00-22:00 [length]\n  " +
				"Would need a shift of 12 h, and may work one of 9 h. " +
				"Could take it by dropping held (priority 50), with other hours",
		},
		{tuesday(soccer("it", hours(36, 41), 5)), "Not worth it", "Would have no room for the 30 minutes of breaks"},
		{
			tuesday(soccer("it", hours(50, 54), 5), weekly), "It could be covered",
			"[week]\n  Would be at 8 h of 7 this week. Could take it with a new shift and other breaks in another",
		},
		{
			tuesday(soccer("it", hours(48, 50), 5)), "It could be covered",
			"and needs 11 h. Could take it with a new shift and another of their shifts moved or cut: that gains 5.",
		},
		{
			tuesday(soccer("it", hours(31.5, 33), 5)),
			`Nobody could: nobody with a skill in "soccer" is available for all of it.`,
			"Would have to be available for 30 minutes more.",
		},
		{
			tuesday(soccer("it", hours(33, 40), 5)),
			"Nobody could: op comes closest, but would have no room for the 30 minutes of breaks that the shift needs.",
			"Even with all else dropped, would have no room",
		},
		{
			tuesday(roster.Fixture{ID: "it", Group: "darts", Span: hours(37, 38)}),
			`Nobody could: nobody has a skill in "darts".`, `Is available, but has no skill in "darts".`,
		},
		{
			tuesday(soccer("it", hours(40, 41), 5), roster.Absence{ID: "a", Operator: "op", Span: hours(39, 48)}),
			"Nobody could: op comes closest, but is absent.", "[absence]",
		},
		{
			tuesday(dear, roster.Exclusion{ID: "x", Fixture: "it", Operator: "op"},
				roster.Pin{ID: "it", Operator: "op"}),
			"Nobody could: op comes closest, but is kept off it. Its pin to op is not met: the operator is kept off " +
				"it.",
			"[excluded]",
		},
		{
			// The week goes from 4 h, and 2 h in the draft, to 7 h: 49 less 36.
			fair, "Not worth it: the best swap, with op, loses 8.", "Less fair hours count 13 against it.",
		},
		{tuesday(dear, roster.Exclusion{ID: "x", Fixture: "it"}), "Called off", ""},
		{tuesday(dear, roster.Lock{ID: "tue"}), "Locked: the best swap, with op,", "It changes a locked shift"},
		{tuesday(dear, roster.Pin{ID: "held", Operator: "op"}), "Outranked", "held is pinned to them."},
		{tuesday(dear, mandatory), "Outranked", "held is mandatory."},
		{
			liveAt(25, tuesday(dear)),
			"Frozen: it starts in frozen time, which the search leaves alone. A pin can give it to op, which gains 10",
			"It changes frozen time, so it takes a pin.",
		},
		{liveAt(-60, tuesday(dear)), "Not planned yet", "so it takes a pin."},
		{liveAt(34.5, tuesday(dear)), "Frozen", "Could take it by dropping held"},
		{
			liveAt(35.5, tuesday(dear)),
			"Unwatched: it has begun, and no shift holds it. A pin can give the rest to op.", "dropping held",
		},
		{liveAt(37, tuesday(dear)), "Too late: it is over, and no shift holds it.", ""},
	} {
		e, _ := New(c.view).Explain("it", 0)
		var printed strings.Builder
		e.Print(&printed, describe.Words{Location: time.UTC, Problem: c.view.Problem})
		if !strings.HasPrefix(e.Summary, c.summary) || !strings.Contains(printed.String(), c.candidate) {
			t.Errorf("got\n%swant %q and %q", &printed, c.summary, c.candidate)
		}
	}
}

func TestAFixtureThatItsWatcherLeftDidNotBeginUncovered(t *testing.T) {
	view := liveAt(35.5, tuesday(roster.Absence{ID: "a", Operator: "op", Span: hours(35, 48)}))
	view.Shifts[0].Span = hours(34, 35)
	view.Shifts[0].Fixtures[0].Until = view.Shifts[0].End
	x := New(view)
	e, _ := x.Explain("held", 0)
	want := "Unfinished: op left it 1 h before its end, and nobody has taken it over. Nobody could take the rest."
	if e.Verdict != VerdictBegun || e.Summary != want {
		t.Errorf("got %s: %s", e.Verdict, e.Summary)
	}
	if gaps := x.Gaps(time.UTC, 1); gaps.Priority != 50 || gaps.Total.Priority != 50 {
		t.Errorf("the gaps are %+v of %+v", gaps.Loss, gaps.Total)
	}
}

func TestANameIsNeverGuessed(t *testing.T) {
	named := func(id, name string) roster.Fact { return roster.Fixture{ID: id, Name: name, Span: hours(10, 12)} }
	words := describe.Words{
		Problem: roster.NewProblem(named("a", "North v South"), named("b", "Final"), named("c", "Final"),
			named("d", "a")),
	}
	for text, want := range map[string]string{
		"a":             "a",
		"north V south": "a",
		"final": `"final" names 2 fixtures, so give an id: ` +
			`b (Final Mon 2 Mar 10:00-12:00) and c (Final Mon 2 Mar 10:00-12:00)`,
		"North": `no fixture has the id or name "North"; close to it: a (North v South Mon 2 Mar 10:00-12:00)`,
		"":      `no fixture has the id or name ""`,
	} {
		f, err := FindFixture(words, text)
		if got := f.ID; err != nil && err.Error() != want || err == nil && got != want {
			t.Errorf("%q gives %q, %v", text, got, err)
		}
	}
}
