package simulation

import (
	"bytes"
	"flag"
	"sync"
	"testing"
)

var (
	seeds     = flag.Int("seeds", 300, "how many seeds to simulate")
	after     = flag.Int("after", 0, "how many seeds to pass over first")
	oneSeed   = flag.Uint64("seed", 0, "simulate only this seed, and log what happens")
	keepGoing = flag.Bool("all", false, "go on after a seed that fails")
)

// seedsToRun is what the flags ask for, or one in so many of that for a dearer test.
func seedsToRun(oneIn int) []uint64 {
	count := *seeds
	if testing.Short() {
		count = min(count, 40)
	}
	return seedRange(max(1, count/oneIn))
}

func seedRange(count int) []uint64 {
	if *oneSeed != 0 {
		return []uint64{*oneSeed}
	}
	list := make([]uint64, count)
	for i := range list {
		list[i] = uint64(*after + i + 1)
	}
	return list
}

// totals is what many runs met between them.
type totals struct {
	struck        map[fault]int
	seen          map[sight]int
	worked, plain yield
	// leastCoverage and leastPay are the lowest shares of a plain rota in any one run.
	leastCoverage, leastPay float64
}

func (sum *totals) add(w *world) {
	for f, n := range w.struck {
		sum.struck[f] += n
	}
	for s, n := range w.seen {
		sum.seen[s] += n
	}
	sum.worked.priority += w.worked.priority
	sum.worked.pay += w.worked.pay
	sum.plain.priority += w.plain.priority
	sum.plain.pay += w.plain.pay
	if w.plain.pay > 0 {
		sum.leastCoverage = min(sum.leastCoverage, float64(w.worked.priority)/float64(w.plain.priority))
		sum.leastPay = min(sum.leastPay, float64(w.worked.pay)/float64(w.plain.pay))
	}
}

func TestNoFaultLosesAnEventOrMispaysAShift(t *testing.T) {
	sum := totals{struck: map[fault]int{}, seen: map[sight]int{}, leastCoverage: 1, leastPay: 1}
	queue := make(chan uint64)
	var mu sync.Mutex
	var workers sync.WaitGroup
	for range 2 {
		workers.Go(func() {
			for seed := range queue {
				w := newWorld(seed, intact)
				if *oneSeed != 0 {
					w.trace = t.Logf
				}
				if err := w.run(); err != nil {
					t.Errorf("seed %d (run it again with -seed %d -v): %v", seed, seed, err)
				}
				mu.Lock()
				sum.add(w)
				mu.Unlock()
			}
		})
	}
	for _, seed := range seedsToRun(1) {
		if !t.Failed() || *keepGoing {
			queue <- seed
		}
	}
	close(queue)
	workers.Wait()
	t.Logf("%+v", sum)
	if t.Failed() || *oneSeed != 0 {
		return
	}
	for _, f := range allFaults {
		if sum.struck[f] == 0 {
			t.Errorf("no seed met the fault %q", f)
		}
	}
	for _, s := range allSights {
		if sum.seen[s] == 0 {
			t.Errorf("no seed had %s", s)
		}
	}
	if sum.worked.priority < sum.plain.priority || sum.worked.pay < sum.plain.pay {
		t.Errorf("the seeds together worked %+v, where plain rotas have %+v", sum.worked, sum.plain)
	}
}

func TestASeedGivesTheSameRunAgain(t *testing.T) {
	var published [2][]byte
	for i := range published {
		w := newWorld(7, intact)
		if err := w.run(); err != nil {
			t.Fatal(err)
		}
		published[i] = bytes.Join(w.landed, nil)
	}
	if len(published[0]) == 0 || !bytes.Equal(published[0], published[1]) {
		t.Errorf("two runs published %d and %d bytes that differ", len(published[0]), len(published[1]))
	}
}
