// Package bound proves a value that no legal plan can pass.
//
// Put a price on each fixture, and let every shift take what it likes at those prices. A plan is worth no more than the
// prices of all fixtures, plus the most profit that each shift can make alone. That holds for any prices from 0 up. So
// the proof is one pass that bounds each shift's profit in whole numbers, and all else only looks for good prices.
//
// It shares no code with the search. Like the search, it wraps a product that is then added to in float64(...), so that
// every processor gives the same result.
package bound

import (
	"cmp"
	"context"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// Request says which plans to bound.
type Request struct {
	Problem  *roster.Problem
	Weights  roster.Weights
	Fairness float64
	// Within, where not zero, is the time in which fixtures must start to count.
	Within roster.Span
	// Plan is optional. A fixture that it shows as joined late may be joined then. All others are watched whole.
	Plan []roster.Shift
}

func (r *Request) scored() roster.Span { return cmp.Or(r.Within, roster.Always()) }

// Options say how long to look for a tighter bound. It also stops when its context ends.
type Options struct {
	// Passes is DefaultPasses where 0. Unless time ends them first, the bound is the same on any number of threads.
	Passes    int
	TimeLimit time.Duration
	Threads   int
	// Progress, where set, hears of the share that is done and the bound so far.
	Progress func(share, bound float64)
}

// Proof is a bound, and how it could be loose.
type Proof struct {
	Bound  float64
	Passes int
	// LeftOut names the rules and the parts of the objective that the problem has and the proof does not weigh.
	LeftOut []string
	// Reweighted says that the objective is not plain cover, so a roster within the bound may well cover far more.
	Reweighted bool
}

// Prove returns a true bound however soon it is stopped. Its only error is for a fact that makes no sense.
func Prove(ctx context.Context, req Request, opts Options) (Proof, error) {
	started := time.Now()
	if err := req.Problem.Validate(); err != nil {
		return Proof{}, err
	}
	if opts.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, started.Add(opts.TimeLimit))
		defer cancel()
	}
	m := newModel(&req)
	means := mostFromMeans(&req)
	s := newSearch(m, opts)
	passes := cmp.Or(opts.Passes, DefaultPasses)
	least := m.ceiling
	proof := Proof{LeftOut: leftOut(&req), Reweighted: req.Weights != roster.DefaultWeights() || req.Fairness != 0}
	for proof.Passes < passes && least > 0 {
		share := float64(proof.Passes+1) / float64(passes)
		if opts.TimeLimit > 0 {
			share = min(1, max(share, float64(time.Since(started))/float64(opts.TimeLimit)))
		}
		total, whole := s.pass(ctx, share)
		if !whole {
			break
		}
		least = min(least, total)
		proof.Passes++
		if opts.Progress != nil {
			opts.Progress(share, sumUpward(m.points(least), means))
		}
	}
	proof.Bound = sumUpward(m.points(least), means)
	return proof, nil
}

// sumUpward allows for the rounding in a score that has several terms.
func sumUpward(worth, means float64) float64 {
	if means == 0 {
		return worth
	}
	return worth + means + float64(roundingMargin*(worth+math.Abs(means)))
}

// search alternates between moving the prices and proving a bound at them. Each proof also finds the shifts that the
// prices had overlooked, which makes this column generation.
type search struct {
	*pricing
	provers []*prover
	// patience is how long one slot may take in a pass, or 0.
	patience time.Duration
}

func newSearch(m *model, opts Options) *search {
	s := &search{pricing: newPricing(m)}
	for range max(1, min(opts.Threads, len(m.slots))) {
		s.provers = append(s.provers, &prover{model: m})
	}
	s.patience = opts.TimeLimit * time.Duration(len(s.provers)) / time.Duration(fewestPasses*max(1, len(m.slots)))
	return s
}

// pass returns a bound in units. It reports false where the context ended first.
func (s *search) pass(ctx context.Context, progress float64) (int64, bool) {
	cooled := 1 + float64(cooling*progress)
	heat := s.typical * firstHeat / (cooled * cooled)
	for step := 0; step < stepsInPass && s.priced && ctx.Err() == nil; step++ {
		s.step(heat)
	}
	s.priced = true
	var next, done, profits atomic.Int64
	var threads sync.WaitGroup
	for _, p := range s.provers {
		p.tolerance = int64(toleranceShare * heat)
		threads.Go(func() {
			for i := next.Add(1) - 1; i < int64(len(s.slots)) && ctx.Err() == nil; i = next.Add(1) - 1 {
				profits.Add(s.prove(ctx, p, int(i)))
				done.Add(1)
			}
		})
	}
	threads.Wait()
	return s.takings() + profits.Load(), done.Load() == int64(len(s.slots))
}

func (s *search) prove(ctx context.Context, p *prover, slot int) int64 {
	began := time.Now()
	p.expired = func() bool { return ctx.Err() != nil || s.patience > 0 && time.Since(began) > s.patience }
	pool := &s.pools[slot]
	profit, better := p.bound(&s.slots[slot], &s.prices, pool.best)
	if better != nil {
		pool.add(better, &s.prices, s.steps)
	}
	return profit
}
