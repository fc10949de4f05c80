package explain

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"os"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rosterd/rosterd/roster"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "300")
	os.Exit(m.Run())
}

func TestEveryAnswerHoldsBeforeTheChecker(t *testing.T) {
	if testing.Short() {
		// A short run makes a fifth of the checks, and the rarest kinds of answer need them all.
		_ = flag.Set("rapid.checks", "1500")
		defer func() { _ = flag.Set("rapid.checks", "300") }()
	}
	seen := map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		w := drawWorld(t)
		x := New(w.View)
		for _, id := range slices.Sorted(maps.Keys(w.Problem.Fixtures)) {
			e, _ := x.Explain(id, 0)
			short, _ := x.Explain(id, 1)
			if !reflect.DeepEqual(short.Candidates, first(e.Candidates, 1)) ||
				short.More != max(0, len(e.Candidates)-1) {
				t.Fatalf("%s: a limit gives %+v, and none gives %+v", id, short, e)
			}
			seen[string(e.Verdict)]++
			w.checkVerdict(t, e)
			for _, c := range e.Candidates {
				seen["rule "+string(c.Rule)]++
				w.checkCandidate(t, e, c)
				if c.Swap != nil {
					seen["obstacle "+string(c.Swap.Obstacle)]++
					w.checkSwap(t, e, c)
				}
			}
		}
	})
	// Nine verdicts, twelve rules or none, and four obstacles or none. The rules over several days need longer worlds.
	if !t.Failed() && len(seen) != 9+13+5 {
		t.Errorf("the worlds do not bring up every kind of answer: %v", seen)
	}
}

func (w world) checkCandidate(t *rapid.T, e Explanation, c Candidate) {
	if e.Fixture.Start < w.now {
		return // the enumeration knows only whole fixtures
	}
	if want := w.ruleInTheWay(e.Fixture, c.Operator); c.Rule != want {
		t.Fatalf("%s for %s: the rule is %q, and the checker finds %q", e.Fixture.ID, c.Operator, c.Rule, want)
	}
	if c.Swap == nil && c.Rule == "" {
		t.Fatalf("%s for %s: no rule is in the way, and no swap is offered", e.Fixture.ID, c.Operator)
	}
}

// after is the roster with a swap made.
func after(shifts []roster.Shift, swap *Swap) []roster.Shift {
	shifts = slices.DeleteFunc(slices.Clone(shifts), func(s roster.Shift) bool {
		replaces := func(changed roster.Shift) bool { return changed.ID == s.ID }
		return slices.Contains(swap.Removed, s.ID) || slices.ContainsFunc(swap.Shifts, replaces)
	})
	shifts = append(shifts, swap.Shifts...)
	roster.SortShifts(shifts)
	return shifts
}

func (w world) checkSwap(t *rapid.T, e Explanation, c Candidate) {
	swapped, obstacle := after(w.Shifts, c.Swap), c.Swap.Obstacle
	name := fmt.Sprintf("%s for %s: %+v", e.Fixture.ID, c.Availability, *c.Swap)
	if broken := w.Problem.CheckAt(swapped, w.now); len(broken) > 0 {
		t.Fatalf("%s breaks a rule: %v", name, broken)
	}
	if gain := w.objective(swapped) - w.objective(w.Shifts); math.Abs(gain-c.Swap.Gain) > 1e-6 {
		t.Fatalf("%s gains %v", name, gain)
	}
	var dropped []string
	for id, f := range w.Problem.Fixtures {
		was, is := watcher(w.Shifts, id), watcher(swapped, id)
		if id == e.Fixture.ID && is != c.Operator {
			t.Fatalf("%s leaves the fixture with %q", name, is)
		}
		lost := was != "" && is == ""
		if lost {
			dropped = append(dropped, id)
		}
		unpinned := was != is && was != "" && w.Problem.Pins[id].Operator == was
		if unpinned && obstacle != ObstaclePin || lost && f.Mandatory && swapRank(f, c.Swap) < 3 {
			t.Fatalf("%s does not say that it overrules %s", name, id)
		}
	}
	slices.Sort(dropped)
	if !slices.Equal(dropped, c.Swap.Drops) {
		t.Fatalf("%s drops %v", name, dropped)
	}
	if !slices.Equal(before(w.Shifts, w.now), before(swapped, w.now)) {
		t.Fatalf("%s changes the past", name)
	}
	open := w.Window.Open
	keepsFrozen := slices.Equal(before(w.Shifts, open.Start), before(swapped, open.Start)) && open.Has(e.Fixture.Start)
	if obstacle == ObstacleNone && !keepsFrozen {
		t.Fatalf("%s changes frozen time, and does not say so", name)
	}
	for _, shift := range w.Shifts {
		if _, locked := w.Problem.Locks[shift.ID]; locked && obstacle == ObstacleNone &&
			!slices.ContainsFunc(swapped, shift.Equal) {
			t.Fatalf("%s changes a locked shift, and does not say so", name)
		}
	}
}

func (w world) objective(shifts []roster.Shift) float64 {
	return w.Problem.Score(shifts, w.Weights).WithFairness(fairness(w.View), w.Problem.Imbalance(shifts)).Objective
}

func (w world) checkVerdict(t *rapid.T, e Explanation) {
	if got := watcher(w.Shifts, e.Fixture.ID); got != e.Operator || (got != "") != (e.Verdict == VerdictCovered) {
		t.Fatalf("%s is with %q: %+v", e.Fixture.ID, got, e)
	}
	if e.Verdict == VerdictImpossible && w.anyoneCould(e.Fixture) {
		t.Fatalf("somebody could take %s: %+v", e.Fixture.ID, e)
	}
	for _, c := range e.Candidates {
		if e.Verdict == VerdictNotWorthIt && c.Swap != nil && c.Swap.Obstacle == ObstacleNone &&
			c.Swap.Gain > c.Swap.ChangeCost+1e-6 {
			t.Fatalf("%s is worth it for %+v", e.Fixture.ID, c)
		}
	}
}

func watcher(shifts []roster.Shift, fixture string) string {
	for _, shift := range shifts {
		for _, held := range shift.Fixtures {
			if held.ID == fixture && held.Until == 0 {
				return shift.Operator
			}
		}
	}
	return ""
}

// before lists the hours, breaks and fixtures of a roster up to an instant.
func before(shifts []roster.Shift, limit roster.Minute) []string {
	var fixed []string
	for _, shift := range shifts {
		if shift.Start < limit {
			fixed = append(fixed, fmt.Sprint(shift.ID, shift.Start, min(shift.End, limit)))
		}
		for _, part := range shift.Breaks {
			if part.Start < limit {
				fixed = append(fixed, fmt.Sprint(shift.ID, "break", part))
			}
		}
		for _, held := range shift.Fixtures {
			if part := held.Watched(); part.Start < limit {
				fixed = append(fixed, fmt.Sprint(shift.ID, held.ID, part.Start, min(part.End, limit)))
			}
		}
	}
	slices.Sort(fixed)
	return fixed
}
