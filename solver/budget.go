package solver

import (
	"context"
	"time"
)

// budget is what a search may spend.
type budget struct {
	ctx        context.Context
	opts       *Options
	started    time.Time
	iterations int
	// optimal says that no better plan can exist.
	optimal bool
}

// interrupted is safe to call from any thread.
func (b *budget) interrupted() bool {
	return b.ctx.Err() != nil || b.opts.TimeLimit > 0 && time.Since(b.started) >= b.opts.TimeLimit
}

// shares are how much of each limit has gone. Under both limits, the clock
// counts only once the iterations are too far behind to end in time.
func (b *budget) shares() (byCount, byClock float64) {
	if b.opts.TimeLimit > 0 {
		byClock = float64(time.Since(b.started)) / float64(b.opts.TimeLimit)
	}
	if b.opts.Iterations > 0 {
		byCount = float64(b.iterations) / float64(b.opts.Iterations)
		byClock = 2*byClock - 1
	}
	return byCount, byClock
}

// spent is the share of the budget that has gone.
func (b *budget) spent() float64 {
	if b.optimal || b.ctx.Err() != nil || b.opts.TimeLimit <= 0 && b.opts.Iterations <= 0 {
		return 1
	}
	return max(b.shares())
}

// pacedByClock reports whether time will end the search, so that the iterations that it was granted say nothing.
func (b *budget) pacedByClock() bool {
	byCount, byClock := b.shares()
	return b.opts.Iterations <= 0 || byClock > byCount
}

// iterationsPerSecond is a rough rate for one thread, for planning under a time limit.
const iterationsPerSecond = 400_000

// leftUntil is how many iterations remain until a share is spent, or a guess where time is the limit. It is at least 1.
func (b *budget) leftUntil(share float64) int {
	if !b.pacedByClock() {
		return max(1, int(min(share*float64(b.opts.Iterations), 1<<62))-b.iterations)
	}
	seconds := (share - b.spent()) * b.opts.TimeLimit.Seconds()
	if b.opts.Iterations > 0 {
		seconds /= 2 // the whole of the clock's share passes in the second half of the time
	}
	return max(1, int(seconds*iterationsPerSecond)*b.opts.Threads)
}

// surelyLeftUntil is leftUntil for work that must be finished to be of use.
func (b *budget) surelyLeftUntil(share float64) int {
	if !b.pacedByClock() {
		return b.leftUntil(share)
	}
	guess := b.leftUntil(share) / 2
	// On a dense problem or a busy machine, iterations are slower than the guess.
	if elapsed := time.Since(b.started).Seconds(); b.iterations > 0 {
		slowness := elapsed * iterationsPerSecond * float64(b.opts.Threads) / float64(b.iterations)
		guess = int(float64(guess) / max(1, slowness))
	}
	return guess + 100
}

func (b *budget) left() int { return b.leftUntil(1) }

// portion is one thread's part of some iterations.
func portion(iterations, threads, thread int) int {
	return (iterations + threads - 1 - thread) / threads
}
