package solver

import "slices"

// appraise is what a claim, in order of start, is worth, apart from its time, at today's prices.
func (b *bidder) appraise(s slotID, fixtures []fixtureID) (value points) {
	for _, id := range fixtures {
		value += b.profit(s, id)
	}
	if !b.rates.secondary || len(fixtures) == 0 {
		return value
	}
	var busy, reached int32
	for i, id := range fixtures {
		f := &b.fixtures[id]
		busy = busy + max(0, f.End-max(reached, f.Start))
		reached = max(reached, f.End)
		if f.follows != noFixture && slices.Contains(fixtures, f.follows) {
			value += b.rates.consecutive
		}
		if !b.hasGroup(fixtures[:i], f.group) {
			value -= b.groupCost
		}
	}
	worked := max(reached-b.fixtures[fixtures[0]].Start, b.slots[s].rules.MinShift)
	return value + b.busyMinute*points(busy) - b.workedMinute*points(worked)
}

// consecutiveEstimate lets the packing, which cannot see sequences, lean towards them.
func (b *bidder) consecutiveEstimate(s slotID, id fixtureID) points {
	f, claimed := &b.fixtures[id], b.claims[s].fixtures
	switch {
	case f.follows == noFixture && f.leadsTo == noFixture:
		return 0
	case slices.Contains(claimed, f.follows) || slices.Contains(claimed, f.leadsTo):
		return b.rates.consecutive
	}
	return b.rates.consecutive / 2
}

// profit is what is left of a fixture's worth after its price and its rivals.
func (b *bidder) profit(s slotID, id fixtureID) points {
	f, l := &b.fixtures[id], &b.lots[id]
	var cost points
	if b.costs != nil {
		cost = b.costs[id]
	} else {
		cost = l.price + b.clash*points(2*b.demand[id]-1)/2
	}
	profit := b.worth(s, f) - max(l.floor, cost)
	if b.incumbent != nil && b.incumbent.holder[id] == s {
		profit += b.rates.typical / incumbentPart
	}
	switch operator := b.slots[s].operator; {
	case l.reserved != anyone && l.reserved != operator:
		return 0
	case f.pin == operator:
		return profit + requiredWorth*b.rates.typical
	}
	return profit
}

// charge is what it costs a shift to take this time: for cutting into rest, and for passing its published end.
func (b *bidder) charge(s slotID, extent span) points {
	charge := b.chargeForHours(s, extent)
	for _, other := range b.slots[s].siblings {
		charge += b.chargeForRest(s, extent, other)
	}
	return charge
}

func (b *bidder) chargeForRest(s slotID, extent span, other slotID) points {
	near := b.extents[other]
	if near.Length() <= 0 || extent.Length() <= 0 || b.claims[other].off {
		return 0
	}
	short := min(near.End+b.slots[s].rest-extent.Start, extent.End+b.slots[other].rest-near.Start)
	return points(max(0, short)) * b.clash / points(restMinutes)
}

func (b *bidder) chargeForHours(s slotID, extent span) points {
	published := b.slots[s].published
	if published == nil || min(extent.End, b.until) <= max(published.End, b.claims[s].from) {
		return 0
	}
	return b.rates.hours + published.message
}

// slopes are the two means in the score as rates for one shift, taken at the auction's starting plan.
type slopes struct{ groupCost, busyMinute, workedMinute points }

func slopesAt(p *plan) slopes {
	r, worked := &p.rates, float64(max(1, p.total.worked))
	s := slopes{
		groupCost:    points(-r.groups / float64(max(1, p.total.shifts))),
		busyMinute:   points(r.workload / worked),
		workedMinute: points(r.workload / worked * float64(p.total.busy) / worked),
	}
	// Over hundreds of shifts a weight on a mean is so thin that the noise in prices would drown it. The polish weighs
	// it exactly.
	if faint := points(faintShare * float64(r.typical)); s.groupCost > 0 {
		s.groupCost = max(s.groupCost, faint)
	}
	if faint := points(faintShare*float64(r.typical)) / faintMinutes; s.busyMinute > 0 && s.busyMinute < faint {
		s.busyMinute = faint
		s.workedMinute = points(float64(faint) * float64(p.total.busy) / worked)
	}
	return s
}
