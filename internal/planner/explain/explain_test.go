package explain

import (
	"flag"
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "500")
	os.Exit(m.Run())
}

func TestEveryAnswerHoldsBeforeTheChecker(t *testing.T) {
	seen := map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		w := drawWorld(t)
		x := New(w.View)
		for id := range w.Problem.Fixtures {
			e, _ := x.Explain(id, 0)
			if short, _ := x.Explain(id, 1); len(e.Candidates) > 0 && (!reflect.DeepEqual(short.Candidates, e.Candidates[:1]) || short.More != len(e.Candidates)-1) {
				t.Fatalf("%s: a limit gives %+v, and none gives %+v", id, short, e)
			}
			seen[string(e.Verdict)]++
			w.checkVerdict(t, e)
			for _, c := range e.Candidates {
				seen["rule "+string(c.Rule)]++
				if want := w.ruleInTheWay(e.Fixture, c.Availability); c.Rule != want {
					t.Fatalf("%s for %s: the rule is %q, and the checker finds %q", id, c.Availability, c.Rule, want)
				}
				if c.Swap != nil {
					seen["obstacle "+string(c.Swap.Obstacle)]++
					w.checkSwap(t, e, c)
				} else if c.Rule == "" {
					t.Fatalf("%s for %s: no rule is in the way, and no swap is offered", id, c.Availability)
				}
			}
		}
	})
	// Seven verdicts, seven rules or none, and three obstacles or none.
	if !t.Failed() && len(seen) != 7+8+4 {
		t.Errorf("the worlds do not bring up every kind of answer: %v", seen)
	}
}

func TestTheShortCutsDropNoMoreThanTheFullSearch(t *testing.T) {
	lost := func(fitted shiftfit.Fitted) (byRank [rankFixed + 1]int, worth float64) {
		for _, item := range fitted.Dropped {
			byRank[item.Rank], worth = byRank[item.Rank]+min(item.Rank, 1), worth+max(0, item.Worth)
		}
		return byRank, worth
	}
	rapid.Check(t, func(t *rapid.T) {
		w := drawWorld(t)
		x := New(w.View)
		for _, shift := range w.Shifts {
			frame, _ := x.frame(w.Problem.Availabilities[shift.ID], x.future())
			for _, u := range x.Uncovered() {
				asked := shiftfit.NewItem(u.Fixture, roster.Skill{Parallel: 2}, w.Weights)
				asked.Rank = rankAsked
				items := append(x.items(shift, x.future()), asked)
				quick, ok := fit(frame, items)
				full, _ := shiftfit.Fit(frame, items)
				quickRanks, quickWorth := lost(quick)
				if fullRanks, fullWorth := lost(full); ok && fullRanks[rankFixed]+fullRanks[rankAsked] == 0 && (quickRanks != fullRanks || quickWorth != fullWorth) {
					t.Fatalf("for %s, dropped %v where %v would do", u.ID, quick.Dropped, full.Dropped)
				}
			}
		}
	})
}

func (w world) checkSwap(t *rapid.T, e Explanation, c Candidate) {
	after := slices.DeleteFunc(slices.Clone(w.Shifts), func(s roster.Shift) bool {
		return slices.Contains(c.Swap.Removed, s.ID) || slices.ContainsFunc(c.Swap.Shifts, func(changed roster.Shift) bool { return changed.ID == s.ID })
	})
	after = append(after, c.Swap.Shifts...)
	name := fmt.Sprintf("%s for %s: %+v", e.Fixture.ID, c.Availability, *c.Swap)
	if broken := w.Problem.CheckAt(after, w.now); len(broken) > 0 {
		t.Fatalf("%s breaks a rule: %v", name, broken)
	}
	if gain := w.Problem.Score(after, w.Weights).Objective - w.Problem.Score(w.Shifts, w.Weights).Objective; math.Abs(gain-c.Swap.Gain) > 1e-6 {
		t.Fatalf("%s gains %v", name, gain)
	}
	if c.Swap.Gain > c.bound+rounding {
		t.Fatalf("%s beats its bound of %v", name, c.bound)
	}
	var dropped []string
	for id, f := range w.Problem.Fixtures {
		was, is := watcher(w.Shifts, id), watcher(after, id)
		switch {
		case id == e.Fixture.ID && is != c.Operator:
			t.Fatalf("%s leaves the fixture with %q", name, is)
		case id != e.Fixture.ID && was != is:
			dropped = append(dropped, id)
		}
		pinned := was != is && was != "" && w.Problem.Pins[id].Operator == was
		if pinned && c.Swap.Obstacle != ObstaclePin || was != "" && is == "" && f.Mandatory && c.Swap.Obstacle != ObstaclePin && c.Swap.Obstacle != ObstacleMandatory {
			t.Fatalf("%s does not say that it overrules %s", name, id)
		}
	}
	if slices.Sort(dropped); !slices.Equal(dropped, c.Swap.Drops) {
		t.Fatalf("%s drops %v", name, dropped)
	}
	if c.Rule == "" && c.Swap.Obstacle == ObstacleFrozen && !w.Window.Open.Has(e.Fixture.Start) && len(dropped) > 0 {
		t.Fatalf("%s drops fixtures with no rule in the way", name)
	}
	if !slices.Equal(before(w.Shifts, w.now), before(after, w.now)) {
		t.Fatalf("%s changes the past", name)
	}
	if open := w.Window.Open; c.Swap.Obstacle == ObstacleNone &&
		(!slices.Equal(before(w.Shifts, open.Start), before(after, open.Start)) || !open.Has(e.Fixture.Start)) {
		t.Fatalf("%s changes frozen time, and does not say so", name)
	}
}

func (w world) checkVerdict(t *rapid.T, e Explanation) {
	if got := watcher(w.Shifts, e.Fixture.ID); got != e.Operator || (got != "") != (e.Verdict == VerdictCovered) {
		t.Fatalf("%s is with %q: %+v", e.Fixture.ID, got, e)
	}
	if e.Verdict == VerdictImpossible && w.anyoneCould(e.Fixture) {
		t.Fatalf("somebody could take %s: %+v", e.Fixture.ID, e)
	}
	for _, c := range e.Candidates {
		if e.Verdict == VerdictNotWorthIt && c.Swap != nil && c.Swap.Obstacle == ObstacleNone && c.Swap.Gain > c.Swap.ChangeCost+1e-6 {
			t.Fatalf("%s is worth it for %+v", e.Fixture.ID, c)
		}
	}
}

func watcher(shifts []roster.Shift, fixture string) string {
	for _, shift := range shifts {
		if shift.Holds(fixture) {
			return shift.Operator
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
			if held.Start < limit {
				fixed = append(fixed, fmt.Sprint(shift.ID, held))
			}
		}
	}
	slices.Sort(fixed)
	return fixed
}
