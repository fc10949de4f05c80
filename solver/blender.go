package solver

import (
	"math"
	"slices"
)

// blender is one thread of a blend.
type blender struct {
	*bidder
	blend *blend
	// moreDemand is, by resource, what it has added to demand since the prices last moved.
	moreDemand []float64
	lateCosts  []int64
}

// packing is one way to work a slot.
type packing struct {
	// taken holds its fixtures in order, and then its marks.
	taken    []resource
	fixtures int
	start    int32 // of its frame
	extent   span
	// worth is before the costs of what it takes, and value after today's.
	worth, value points
	share        float64
	// leaning is scratch: the share that it would like, before all are made to add up to one.
	leaning float64
}

func newBlender(bl *blend, b *bidder) *blender {
	b.costs = make([]points, len(bl.prices))
	b.setBeam(blendWidth, blendSlack)
	return &blender{bidder: b, blend: bl, moreDemand: make([]float64, len(bl.prices))}
}

func (b *blender) cost(r resource) points { return max(b.blend.floors[r], b.costs[r]) }

func (b *blender) costOf(taken []resource) (sum points) {
	for _, r := range taken {
		sum += b.cost(r)
	}
	return sum
}

// bidAll gives each slot one more packing, and returns what that counts for in iterations.
func (b *blender) bidAll(limit *budget) int {
	shuffle(&b.random, b.slotsDealt)
	for i, s := range b.slotsDealt {
		if i%16 == 15 && limit.interrupted() {
			return i * repackCost
		}
		c := &b.blend.blended[s]
		best := b.appraiseAll(c)
		b.count(s, -1)
		b.stats.count(b.addPacking(s, best))
		b.reshare(c)
		b.claimLargest(s)
		b.count(s, 1)
	}
	return len(b.slotsDealt) * repackCost
}

// reshareAll moves each slot's shares among the packings that it has.
func (b *blender) reshareAll() {
	shuffle(&b.random, b.slotsDealt)
	for _, s := range b.slotsDealt {
		if c := &b.blend.blended[s]; len(c.packings) > 0 {
			b.appraiseAll(c)
			b.reshare(c)
		}
	}
}

// appraiseAll values a slot's packings, and returns the best value. It takes the slot's loyalty off the costs, until
// reshare puts that back.
func (b *blender) appraiseAll(c *blendedClaim) (best points) {
	for i := range c.packings {
		if p := &c.packings[i]; p.share > 0 {
			discount := points(b.blend.loyalty * p.share)
			for _, r := range p.taken {
				b.costs[r] -= discount
			}
		}
	}
	for i := range c.packings {
		p := &c.packings[i]
		p.value = p.worth - b.costOf(p.taken)
		if i == 0 || p.value > best {
			best = p.value
		}
	}
	return best
}

// addPacking packs a slot at today's costs. The packing is kept unless it is known, or the worst of too many.
func (b *blender) addPacking(s slotID, best points) outcome {
	c := &b.blend.blended[s]
	fresh := b.pack(s)
	if len(c.packings) > 0 {
		c.regrets.note(fresh.start, best-fresh.value)
	}
	worst := -1
	for i := range c.packings {
		p := &c.packings[i]
		if slices.Equal(p.taken, fresh.taken) {
			return rejected
		}
		if p.share == 0 && (worst < 0 || p.value < c.packings[worst].value) {
			worst = i
		}
	}
	switch {
	case worst < 0 || len(c.packings) < keptPackings:
		c.keep(fresh)
	case fresh.value > c.packings[worst].value:
		fresh.taken = append(c.packings[worst].taken[:0], fresh.taken...)
		c.packings[worst] = fresh
	default:
		return rejected
	}
	if fresh.value > best {
		return improved
	}
	return accepted
}

// pack starts from the frame of one of the slot's packings, or tries another. What it takes lasts until the next call.
func (b *blender) pack(s slotID) packing {
	c := &b.blend.blended[s]
	drawn := b.unit()
	for i := 0; i < len(c.packings) && drawn >= 0; i++ {
		b.claims[s].start = c.packings[i].start
		drawn -= c.packings[i].share
	}
	frame := b.someFrame(s, startChoice{moveChance: blendMoveChance, draws: startDraws, regrets: &c.regrets})
	frame.Late = b.lateness(&c.after)
	list := shortlist{pickedIn: c.pickedIn, loose: b.blend.loose, sweep: int32(b.sweeps + 1)}
	if b.sweeps > wholeListSweeps && !b.percent(wholeListChance) {
		list.since = int32(max(1, b.sweeps-shortlistSweeps))
	}
	return b.packingOf(s, frame.Start, b.propose(s, frame, list))
}

// packingOf makes a packing of the fixtures in b.proposed.
func (b *blender) packingOf(s slotID, start int32, extent span) packing {
	c := &b.blend.blended[s]
	p := packing{start: start, extent: extent}
	slices.Sort(b.proposed)
	p.fixtures = len(b.proposed)
	p.worth = b.appraise(s, b.proposed) + b.costOf(b.proposed) - b.chargeForHours(s, p.extent)
	for _, other := range b.slots[s].siblings {
		if !c.before.sharedWith(other) && !c.after.sharedWith(other) {
			p.worth -= b.chargeForRest(s, p.extent, other)
		}
	}
	b.proposed = c.appendMarks(b.proposed, p.extent)
	p.taken = b.proposed
	p.value = p.worth - b.costOf(p.taken)
	return p
}

// reshare moves shares toward the packings of greater value: a step of gradient ascent, projected back to a sum of one.
func (b *blender) reshare(c *blendedClaim) {
	best := c.packings[0].value
	for i := range c.packings {
		best = max(best, c.packings[i].value)
	}
	for i := range c.packings {
		p := &c.packings[i]
		p.leaning = p.share + float64(p.value-best)/b.blend.inertia
	}
	cut := evenCut(c.packings)
	for i := range c.packings {
		p := &c.packings[i]
		share := max(0, p.leaning-cut)
		if share == 0 && p.share == 0 {
			continue
		}
		more := share - p.share
		rise := points(b.blend.loyalty*p.share) + points(b.blend.crowding*more)
		for _, r := range p.taken {
			b.costs[r] += rise
			b.moreDemand[r] += more
		}
		p.share = share
	}
}

// evenCut is what must come off every leaning for those that stay above 0 to add up to one (Michelot's method).
func evenCut(packings []packing) float64 {
	cut := math.Inf(-1)
	for {
		var sum, count float64
		for i := range packings {
			if packings[i].leaning > cut {
				sum += packings[i].leaning
				count++
			}
		}
		next := (sum - 1) / count
		if next <= cut {
			return cut
		}
		cut = next
	}
}

// claimLargest makes the packing with the largest share the slot's claim in the auction.
func (b *blender) claimLargest(s slotID) {
	packings := b.blend.blended[s].packings
	largest := &packings[0]
	for i := range packings {
		if packings[i].share > largest.share {
			largest = &packings[i]
		}
	}
	c := &b.claims[s]
	c.fixtures = append(c.fixtures[:0], largest.taken[:largest.fixtures]...)
	c.start = largest.start
	b.extents[s] = largest.extent
}
