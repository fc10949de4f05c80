package solver

import (
	"math"
	"slices"
)

// blend opens an auction that has time to spare. Each shift claims a blend of several packings, in shares that add up
// to one, so demand is in fractions and prices find their level with little noise.
//
// A shift pays less for what it has a share of already. That loyalty starts low, where the blend is near the linear
// relaxation, and grows until most shifts keep to one packing. The auction goes on from those, and from these prices.
type blend struct {
	*auction
	// prices, floors and demand are by resource: the fixtures, and then the marks of rest.
	prices, floors []points
	demand         []float64
	traded         []resource     // the fixtures on sale, and all marks
	blended        []blendedClaim // by slot
	blenders       []*blender
	// loose says, by round, that some of it has a price and yet is hardly claimed.
	loose []bool

	// crowding is what one more whole claim adds to a resource's cost, and loyalty what one's own takes off.
	crowding, loyalty float64
	// inertia is the lead in value at which a packing gains the whole of a claim in one step.
	inertia float64
	// step, times crowding, is how far a price moves in a pass for each claim too many.
	step float64
}

// resource numbers the fixtures, and after them the marks.
type resource = fixtureID

// blendedClaim is what a slot asks for, and what it has learnt.
type blendedClaim struct {
	packings      []packing
	before, after restMarks
	regrets       regrets
	pickedIn      []int32 // by candidate: the last sweep in which a packing took it
}

// keep adds a copy of a packing, with no share yet.
func (c *blendedClaim) keep(p packing) {
	p.taken = slices.Clone(p.taken)
	c.packings = append(c.packings, p)
}

// suitsBlend reports whether prices have time to matter, and are enough: a blend does not weigh limits over days.
func (m *model) suitsBlend(targets []target, iterations int) bool {
	weekly := slices.ContainsFunc(targets, func(t target) bool { return m.slots[t.slot].weekly() })
	return !weekly && iterations >= leastBlendSweeps*repackCost*len(targets)
}

func newBlend(a *auction) *blend {
	bl := &blend{
		auction: a, blended: make([]blendedClaim, len(a.slots)), loose: make([]bool, len(a.rounds)),
		crowding: crowding * float64(a.rates.typical), step: blendStep,
	}
	resources := len(a.lots) + bl.markRest()
	bl.prices = make([]points, resources)
	bl.floors = make([]points, resources)
	bl.demand = make([]float64, resources)
	for id, l := range a.lots {
		bl.prices[id] = l.price
		bl.floors[id] = l.floor
		if l.floor == 0 {
			bl.prices[id] = max(0, a.fixtures[id].priority-a.rates.typical/unpricedPart) / 2
		}
	}
	for _, i := range a.roundsOnSale {
		for id := a.rounds[i].first; id < a.rounds[i].end; id++ {
			bl.traded = append(bl.traded, id)
		}
	}
	for mark := len(a.lots); mark < resources; mark++ {
		bl.traded = append(bl.traded, resource(mark))
	}
	for _, s := range a.bidding {
		bl.blended[s].pickedIn = make([]int32, len(a.slots[s].candidates))
	}
	for _, b := range a.bidders {
		bl.blenders = append(bl.blenders, newBlender(bl, b))
	}
	bl.setProgress(0)
	bl.reprice(0)
	return bl
}

func (bl *blend) setProgress(progress float64) {
	typical := float64(bl.rates.typical)
	// Most is gained while loyalty is low, so it rises slowly at first.
	rise := float64((lastLoyalty - firstLoyalty) * progress * math.Sqrt(progress))
	bl.loyalty = typical * (firstLoyalty + rise)
	bl.inertia = bl.crowding * cooled(firstInertia, lastInertia, progress)
}

// sweep lets each shift make one new packing. Shares and prices move several times, since that costs far less.
func (bl *blend) sweep(progress float64, limit *budget, together func(threads int, job func(thread int) int)) {
	bl.setProgress(progress)
	bl.deal(progressAtHandOver)
	for pass := range blendPasses {
		together(len(bl.blenders), func(thread int) int {
			if pass == 0 {
				return bl.blenders[thread].bidAll(limit)
			}
			bl.blenders[thread].reshareAll()
			return 0
		})
		bl.reprice(bl.step)
	}
	bl.shareBids()
	bl.sweeps++
	bl.findLoose()
}

// reprice gathers the threads' changes to demand, moves each price against its excess, and tells the threads the costs.
func (bl *blend) reprice(step float64) {
	for _, b := range bl.blenders {
		for _, r := range bl.traded {
			bl.demand[r] += b.moreDemand[r]
			b.moreDemand[r] = 0
		}
	}
	costs := bl.blenders[0].costs
	for _, r := range bl.traded {
		price, excess := bl.prices[r], bl.demand[r]-1
		rate := points(step*bl.crowding) + max(0, -price)/(subsidySweeps*blendPasses)
		bl.prices[r] = max(bl.floors[r], price+points(float64(rate)*min(excess, float64(steepestRise))))
		costs[r] = bl.prices[r] + points(bl.crowding*excess) + points(bl.loyalty/2)
	}
	for _, b := range bl.blenders[1:] {
		copy(b.costs, costs)
	}
}

func (bl *blend) findLoose() {
	for _, i := range bl.roundsOnSale {
		loose := false
		for id := bl.rounds[i].first; id < bl.rounds[i].end && !loose; id++ {
			loose = bl.demand[id] < looseDemand && bl.prices[id] > bl.floors[id]
		}
		bl.loose[i] = loose
	}
}

// handOver leaves the auction its prices. Each slot's claim is its largest packing already.
func (bl *blend) handOver() {
	for id := range bl.lots {
		bl.lots[id].price = bl.prices[id]
	}
	for _, b := range bl.bidders {
		b.costs = nil
		b.setBeam(beamWidth, 0)
	}
}
