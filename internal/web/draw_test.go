package web

import (
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/internal/testkit/browser"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

// painted settles once the browser has put two more frames on the screen: rows are laid out in the first.
const painted = `new Promise((done) =>
	requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(() => done(true)))))`

// BenchmarkDraw times the board at the case study's size, up to the painted frame.
func BenchmarkDraw(b *testing.B) {
	size := sample.CaseStudy()
	size.Start = friday
	problem := sample.Problem(size, 1)
	result, err := solver.Solve(b.Context(), solver.Request{Problem: problem, Weights: roster.DefaultWeights()},
		solver.Options{Iterations: 200_000, Threads: 1, Seed: 1})
	if err != nil {
		b.Fatal(err)
	}
	view := explain.ViewOf(problem, result.Plan.Shifts, roster.DefaultWeights(), time.UTC)
	file := fileOf(b, view)
	view.Desk, view.At, view.Window = "default", noon, horizon.DefaultSettings().WindowAt(noon)
	site := siteShowing("", view)
	live, page := serve(b, site, site), browser.Start(b)
	b.Logf("%d operators, %d shifts, %d of %d fixtures assigned", len(problem.Operators), len(view.Shifts),
		view.Score.Assigned, len(problem.Fixtures))

	for _, c := range []struct{ name, address string }{{"file", file}, {"live", live}} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				b.StopTimer()
				page.Open("about:blank")
				b.StartTimer()
				page.Open(c.address)
				page.Wait("document.body.dataset.revision")
				browser.Eval[bool](page, painted)
			}
		})
	}
	b.Run("zoom", func(b *testing.B) {
		page.Open(live)
		page.Wait("document.body.dataset.revision")
		views := []string{"[data-key=all]", "[data-key=today]", "#zoom :last-child", "#days :nth-child(2)"}
		for i := 0; b.Loop(); i++ {
			browser.Eval[bool](page,
				`document.querySelector("`+views[i%len(views)]+`").click(), `+painted)
		}
	})
}
