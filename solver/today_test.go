package solver

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rosterd/rosterd/roster"
)

// solveAt fails the test unless the plan is legal for a roster that is being worked.
func solveAt(t rapid.TB, req Request, opts Options, now roster.Minute) roster.Plan {
	t.Helper()
	result, err := Solve(background, req, opts)
	if err != nil {
		t.Fatal(err)
	}
	if broken := req.Problem.CheckAt(result.Plan.Shifts, now); len(broken) > 0 {
		t.Fatalf("illegal plan: %v\n%+v", broken, result.Plan.Shifts)
	}
	return result.Plan
}

// byEachMethod expects the same fixtures in the same shifts from all the methods, and returns the last plan.
func byEachMethod(t *testing.T, req Request, want ...string) (plan roster.Plan) {
	t.Helper()
	req.Weights = roster.DefaultWeights()
	for _, method := range allMethods {
		plan = solve(t, req, Options{Method: method, Iterations: 300})
		expectHeld(t, plan, want...)
	}
	return plan
}

func TestAShiftIsPlannedAroundTwoHoursAwayAndNoMore(t *testing.T) {
	p := roster.NewProblem(fixtureAt("early", 0, 100, 10), fixtureAt("late", 400, 500, 20))
	p.Put(fixtureAt("during", 250, 350, 90))
	staff(p, "op", 0, 1, at(0, 600), "soccer")
	p.Put(roster.Absence{ID: "dentist", Operator: "op", Span: at(180, 300)})
	planned := byEachMethod(t, Request{Problem: p}, "op: early late").Shifts
	if shift := planned[0]; !slices.Equal(shift.Away, []roster.Span{at(180, 300)}) || len(shift.Breaks) > 0 {
		t.Errorf("the time away should stand in for the break: %+v", shift)
	}

	p.Put(roster.Absence{ID: "dentist", Operator: "op", Span: at(180, 301)})
	byEachMethod(t, Request{Problem: p}, "op: late")

	planned[0].Away = []roster.Span{at(180, 301)}
	byEachMethod(t, Request{Problem: p, From: planned}, "op: early late")
}

func TestExclusionsOutrankPinsAndLapseWithANewDate(t *testing.T) {
	p := roster.NewProblem(fixtureAt("derby", 0, 100, 50), fixtureAt("friendly", 0, 100, 10))
	staff(p, "op", 0, 1, at(0, 300), "soccer")
	from := p.Resolve([]roster.Shift{shiftOf("op", at(0, 240), "derby")})
	p.Put(roster.Pin{ID: "derby", Operator: "op"})
	p.Put(roster.Exclusion{ID: "x", Fixture: "derby", Operator: "op"})
	byEachMethod(t, Request{Problem: p, From: from}, "op: friendly")

	p.Put(roster.Exclusion{ID: "x", Fixture: "derby", Start: origin})
	byEachMethod(t, Request{Problem: p, From: from}, "op: friendly")

	p.Put(fixtureAt("derby", 10, 110, 50))
	byEachMethod(t, Request{Problem: p}, "op: derby")
}

func TestAShiftRunsOnIntoAnAvailabilityThatTouches(t *testing.T) {
	p := roster.NewProblem(fixtureAt("across", 150, 250, 10))
	staff(p, "op", 0, 1, at(0, 200), "soccer")
	p.Put(roster.Availability{ID: "next", Operator: "op", Span: at(200, 400)})
	byEachMethod(t, Request{Problem: p}, "op: across")

	p.Put(roster.Availability{ID: "next", Operator: "op", Span: at(201, 400)})
	byEachMethod(t, Request{Problem: p})
}

func TestOnlyAPinOrARepairChangesAShiftWithALock(t *testing.T) {
	mandatory := fixtureAt("mandatory", 0, 100, 90)
	mandatory.Mandatory = true
	p := roster.NewProblem(mandatory, fixtureAt("first", 0, 100, 1), fixtureAt("second", 100, 200, 1))
	p.Put(fixtureAt("spare", 200, 280, 90))
	p.Put(fixtureAt("wished", 100, 200, 0))
	staff(p, "op", 0, 1, at(0, 600), "soccer")
	p.Put(roster.Lock{ID: "op"})
	req := Request{Problem: p, From: p.Resolve([]roster.Shift{shiftOf("op", at(0, 300), "first", "second")})}
	if got := byEachMethod(t, req, "op: first second").Shifts[0]; !got.Equal(req.From[0]) {
		t.Errorf("got %+v", got)
	}

	p.Put(roster.Pin{ID: "wished", Operator: "op"})
	if got := byEachMethod(t, req, "op: first wished").Shifts[0]; got.Span != at(0, 300) {
		t.Errorf("the pin needs no other hours than it has, and got %v", got.Span)
	}

	clear(p.Pins)
	p.Put(roster.Exclusion{ID: "x", Fixture: "second", Operator: "op"})
	byEachMethod(t, req, "op: first")
}

func TestPartsStayAndTakeBandwidthOnlyForThemselves(t *testing.T) {
	p := roster.NewProblem(fixtureAt("handed", 0, 200, 10), fixtureAt("next", 120, 220, 50))
	staff(p, "ann", 0, 1, at(0, 300), "soccer")
	staff(p, "bob", 0, 1, at(0, 300), "soccer")
	from := p.Resolve([]roster.Shift{shiftOf("ann", at(0, 240), "handed"), shiftOf("bob", at(0, 240), "handed")})
	from[0].Fixtures[0].Until = origin + 100
	from[1].Fixtures[0].From = origin + 100
	req := Request{Problem: p, From: from, Open: at(60, 600)}
	plan := byEachMethod(t, req, "ann: handed next", "bob: handed")
	if plan.Shifts[0].Fixtures[0] != from[0].Fixtures[0] || !plan.Shifts[1].Equal(from[1]) {
		t.Errorf("the parts changed: %+v", plan.Shifts)
	}

	req.Locked = map[string]bool{"ann": true}
	byEachMethod(t, req, "ann: handed", "bob: handed")
}

func TestFixturesAndBreaksOfAShiftUnderWayChangeForGain(t *testing.T) {
	const now = 200
	p := roster.NewProblem(fixtureAt("running", 150, 230, 1), fixtureAt("poor", 330, 430, 1))
	p.Put(fixtureAt("rich", 230, 300, 90))  // runs in the break
	p.Put(fixtureAt("rival", 210, 230, 90)) // starts too soon
	p.Put(fixtureAt("after", 440, 500, 90)) // needs longer hours
	p.Put(fixtureAt("later", 360, 440, 70)) // takes the place of the poor one
	staff(p, "op", 0, 1, at(0, 600), "soccer")
	staff(p, "idle", 0, 1, at(0, 600), "tennis")
	staff(p, "off", 0, 1, at(0, 600), "soccer")
	from := p.Resolve([]roster.Shift{shiftOf("op", at(0, 480), "running", "poor"), shiftOf("idle", at(0, 230))})
	// The facts of today allow neither the late start nor so early a break.
	from[0].Away = []roster.Span{at(0, 20)}
	from[0].Breaks = []roster.Span{at(60, 70), at(240, 270)}
	req := Request{
		Problem: p, Weights: roster.DefaultWeights(), From: from, Open: at(1440, 2880), FixturesFrom: origin + now + 15,
		Stability: Stability{Published: from, Assignment: 10, Hours: 10, Shift: 6},
	}
	plan := solveAt(t, req, Options{Iterations: 500}, origin+now)
	expectHeld(t, plan, "idle:", "op: running rich later")
	got, _ := find(plan.Shifts, "op")
	if got.Span != at(0, 480) || got.Breaks[0] != at(60, 70) || !slices.Equal(got.Away, from[0].Away) {
		t.Errorf("the hours or the past changed: %+v", got)
	}
	if plan.Score.Objective != 160 {
		t.Errorf("got %v, want the worth of the two that are still to start", plan.Score.Objective)
	}
}

func TestLocksHoldUnlessAPinIsGained(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		req := drawWarm(t)
		for _, shift := range req.From {
			if oneIn(t, "lock", 2) {
				req.Problem.Put(roster.Lock{ID: shift.ID})
			}
		}
		shifts := solve(t, req, drawOptions(t)).Shifts
		checkFixedParts(t, req, shifts)
		before, after := meritOf(req, req.From), meritOf(req, shifts)
		if after.below(before) {
			t.Fatalf("%+v came back as %+v", before, after)
		}
		for _, given := range req.From {
			got, _ := find(shifts, given.ID)
			if req.hasLock(&given) && !got.Equal(given) && after.pins == before.pins {
				t.Fatalf("no pin is gained by changing\n%+v to\n%+v", given, got)
			}
		}
	})
}
