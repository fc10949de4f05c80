package explain

import (
	"context"
	"maps"
	"runtime"
	"slices"
	"sync"
)

// Briefs explains every fixture on all cores, each with its best few candidates and without the swaps' whole shifts.
// It calls progress, from the caller's goroutine, with how many are begun.
func (x *Explainer) Briefs(ctx context.Context, candidates int, progress func(begun, all int)) ([]Explanation, error) {
	ids := slices.Sorted(maps.Keys(x.problem.Fixtures))
	briefs, next := make([]Explanation, len(ids)), make(chan int)
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for i := range next {
				briefs[i], _ = x.Explain(ids[i], candidates)
				for _, c := range briefs[i].Candidates {
					if c.Swap != nil {
						c.Swap.Shifts = nil
					}
				}
			}
		})
	}
	for i := 0; i < len(ids) && ctx.Err() == nil; i++ {
		next <- i
		progress(i+1, len(ids))
	}
	close(next)
	workers.Wait()
	return briefs, ctx.Err()
}
