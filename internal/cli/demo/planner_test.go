package demo

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/cli/remote"
	"github.com/rosterd/rosterd/internal/daemon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/browser"
	"github.com/rosterd/rosterd/roster"
)

const mostClicks = 4

// planner is somebody at the demo's board, with a mouse.
type planner struct {
	*browser.Page
	t      *testing.T
	daemon *remote.Client
	zone   *time.Location
}

// newPlanner starts the demo in a zone where it is now this hour of the day, and opens its board.
func newPlanner(t *testing.T, hour int) *planner {
	page := browser.Start(t)
	address := testkit.FreeAddress(t)
	ahead := (hour-time.Now().UTC().Hour()+36)%24 - 12
	for name, value := range map[string]string{
		"ROSTERD_HTTP_LISTEN": address, "ROSTERD_EMBEDDED_LISTEN": "127.0.0.1:0",
		"ROSTERD_HORIZON_TIMEZONE": fmt.Sprintf("Etc/GMT%+d", -ahead), // these names have the sign reversed
		"ROSTERD_REPLAN_QUIET":     "100ms", "ROSTERD_REPLAN_ROLL_ITERATIONS": "2",
		"ROSTERD_REPLAN_BURST_ITERATIONS": "2", "ROSTERD_REPLAN_CRON": "@every 24h",
	} {
		t.Setenv(name, value)
	}
	c, err := config.Load("", nil)
	if err != nil {
		t.Fatal(err)
	}
	p := &planner{Page: page, t: t, daemon: remote.New(address, ""), zone: c.Desks[0].Horizon.Location}
	ctx, stop := context.WithCancel(context.Background())
	ended := make(chan error, 1)
	go func() { ended <- Run(ctx, *c, Options{Seed: 1, Out: io.Discard, Log: slog.New(slog.DiscardHandler)}) }()
	t.Cleanup(func() {
		stop()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	testkit.Eventually(t, "the week is planned", func() bool {
		var view desk.View
		err := p.daemon.Get(ctx, "/api/v1/view", nil, &view)
		return err == nil && view.Revision > 1 && !view.Pending
	})
	p.Resize(browser.Laptop)
	p.Open("http://" + address)
	p.Wait("document.body.dataset.revision")
	return p
}

func (p *planner) view() *desk.View {
	p.t.Helper()
	var view desk.View
	if err := p.daemon.Get(p.t.Context(), "/api/v1/view", nil, &view); err != nil {
		p.t.Fatal(err)
	}
	return &view
}

// step counts the clicks of one action, and holds the roster that follows to its effect and to the rules.
func (p *planner) step(what string, clicks func(), isDone func(*desk.View) bool) {
	p.t.Helper()
	before := p.Clicks()
	clicks()
	p.t.Logf("%s took %d clicks: %s", what, p.Clicks()-before, p.text("#done"))
	if p.Clicks()-before > mostClicks {
		p.t.Errorf("%s took more than %d clicks", what, mostClicks)
	}
	var view *desk.View
	testkit.Eventually(p.t, what+" is planned", func() bool {
		view = p.view()
		return !view.Pending
	})
	if !isDone(view) {
		p.t.Fatalf("%s did not have its effect", what)
	}
	if broken := view.Problem.CheckAt(view.Shifts, roster.Floor(view.At)); len(broken) > 0 {
		p.t.Fatalf("after %s the roster is illegal: %v", what, broken)
	}
	p.expectFigures()
	p.expectWhole("after " + what)
}

// confirm reads the dry run, which must have these words and have sent nothing, and then clicks twice in haste.
func (p *planner) confirm(words string) {
	p.t.Helper()
	facts := p.view().Facts
	p.shows("#outcome:not([aria-busy=true])", words)
	p.expectWhole("the dry run")
	if view := p.view(); view.Facts != facts || view.Pending {
		p.t.Error("the dry run sent something")
	}
	p.DoubleClick("#confirm")
	p.Wait(`!document.querySelector("#action").open || document.querySelector("#action-error").textContent`)
	if refusal := p.text("#action[open] #action-error"); refusal != "" {
		p.t.Fatal(refusal)
	}
}

// expectFigures waits for the board to show the latest revision, with the coverage that status gives.
func (p *planner) expectFigures() {
	p.t.Helper()
	testkit.Eventually(p.t, "the header agrees with the status", func() bool {
		var status daemon.Status
		if err := p.daemon.Get(p.t.Context(), daemon.StatusPath, nil, &status); err != nil {
			p.t.Fatal(err)
		}
		shown := status.Desks[0].Roster
		today, open := shown.Coverage.Today, shown.Coverage.Open
		const figures = "%s of priority · %d of %d fixtures"
		return strings.HasPrefix(p.text("#revision"), fmt.Sprint("Revision ", p.view().Revision)) &&
			p.text("#covered-today dd") == fmt.Sprintf(figures, today.Percent, today.Covered, today.Fixtures) &&
			p.text("#covered-open dd") == fmt.Sprintf(figures, open.Percent, open.Covered, open.Fixtures) &&
			p.text("#uncovered .count") == fmt.Sprint(today.Fixtures-today.Covered)
	})
}

func (p *planner) expectWhole(what string) {
	p.t.Helper()
	p.Wait(`!document.querySelector("#action[open] [aria-busy=true], #details:not([hidden]) [aria-busy=true]")`)
	p.ExpectWhole(what, ".fixture bdi")
}

// runningFixture is one that a colleague of the duty crew, or their replacement, has begun to watch.
func (p *planner) runningFixture() (f roster.Fixture, watcher string) {
	p.t.Helper()
	view := p.view()
	for _, id := range []string{"duty-001-7", "duty-001-8", "duty-001-9", "duty-002-1", "duty-002-2", "duty-002-3"} {
		for operator := range view.Problem.Operators {
			if slices.Contains(toWatch(view, operator), id) {
				return view.Problem.Fixtures[id], operator
			}
		}
	}
	p.t.Fatal("nobody has taken over a running fixture")
	return roster.Fixture{}, ""
}

func (p *planner) shows(selector, words string) {
	p.t.Helper()
	p.Wait(fmt.Sprintf("document.querySelector(%q)?.textContent.includes(%q)", selector, words))
}

func (p *planner) text(selector string) string {
	p.t.Helper()
	return browser.Eval[string](p.Page, fmt.Sprintf(`document.querySelector(%q)?.textContent ?? ""`, selector))
}
