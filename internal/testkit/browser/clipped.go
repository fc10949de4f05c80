package browser

import (
	_ "embed"
	"fmt"

	"github.com/chromedp/chromedp"
)

//go:embed clipped.js
var clippedScript string

// Screen is a size in pixels.
type Screen struct{ Width, Height int64 }

// The screens that a page must fit.
var (
	Laptop = Screen{1440, 860}
	Phone  = Screen{390, 800}
)

// Resize gives the tab this size.
func (p *Page) Resize(screen Screen) {
	p.t.Helper()
	p.Do(chromedp.EmulateViewport(screen.Width, screen.Height))
}

// ExpectWhole fails the test for each text that is cut off or overflows, but in elements that match mayBeShortened.
func (p *Page) ExpectWhole(what, mayBeShortened string) {
	p.t.Helper()
	for _, fault := range Eval[[]string](p, fmt.Sprintf("(%s)(%q)", clippedScript, mayBeShortened)) {
		p.t.Errorf("%s, at %d pixels: %s", what, Eval[int](p, "innerWidth"), fault)
	}
}
