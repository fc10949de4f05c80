package web

import (
	"fmt"
	"math"
	"testing"

	"github.com/rosterd/rosterd/internal/testkit/browser"
)

// tab is the board in a browser, with short ways to ask about it.
type tab struct {
	*browser.Page
	t    *testing.T
	site *Site
	url  string
}

// everything is the address of all days and all operators.
const everything = "span=Infinity&duty=0"

func item(key string) string { return fmt.Sprintf(`#rows [data-key=%q]`, key) }

func (b tab) open(fragment string) {
	b.Open(b.url + "/#" + fragment)
	b.Wait("document.body.dataset.revision")
}

// shows waits until the elements that match have these texts, with a bar between them.
func (b tab) shows(selector, want string) {
	b.t.Helper()
	b.Wait(fmt.Sprintf(`[...document.querySelectorAll(%q)].map((e) => e.textContent).join("|").includes(%q)`,
		selector, want))
}

func (b tab) texts(selector string) string {
	return browser.Eval[string](b.Page,
		fmt.Sprintf(`[...document.querySelectorAll(%q)].map((e) => e.textContent).join("|")`, selector))
}

func (b tab) set(selector, value string) {
	browser.Eval[bool](b.Page, fmt.Sprintf(`{ const e = document.querySelector(%q); e.value = %q;
		e.dispatchEvent(new Event("input")); e.dispatchEvent(new Event("change")) }`, selector, value))
}

func (b tab) click(selector string) {
	b.t.Helper()
	b.Click(selector)
}

type box struct{ Left, Top, Width, Height float64 }

func (b tab) box(selector string) box {
	return browser.Eval[box](b.Page,
		fmt.Sprintf(`(({left, top, width, height}) => ({Left: left, Top: top, Width: width, Height: height}))(
			document.querySelector(%q).getBoundingClientRect())`, selector))
}

func (b tab) about(what string, got, want float64) {
	b.t.Helper()
	if math.Abs(got-want) > 1.5 {
		b.t.Errorf("%s is %.1f, want %.1f", what, got, want)
	}
}

func (b tab) expect(what, got, want string) {
	b.t.Helper()
	if got != want {
		b.t.Errorf("%s is %q, want %q", what, got, want)
	}
}
