package solver

import (
	"slices"
	"testing"

	"github.com/rosterd/rosterd/roster"
)

func published(p *roster.Problem, shifts ...roster.Shift) Request {
	shifts = p.Resolve(shifts)
	return Request{
		Problem: p, Weights: roster.DefaultWeights(), From: shifts,
		Stability: Stability{Published: shifts, Assignment: 10, Hours: 20, Shift: 15},
	}
}

func TestAChangeMustGainMoreThanItCosts(t *testing.T) {
	for _, c := range []struct {
		name    string
		new     roster.Fixture
		cost    int
		changed bool
		until   roster.Minute
	}{
		{"a message", fixtureAt("new", 100, 200, 0), 15, false, 0},
		{"nothing, where a message goes in any case", fixtureAt("new", 100, 200, 0), 0, true, 0},
		{"the old fixture, its withdrawal and a message", fixtureAt("new", 50, 150, 0), 40 + 10 + 15, false, 0},
		{"hours and a message", fixtureAt("new", 200, 300, 0), 20 + 15, false, 0},
		{"nothing, beyond what is published", fixtureAt("new", 200, 300, 0), 0, false, origin + 200},
	} {
		for _, method := range []Method{MethodTuned, MethodPaper} {
			for extra := range 2 {
				c.new.Priority = c.cost + extra
				p := roster.NewProblem(fixtureAt("old", 0, 100, 40), c.new)
				staff(p, "op", 0, 1, at(0, 300), "soccer")
				req := published(p, shiftOf("op", at(0, 240), "old"))
				req.Stability.Changed, req.Stability.Until = map[string]bool{"op": c.changed}, c.until
				if taken := solve(t, req, Options{Method: method,
					Iterations: 500}).Shifts[0].Holds("new"); taken != (extra == 1) {
					t.Errorf("%s: the cost is %s, and a fixture worth %d was taken: %v", method, c.name, c.new.Priority,
						taken)
				}
			}
		}
	}
}

func TestABreakMovesBeforeHoursDo(t *testing.T) {
	p := roster.NewProblem(fixtureAt("old", 60, 160, 40), fixtureAt("new", 200, 300, 20))
	staff(p, "op", 0, 1, at(0, 700), "soccer")
	before := shiftOf("op", at(30, 500), "old")
	before.Breaks = []roster.Span{at(220, 250)}
	after := solve(t, published(p, before), Options{Iterations: 200}).Shifts[0]
	if !after.Holds("new") || after.Span != before.Span {
		t.Errorf("got %+v", after)
	}
}

func TestALockedShiftNeedsNoFactsAndStillBinds(t *testing.T) {
	p := roster.NewProblem(fixtureAt("taken", 1000, 1100, 90), fixtureAt("too soon", 859, 900, 90),
		fixtureAt("rested", 900, 1000, 10))
	staff(p, "op", 0, 1, at(800, 1300), "soccer")
	history := shiftOf("gone", at(0, 200), "forgotten", "taken")
	history.Operator = "op"
	result, err := Solve(background, Request{Problem: p, Weights: roster.DefaultWeights(),
		From: []roster.Shift{history}, Locked: map[string]bool{"gone": true}}, Options{Iterations: 500})
	if err != nil {
		t.Fatal(err)
	}
	expectHeld(t, result.Plan, "gone: forgotten taken", "op: rested")
}

// sickCall takes away the availability of a shift in the middle of a plan.
func sickCall(p *roster.Problem, shifts []roster.Shift, nth int) (*roster.Problem, []roster.Shift, roster.Span) {
	i := len(shifts)/3 + nth%(len(shifts)/3)
	p = p.Clone()
	delete(p.Availabilities, shifts[i].ID)
	return p, slices.Delete(slices.Clone(shifts), i, i+1), shifts[i].Span
}

func TestASickCallIsMendedNearby(t *testing.T) {
	problem := generated(72, 90, 1600)
	plan := solve(t, Request{Problem: problem, Weights: roster.DefaultWeights()},
		Options{Iterations: 100_000, Threads: 2})
	if quiet := solve(t, published(problem, plan.Shifts...),
		Options{Iterations: 3000, Threads: 2}); !slices.EqualFunc(quiet.Shifts, plan.Shifts, roster.Shift.Equal) {
		t.Error("with no event, the plan changed")
	}
	var disturbed []int
	for nth := range 9 {
		p, left, changed := sickCall(problem, plan.Shifts, 3*nth)
		req := published(p, left...)
		req.Focus = []roster.Span{changed}
		mended := solve(t, req, Options{Iterations: 2000, Threads: 2}).Shifts
		disturbed = append(disturbed, len(slices.DeleteFunc(mended, func(s roster.Shift) bool {
			return slices.ContainsFunc(left, s.Equal)
		})))
	}
	if slices.Sort(disturbed); disturbed[4] < 1 || disturbed[4] > 3 {
		t.Errorf("the sick calls changed these numbers of shifts: %v", disturbed)
	}
}

// mondayOf is what would be published of a plan's first day.
func mondayOf(whole roster.Plan) []roster.Shift {
	var monday []roster.Shift
	for _, shift := range whole.Shifts {
		if shift.Start < origin+1440 {
			shift.Fixtures = publishedPart(shift, origin+1440).Fixtures
			monday = append(monday, shift)
		}
	}
	return monday
}

func TestANewDayIsPlannedAtFullStrengthBesideAPublishedOne(t *testing.T) {
	problem, opts := generated(48, 60, 1200), Options{Iterations: 60_000, Threads: 2}
	whole := solve(t, Request{Problem: problem, Weights: roster.DefaultWeights()}, opts)
	req := published(problem, mondayOf(whole)...)
	rolled := solve(t, req, opts)
	if rolled.Score.Objective < 0.985*whole.Score.Objective {
		t.Errorf("the roll reached %v, and planning both days at once %v", rolled.Score.Objective,
			whole.Score.Objective)
	}
	if withdrawn := costOf(Stability{Published: req.From, Assignment: 1}, rolled.Shifts); withdrawn > 5 {
		t.Errorf("%v published assignments were withdrawn", withdrawn)
	}
}

func TestOnlyARoughStartingPlanIsPlannedAfreshOnAShortBudget(t *testing.T) {
	req := Request{Problem: generated(24, 30, 700), Weights: roster.DefaultWeights()}
	opts := Options{Iterations: 60_000, Threads: 2}
	req.From = solve(t, req, Options{Method: MethodPriorityFirst}).Shifts
	for _, wantAuction := range []bool{true, false} {
		result, err := Solve(background, req, opts)
		if err != nil || slices.ContainsFunc(result.Operators,
			func(op OperatorStats) bool { return op.Name == "repack" && op.Used > 0 }) != wantAuction {
			t.Fatalf("want an auction: %v, got %+v, %v", wantAuction, result.Operators, err)
		}
		req.From = result.Plan.Shifts
	}
}
