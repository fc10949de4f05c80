package solver

import (
	"context"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/roster"
)

var allMethods = []Method{MethodTuned, MethodPaper, MethodPriorityFirst}

func generated(hours, availabilities, fixtures int) *roster.Problem {
	return generatedWith(hours, availabilities, fixtures, 1)
}

func generatedWith(hours, availabilities, fixtures int, seed uint64) *roster.Problem {
	return sample.Problem(sample.Size{Hours: hours, Availabilities: availabilities, Fixtures: fixtures,
		Start: origin.Time()}, seed)
}

// staff adds an operator with one availability, which has the same id.
func staff(p *roster.Problem, id string, level, parallel int, available roster.Span, groups ...string) {
	operator := roster.Operator{ID: id, Skills: map[string]roster.Skill{}}
	for _, group := range groups {
		operator.Skills[group] = roster.Skill{Level: level, Parallel: parallel}
	}
	p.Put(operator)
	p.Put(roster.Availability{ID: id, Operator: id, Span: available})
}

func fixtureAt(id string, start, end, priority int) roster.Fixture {
	return roster.Fixture{ID: id, Group: "soccer", Span: at(start, end), Priority: priority}
}

func shiftOf(id string, hours roster.Span, fixtures ...string) roster.Shift {
	shift := roster.Shift{ID: id, Operator: id, Span: hours}
	for _, fixture := range fixtures {
		shift.Fixtures = append(shift.Fixtures, roster.Assignment{ID: fixture})
	}
	return shift
}

func expectHeld(t *testing.T, plan roster.Plan, want ...string) {
	t.Helper()
	var got []string
	for _, shift := range plan.Shifts {
		line := shift.ID + ":"
		for _, held := range shift.Fixtures {
			line += " " + held.ID
		}
		got = append(got, line)
	}
	if slices.Sort(got); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPinsOutrankMandatoryFixturesWhichOutrankTheObjective(t *testing.T) {
	for _, method := range allMethods {
		mandatory := fixtureAt("mandatory", 0, 100, 0)
		mandatory.Mandatory, mandatory.Skill = true, 100
		p := roster.NewProblem(fixtureAt("rich", 0, 100, 1_000_000), mandatory, fixtureAt("pinned", 0, 100, 0))
		staff(p, "op", 0, 1, at(0, 300), "soccer")
		from := p.Resolve([]roster.Shift{shiftOf("op", at(0, 240), "rich")})
		req := Request{
			Problem: p, Weights: roster.DefaultWeights(), From: from,
			Stability: Stability{Published: from, Assignment: math.Inf(1)},
		}
		expectHeld(t, solve(t, req, Options{Method: method}), "op: mandatory")

		p.Put(roster.Pin{ID: "pinned", Operator: "op"})
		plan := solve(t, req, Options{Method: method, Iterations: 500})
		expectHeld(t, plan, "op: pinned")
		if want := p.Unmet(plan.Shifts, roster.Always()); len(want) != 1 || !slices.Equal(plan.Unmet, want) {
			t.Errorf("unmet: got %v, want %v", plan.Unmet, want)
		}
	}
}

// Each operator's day is cut into fixtures that few others can take, so a full cover exists and leaves no minute spare.
func TestATightCoverOfMandatoryFixturesIsFound(t *testing.T) {
	const operators = 12
	p, r := roster.NewProblem(), newRandom(1, 1)
	for i := range operators {
		staff(p, string(rune('a'+i)), 0, 1, at(0, 360))
	}
	for i := range operators {
		for start, end := 0, 0; start < 360; start = end {
			end = min(360, start+30*(1+r.below(4)))
			f := fixtureAt(string(rune('a'+i))+at(start, end).Start.String(), start, end, 1)
			f.Group, f.Mandatory = f.ID, true
			p.Put(f)
			for _, able := range []int{i, r.below(operators), r.below(operators)} {
				p.Operators[string(rune('a'+able))].Skills[f.Group] = roster.Skill{}
			}
		}
	}
	req := Request{Problem: p, Weights: roster.DefaultWeights()}
	if first := solve(t, req, Options{}); len(first.Unmet) == 0 {
		t.Fatal("the problem is too easy to show anything")
	}
	if plan := solve(t, req, Options{Iterations: 40_000, Threads: 2}); len(plan.Unmet) > 0 {
		t.Errorf("unmet: %v", plan.Unmet)
	}
}

func TestIterationsGiveTheSamePlanOnAnyNumberOfProcessors(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, c := range []struct {
		problem *roster.Problem
		opts    Options
	}{
		{generated(48, 60, 900), Options{Iterations: 20_001, Threads: 2}},
		{generated(12, 6, 150), Options{Iterations: 10_000, Threads: 3, TimeLimit: time.Hour}},
		{generated(12, 6, 150), Options{Iterations: 201, Threads: 2, Method: MethodPaper}},
	} {
		var results [3]Result
		for i := range results {
			runtime.GOMAXPROCS(1 + i)
			c.opts.Seed = uint64(i / 2)
			results[i], _ = Solve(background, Request{Problem: c.problem, Weights: preset(t, "all")}, c.opts)
		}
		if !reflect.DeepEqual(results[0], results[1]) || reflect.DeepEqual(results[0], results[2]) ||
			results[0].Iterations != c.opts.Iterations {
			t.Errorf("%+v: one seed gave %+v and %+v in %d iterations, and another %+v",
				c.opts, results[0].Plan.Score, results[1].Plan.Score, results[0].Iterations, results[2].Plan.Score)
		}
	}
}

func TestTunedBeatsThePaperWhichBeatsPriorityFirst(t *testing.T) {
	req := Request{Problem: generated(24, 30, 700), Weights: roster.DefaultWeights()}
	tuned := solve(t, req, Options{Iterations: 60_000, Threads: 2}).Score.Objective
	paper := solve(t, req, Options{Iterations: 500, Method: MethodPaper}).Score.Objective
	practice := solve(t, req, Options{Method: MethodPriorityFirst}).Score.Objective
	if tuned < 1.05*paper || paper < 1.1*practice {
		t.Errorf("tuned %v, paper %v, priority first %v", tuned, paper, practice)
	}
}

func TestACancelledSearchReturnsItsBestSoFar(t *testing.T) {
	for _, method := range []Method{MethodTuned, MethodPaper} {
		ctx, cancel := context.WithCancel(background)
		var seen []Progress
		req := Request{Problem: generated(24, 30, 700), Weights: roster.DefaultWeights()}
		result, err := Solve(ctx, req, Options{Method: method, Threads: 2, Iterations: math.MaxInt,
			Progress: func(p Progress) {
				seen = append(seen, p)
				if len(seen) == 3 {
					cancel()
				}
			}})
		cancel()
		if err != nil || len(req.Problem.Check(result.Plan.Shifts)) > 0 ||
			result.Plan.Score.Objective < seen[2].Objective || seen[2].Objective <= 0 {
			t.Errorf("%s: %+v after %+v: %v", method, result.Plan.Score, seen, err)
		}
	}
}

func TestASearchThatCanGainNothingEnds(t *testing.T) {
	for _, method := range allMethods {
		p := roster.NewProblem()
		req := Request{Problem: p, Weights: roster.DefaultWeights()}
		expectHeld(t, solve(t, req, Options{Method: method, TimeLimit: time.Hour}))
		staff(p, "op", 0, 1, at(0, 300), "soccer")
		p.Put(fixtureAt("best", 0, 100, 10))
		expectHeld(t, solve(t, req, Options{Method: method, TimeLimit: time.Hour}), "op: best")
		p.Put(fixtureAt("rival", 0, 100, 5))
		expectHeld(t, solve(t, req, Options{Method: method, TimeLimit: 5 * time.Millisecond, Threads: 2}), "op: best")
	}
}

func TestSenselessRequestsAreRefused(t *testing.T) {
	empty := roster.NewProblem()
	wide := fixtureAt("wide", 0, 100, 1)
	wide.Parallel = 16
	for want, req := range map[string]Request{
		`fixture "wide": parallel`: {Problem: roster.NewProblem(wide)},
		"the fairness, -1":         {Problem: empty, Fairness: -1},
		"no problem":               {},
		"before it starts":         {Problem: empty, Open: at(10, 0)},
		"not all finite":           {Problem: empty, Weights: roster.Weights{Groups: math.NaN()}},
		"0 or more":                {Problem: empty, Stability: Stability{Hours: -1}},
	} {
		if _, err := Solve(background, req, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestTheInnerLoopsDoNotAllocate(t *testing.T) {
	req := Request{Problem: generated(24, 30, 700), Weights: preset(t, "all"), Open: roster.Always()}
	s := searchOf(&req)
	w := newWorker(s.best.clone(), 1, 0)
	w.confine(s.movable)
	w.targets, w.temperature = s.targets(everywhere), s.rates.typical/5
	a := newAuction(s.best, w.targets, 1, 1000, newRandom(1, 1))
	work := func() {
		w.run(1000, &s.budget)
		a.sweep(0, &s.budget)
	}
	for range 10 {
		work() // lets the scratch memory grow
	}
	// A shift that is larger than any before may still grow it.
	if allocations := testing.AllocsPerRun(10, work); allocations > 2 {
		t.Errorf("%v allocations in 1000 moves and a sweep", allocations)
	}
}
