package overrule

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/roster"
)

// pair adds late, who has x and y in six hours from this one.
func pair(t *testing.T, from roster.Minutes, more ...roster.Fact) *rig {
	more = append(more, person("late", "soccer", "tennis"), offers("late", from, from+6),
		match("x", "soccer", from, from+3), match("y", "soccer", from+3, from+6))
	for _, id := range []string{"a", "b", "c"} {
		more = append(more, roster.Pin{ID: id, Operator: "early"})
	}
	return morning(t, more...)
}

var swapThem = Action{Verb: "swap", Operator: "early", With: "late", Day: "today"}

func TestASwapExchangesHoursAndFixturesAndOutlastsAnImport(t *testing.T) {
	for from, late := range map[roster.Minutes]string{
		8: "08:00-14:00 x y", 9: "09:00-15:00 x y", 12: "12:00-18:00 x y", 16: "16:00-22:00 x y",
	} {
		t.Run(late, func(t *testing.T) {
			r := pair(t, from).at("7h")
			r.do(swapThem)
			r.feed(offers("early", 8, 14), offers("late", from, from+6))
			r.shows("early", late)
			r.shows("late", "08:00-14:00 a b c")
			r.do(swapThem)
			r.shows("late", late)
			r.shows("early", "08:00-14:00 a b c")
			r.do(swapThem)
			// The end of one shift takes nothing from the other.
			r.at("23h").shows("early", late)
			r.shows("late", "08:00-14:00 a b c")
		})
	}
}

func TestASwapWithNoDayIsOfTheFirstThatBothWork(t *testing.T) {
	r := pair(t, 12).at("7h")
	for _, day := range []roster.Minutes{24, 48} {
		r.feed(offers("early", day+8, day+14), match(fmt.Sprint("e", day), "soccer", day+8, day+12),
			offers("late", day+14, day+20), match(fmt.Sprint("l", day), "soccer", day+14, day+18))
	}
	anyDay := Action{Verb: "swap", Operator: "early", With: "late"}
	if report := r.do(anyDay); !strings.Contains(report.Lines[0], "early is available Mon 2 Mar 12:00-18:00") {
		t.Errorf("got %q", report.Lines)
	}
	if report := r.at("19h").do(anyDay); !strings.Contains(report.Lines[0], "early is available Tue 3 Mar 14:00") {
		t.Errorf("got %q", report.Lines)
	}
}

func TestShiftsOfOneNightAreSwappedAcrossMidnight(t *testing.T) {
	r := newRig(t, person("eve", "soccer"), offers("eve", 22, 26), match("x", "soccer", 22, 26),
		person("owl", "soccer"), offers("owl", 25, 29), match("y", "soccer", 25, 29)).at("7h")
	list, err := r.planner().Swaps("eve", "today")
	if err != nil || len(list.Candidates) != 1 {
		t.Fatalf("got %+v, %v", list, err)
	}
	r.do(Action{Verb: "swap", Operator: "eve", With: list.Candidates[0].With, Day: "today"})
	r.shows("eve", "01:00-05:00 y")
	r.shows("owl", "22:00-Tue 02:00 x")
	r.do(Action{Verb: "swap", Operator: "eve", With: "owl"})
	r.shows("eve", "22:00-Tue 02:00 x")
}

func TestASwapIsNoLossAndASickCallAfterItLosesTheNewShift(t *testing.T) {
	r := pair(t, 12).at("7h")
	r.do(swapThem)
	r.recalls("early and late swapped shifts")
	if len(r.view.Losses) > 0 {
		t.Errorf("the swap lost %+v", r.view.Losses)
	}
	r.do(sickCall)
	const want = "early's shift Mon 2 Mar 12:00-18:00 has lost 2 fixtures still to be watched. Nobody has taken any."
	if list, err := r.planner().Covers("early", "", ""); err != nil || list.Text != want {
		t.Errorf("got %q, %v", list.Text, err)
	}
}

func TestShiftsUnderWayAreSwappedWithHandovers(t *testing.T) {
	r := pair(t, 8).at("9h")
	r.do(swapThem)
	r.shows("early", "08:00-14:00 a until 09:00 x from 09:00 y")
	r.shows("late", "08:00-14:00 a from 09:00 x until 09:00 b c")
}

func TestASwapThatCannotBeLegalSaysWhy(t *testing.T) {
	r := pair(t, 16).at("7h")
	r.feed(offers("early", 30, 34), match("dawn", "tennis", 30, 34))
	r.refused(swapThem, "early cannot take late's shift Mon 2 Mar 16:00-22:00: early would have 10 h of rest")
	r = pair(t, 16).at("9h")
	r.refused(swapThem, "early would need a shift of 11 h, and may work one of 9 h")
	r.refused(Action{Verb: "swap", Operator: "early", With: "spare"}, "spare has no shift to come")
	r.refused(Action{Verb: "swap", Operator: "early", With: "early"}, "takes two people")
	r.do(Action{Verb: "lock", Shift: "late"})
	r.refused(swapThem, "is locked")
}

func TestASwapThatLosesAFixtureTakesForce(t *testing.T) {
	r := pair(t, 16).at("7h")
	r.feed(person("late", "soccer"))
	r.refused(swapThem, "late can take only 2 of the 3 fixtures of early's shift Mon 2 Mar 08:00-14:00: "+
		"late has no skill in tennis")
	list, err := r.planner().Swaps("early", "")
	if err != nil || len(list.Candidates) != 1 || list.Candidates[0].Left != 1 {
		t.Errorf("got %+v, %v", list, err)
	}
	forced := swapThem
	forced.Force = true
	if report := r.do(forced); len(report.Uncovered) != 1 || report.Uncovered[0].Fixture != "c" {
		t.Errorf("got %+v", report)
	}
	r.shows("late", "08:00-12:00 a b")
}
