package explain

import (
	"cmp"
	"context"
	"maps"
	"runtime"
	"slices"
	"sync"

	"github.com/rosterd/rosterd/roster"
)

// Briefs explains every fixture on all cores, each with a few candidates and without the swaps' whole shifts.
// It tries only the most hopeful operators, so Explain may find a better one.
// It calls progress, from the caller's goroutine, with how many are begun.
func (x *Explainer) Briefs(
	ctx context.Context, candidates int, progress func(begun, all int),
) ([]Explanation, error) {
	ids := slices.Sorted(maps.Keys(x.problem.Fixtures))
	briefs := make([]Explanation, len(ids))
	// Fixtures of the same hour ask about the same shifts, which are then still in the processor's cache.
	byStart, starts := make([]int, len(ids)), make([]roster.Minute, len(ids))
	for i, id := range ids {
		byStart[i] = i
		starts[i] = x.problem.Fixtures[id].Start
	}
	slices.SortFunc(byStart, func(a, b int) int { return cmp.Compare(starts[a], starts[b]) })
	next := make(chan int, 64) // so that no worker waits for this goroutine to get a core
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for i := range next {
				briefs[i] = x.explain(x.problem.Fixtures[ids[i]], candidates, candidates)
				for _, c := range briefs[i].Candidates {
					if c.Swap != nil {
						c.Swap.Shifts = nil
						c.Swap.changes = nil
					}
				}
			}
		})
	}
	for i := 0; i < len(ids) && ctx.Err() == nil; i++ {
		next <- byStart[i]
		progress(i+1, len(ids))
	}
	close(next)
	workers.Wait()
	return briefs, ctx.Err()
}
