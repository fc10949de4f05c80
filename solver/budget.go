package solver

import (
	"context"
	"time"
)

// budget is what a search may spend. With a limit on iterations the clock can end the search, but never steers it.
type budget struct {
	ctx        context.Context
	opts       *Options
	started    time.Time
	iterations int
}

// interrupted is safe to call from any thread.
func (b *budget) interrupted() bool {
	return b.ctx.Err() != nil || b.opts.TimeLimit > 0 && time.Since(b.started) >= b.opts.TimeLimit
}

// spent is the share of the budget that has gone.
func (b *budget) spent() float64 {
	switch {
	case b.interrupted():
		return 1
	case b.opts.Iterations > 0:
		return float64(b.iterations) / float64(b.opts.Iterations)
	case b.opts.TimeLimit > 0:
		return float64(time.Since(b.started)) / float64(b.opts.TimeLimit)
	}
	return 1
}

// iterationsPerSecond is a rough rate for one thread, for planning under a time limit.
const iterationsPerSecond = 500_000

// left is how many iterations remain, or a guess where time is the limit.
func (b *budget) left() int {
	if b.opts.Iterations > 0 {
		return b.opts.Iterations - b.iterations
	}
	return max(1, int((b.opts.TimeLimit-time.Since(b.started)).Seconds()*iterationsPerSecond)*b.opts.Threads)
}

// portion is one thread's part of some iterations.
func portion(iterations, threads, thread int) int {
	return (iterations + threads - 1 - thread) / threads
}
