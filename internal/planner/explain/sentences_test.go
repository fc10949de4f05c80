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
	// The week goes from 4 h, and 2 h in the draft, to 7 h: 49 less 36, against a priority of 5.
	if e, _ := New(fair).Explain("it", 0); e.Candidates[0].Swap.Gain != -8 {
		t.Errorf("with fairness the swap is %+v", e.Candidates[0].Swap)
	}
	skilled := soccer("it", hours(36, 38), 60)
	skilled.Skill = 55
	const (
		notWorthIt = "It is not worth covering: the best choice is op, and that "
		notFound   = "op could take it, but the search has not found that change."
	)
	for _, c := range []struct {
		view               *desk.View
		summary, candidate string
	}{
		{
			tuesday(clash), notWorthIt + "would make the roster worse.",
			"op already has too much to watch at that time. They could take it by dropping held (priority 50). " +
				"That would make the roster worse.",
		},
		{
			liveAt(12, tuesday(dear)), notWorthIt + "would gain too little to be worth changing published shifts.",
			"op, on a shift Tue 3 Mar 10:00-14:00\n",
		},
		{tuesday(dear), notFound, "That would make the roster better."},
		{
			tuesday(soccer("it", hours(44, 46), 5)), notWorthIt,
			"on a shift Tue 3 Mar 10:00-14:00, which would become Tue 3 Mar 18:00-22:00\n  " +
				"op would need a shift of 12 h, and may work one of 9 h. " +
				"They could take it by dropping held (priority 50), with a change to their hours.",
		},
		{tuesday(soccer("it", hours(36, 41), 5)), notWorthIt, "op would have no room for the 30 minutes of breaks"},
		{
			tuesday(soccer("it", hours(50, 54), 5), weekly), notFound,
			"op would be at 8 h of 7 this week. They could take it with a new shift and other breaks in another",
		},
		{
			tuesday(soccer("it", hours(48, 50), 5)), notFound,
			"and needs 11 h. They could take it with a new shift and another of their shifts moved or cut. " +
				"That would make the roster better.",
		},
		{
			tuesday(soccer("it", hours(31.5, 33), 5)),
			"Nobody can take it: nobody with a skill in soccer is available for all of it.",
			"op would have to be available for 30 min more.",
		},
		{
			tuesday(soccer("it", hours(33, 40), 5)),
			"Nobody can take it: op comes closest, but would have no room for the 30 minutes of breaks that the shift",
			"Even with everything else dropped, op would have no room",
		},
		{
			tuesday(roster.Fixture{ID: "it", Group: "darts", Span: hours(37, 38)}),
			"Nobody can take it: nobody has a skill in darts.", "op is available, but has no skill in darts.",
		},
		{
			tuesday(soccer("it", hours(40, 41), 5), roster.Absence{ID: "a", Operator: "op", Span: hours(39, 48)}),
			"Nobody can take it: op comes closest, but is absent.", "  op is absent.",
		},
		{
			tuesday(dear, roster.Exclusion{ID: "x", Fixture: "it", Operator: "op"},
				roster.Pin{ID: "it", Operator: "op"}),
			"Nobody can take it: op comes closest, but is kept off it. Its pin to op is not met: op is kept off it.",
			"  op is kept off it.",
		},
		{fair, notWorthIt + "would make the roster worse.", "The week's hours would be shared less fairly."},
		{tuesday(skilled), notFound, "Their level in soccer is 50, and it asks for 55."},
		{tuesday(dear, roster.Exclusion{ID: "x", Fixture: "it"}), "It is called off", ""},
		{
			tuesday(dear, roster.Lock{ID: "tue"}), "The best choice is op, but that would change a locked shift.",
			"It would change a locked shift",
		},
		{tuesday(dear, roster.Pin{ID: "held", Operator: "op"}), outrankedText, "held is pinned to them."},
		{tuesday(dear, mandatory), outrankedText, "(priority 50). But held is mandatory."},
		{
			liveAt(25, tuesday(dear)),
			"It starts too soon for rosterd to change the roster by itself. A pin can give it to op, and would gain",
			"Only a pin can make that change",
		},
		{liveAt(-60, tuesday(dear)), "It is not planned yet", "Only a pin can make that change"},
		{liveAt(34.5, tuesday(dear)), "It starts too soon", "They could take it by dropping held"},
		{
			liveAt(35.5, tuesday(dear)),
			"It has begun, and nobody is watching it. A pin can give the rest to op.", "dropping held",
		},
		{liveAt(37, tuesday(dear)), "It is over, and nobody watched it.", ""},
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
	want := "op left it 1 h before its end, and nobody has taken it over. Nobody could take the rest."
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
