// Package browser drives headless Chromium for tests.
package browser

import (
	"context"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/rosterd/rosterd/internal/testkit"
)

const patience = time.Minute

// Page is one tab. A step that fails ends the test.
type Page struct {
	t      testing.TB
	ctx    context.Context
	clicks int
}

// Start runs Chromium until the test ends, and returns its first tab, 1600 by 1000 pixels.
// The browser can reach loopback and files, and nothing else.
func Start(t testing.TB) *Page {
	t.Helper()
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]),
		chromedp.ExecPath(testkit.Program(t, "chromium")),
		chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"),
		chromedp.WSURLReadTimeout(patience),
	)
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // it does not start as root otherwise
	}
	ctx, stop := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stop)
	return newPage(ctx, t)
}

// Tab opens another tab that lasts until t ends, so that subtests can share one browser.
func (p *Page) Tab(t testing.TB) *Page {
	t.Helper()
	return newPage(p.ctx, t)
}

func newPage(parent context.Context, t testing.TB) *Page {
	t.Helper()
	ctx, stop := chromedp.NewContext(parent)
	t.Cleanup(stop)
	// The first step starts the tab, which would end with a step's own deadline.
	if err := chromedp.Do(ctx, chromedp.EmulateViewport(1600, 1000)); err != nil {
		t.Fatalf("starting Chromium: %v", err)
	}
	page := &Page{t: t, ctx: ctx}
	page.failOnScriptErrors()
	return page
}

func (p *Page) failOnScriptErrors() {
	ctx, stop := context.WithCancel(p.ctx)
	messages, done := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(done)
		for message, err := range messages {
			if err != nil {
				return
			}
			if message.IsException() {
				p.t.Errorf("the page threw: %s", message)
			}
		}
	}()
	p.t.Cleanup(func() { stop(); <-done })
}

// Do runs steps in order.
func (p *Page) Do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	Get(p, chromedp.Steps(steps...))
}

// Open loads an http or file address.
func (p *Page) Open(address string) {
	p.t.Helper()
	p.Do(chromedp.Navigate(address))
}

// Wait returns once the JavaScript expression is true.
func (p *Page) Wait(expression string) {
	p.t.Helper()
	ctx, stop := context.WithTimeout(p.ctx, patience)
	defer stop()
	for {
		met, err := chromedp.Run(ctx, chromedp.Evaluate[bool]("Boolean("+expression+")"))
		if err != nil {
			p.t.Fatalf("waiting for %s: %v", expression, err)
		} else if met {
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
}

// Screenshot saves what the tab shows as a PNG file.
func (p *Page) Screenshot(path string) {
	p.t.Helper()
	if err := os.WriteFile(path, Get(p, chromedp.CaptureScreenshot()), 0o644); err != nil {
		p.t.Fatal(err)
	}
}

// Eval is the value of a JavaScript expression, or of the promise that it gives.
func Eval[T any](p *Page, expression string) T {
	p.t.Helper()
	return Get(p, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
}

// Get runs one action and returns its result.
func Get[T any](p *Page, action chromedp.Action[T]) T {
	p.t.Helper()
	ctx, stop := context.WithTimeout(p.ctx, patience)
	defer stop()
	result, err := chromedp.Run(ctx, action)
	if err != nil {
		p.t.Fatal(err)
	}
	return result
}
