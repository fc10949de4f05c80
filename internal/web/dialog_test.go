package web

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/chromedp/chromedp"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/testkit/browser"
	"github.com/rosterd/rosterd/roster"
)

// showingInput counts what is sent, and shows the facts at once, as a desk with nothing to replan would.
type showingInput struct {
	site *Site
	view *desk.View
	down atomic.Bool
	sent atomic.Int32
}

func (in *showingInput) Send(_ context.Context, events []roster.Event) error {
	if in.down.Load() {
		return errors.New("the broker is down")
	}
	in.sent.Add(1)
	next := *in.view
	next.Problem = in.view.Problem.Clone()
	for _, event := range events {
		next.Problem.Put(event.Fact)
	}
	in.site.Show(&next)
	return nil
}

func (*showingInput) Read(context.Context, func(roster.Event)) error { return nil }

func (b tab) openLock() {
	b.open("")
	b.click(item("shift today"))
	b.click(`#details [data-key="lock today"]`)
	b.shows("#command", "rosterd lock today")
}

func offersTheCommand(b tab) {
	b.openLock()
	b.shows("#command-why", "This board only reads")
	b.expect("the buttons", b.texts("#action-foot button:not([hidden])"), "Copy|Close")
	b.site.Show(afterSickCall(sampleView(b.t)))
	b.shows("#revision", "Revision 2")
	b.shows("#action[open] #outcome", "Dry run")
	b.click("#copy")
	b.shows("#copy", "Copied")
}

func asksForTheToken(b tab) {
	const token = "pässword"
	view := sampleView(b.t)
	site := siteShowing("", view)
	input := &showingInput{site: site, view: view}
	site.AllowActions(Actions{Token: token, Inputs: map[string]Input{"default": input}})
	b.url = serve(b.t, site, site)
	b.Resize(browser.Phone)
	b.openLock()
	b.set("#token", "wrong")
	b.click("#confirm")
	b.shows("#action-error", "That is not the planner token.")
	b.ExpectWhole("the dialog", ".fixture bdi")

	input.down.Store(true)
	b.set("#token", token)
	b.click("#confirm")
	b.shows("#action-error", "the broker is down")
	input.down.Store(false)
	b.DoubleClick("#confirm")
	b.shows("#rows .locked", "locked")
	if sent := input.sent.Load(); sent != 1 {
		b.t.Errorf("it was sent %d times", sent)
	}

	b.Do(chromedp.Reload())
	b.click(item("shift today"))
	b.click(`#details [data-key="lock today"]`)
	b.shows("#command", "rosterd unlock today")
	b.expect("the token's box, once the token is known", b.texts("#token-box:not([hidden])"), "")
}

func offersNoActionInAFrame(b tab) {
	b.open("")
	b.click(item("shift today"))
	const offered = `["#add:not([hidden])", '[data-key="lock today"]', '[data-key="sick"]']
		.filter((selector) => %s.querySelector(selector)).length`
	b.Wait(fmt.Sprintf(offered, "document") + " === 3")

	const framed = `document.querySelector("iframe").contentDocument`
	browser.Eval[bool](b.Page, `Boolean(document.body.appendChild(
		Object.assign(document.createElement("iframe"), {src: "/", width: 1200, height: 800})))`)
	shift := fmt.Sprintf("%s.querySelector(%q)", framed, item("shift today"))
	b.Wait(shift)
	browser.Eval[bool](b.Page, shift+".click(), true")
	b.Wait(framed + `.querySelector("#details:not([hidden]) h3")`)
	if count := browser.Eval[int](b.Page, fmt.Sprintf(offered, framed)); count != 0 {
		b.t.Errorf("it offers %d actions", count)
	}
}
