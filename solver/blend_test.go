package solver

import (
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/rosterd/rosterd/roster"
)

// blendOf sets up a blend over all of a problem, with two threads.
func blendOf(t *testing.T, p *roster.Problem) (*search, *blend) {
	t.Helper()
	req := Request{Problem: p, Weights: roster.DefaultWeights(), Open: roster.Always()}
	s, err := newSearch(&req, budget{ctx: background, opts: &Options{}})
	if err != nil {
		t.Fatal(err)
	}
	return s, newBlend(newAuction(s.best, s.targets(everywhere), 2, 1, newRandom(1, 0)))
}

func TestSharesAddUpToOneAndToTheDemand(t *testing.T) {
	s, bl := blendOf(t, generated(72, 60, 900))
	if len(bl.demand) == len(bl.lots) {
		t.Fatal("the problem has no marks of rest")
	}
	for range 30 {
		bl.sweep(0, &s.budget, s.together)
	}
	demand := make([]float64, len(bl.demand))
	blended := 0
	for _, slot := range bl.bidding {
		var sum, largest float64
		for _, p := range bl.blended[slot].packings {
			sum += p.share
			largest = max(largest, p.share)
			for _, r := range p.taken {
				demand[r] += p.share
			}
		}
		blended += one(largest < 0.9)
		if math.Abs(sum-1) > 1e-9 {
			t.Errorf("the shares of slot %d add up to %v", slot, sum)
		}
	}
	if !slices.EqualFunc(demand, bl.demand, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
		t.Error("the running demand is not the sum of the shares")
	}
	if blended < len(bl.bidding)/2 {
		t.Errorf("at the least loyalty, only %d of %d claims are blends", blended, len(bl.bidding))
	}
}

func TestTwoShiftsShareAMarkJustWhereTheyCutIntoRest(t *testing.T) {
	p := roster.NewProblem(fixtureAt("late", 500, 600, 10), fixtureAt("early", 1100, 1200, 10))
	staff(p, "op", 0, 1, at(0, 720), "soccer")
	p.Put(roster.Availability{ID: "second", Operator: "op", Span: at(1080, 1800)})
	_, bl := blendOf(t, p)
	first, second := bl.bidding[0], bl.bidding[1]
	midnight := minuteOf(origin)
	for end := midnight + 300; end <= midnight+720; end++ {
		for start := midnight + 1080; start < midnight+1500; start += markMinutes {
			earlier, later := span{Start: midnight, End: end}, span{Start: start, End: start + 240}
			taken := bl.blended[first].appendMarks(nil, earlier)
			shared := slices.ContainsFunc(bl.blended[second].appendMarks(nil, later), func(r resource) bool {
				return slices.Contains(taken, r)
			})
			if shared != bl.violatesRest(first, earlier, second, later) {
				t.Fatalf("an end at %d and a start at %d share a mark: %v", end-midnight, start-midnight, shared)
			}
		}
	}
}

func TestABlendMeetsPinsAndMandatoryFixturesAlikeOnAnyProcessors(t *testing.T) {
	p := generated(48, 40, 700)
	req := Request{Problem: p, Weights: roster.DefaultWeights()}
	// What a poor plan holds can all be held at once.
	for i, shift := range solve(t, req, Options{Method: MethodPriorityFirst}).Shifts {
		f := p.Fixtures[shift.Fixtures[0].ID]
		f.Priority = 1
		f.Mandatory = i%2 == 0
		p.Put(f)
		if i%2 == 1 {
			p.Put(roster.Pin{ID: f.ID, Operator: shift.Operator})
		}
	}
	opts := Options{Iterations: 2 * ampleBlendSweeps * repackCost * len(p.Availabilities), Threads: 2}
	s, _ := blendOf(t, p)
	targets := s.targets(everywhere)
	if len(targets) < 2*leastShared ||
		!s.suitsAuction(targets, opts.Iterations) || !s.suitsBlend(targets, opts.Iterations/3) {
		t.Fatal("the search would not blend")
	}
	plan := solve(t, req, opts)
	if len(plan.Unmet) > 0 {
		t.Errorf("unmet: %v", plan.Unmet)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if !reflect.DeepEqual(solve(t, req, opts), plan) {
		t.Error("one processor gave another plan")
	}
}
