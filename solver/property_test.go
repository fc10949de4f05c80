package solver

import (
	"cmp"
	"context"
	"flag"
	"log"
	"maps"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rosterd/rosterd/roster"
)

// TestMain fixes the seed, which -rapid.seed=0 makes random.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		log.Fatal(err)
	}
	m.Run()
}

var background = context.Background()

const rounding = 1e-4

// merit ranks a plan from the request's documented meaning, with none of the search's code.
type merit struct {
	pins, mandatory int
	value           float64
}

// freeTime is when fixtures may change.
func freeTime(req Request) roster.Span {
	free := cmp.Or(req.Open, roster.Always())
	free.Start = cmp.Or(req.FixturesFrom, free.Start)
	return free
}

func objectiveOf(req Request, shifts []roster.Shift) float64 {
	score := req.Problem.ScoreWithin(shifts, req.Weights, freeTime(req))
	if req.Fairness == 0 {
		return score.Objective
	}
	return score.Objective - req.Fairness*req.Problem.Imbalance(shifts)
}

func meritOf(req Request, shifts []roster.Shift) merit {
	m := merit{value: objectiveOf(req, shifts) - costOf(req.Stability, shifts)}
	for _, unmet := range req.Problem.Unmet(shifts, roster.Always()) {
		if unmet.Kind == "pin" {
			m.pins--
		} else {
			m.mandatory--
		}
	}
	return m
}

func (m merit) below(other merit) bool {
	return cmp.Or(m.pins-other.pins, m.mandatory-other.mandatory, cmp.Compare(m.value+rounding, other.value)) < 0
}

// publishedPart is the part of a shift that gets published.
func publishedPart(s roster.Shift, until roster.Minute) roster.Shift {
	s = s.Clone()
	s.End = min(s.End, until)
	s.Breaks = slices.DeleteFunc(s.Breaks, func(b roster.Span) bool { return b.Start >= until })
	s.Away = roster.Spans(s.Away).Within(s.Span)
	s.Fixtures = slices.DeleteFunc(s.Fixtures, func(a roster.Assignment) bool { return a.Start >= until })
	return s
}

func find(shifts []roster.Shift, id string) (roster.Shift, bool) {
	if i := slices.IndexFunc(shifts, func(s roster.Shift) bool { return s.ID == id }); i >= 0 {
		return shifts[i], true
	}
	return roster.Shift{}, false
}

func costOf(st Stability, shifts []roster.Shift) (cost float64) {
	until := cmp.Or(st.Until, roster.Always().End)
	for _, before := range st.Published {
		if before.Start >= until {
			continue
		}
		after, _ := find(shifts, before.ID)
		before, after = publishedPart(before, until), publishedPart(after, until)
		for _, held := range before.Fixtures {
			if !after.Holds(held.ID) {
				cost += st.Assignment
			}
		}
		if before.Span != after.Span {
			cost += st.Hours
		}
		if !before.Equal(after) && !st.Changed[before.ID] {
			cost += st.Shift
		}
	}
	return cost
}

func TestRunningScoreEqualsRostersAfterAnyMovesAndUndos(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		req := drawWarm(t)
		s := searchOf(&req)
		w := newWorker(s.best.clone(), rapid.Uint64().Draw(t, "seed"), 0)
		w.confine(s.movable)
		targets := s.targets(everywhere)
		offset := meritOf(req, w.roster()).value - float64(w.lexScore().value)/w.rates.scale
		for range 60 * min(1, len(targets)) {
			before := w.roster()
			destroyed := destroyMoves[w.below(len(destroyMoves))].destroy(w, &targets[w.below(len(targets))])
			if destroyed {
				w.repair()
				w.weigh()
			}
			w.holes, w.evicted = nil, nil
			if destroyed && w.percent(70) {
				w.commit()
			} else if w.undo(); !reflect.DeepEqual(before, w.roster()) {
				t.Fatalf("undo left\n%+v\nin place of\n%+v", w.roster(), before)
			}
			shifts := w.roster()
			if broken := req.Problem.Check(shifts); len(broken) > 0 {
				t.Fatalf("illegal plan: %v", broken)
			}
			if got, want := w.objective(), objectiveOf(req, shifts); math.Abs(got-want) > rounding {
				t.Fatalf("running score %v, roster's %v", got, want)
			}
			if got, want := offset+float64(w.lexScore().value)/w.rates.scale, meritOf(req,
				shifts).value; math.Abs(got-want) > rounding {
				t.Fatalf("running score less the cost of change %v, want %v", got, want)
			}
			checkFixedParts(t, req, shifts)
		}
	})
}

func checkFixedParts(t *rapid.T, req Request, shifts []roster.Shift) {
	frozenHolders := func(shifts []roster.Shift) map[string]string {
		holders := map[string]string{}
		for _, shift := range shifts {
			for _, held := range shift.Fixtures {
				if !freeTime(req).Has(held.Start) {
					holders[held.ID] = shift.ID
				}
			}
		}
		return holders
	}
	if before, after := frozenHolders(req.From), frozenHolders(shifts); !maps.Equal(before, after) {
		t.Fatalf("frozen fixtures moved from %v to %v", before, after)
	}
	for _, before := range req.From {
		after, _ := find(shifts, before.ID)
		switch {
		case req.Locked[before.ID] || before.End < freeTime(req).Start || before.Start >= req.Open.End:
		case before.Start < req.Open.Start:
			if before.End != after.End && min(before.End, after.End) < req.Open.Start {
				t.Fatalf("frozen hours changed from %v to %v", before.Span, after.Span)
			}
			before, after = publishedPart(before, freeTime(req).Start), publishedPart(after, freeTime(req).Start)
		default:
			continue
		}
		if !before.Equal(after) {
			t.Fatalf("a frozen part changed from %+v to %+v", before, after)
		}
	}
	for _, after := range shifts {
		before, was := find(req.From, after.ID)
		if !req.Open.Has(after.Start) && (!was || before.Start != after.Start) {
			t.Fatalf("%+v appeared in frozen time", after)
		}
		if req.Open.Has(after.Start) && len(after.Fixtures) == 0 {
			t.Fatalf("%+v is empty", after)
		}
	}
}

func TestWarmStartKeepsFixedPartsAndIsNeverWorse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		req := drawWarm(t)
		shifts := solve(t, req, drawOptions(t)).Shifts
		checkFixedParts(t, req, shifts)
		before, after := meritOf(req, req.From), meritOf(req, shifts)
		if after.below(before) {
			t.Fatalf("%+v came back as %+v", before, after)
		}
	})
}

func TestNoPublishedShiftChangesForNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		req := drawWarm(t)
		req.Weights, req.Fairness = roster.DefaultWeights(), 0
		req.Stability.Published = req.From
		shifts := solve(t, req, drawOptions(t)).Shifts
		until := cmp.Or(req.Stability.Until, roster.Always().End)
		for i, after := range shifts {
			before, was := find(req.From, after.ID)
			if !was || before.Start >= until || publishedPart(before, until).Equal(publishedPart(after, until)) {
				continue
			}
			reverted := slices.Clone(shifts)
			reverted[i] = before
			if len(req.Problem.Check(reverted)) == 0 && !meritOf(req, reverted).below(meritOf(req, shifts)) {
				t.Fatalf("nothing is gained by changing\n%+v to\n%+v", before, after)
			}
			reverted[i].Fixtures = after.Fixtures
			if req.Stability.Hours > 0 && !reverted[i].Equal(after) && len(req.Problem.Check(reverted)) == 0 {
				t.Fatalf("the fixtures of\n%+v still fit the hours of\n%+v", after, before)
			}
		}
	})
}

func TestAnyStartingPlanIsRepaired(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// Two drawn problems share their ids and little else.
		req := drawWarm(t)
		req.Problem, req.Locked = drawSmall(t), nil
		req.FixturesFrom = 0 // or the past would not be judged
		req.From = append(req.From, req.From[:between(t, "repeated", 0, len(req.From))]...)
		for _, shift := range solve(t, req, drawOptions(t)).Shifts {
			if req.Open.Has(shift.Start) && len(shift.Fixtures) == 0 {
				t.Fatalf("%+v is empty", shift)
			}
		}
	})
}
