package overrule

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

// morning has early on a, b and c from 08:00 to 14:00, and spare with the day off.
func morning(t *testing.T, more ...roster.Fact) *rig {
	spare := person("spare", "soccer", "tennis")
	spare.Contact = "+43 1 555 0100"
	r := newRig(t, append(more,
		person("early", "soccer", "tennis"), offers("early", 8, 14), spare,
		match("a", "soccer", 8, 10), match("b", "soccer", 10, 12), match("c", "tennis", 12, 14),
	)...)
	r.shows("early", "08:00-14:00 a b c")
	return r
}

var (
	sickCall = Action{Verb: "sick", Operator: "early"}
	undoSick = Action{Verb: "sick", Operator: "early", Undo: true}
	bringIn  = Action{Verb: "cover", Operator: "early", With: "spare"}
)

func (r *rig) lists(from string, want ...string) CoverList {
	r.Helper()
	list, err := r.planner().Covers("early", "", from)
	var got []string
	for _, c := range list.Candidates {
		got = append(got, fmt.Sprintf("%s: %s", c.Operator, c.Text))
	}
	for _, unable := range list.Unable {
		got = append(got, fmt.Sprintf("%s: %s", unable.Operator, unable.Text))
	}
	if err != nil || !slices.Equal(got, want) {
		r.Errorf("%v: got\n%s\nwant\n%s", err, strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
	return list
}

func TestCoverRanksPeopleByWhatTheRulesLetThemTake(t *testing.T) {
	short := roster.Ruleset{ID: "short", Rules: roster.DefaultRules()}
	short.MaxWeek = 300
	capped := person("capped", "soccer", "tennis")
	capped.Ruleset = short.ID
	r := morning(t, short, capped,
		person("absent", "soccer"), roster.Absence{ID: "leave", Operator: "absent", Span: hours(0, 48)},
		person("barred", "tennis"), roster.Exclusion{ID: "no", Fixture: "c", Operator: "barred"},
		person("darts", "darts"), person("tennis", "tennis"),
		person("night", "soccer", "golf"), offers("night", 20, 24), match("g", "golf", 20, 24),
	).at("7h")
	r.refused(bringIn, "early has lost no fixture")
	r.do(sickCall)
	list := r.lists("",
		"spare: Is off that day. Could take everything, 08:00-14:00.",
		"capped: Is off that day. Could take 2 of the 3 fixtures, 08:00-12:00.",
		"tennis: Is off that day. Could take 1 of the 3 fixtures, 10:00-14:00.",
		"absent: Is absent then.",
		"barred: Is kept off c (Mon 2 Mar 12:00-14:00).",
		"darts: Has no skill in soccer and tennis.",
		"night: Would have 8 h of rest, and needs 11 h.",
	)
	const week = "Has 0 h this week, and would have 6 h"
	if c := list.Candidates[0]; c.Contact != "+43 1 555 0100" || !c.Off || c.Week != week {
		t.Errorf("got %+v", c)
	}
	r.refused(Action{Verb: "cover", Operator: "early", With: "night"}, "night would have 8 h of rest")
	report := r.do(Action{Verb: "cover", Operator: "early", With: "capped"})
	r.shows("capped", "08:00-12:00 a b")
	if !strings.Contains(report.Warnings[0], "1 fixture of the lost shift uncovered, as capped would be at 6 h of 5") {
		t.Errorf("got %q", report.Warnings)
	}
	r.do(Action{Verb: "cover", Operator: "early", With: "tennis"})
	r.shows("tennis", "10:00-14:00 c")
	r.refused(bringIn, "nothing left to cover")
}

func TestCoverTakesOverAShiftUnderWayLongAfterTheSickCall(t *testing.T) {
	r := morning(t).at("8h30m")
	r.do(sickCall)
	r.at("9h10m")
	r.lists("", "spare: Is off that day. Could take everything, 09:10-14:00.")
	r.do(bringIn)
	r.shows("early", "08:00-08:30 a until 08:30")
	r.shows("spare", "09:10-14:00 a from 09:10 b c")

	// The shift that was cut short is completed, and a second one would break the rest.
	report := r.do(undoSick)
	r.shows("spare", "09:10-14:00 a from 09:10 b c")
	if !strings.Contains(fmt.Sprint(report.Warnings), "The cover by spare stays") {
		t.Errorf("got %q", report.Warnings)
	}
}

func TestCoverHoldsWhenTheDaemonPlansInTheNextMinute(t *testing.T) {
	r := morning(t).at("11h")
	r.do(sickCall)
	r.at("11h10m59.5s").do(bringIn)
	r.shows("spare", "11:11-15:11 b from 11:11 c")
}

func TestCoverLeavesWhatColleaguesTookAndCanStartLater(t *testing.T) {
	r := morning(t, person("mate", "tennis", "golf"), offers("mate", 12, 18), match("g", "golf", 17, 18),
		roster.Pin{ID: "c", Operator: "early"}, match("h", "golf", 14, 15)).at("7h")
	r.do(Action{Verb: "unpin", Fixture: "c"})
	r.do(Action{Verb: "pin", Fixture: "c", Operator: "mate"})
	r.do(sickCall)
	list := r.lists("9:30",
		"spare: Is off that day. Could take 1 of the 2 fixtures, 10:00-14:00.", "mate: Has no skill in soccer.")
	if !strings.Contains(list.Text, "Colleagues have taken 1, which leaves 2") {
		t.Error(list.Text)
	}
	later := bringIn
	later.From = "9:30"
	r.do(later)
	r.shows("spare", "10:00-14:00 b")
}

func TestSomebodyOnShiftStaysLongerAndGivesUpNothing(t *testing.T) {
	r := morning(t, person("dawn", "golf", "soccer"), offers("dawn", 5, 9), match("g", "golf", 5, 9)).at("7h")
	r.do(sickCall)
	r.do(Action{Verb: "cover", Operator: "early", With: "dawn"})
	r.shows("dawn", "05:00-12:00 g b")
	r.do(undoSick)
	r.shows("dawn", "05:00-09:00 g")
	r.shows("early", "08:00-14:00 a b c")
}

func TestUndoingASickCallStandsTheCoverDown(t *testing.T) {
	for _, c := range []struct {
		name, at     string
		undo         Action
		early, spare []string
		pins         int
	}{
		{"before the shift", "7h30m", undoSick, []string{"08:00-14:00 a b c"}, nil, 0},
		{
			"once it has begun", "8h20m", undoSick,
			[]string{"08:20-14:00 a from 08:20 b c"}, []string{"08:00-08:20 a until 08:20"}, 3,
		},
		{
			"but not where the cover is kept", "7h30m", Action{Verb: "sick", Operator: "early", Undo: true, KeepCover: true},
			[]string{"08:00-14:00"}, []string{"08:00-14:00 a b c"}, 3,
		},
		{"the cover alone", "7h30m", Action{Verb: "cover", Operator: "early", Undo: true}, nil, nil, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := morning(t).at("7h")
			r.do(sickCall)
			r.do(bringIn)
			r.at(c.at).do(c.undo)
			r.shows("early", c.early...)
			r.shows("spare", c.spare...)
			if pins := r.view.Problem.Pins; len(pins) != c.pins {
				t.Errorf("the pins are %v", pins)
			}
		})
	}
}

func TestACoverIsNamedAsSuchAndLosesNoShiftWhenStoodDown(t *testing.T) {
	r := morning(t).at("7h")
	r.do(sickCall)
	r.do(bringIn)
	r.recalls("spare was brought in as cover")
	r.do(Action{Verb: "cover", Operator: "early", Undo: true})
	r.recalls("spare is no longer needed as cover")
	if losses := r.view.Losses; len(losses) != 1 || losses[0].Shift.Operator != "early" {
		t.Errorf("got %+v", losses)
	}
}

func TestSomebodyWhoseShiftHasGoneCanBeTheirOwnCover(t *testing.T) {
	r := morning(t).at("7h")
	r.do(sickCall)
	report := r.at("8h20m").do(undoSick)
	if !strings.Contains(fmt.Sprint(report.Warnings), "does not come back by itself") {
		t.Errorf("got %q", report.Warnings)
	}
	r.do(Action{Verb: "cover", Operator: "early", With: "early"})
	r.shows("early", "08:20-14:00 a from 08:20 b c")
}

func TestACoverWhoFallsSickLeavesNoUnmetPins(t *testing.T) {
	r := morning(t, person("third", "soccer", "tennis")).at("7h")
	r.do(sickCall)
	r.do(bringIn)
	r.do(Action{Verb: "sick", Operator: "spare"})
	if len(r.view.Unmet) > 0 {
		t.Errorf("got %v", r.view.Unmet)
	}
	r.do(Action{Verb: "cover", Operator: "spare", With: "third"})
	r.shows("third", "08:00-14:00 a b c")
}

func TestAFixtureThatTwoPeopleLoseInTurnCountsForTheSecond(t *testing.T) {
	for _, second := range []string{"aide", "spare"} { // one on either side of early, in the order of ids
		r := morning(t, person("aide", "soccer", "tennis")).at("7h")
		r.do(sickCall)
		r.do(Action{Verb: "cover", Operator: "early", With: second})
		r.do(Action{Verb: "sick", Operator: second})
		standing := explain.StandingAt(r.view, r.now)
		got := map[string]string{}
		for _, lost := range standing.LostShifts() {
			got[lost.Operator] = fmt.Sprint(lost.Uncovered, lost.LostAgain)
		}
		if len(got) != 2 || got["early"] != "[] [a b c]" || got[second] != "[a b c] []" {
			t.Errorf("uncovered, and lost again: %v", got)
		}
		if concerns := standing.Attention(); len(concerns) != 3 || concerns[0].Operator != second {
			t.Errorf("after %s, these need attention: %+v", second, concerns)
		}
		list, err := r.planner().Covers("early", "", "")
		if err != nil || len(list.Fixtures) != 3 || !strings.Contains(list.Text, "3 fixtures that a colleague took over") {
			t.Errorf("got %+v, %v", list, err)
		}
	}
}
