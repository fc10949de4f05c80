package solver

import (
	"testing"
	"time"
)

func TestASearchThatCannotFinishItsIterationsPlansByTheClock(t *testing.T) {
	const granted = 1 << 40
	b := budget{
		ctx: background, opts: &Options{Iterations: granted, TimeLimit: 100 * time.Hour, Threads: 1},
		started: time.Now().Add(-75 * time.Hour),
	}
	// A quarter of the time is left.
	if left, want := b.left(), 25*3600*iterationsPerSecond; left > want || left < want/100*99 {
		t.Errorf("with no iteration done, %d are thought to be left, not about %d", left, want)
	}
	b.iterations = granted / 4 * 3
	if left := b.left(); left != granted/4 {
		t.Errorf("with the iterations on time, %d are thought to be left, not %d", left, granted/4)
	}
}
