package solver

import (
	"slices"

	"github.com/rosterd/rosterd/solver/internal/pack"
)

// bidder is one thread of an auction.
type bidder struct {
	*auction
	random
	slotsDealt []slotID
	demand     []int32 // by fixture: how many claim it
	extents    []span  // by slot: the time that its shift would take, or nothing
	stats      OperatorStats

	packer   pack.Packer
	proposed []fixtureID
	offers   []pack.Offer
	// Each offer's fixtures lie in stacked from its entry in stackAt on, beside their running sums in values.
	stackAt []int
	stacked []fixtureID
	values  []int64
}

func newBidder(a *auction, extents []span) *bidder {
	return &bidder{
		auction: a, random: newRandom(a.draw(), 0), demand: make([]int32, len(a.lots)), extents: slices.Clone(extents),
		packer: pack.Packer{
			Width: beamWidth, Margin: int64(beamMargin * float64(a.rates.typical)), GroupCost: int64(a.groupCost)},
		stats: OperatorStats{Name: "repack"},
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

func (b *bidder) count(s slotID, by int32) {
	for _, id := range b.claims[s].fixtures {
		b.demand[id] += by
	}
}

// repack packs a slot at today's prices, and makes that its claim unless the old claim is better.
func (b *bidder) repack(s slotID) outcome {
	c := &b.claims[s]
	frame := b.frame(s)
	b.gather(s, span{Start: frame.From, End: frame.End})
	picks, _ := b.packer.Pack(frame, b.offers)
	extent := c.kept()
	if len(picks) > 0 && !c.anchored {
		extent.Start = b.offers[picks[len(picks)-1].Offer].Start
	}
	b.proposed = b.proposed[:0]
	for _, p := range slices.Backward(picks) {
		extent.End = max(extent.End, b.offers[p.Offer].End)
		b.proposed = append(b.proposed, b.stacked[b.stackAt[p.Offer]:][:p.Count]...)
	}
	before := b.appraise(s, c.fixtures, b.extents[s])
	after := b.appraise(s, b.proposed, extent)
	if after < before {
		return rejected
	}
	c.fixtures = append(c.fixtures[:0], b.proposed...)
	c.start = frame.Start
	b.extents[s] = extent
	if after == before {
		return accepted
	}
	return improved
}

// frame keeps the shift's start or tries another, and now and then keeps clear of the operator's other shifts.
func (b *bidder) frame(s slotID) pack.Frame {
	sl, c := &b.slots[s], &b.claims[s]
	room := span{Start: sl.bounds.FirstStart, End: sl.bounds.LastEnd}
	start := c.start
	if b.percent(restChance) {
		for _, other := range sl.siblings {
			if near := b.extents[other]; near.Length() > 0 && near.Start < max(start, room.Start) {
				room.Start = max(room.Start, near.End+sl.rest)
			} else if near.Length() > 0 {
				room.End = min(room.End, near.Start-b.slots[other].rest)
			}
		}
	}
	if !c.anchored {
		if len(c.fixtures) == 0 || b.percent(moveChance) {
			if first, end := sl.byStart.starting(room.Start,
				max(room.Start, room.End-sl.rules.MaxShift)+lateStart); first < end {
				start = b.rounds[sl.candidates[first+int32(b.below(int(end-first)))].round].Start
			}
		}
		start = max(room.Start, min(start, sl.bounds.LastStart, room.End-sl.rules.MinShift))
	}
	frame := pack.Frame{
		Span: span{Start: start, End: min(room.End, start+sl.rules.MaxShift)}, From: max(start, c.from),
		Rules: &sl.rules, Rested: c.rested, MaxGroups: sl.maxGroups,
	}
	if frame.Length() < sl.rules.MinShift {
		frame.End = start
	}
	return frame
}

// gather lists as offers the fixtures that make a profit, each round's best first.
func (b *bidder) gather(s slotID, within span) {
	sl := &b.slots[s]
	b.offers = b.offers[:0]
	b.stackAt = b.stackAt[:0]
	b.stacked = b.stacked[:0]
	b.values = b.values[:0]
	first, end := sl.byStart.starting(within.Start, within.End-sl.shortest)
	for i := first; i < end; i++ {
		c := &sl.candidates[i]
		r, from := &b.rounds[c.round], len(b.stacked)
		if !within.Covers(r.span) {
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
			b.offers = append(b.offers, pack.Offer{Span: r.span, Values: b.values[from:to], Lanes: c.lanes,
				Group: c.counter / counterBits})
			b.stackAt = append(b.stackAt, from)
		}
	}
}
