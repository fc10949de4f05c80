package web

import (
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/rosterd/rosterd/internal/testkit/browser"
	"github.com/rosterd/rosterd/roster"
)

func TestTheBoardInChromium(t *testing.T) {
	if testing.Short() {
		t.Skip("a browser takes seconds")
	}
	chromium := browser.Start(t)
	for _, c := range []struct {
		name string
		run  func(tab)
	}{
		{"draws to scale, and zooms to an hour", drawsToScale},
		{"draws a handover once, with time away and hours", drawsAHandover},
		{"filters, and shows any zone", filtersAndShowsZones},
		{"follows the daemon", followsTheDaemon},
		{"works by keyboard", worksByKeyboard},
		{"draws rows as they are reached", drawsRowsAsTheyAreReached},
		{"fits a phone", fitsAPhone},
		{"opens on today", opensOnToday},
		{"cuts nothing off", cutsNothingOff},
		{"keeps a sport's colour", keepsASportsColour},
		{"says what to do when empty", saysWhatToDoWhenEmpty},
		{"holds still under the pointer", holdsStill},
		{"offers the command where it may not act", offersTheCommand},
		{"asks for the planner token, and acts once", asksForTheToken},
		{"offers no action in a frame", offersNoActionInAFrame},
		{"keeps names as text", keepsNamesAsText},
		{"works as one file", worksAsOneFile},
	} {
		t.Run(c.name, func(t *testing.T) {
			site := siteShowing("", sampleView(t))
			c.run(tab{chromium.Tab(t), t, site, serve(t, site, site)})
		})
	}
}

func drawsToScale(b tab) {
	b.open(everything)
	track := b.box("#axis")
	at := func(hour float64) float64 { return track.Left + track.Width*hour/120 }
	half, quarter, body := b.box(item("fixture half")), b.box(item("fixture quarter")),
		b.box(item("shift saturday")+" + .body")
	b.about("a fixture's start", half.Left, at(34))
	b.about("its end", half.Left+half.Width, at(36))
	b.about("the height of half the bandwidth", half.Height, body.Height/2)
	b.about("the height of a quarter, which is the operator's limit", quarter.Height, body.Height/4)
	b.about("the bottom of the upper one", quarter.Top+quarter.Height, half.Top)
	b.about("the break's start", b.box("#rows .break").Left, at(37))
	b.about("the availability's start", b.box("#rows .availability").Left, at(32))
	b.about("the line at now", b.box("#overlay .now").Left, at(12))
	b.about("the first frozen day", b.box("#axis .frozen").Width, at(24)-at(0))
	b.about("the start of the last", b.box("#axis .frozen + .frozen").Left, at(96))
	b.expect("the marks that need no colour",
		b.texts(item("fixture half")+" b, "+item("fixture quarter")+" b"), "◆|TE|!|SO")
	b.set("#scope", "open")
	b.expect("the uncovered list", b.texts("#uncovered .what > bdi"), "night|dear|clash")
	b.expect("what needs attention", b.texts("#attention b"), "night|dear")
	b.shows("#events li", "time: missing")
	b.shows("#events li", "waitingavailability stray")

	b.Do(chromedp.KeyEvent("++++++++"))
	b.about("two hours at the closest zoom", b.box(item("fixture running")).Width/2, track.Width)
	b.shows("#axis .hour", "12:10|12:15")
}

func drawsAHandover(b tab) {
	b.site.Show(afterHandover(b.t))
	b.open(everything)
	track := b.box("#axis")
	at := func(hour float64) float64 { return track.Left + track.Width*hour/120 }
	left, joined := b.box("#rows .fixture.left"), b.box("#rows .fixture.joined")
	b.about("the end of the first part", left.Left+left.Width, at(12))
	b.about("the start of the second", joined.Left, at(12))
	b.about("the start of the time away", b.box("#rows .away").Left, at(12))
	b.about("the absence's width", b.box("#rows .absence").Width, at(13)-at(12))
	b.expect("the locked shifts", b.texts("#rows .locked .hours"), "Locked")
	b.expect("the hours of the first watcher", b.texts(item("operator op-1")+" .week"), "10:30 of 48 h")
	b.expect("those of the second", b.texts(item("operator op-10")+" .week"), "4 h")
	b.set("#scope", "open")
	b.expect("the uncovered list", b.texts("#uncovered .what > bdi"), "dear|clash")
	b.expect("how many are on duty", b.texts("#on-duty-now dd"), "1")
	b.click(`#days [data-key="today"]`)
	b.click("#rows .fixture.joined")
	b.shows("#details .handover", "Early desk hands over to op-10 at 12:00")
	b.click(item("operator op-1"))
	b.shows("#details p", "Week from Mon 23 Mar: 10 h 30 min of work, limit 48 h, target 40 h")
	b.shows("#details p", "Fri 27 Mar 12:00–13:00 ("+private)
	b.shows("#details li", "Away 12:00–13:00")
}

func filtersAndShowsZones(b tab) {
	const names = "#rows .row:not([hidden]) .name bdi"
	b.open(everything)
	b.set("#operator", "EARLY, op-10")
	b.expect("the rows", b.texts(names), "Early desk|op-10")
	b.set("#operator", "")
	b.set("#group", "tennis")
	b.set("#scope", "open")
	b.expect("the rows with the skill", b.texts(names), "Early desk|op-10")
	b.expect("the fixtures that stand out", b.texts("#rows .row:not([hidden]) .fixture:not(.muted) bdi"),
		"running|Centre court")
	b.expect("the uncovered list", b.texts("#uncovered .what > bdi"), "clash")
	b.click("#to-options")
	b.click("#on-duty")
	b.expect("the rows on duty", b.texts(names), "Early desk")
	b.set("#find", "centre")
	b.shows("#uncovered li", "Early desk")

	b.Do(chromedp.KeyEvent(kb.Escape + "+"))
	b.set("#zone", "Asia/Katmandu")
	b.shows(item("shift saturday"), "15:45–23:45")
	b.set("#zone", "Europe/Vienna")
	b.shows(item("shift saturday"), "11:00–19:00")
	b.Do(chromedp.Reload())
	b.shows("#axis .day", "Sat 28 Mar|Sun 29 Mar|Mon 30 Mar")
	b.expect("the rows after a reload", b.texts(names), "Early desk")
	b.about("the day on which the clocks go forward", b.box("#axis .day:nth-child(5)").Width,
		b.box("#axis").Width*23/120)
}

func followsTheDaemon(b tab) {
	var brokerDown atomic.Bool
	site := siteShowing("secret", sampleView(b.t))
	b.url = strings.Replace(serve(b.t, site, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/readyz" && brokerDown.Load() {
			http.Error(w, "kafka is down", http.StatusServiceUnavailable)
		} else {
			site.ServeHTTP(w, r)
		}
	})), "//", "//wall:secret@", 1)
	b.open(everything)
	b.shows("#link", "● Live")
	b.click(item("fixture late"))
	b.shows("#details .verdict", "It is covered by Early desk. The next choice is </script>")

	next := afterSickCall(sampleView(b.t))
	site.Show(next)
	b.shows("#revision", "Revision 2")
	b.shows("#details .verdict", "It is not worth covering: the best choice is Early desk, and that would gain too")
	b.Do(chromedp.KeyEvent("+"))
	b.shows("#rows .changed .hours, #rows .gone", "▲ Off|▲ 10:00–18:00")
	b.expect("the changed fixtures", b.texts("#rows .gained bdi"), "clash")
	b.expect("the causes", b.texts("#changes .why"), "availability other was removed|a better plan was found")

	brokerDown.Store(true)
	site.Show(afterSickCall(sampleView(b.t)))
	b.shows("#link", "Not live: kafka is down")
	site.Forget("default")
	b.shows("#link", "Not live: this daemon shows no desk yet")
	brokerDown.Store(false)
	site.Show(next)
	b.shows("#link", "● Live")

	second := sampleView(b.t)
	second.Desk = "second"
	site.Show(second)
	b.shows("#desk option", "default|second")
	b.set("#desk", "second")
	b.shows("#revision", "Revision 1")
}

func worksByKeyboard(b tab) {
	press := func(keys, want string) {
		b.t.Helper()
		b.Do(chromedp.KeyEvent(keys))
		b.expect("the focus",
			browser.Eval[string](b.Page, "document.activeElement.dataset.key ?? document.activeElement.id"), want)
	}
	b.open(everything)
	b.Do(chromedp.Focus("#to-key"))
	press(kb.Tab, "timeline")
	press(kb.ArrowDown, "shift other")
	press(kb.ArrowDown, "shift today")
	press(kb.End, "fixture late")
	press(kb.Home+kb.ArrowRight+kb.ArrowRight, "fixture running")
	press(kb.Enter, "details")
	b.shows("#details .verdict", "It has begun")
	press(kb.Escape, "fixture running")
	width := b.box(item("fixture running")).Width
	press("++", "fixture running")
	b.about("its width after two steps in", b.box(item("fixture running")).Width, 4*width)
	b.site.Show(afterSickCall(sampleView(b.t)))
	b.shows("#revision", "Revision 2")
	press("0", "fixture running")
	b.about("its width with all shown", b.box(item("fixture running")).Width, width)
	press(kb.Tab, "")
	press(kb.Tab, "attention night")
}

func drawsRowsAsTheyAreReached(b tab) {
	view := sampleView(b.t)
	for i := range 60 {
		view.Problem.Put(roster.Operator{ID: fmt.Sprint("Desk ", i)})
	}
	b.site.Show(view)
	b.open(everything)
	b.expect("the fixtures of a row far below", b.texts(item("fixture half")), "")
	b.set("#find", "centre")
	b.click("#uncovered .entry")
	b.shows("#rows .selected", "Centre court")
	b.Do(chromedp.Focus(chromedp.CSS(item("fixture half"))), chromedp.KeyEvent(strings.Repeat(kb.PageUp, 7)))
	b.shows("#rows .row:has(:focus) .name", "</script>")
}

func fitsAPhone(b tab) {
	b.Do(chromedp.EmulateViewport(360, 740, chromedp.EmulateMobile))
	b.open("")
	b.click(item("fixture running"))
	b.shows("#details .verdict", "It is covered")
	b.about("the page's width", browser.Eval[float64](b.Page, "document.documentElement.scrollWidth"), 360)
	details := b.box("#details")
	b.about("the foot of the details", details.Top+details.Height, 740)
	if fixture := b.box(item("fixture running")); min(fixture.Width, fixture.Height) < 24 {
		b.t.Errorf("the fixture is too small to touch: %v", fixture)
	}
}

func keepsNamesAsText(b tab) {
	b.open(everything)
	b.click("#rows .fixture")
	b.shows("#details .verdict", "It is covered by </script><img")
	b.expect("the title", b.texts("#details-title"), markup)
	b.click("#rows .name")
	b.shows("#details a", "Calendar feed")
	b.expect("the name in its row", b.texts("#rows .row:first-child .name bdi"), markup)
	if browser.Eval[bool](b.Page, `Boolean(window.struck || document.querySelector("img"))`) {
		b.t.Error("a name became markup")
	}
}
