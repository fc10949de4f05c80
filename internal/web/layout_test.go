package web

import (
	"fmt"

	"github.com/rosterd/rosterd/internal/testkit/browser"
	"github.com/rosterd/rosterd/roster"
)

func opensOnToday(b tab) {
	b.open("")
	b.expect("the day", b.texts("#days [aria-pressed=true]"), "Today")
	b.shows("#axis .day", "Today, Fri 27 Mar")
	b.expect("today's figure", b.texts("#covered-today dd"), "100.0% of priority · 1 of 1 fixture")
	const names = "#rows .row:not([hidden]) .name bdi"
	b.expect("those who work today", b.texts(names), "Early desk")
	b.set("#operator", "op-10")
	b.expect("somebody who is off, and sought by name", b.texts(names), "op-10")
	b.click("#filters button")
	b.click("#filters button")
	b.expect("everyone", b.texts(names), markup+"|Early desk|op-10")
}

func cutsNothingOff(b tab) {
	view := afterHandover(b.t)
	early := view.Problem.Operators["op-1"]
	early.Name = "Operator with a long double-barrelled name"
	view.Problem.Put(early)
	b.site.Show(view)
	for _, screen := range []browser.Screen{browser.Laptop, browser.Phone} {
		b.Open("about:blank")
		b.Resize(screen)
		b.open("zone=America/Argentina/ComodRivadavia")
		for _, selector := range []string{
			`#days [data-key="today"]`, "#rows .fixture.joined", "#close", item("operator op-1"), "#close",
			"#to-options", "#to-key", "#to-key", "#days > :nth-child(2)", "#zoom > :last-child",
			"#days > :last-child",
		} {
			b.click(selector)
			b.Wait(`!document.querySelector("#details:not([hidden]) [aria-busy=true]")`)
			// A fixture is as wide as it is long, whatever its name.
			b.ExpectWhole("after a click on "+selector, ".fixture bdi")
		}
	}
}

func keepsASportsColour(b tab) {
	looks := func(groups ...string) string {
		view := sampleView(b.t)
		skills := map[string]roster.Skill{"kabaddi": {}}
		for _, group := range groups {
			skills[group] = roster.Skill{}
		}
		for i := range 5 {
			view.Problem.Put(roster.Operator{ID: fmt.Sprint("other-", i), Skills: skills})
		}
		b.site.Show(view)
		b.Open("about:blank")
		b.open("")
		return browser.Eval[string](b.Page, `["soccer", "tennis", "kabaddi"].map((group) =>
			getComputedStyle(document.querySelector("#legend [data-key=" + group + "] .chip")).background).join("|")`)
	}
	b.expect("the looks among other sports", looks("archery", "basketball", "judo"), looks())
}

func saysWhatToDoWhenEmpty(b tab) {
	view := sampleView(b.t)
	view.Problem = roster.NewProblem()
	view.Shifts = nil
	view.Unmet = nil
	b.site.Show(view)
	b.open("")
	b.shows("#nobody:not([hidden])", "rosterd import operators")
	b.site.Show(sampleView(b.t))
	b.Wait(`document.querySelector("#nobody").hidden`)
}

func holdsStill(b tab) {
	b.open(everything)
	release := b.Press(item("fixture late"))
	boards := `performance.getEntriesByType("resource").filter((entry) => entry.name.includes("/board")).length`
	before := browser.Eval[int](b.Page, boards)
	b.site.Show(afterSickCall(sampleView(b.t))) // which takes that fixture out of its row
	b.Wait(fmt.Sprint(boards, " > ", before))
	browser.Eval[bool](b.Page, painted)
	release()
	b.expect("what was clicked", b.texts("#details-title"), "late")
	b.shows("#revision", "Revision 2")
}
