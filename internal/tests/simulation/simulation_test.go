package simulation

import (
	"bytes"
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"
)

var (
	seeds   = flag.Int("seeds", 300, "how many seeds to simulate")
	after   = flag.Int("after", 0, "how many seeds to pass over first")
	oneSeed = flag.Uint64("seed", 0, "simulate only this seed, and log what happens")
)

func TestNoFaultLosesAnEventOrPaysAShiftTwice(t *testing.T) {
	if *oneSeed != 0 {
		w := newWorld(*oneSeed, intact)
		w.trace = t.Logf
		if err := w.run(); err != nil {
			t.Fatal(err)
		}
		return
	}
	count, struck := *seeds, map[fault]int{}
	if testing.Short() {
		count = min(count, 40)
	}
	var mu sync.Mutex
	var group sync.WaitGroup
	const workers = 2
	for first := range workers {
		group.Go(func() {
			for seed := *after + first + 1; seed <= *after+count && !t.Failed(); seed += workers {
				w := newWorld(uint64(seed), intact)
				if err := w.run(); err != nil {
					t.Errorf("seed %d (run it again with -seed %d -v): %v", seed, seed, err)
				}
				mu.Lock()
				for f, n := range w.struck {
					struck[f] += n
				}
				mu.Unlock()
			}
		})
	}
	group.Wait()
	for _, f := range allFaults {
		if struck[f] == 0 && !t.Failed() {
			t.Errorf("no seed met the fault %q", f)
		}
	}
	var tally []string
	for _, f := range slices.Sorted(maps.Keys(struck)) {
		tally = append(tally, fmt.Sprintf("%s %d", f, struck[f]))
	}
	t.Logf("%d seeds: %s", count, strings.Join(tally, ", "))
}

func TestTheSimulationCatchesABrokenDesign(t *testing.T) {
	for _, flaw := range []flaw{noFencing, sendBeforeCommit} {
		t.Run(string(flaw), func(t *testing.T) {
			for seed := uint64(1); seed <= 200; seed++ {
				if err := newWorld(seed, flaw).run(); err != nil {
					if sound := newWorld(seed, intact).run(); sound != nil {
						t.Fatalf("seed %d fails without the flaw too: %v", seed, sound)
					}
					t.Logf("seed %d: %v", seed, err)
					return
				}
			}
			t.Error("no seed caught it")
		})
	}
}

func TestASeedGivesTheSameRunAgain(t *testing.T) {
	var published [2][]byte
	for i := range published {
		w := newWorld(7, intact)
		if err := w.run(); err != nil {
			t.Fatal(err)
		}
		published[i] = bytes.Join(slices.Concat(w.rosters[:]...), nil)
	}
	if len(published[0]) == 0 || !bytes.Equal(published[0], published[1]) {
		t.Errorf("two runs published %d and %d bytes that differ", len(published[0]), len(published[1]))
	}
}
