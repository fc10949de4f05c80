package web

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/internal/testkit/browser"
	"github.com/rosterd/rosterd/roster"
)

// fileOf writes the view's file, and returns its address.
func fileOf(t testing.TB, view *desk.View) string {
	briefs, err := explain.New(view).Briefs(t.Context(), 5, func(int, int) {})
	if err != nil {
		t.Fatal(err)
	}
	var page bytes.Buffer
	if err := WriteFile(&page, view, briefs); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "board.html")
	if err := os.WriteFile(path, page.Bytes(), 0o644); err != nil {
		t.Fatal(err)
	}
	return "file://" + filepath.ToSlash(path)
}

func worksAsOneFile(b tab) {
	open := func(problem *roster.Problem, shifts []roster.Shift) {
		b.Open(fileOf(b.t, explain.ViewOf(problem, shifts, roster.DefaultWeights(), time.UTC)))
		b.Wait("document.body.dataset.revision")
	}
	live := sampleView(b.t)
	open(live.Problem, live.Shifts)
	b.click("#rows .fixture")
	b.shows("#details .verdict", "It is covered by </script><img")
	b.expect("the actions", b.texts("#details .buttons, #add:not([hidden]), dialog"), "")
	b.click("#close")
	b.click("#uncovered .entry")
	b.shows("#details p", "Nobody can take it: nobody with a skill in soccer is available for all of it.")
	b.expect("what needs a clock", b.texts("#overlay .now, #axis .frozen"), "")
	if browser.Eval[bool](b.Page, `Boolean(window.struck) || performance.getEntriesByType("resource").length > 0`) {
		b.t.Error("the file ran a name, or loaded something")
	}

	stranger := roster.Shift{
		ID: "unknown", Operator: "stranger", Span: hours(34, 38),
		Fixtures: []roster.Assignment{{ID: "no-such"}, {ID: "clash"}},
	}
	open(live.Problem, live.Problem.Resolve(append(live.Shifts, stranger)))
	b.shows("#attention li", "availabilityShift unknown")
	b.shows("#rows .name", "stranger")

	open(roster.NewProblem(), nil)
	b.shows("#nobody:not([hidden])", "No operator")
}
