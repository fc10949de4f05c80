package solver

import (
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rosterd/rosterd/roster"
)

// blendedOnce is a search that has blended and polished a problem with the first tenth of its iterations.
func blendedOnce(t *testing.T, p *roster.Problem, iterations int) (s *search, targets []target, prices []points) {
	t.Helper()
	s, _ = blendOf(t, p)
	s.opts = &Options{Iterations: iterations, Threads: 2}
	for thread := range 2 {
		s.workers = append(s.workers, newWorker(newPlan(s.model), 1, thread))
	}
	targets = s.targets(everywhere)
	prices = s.blendTogether(targets, stage{0, 0.1})
	return s, targets, prices
}

func TestBlendingAgainGainsMoreThanAPolish(t *testing.T) {
	if testing.Short() {
		t.Skip("it weighs quality, and the long roll takes the same threads under the race detector")
	}
	const iterations = 400_000
	p := generated(48, 90, 1600)
	polished, targets, _ := blendedOnce(t, p, iterations)
	before := polished.best.objective()
	polished.polish(targets, 1)
	s, targets, prices := blendedOnce(t, p, iterations)
	s.blendAgain(targets, prices, 1)
	gain, plainGain := s.best.objective()-before, polished.best.objective()-before
	if gain < 1.5*plainGain || s.iterations > iterations {
		t.Errorf("it gained %v in %d iterations, and a polish %v", gain, s.iterations, plainGain)
	}
	if broken := p.Check(s.best.roster()); len(broken) > 0 {
		t.Error(broken)
	}
}

func TestTheFirstBlendLeavesTimeOnlyOnceItHasHadAmpleSweeps(t *testing.T) {
	p := generated(24, 24, 200)
	ample := ampleBlendSweeps * repackCost * len(p.Availabilities)
	for _, c := range []struct {
		iterations int
		share      float64
	}{{ample / 2, 1}, {2 * ample, 0.5 / blendAuctionShare / blendShare}, {5 * ample, leastFirstShare}} {
		s, _, _ := blendedOnce(t, p, 10*c.iterations)
		if share := float64(s.iterations) / float64(c.iterations); math.Abs(share-c.share) > 0.03 {
			t.Errorf("of %d iterations it took %.2f, not %.2f", c.iterations, share, c.share)
		}
	}
}

func TestABlendResumesFromThePlanAndPricesOnlyWhatItsArcCouldTake(t *testing.T) {
	s, targets, prices := blendedOnce(t, generated(72, 60, 900), 200_000)
	arc := targets[:len(targets)/4]
	bl := newBlend(newAuction(s.best, arc, 1, 1, newRandom(1, 0)))
	bl.resume(s.best, prices)
	for _, slot := range bl.bidding {
		if held := s.best.shifts[slot].held; !slices.Equal(bl.claims[slot].fixtures, held) {
			t.Errorf("slot %d holds %v and claims %v", slot, held, bl.claims[slot].fixtures)
		}
	}
	if !slices.Equal(bl.prices[:len(prices)], prices) {
		t.Error("it starts from other prices")
	}
	if len(bl.traded) == 0 || len(bl.traded) > len(s.fixtures)/2 {
		t.Errorf("a quarter of the slots trade in %d of %d fixtures", len(bl.traded), len(s.fixtures))
	}
}

func TestBlendingAgainKeepsWhatIsFixedInAWarmStart(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		req := drawWarm(t)
		s := searchOf(&req)
		targets := s.targets(s.unpublished())
		s.opts = &Options{Iterations: 1000 * len(targets), Threads: 1}
		if len(targets) == 0 || !s.suitsBlend(targets, s.opts.Iterations) {
			return
		}
		s.workers = []*worker{newWorker(newPlan(s.model), 1, 0)}
		prices := s.blendTogether(targets, stage{0, 0.3})
		start := meritOf(req, s.best.roster())
		s.blendAgain(targets, prices, 1)
		for _, shifts := range [][]roster.Shift{s.best.roster(), s.workers[0].roster()} {
			if broken := req.Problem.Check(shifts); len(broken) > 0 {
				t.Fatal(broken)
			}
			checkFixedParts(t, req, shifts)
		}
		if end := meritOf(req, s.best.roster()); end.below(start) || s.iterations > s.opts.Iterations {
			t.Fatalf("it went from %v to %v, in %d iterations", start, end, s.iterations)
		}
	})
}

func TestALongRollBlendsAgainAndMakesNoNeedlessChange(t *testing.T) {
	p := generated(60, 56, 800)
	whole := solve(t, Request{Problem: p, Weights: roster.DefaultWeights()}, Options{Iterations: 20000})
	monday := mondayOf(whole)
	req := published(p, monday...)
	req.Open = at(1200, 5000)
	req.Locked = map[string]bool{monday[len(monday)-2].ID: true}
	opts := Options{Iterations: 330_000, Threads: 2}
	got, err := Solve(background, req, opts)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.ContainsFunc(got.Operators, func(o OperatorStats) bool { return o.Name == "blend again" }) {
		t.Errorf("the search used only %v", got.Operators)
	}
	shifts := got.Plan.Shifts
	if broken := p.Check(shifts); len(broken) > 0 {
		t.Fatal(broken)
	}
	for i, after := range shifts {
		before, was := find(req.From, after.ID)
		if !was || before.Equal(after) {
			continue
		}
		reverted := slices.Clone(shifts)
		reverted[i] = before
		if len(p.Check(reverted)) == 0 && !meritOf(req, reverted).below(meritOf(req, shifts)) {
			t.Errorf("the change to %s gains nothing", after.ID)
		}
	}
	if testing.Short() {
		return
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if !reflect.DeepEqual(solve(t, req, opts), got.Plan) {
		t.Error("one processor gave another plan")
	}
}
