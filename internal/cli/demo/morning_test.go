package demo

import (
	"flag"
	"fmt"
	"slices"
	"testing"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/testkit/browser"
	"github.com/rosterd/rosterd/roster"
)

var hourOfDay = flag.Int("hour", 9, "the hour of the day at which the morning is played")

// The demo's duty crew starts a shift every three hours, whenever the demo starts.
const (
	// These two are in the middle of a match.
	leavingSoon, justBegun = "op-901", "op-902"
	// These two come next.
	next, nextShift           = "op-903", "duty-003"
	afterNext, afterNextShift = "op-904", "duty-004"
)

func TestABadMorningTakesAtMostFourClicksAStep(t *testing.T) {
	if testing.Short() {
		t.Skip("it starts a daemon and a browser")
	}
	p := newPlanner(t, *hourOfDay)
	before := p.view()
	p.expectFigures()
	p.Wait(`document.querySelector("#days [aria-pressed=true]").textContent === "Today"`)

	p.step("the first sick call", func() {
		p.Click(inRows("operator " + justBegun))
		p.Click(inPanel("sick"))
		p.confirm(justBegun)
	}, func(view *desk.View) bool {
		return isAbsent(view, justBegun) && len(toWatch(view, justBegun)) == 0
	})
	p.shows("#attention", "op-902 had it")
	p.shows("#details .cover", "+44 7700 900")

	p.step("the second sick call", func() {
		p.Click(inRows("operator " + leavingSoon))
		p.Click(inPanel("sick"))
		p.confirm(leavingSoon)
	}, func(view *desk.View) bool {
		return isAbsent(view, leavingSoon) && len(toWatch(view, leavingSoon)) == 0
	})

	var replacement string
	lost := unwatched(p.view(), toWatch(before, justBegun))
	p.step("the replacement", func() {
		p.Click(inRows("lost duty-002"))
		p.shows("#details .cover", "op-902's shift")
		replacement = p.text("#details .cover .offer b")
		p.Click("#details .cover .offer button")
		p.confirm(replacement)
	}, func(view *desk.View) bool {
		taken := slices.DeleteFunc(toWatch(view, replacement), func(id string) bool { return !slices.Contains(lost, id) })
		return 2*len(taken) > len(lost)
	})

	p.step("the final", func() {
		p.Click("#add")
		p.Click(inDialog("Name Final"))
		p.Click(inDialog("Starts 15:00"))
		p.confirm("15:00")
	}, func(view *desk.View) bool {
		for _, f := range view.Problem.Fixtures {
			if f.Name == "Final" {
				isAtThree := f.Start.Time().In(p.zone).Format("15:04") == "15:00"
				return f.Mandatory && isAtThree && len(unwatched(view, []string{f.ID})) == 0
			}
		}
		return false
	})
	p.shows("#details-title", "Final")

	running, watcher := p.runningFixture()
	p.step("the overrun", func() {
		// Only the rows near the screen are filled, and the watcher may be anybody.
		p.ScrollTo(inRows("operator " + watcher))
		p.Click(inRows("fixture "+running.ID) + ":not(.left)")
		p.Click(inPanel("overrun 30"))
		p.confirm(running.Name)
	}, func(view *desk.View) bool {
		return view.Problem.Fixtures[running.ID].End == running.End.Add(30)
	})

	before = p.view()
	p.step("the swap", func() {
		p.ScrollTo(inRows("operator " + next))
		p.Click(inRows("shift " + nextShift))
		p.Click(inPanel("swap " + nextShift))
		p.Click(inPanel("swap with " + afterNext))
		p.confirm(afterNext)
	}, func(view *desk.View) bool {
		return works(view, next, hoursOf(before, afterNextShift)) && works(view, afterNext, hoursOf(before, nextShift))
	})

	p.step("undoing the second sick call", func() {
		p.Click(inRows("operator " + leavingSoon))
		p.Click(`#details [data-key^="undo "]`)
		p.confirm(leavingSoon)
	}, func(view *desk.View) bool {
		return !isAbsent(view, leavingSoon) && isAbsent(view, justBegun) && len(toWatch(view, leavingSoon)) > 0
	})

	p.Resize(browser.Phone)
	for _, selector := range []string{
		"#close", `[data-page="lists"]`, `#changes .entry`, "#close", `[data-page="timeline"]`,
		inRows("operator " + leavingSoon), inPanel("late"), "#dismiss", inPanel("sick"), "#dismiss", "#close", "#add",
	} {
		p.Click(selector)
		p.expectWhole("after a click on " + selector)
	}
}

func inRows(key string) string   { return fmt.Sprintf("#rows [data-key=%q]", key) }
func inPanel(key string) string  { return fmt.Sprintf("#details [data-key=%q]", key) }
func inDialog(key string) string { return fmt.Sprintf("#action [data-key=%q]", key) }

func isAbsent(view *desk.View, operator string) bool {
	for _, absence := range view.Problem.Absences {
		if absence.Operator == operator && absence.End > roster.Floor(view.At).Add(1) {
			return true
		}
	}
	return false
}

// toWatch names the fixtures that an operator is still to see to their ends, in the next half of a day.
func toWatch(view *desk.View, operator string) (ids []string) {
	now := roster.Floor(view.At)
	for _, shift := range view.Shifts {
		for _, held := range shift.Fixtures {
			if shift.Operator == operator && held.Until == 0 && held.End > now && held.Start < now.Add(12*60) {
				ids = append(ids, held.ID)
			}
		}
	}
	return ids
}

func unwatched(view *desk.View, ids []string) []string {
	left := slices.Clone(ids)
	for _, shift := range view.Shifts {
		for _, held := range shift.Fixtures {
			left = slices.DeleteFunc(left, func(id string) bool { return id == held.ID && held.Until == 0 })
		}
	}
	return left
}

func hoursOf(view *desk.View, id string) roster.Span {
	return view.Shifts[slices.IndexFunc(view.Shifts, func(shift roster.Shift) bool { return shift.ID == id })].Span
}

func works(view *desk.View, operator string, hours roster.Span) bool {
	return slices.ContainsFunc(view.Shifts, func(shift roster.Shift) bool {
		return shift.Operator == operator && shift.Span == hours
	})
}
