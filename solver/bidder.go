package solver

import (
	"math"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/solver/internal/pack"
)

// bidder is one thread of an auction.
type bidder struct {
	*auction
	random
	slotsDealt []slotID
	demand     []int32 // by fixture: how many claim it
	extents    []span  // by slot: the time that its shift would take, or nothing
	// hours are by slot too, and worked is the minutes by week. Both are kept only for slots that are weekly.
	hours  []shiftfit.Hours
	worked []int32
	stats  OperatorStats
	// costs are by resource, and stand in for prices and demand while the auction is a blend.
	costs []points

	arranger shiftfit.Arranger
	room     shiftfit.Room
	bounds   shiftfit.Bounds // that the room leaves to the frame in hand
	trial    shiftfit.Hours
	days     dayChoice

	packer   pack.Packer
	proposed []fixtureID
	offers   []pack.Offer
	offered  []int32 // beside offers: the slot's candidates
	// Each offer's fixtures lie in stacked from its entry in stackAt on, beside their running sums in values.
	stackAt []int
	stacked []fixtureID
	values  []int64
}

func newBidder(a *auction, start *plan) *bidder {
	b := &bidder{
		auction: a,
		random:  newRandom(a.draw(), 0),
		demand:  make([]int32, len(a.lots)),
		extents: make([]span, len(a.slots)),
		hours:   make([]shiftfit.Hours, len(a.slots)),
		worked:  slices.Clone(a.fixedWork),
		stats:   OperatorStats{Name: "repack"},
	}
	b.setBeam(beamWidth, 0)
	b.packer.Margin = int64(beamMargin * float64(a.rates.typical))
	b.packer.GroupCost = int64(a.groupCost)
	for s := range start.shifts {
		if sh := &start.shifts[s]; sh.worked {
			b.extents[s] = sh.hours.Span
			b.hours[s].Set(&sh.hours)
		}
	}
	for _, s := range a.bidding {
		b.extents[s] = a.claims[s].kept()
		b.hours[s].Set(&a.claims[s].keptHours)
		b.count(s, 1)
	}
	return b
}

func (b *bidder) setBeam(width int, slack float64) {
	b.packer.Width = width
	b.packer.Slack = int64(slack * float64(b.rates.typical))
}

// copyView makes b see the claims as another bidder does.
func (b *bidder) copyView(other *bidder) {
	copy(b.demand, other.demand)
	copy(b.extents, other.extents)
	copy(b.worked, other.worked)
	for _, slots := range b.weekly {
		for _, s := range slots {
			b.hours[s].Set(&other.hours[s])
		}
	}
}

// bidAll returns what its work counts for in iterations.
func (b *bidder) bidAll(limit *budget) int {
	shuffle(&b.random, b.slotsDealt)
	for i, s := range b.slotsDealt {
		if i%16 == 15 && limit.interrupted() {
			return i * repackCost
		}
		b.count(s, -1)
		b.stats.count(b.repack(s))
		b.count(s, 1)
	}
	return len(b.slotsDealt) * repackCost
}

// count adds a slot's claim to the demand and to its operator's weeks, or with -1 takes it off.
func (b *bidder) count(s slotID, by int32) {
	if b.claims[s].off {
		return
	}
	for _, id := range b.claims[s].fixtures {
		b.demand[id] += by
	}
	b.countWork(s, by)
}

// repack packs a slot at today's prices, and makes that its claim unless the old claim is better.
func (b *bidder) repack(s slotID) outcome {
	c := &b.claims[s]
	frame := b.someFrame(s, startChoice{moveChance: moveChance, draws: 1})
	extent := b.propose(s, frame, shortlist{})
	before := b.appraise(s, c.fixtures) - b.charge(s, b.extents[s])
	after := b.appraise(s, b.proposed) - b.charge(s, extent)
	if b.slots[s].weekly() {
		fits := b.draftHours(s, extent, frame.Span)
		if !fits {
			return rejected
		}
		before -= b.costOfWork(s, &b.hours[s])
		after -= b.costOfWork(s, &b.trial)
		if len(c.fixtures) > 0 && !b.bounds.Holds(&b.slots[s].rules, &b.hours[s], nil) {
			before = math.MinInt64 // another of the operator's shifts has taken its room
		}
	}
	if after < before {
		return rejected
	}
	if b.slots[s].weekly() {
		b.hours[s].Set(&b.trial)
	}
	c.fixtures = append(c.fixtures[:0], b.proposed...)
	c.start = frame.Start
	b.extents[s] = extent
	if after == before {
		return accepted
	}
	return improved
}

// propose packs a frame, leaves the fixtures in b.proposed, and returns the time that the shift would take.
func (b *bidder) propose(s slotID, frame pack.Frame, list shortlist) (extent span) {
	c := &b.claims[s]
	b.gather(s, span{Start: frame.From, End: frame.End}, &list)
	picks, _ := b.packer.Pack(frame, b.offers)
	extent = c.kept()
	if len(picks) > 0 && !c.anchored {
		extent.Start = b.offers[picks[len(picks)-1].Offer].Start
	}
	b.proposed = b.proposed[:0]
	for _, p := range slices.Backward(picks) {
		extent.End = max(extent.End, b.offers[p.Offer].End)
		b.proposed = append(b.proposed, b.stacked[b.stackAt[p.Offer]:][:p.Count]...)
		list.note(b.offered[p.Offer])
	}
	return extent
}

// gather lists as offers the fixtures that make a profit, each round's best first.
func (b *bidder) gather(s slotID, within span, list *shortlist) {
	sl := &b.slots[s]
	b.offers = b.offers[:0]
	b.offered = b.offered[:0]
	b.stackAt = b.stackAt[:0]
	b.stacked = b.stacked[:0]
	b.values = b.values[:0]
	first, end := sl.byStart.starting(within.Start, within.End-sl.shortest)
	for i := first; i < end; i++ {
		c := &sl.candidates[i]
		r, from := &b.rounds[c.round], len(b.stacked)
		if list.lacks(i, c.round) || !within.Covers(r.span) {
			continue
		}
		for left := c.wanted; left != 0; left &= left - 1 {
			id := r.best(left)
			if profit := int64(b.profit(s, id) + b.consecutiveEstimate(s, id)); profit > 0 {
				at := len(b.stacked)
				b.stacked = append(b.stacked, id)
				b.values = append(b.values, profit)
				for ; at > from && b.values[at-1] < profit; at-- {
					b.stacked[at] = b.stacked[at-1]
					b.values[at] = b.values[at-1]
				}
				b.stacked[at], b.values[at] = id, profit
			}
		}
		to := min(len(b.stacked), from+int(c.lanes))
		b.stacked = b.stacked[:to]
		b.values = b.values[:to]
		for j := from + 1; j < to; j++ {
			b.values[j] += b.values[j-1]
		}
		if to > from {
			offer := pack.Offer{Span: r.span, Values: b.values[from:to], Lanes: c.lanes, Group: c.counter / counterBits}
			b.offers = append(b.offers, offer)
			b.offered = append(b.offered, i)
			b.stackAt = append(b.stackAt, from)
		}
	}
}
