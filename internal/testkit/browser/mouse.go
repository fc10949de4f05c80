package browser

import (
	"cmp"
	_ "embed"
	"fmt"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
)

//go:embed aim.js
var aimScript string

const nextToNothing = 1e-6

// aim is where the pointer goes next: onto the element, or onto what must be scrolled to reach it.
type aim struct {
	X, Y, Right, Down float64
	// Obstacle is empty where a click at X and Y would reach the element.
	Obstacle string
}

// Click does as a person would. It waits for the first element that matches to be enabled, turns the wheel until
// that is on the screen, moves there and presses. It fails where something else lies over the element.
func (p *Page) Click(selector string) {
	p.t.Helper()
	at := p.reach(selector)
	p.Do(chromedp.MouseClickXY(at.X, at.Y))
	p.clicks++
}

// ScrollTo turns the wheel until the element is on the screen, and presses nothing.
func (p *Page) ScrollTo(selector string) {
	p.t.Helper()
	p.reach(selector)
}

// DoubleClick counts as one click.
func (p *Page) DoubleClick(selector string) {
	p.t.Helper()
	at := p.reach(selector)
	p.Do(chromedp.MouseClickXY(at.X, at.Y), chromedp.MouseClickXY(at.X, at.Y, chromedp.ClickCount(2)))
	p.clicks++
}

// Press puts the button down on an element, and returns what lets it go at the same place.
func (p *Page) Press(selector string) (release func()) {
	p.t.Helper()
	at := p.reach(selector)
	p.Do(chromedp.MouseEvent("mousePressed", at.X, at.Y, chromedp.ButtonLeft, chromedp.ClickCount(1)))
	return func() {
		p.Do(chromedp.MouseEvent("mouseReleased", at.X, at.Y, chromedp.ButtonLeft, chromedp.ClickCount(1)))
		p.clicks++
	}
}

// Clicks is how many there have been in this tab.
func (p *Page) Clicks() int { return p.clicks }

// reach returns once the pointer rests on the element, which has stopped moving.
func (p *Page) reach(selector string) aim {
	p.t.Helper()
	var last aim
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); {
		next := Eval[aim](p, fmt.Sprintf("(%s)(%q)", aimScript, selector))
		switch {
		case next != last && next.Obstacle == "":
			p.Do(chromedp.MouseEvent("mouseMoved", next.X, next.Y))
		case next.Obstacle == "":
			return next
		case next == last && (next.Right != 0 || next.Down != 0):
			p.Do(chromedp.MouseEvent("mouseWheel", next.X, next.Y, func(event *input.DispatchMouseEventParams) {
				// Chromium wants both, and a zero is left out of the message.
				event.DeltaX = cmp.Or(next.Right, nextToNothing)
				event.DeltaY = cmp.Or(next.Down, nextToNothing)
			}))
		}
		last = next
	}
	p.t.Fatalf("%s cannot be clicked: %s\nThe page says:\n%s", selector, last.Obstacle,
		Eval[string](p, `(document.querySelector("dialog[open]") ?? document.body).innerText`))
	return aim{}
}
