package solver

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/rosterd/rosterd/roster"
)

// chainOn starts a chain from the request's starting plan.
func chainOn(req Request) *chain {
	req.Open = roster.Always()
	s := searchOf(&req)
	return newChain(s.best, s.movable, &orders{model: s.model}, 1, 0)
}

func filledChain(weights roster.Weights) *chain {
	c := chainOn(Request{Problem: generated(72, 60, 900), Weights: weights})
	c.repair(byEfficiency, 0)
	c.weigh()
	c.commit()
	return c
}

// eachRemoval removes and undoes many times, and shows check what was removed once it is back in place.
func eachRemoval(c *chain, remove func(*chain), check func(gone map[fixtureID]bool)) {
	for range 200 {
		remove(c)
		gone := map[fixtureID]bool{}
		for i := range c.touched {
			for _, id := range c.saved[i].held {
				if c.holder[id] == noSlot {
					gone[id] = true
				}
			}
		}
		c.undo()
		check(gone)
	}
}

// emptied says which shifts lost all that they held, and fails if any lost only some.
func emptied(t *testing.T, c *chain, gone map[fixtureID]bool) (lost, kept []slotID) {
	t.Helper()
	for s := range c.shifts {
		held := c.shifts[s].held
		if slices.ContainsFunc(held, func(id fixtureID) bool { return gone[id] != gone[held[0]] }) {
			t.Fatalf("shift %s lost only some of its fixtures", c.slots[s].id)
		} else if len(held) > 0 && gone[held[0]] {
			lost = append(lost, slotID(s))
		} else if len(held) > 0 {
			kept = append(kept, slotID(s))
		}
	}
	return lost, kept
}

func TestRandomRemovalTakesATenthToAHalf(t *testing.T) {
	c := filledChain(roster.DefaultWeights())
	assigned := float64(c.request.Problem.Score(c.roster(), c.request.Weights).Assigned)
	var shares []float64
	eachRemoval(c, (*chain).removeAtRandom,
		func(gone map[fixtureID]bool) { shares = append(shares, float64(len(gone))/assigned) })
	if least, most := slices.Min(shares), slices.Max(shares); math.Abs(least-0.1) > 0.05 || math.Abs(most-0.5) > 0.07 {
		t.Errorf("it took from %v to %v", least, most)
	}
}

func TestWorstRemovalTakesWholeShiftsFromTheBottom(t *testing.T) {
	c := filledChain(roster.DefaultWeights())
	eachRemoval(c, (*chain).removeWorst, func(gone map[fixtureID]bool) {
		lost, kept := emptied(t, c, gone)
		if all := len(lost) + len(kept); len(lost) < all/10 || len(lost) > all/2 {
			t.Fatalf("it took %d of %d shifts", len(lost), all)
		}
		for _, s := range lost {
			poorer := func(k slotID) bool { return c.shifts[k].tally.worth < c.shifts[s].tally.worth }
			if slices.ContainsFunc(kept, poorer) {
				t.Fatalf("it took %s and left a worse shift", c.slots[s].id)
			}
		}
	})
}

func TestOperatorRemovalTakesAllOfAnOperatorsShifts(t *testing.T) {
	c := filledChain(roster.DefaultWeights())
	var share float64
	eachRemoval(c, (*chain).removeOperators, func(gone map[fixtureID]bool) {
		lost, kept := emptied(t, c, gone)
		share += float64(len(lost)) / float64(len(lost)+len(kept)) / 200
		for _, s := range lost {
			if slices.ContainsFunc(kept, func(k slotID) bool { return c.slots[k].operator == c.slots[s].operator }) {
				t.Fatalf("it took %s and left another shift of its operator", c.slots[s].id)
			}
		}
	})
	if math.Abs(share-0.3) > 0.04 {
		t.Errorf("it took %v of the shifts on average", share)
	}
}

func TestTimeBasedRemovalTakesAllThatTouchesOneSlice(t *testing.T) {
	c := filledChain(roster.DefaultWeights())
	var removed int
	eachRemoval(c, (*chain).removeByTime, func(gone map[fixtureID]bool) {
		removed += len(gone)
		// The slice covers at least from the earliest end to the latest start of what went.
		core := span{Start: never}
		for id := range gone {
			core = span{Start: min(core.Start, c.fixtures[id].End-1), End: max(core.End, c.fixtures[id].Start+1)}
		}
		if core.Length() > mostWidth {
			t.Fatalf("the slice is at least %d minutes wide", core.Length())
		}
		for id, holder := range c.holder {
			if holder != noSlot && !gone[fixtureID(id)] && core.Length() > 0 && c.fixtures[id].Overlaps(core) {
				t.Fatalf("%s is in the slice and stayed", c.ids[id])
			}
		}
	})
	if removed < 200*10 {
		t.Errorf("it took only %d fixtures in all", removed)
	}
}

func TestRepairsSortByTheirKeysAndTieBreakers(t *testing.T) {
	p := roster.NewProblem()
	staff(p, "expert", 90, 2, at(0, 300), "soccer", "tennis")
	staff(p, "steady", 60, 2, at(0, 300), "soccer")
	p.Put(roster.Fixture{ID: "hard", Group: "soccer", Span: at(0, 100), Priority: 90, Skill: 80})
	p.Put(roster.Fixture{ID: "easy", Group: "soccer", Span: at(0, 100), Priority: 60, Skill: 50})
	p.Put(roster.Fixture{ID: "half", Group: "soccer", Span: at(0, 100), Priority: 60, Skill: 40, Parallel: 2})
	c := chainOn(Request{Problem: p, Weights: roster.DefaultWeights()})
	for by, want := range []string{
		"[expert:hard steady:easy steady:half expert:easy expert:half steady:hard]",
		"[expert:hard expert:half expert:easy steady:half steady:easy steady:hard]",
		"[expert:hard steady:half expert:half steady:easy expert:easy steady:hard]",
		"[expert:hard steady:hard steady:easy expert:easy steady:half expert:half]",
		"[steady:half expert:half expert:hard steady:hard steady:easy expert:easy]",
	} {
		var got []string
		for _, next := range c.orders.sorted(sorting(by)) {
			got = append(got, c.slots[next.slot].id+":"+c.ids[next.fixture])
		}
		if fmt.Sprint(got) != want {
			t.Errorf("%s: got %v, want %s", sortings[by].name, got, want)
		}
	}
}

func TestStartingSolutionIsByEfficiency(t *testing.T) {
	p := roster.NewProblem(fixtureAt("long", 0, 200, 60), fixtureAt("first", 0, 100, 40),
		fixtureAt("second", 100, 200, 40))
	staff(p, "op", 50, 1, at(0, 300), "soccer")
	req := Request{Problem: p, Weights: roster.DefaultWeights()}
	expectHeld(t, solve(t, req, Options{Method: MethodPaper}), "op: first second")
	expectHeld(t, solve(t, req, Options{Method: MethodPriorityFirst}), "op: long")
}

func TestTaskStackingFillsAShiftWithTheSeedsLikes(t *testing.T) {
	p := roster.NewProblem()
	staff(p, "op", 50, 2, at(0, 300), "soccer")
	for _, f := range []roster.Fixture{fixtureAt("seed", 0, 100, 90), fixtureAt("better", 10, 110, 50),
		fixtureAt("alike", 0, 100, 10)} {
		f.Parallel = 2
		p.Put(f)
	}
	expectHeld(t, solve(t, Request{Problem: p, Weights: roster.DefaultWeights()}, Options{Method: MethodPaper}),
		"op: alike seed")
}

func TestSliceShufflingReordersOnlyWithinASlice(t *testing.T) {
	p := roster.NewProblem()
	staff(p, "op", 50, 1, at(0, 300), "soccer")
	for i := range 20 {
		p.Put(fixtureAt(fmt.Sprint(i), i, 100+i, 100-i))
	}
	c := chainOn(Request{Problem: p, Weights: roster.DefaultWeights()})
	for _, length := range sliceLengths {
		winners := map[fixtureID]bool{}
		for range 300 {
			c.repair(byEfficiency, length)
			winners[c.shifts[0].held[0]] = true
			c.undo()
		}
		if len(winners) != max(1, length) || winners[fixtureID(max(1, length))] {
			t.Errorf("slices of %d put these first: %v", length, winners)
		}
	}
}

func TestAcceptanceAllowsHalfAPercentBelowTheIncumbent(t *testing.T) {
	for change, want := range map[lexScore]outcome{
		{value: 101}: newBest, {value: 100}: improved, {value: -50}: accepted, {value: -51}: rejected,
		{mandatory: -1, value: 500}: rejected,
	} {
		if got := judgeByPaper(lexScore{value: 10_000}, change, lexScore{value: 10_100}); got != want {
			t.Errorf("a change of %+v: got %v, want %v", change, got, want)
		}
	}
}

func TestAdaptiveWeightsFollowEachSegmentsMeanScore(t *testing.T) {
	w := newWheel(paperAdaptation)
	for _, name := range []string{"good", "fair", "unused"} {
		w.add(name, 1)
	}
	for i := range 100 {
		if w.sectors[0].weight != 1 {
			t.Fatalf("a weight changed after %d iterations", i)
		}
		w.reward(i%2, [...]outcome{newBest, accepted, improved, rejected}[i%4])
	}
	r, spins := newRandom(1, 1), make([]float64, 3)
	for range 20_000 {
		spins[w.spin(&r)]++
	}
	for i, want := range []float64{0.9 + 0.1*(40+25)/2, 0.9 + 0.1*8/2, 0.9} {
		if got := w.sectors[i].weight; math.Abs(got-want) > 1e-9 || math.Abs(spins[i]/20_000-want/6.35) > 0.01 {
			t.Errorf("%s has the weight %v and %v of 20000 spins, want the weight %v", w.stats[i].Name, got, spins[i],
				want)
		}
	}
}

func sequence() *roster.Problem {
	second := fixtureAt("second", 100, 200, 10)
	second.Follows = "first"
	p := roster.NewProblem(fixtureAt("first", 0, 100, 90), second, fixtureAt("other", 110, 210, 50))
	staff(p, "op", 50, 1, at(0, 300), "soccer")
	return p
}

func TestSuccessorMatchingIsOnWhereConsecutiveHasAWeight(t *testing.T) {
	expectHeld(t, solve(t, Request{Problem: sequence(), Weights: preset(t, "all")}, Options{Method: MethodPaper}),
		"op: first second")
	expectHeld(t, solve(t, Request{Problem: sequence(), Weights: preset(t, "control")}, Options{Method: MethodPaper}),
		"op: first other")
}

func TestSuccessorDestructionReachesIntoOtherShifts(t *testing.T) {
	p := sequence()
	staff(p, "relief", 50, 1, at(0, 300), "soccer")
	c := chainOn(Request{Problem: p, Weights: preset(t, "all"),
		From: []roster.Shift{shiftOf("op", at(0, 240), "first"), shiftOf("relief", at(0, 240), "second")}})
	for _, c.withSuccessors = range []bool{false, true} {
		for seed := range slotID(2) {
			c.removeWhere([]slotID{seed}, func(slotID, *fixture) bool { return true })
			if spared := len(c.shifts[1-seed].held) > 0; spared == c.withSuccessors {
				t.Errorf("successor destruction is %v, and the other shift was spared: %v", c.withSuccessors, spared)
			}
			c.undo()
		}
	}
}
