package solver

import "github.com/rosterd/rosterd/internal/shiftfit"

// crossover takes into one plan those changes of another that gain, and no others.
//
// Taking a shift means taking every shift that it got a fixture from, or would break the rest of. The best set that is
// closed in this way is a minimum cut. Of the best sets it takes the smallest, so that a change that gains nothing is
// left behind.
//
// The other rules across shifts do not come in pairs: two legal plans can mix into a week with too much work. So each
// mix is put to shiftfit. A shift that does not fit is tied to all its operator's shifts that differ, and the cut is
// made again. An operator whose shifts all come from one plan is legal, so this ends.
type crossover struct {
	nodes []node
	index []int32 // by slot: its node, plus one
	arcs  []arc
	queue []int32
	visit int32
	taken []slotID
	tied  []slotID
	room  shiftfit.Room
}

type node struct {
	slot slotID
	// surplus is the gain that no loss has yet been set against, or the loss that no gain has yet paid for.
	surplus       lexScore
	firstArc, via int32
	visited       int32
	taken         bool
}

// arc says that one shift needs another. Arcs come in pairs, and the odd one leads back.
type arc struct {
	to, next int32
	flow     lexScore
}

// improve changes best, and reports whether it did. The plans must differ in none but these slots.
func (c *crossover) improve(best, other *plan, slots []slotID) bool {
	c.tied = c.tied[:0]
	for settled := false; !settled; {
		ties := len(c.tied)
		c.cut(best, other, slots)
		settled = len(c.tied) == ties
	}
	// The means and fairness are not quite sums over shifts, so the cut is checked against both plans.
	mixed := c.scoreOfMix(best, other)
	if other.lexScore().beats(mixed) {
		mixed = other.lexScore()
		c.taken = append(c.taken[:0], slots...)
	}
	if !mixed.beats(best.lexScore()) {
		return false
	}
	best.take(other, c.taken)
	return true
}

// cut chooses the shifts to take, and ties those of them that do not fit in the mix.
func (c *crossover) cut(best, other *plan, slots []slotID) {
	c.build(best, other, slots)
	for i := range c.nodes {
		for !c.nodes[i].taken && c.nodes[i].surplus.positive() {
			c.pay(int32(i))
		}
	}
	c.taken = c.taken[:0]
	for i, n := range c.nodes {
		if !n.taken {
			continue
		}
		c.taken = append(c.taken, n.slot)
		if len(best.slots[n.slot].siblings) > 0 && !c.fitsInMix(best, other, int32(i)) {
			c.tied = append(c.tied, n.slot)
		}
	}
	for _, n := range c.nodes {
		c.index[n.slot] = 0
	}
}

// fitsInMix reports whether a shift that is taken keeps the rules beside the operator's shifts that stay, and those
// that are taken at earlier nodes. So the mix is judged as it would be built, one legal shift after another.
func (c *crossover) fitsInMix(best, other *plan, at int32) bool {
	s := c.nodes[at].slot
	sl, sh := &best.slots[s], &other.shifts[s]
	mixed := false
	c.room.Reset(sl.limits)
	for _, sibling := range sl.siblings {
		beside := &best.shifts[sibling]
		switch i := c.index[sibling] - 1; {
		case i < 0:
		case !c.nodes[i].taken:
			mixed = true
		case i > at:
			continue
		default:
			beside = &other.shifts[sibling]
		}
		if beside.worked {
			c.room.Add(&beside.hours, best.slots[sibling].rest)
		}
	}
	if !mixed || !sh.worked {
		return true
	}
	b := sl.bounds
	c.room.Narrow(&b, sh.hours.Start)
	return b.Holds(&sl.rules, &sh.hours, nil)
}

func (c *crossover) scoreOfMix(best, other *plan) lexScore {
	total := best.total
	for _, s := range c.taken {
		total.subtract(&best.shifts[s].tally)
		total.add(&other.shifts[s].tally)
		total.squares += best.moveWork(s, &best.shifts[s], &other.shifts[s])
	}
	for _, s := range c.taken {
		best.moveWork(s, &other.shifts[s], &best.shifts[s])
	}
	return best.rates.lexScore(&total)
}

// gainOf is what taking one shift gains. Its work is priced halfway between the week's hours in the
// two plans, so that the gains of all an operator's shifts add up to their true change in fairness.
func gainOf(best, other *plan, s slotID) lexScore {
	from, to := &best.shifts[s], &other.shifts[s]
	total := best.total
	total.subtract(&from.tally)
	total.add(&to.tally)
	for _, w := range best.slots[s].weeks {
		more := to.workIn(best.weeks[w].span) - from.workIn(best.weeks[w].span)
		total.squares += int64(more) * int64(best.excess[w]+other.excess[w])
	}
	return best.rates.lexScore(&total).minus(best.lexScore())
}

// build makes a node of each shift that differs, and an arc to each shift that it needs.
func (c *crossover) build(best, other *plan, slots []slotID) {
	if c.index == nil {
		c.index = make([]int32, len(best.slots))
	}
	c.nodes = c.nodes[:0]
	c.arcs = c.arcs[:0]
	c.visit = 0
	for _, s := range slots {
		if !best.shifts[s].equal(&other.shifts[s]) {
			c.nodes = append(c.nodes, node{slot: s, surplus: gainOf(best, other, s), firstArc: -1})
			c.index[s] = int32(len(c.nodes))
		}
	}
	for i := range c.nodes {
		s := c.nodes[i].slot
		sh, last := &other.shifts[s], s
		for _, f := range sh.held {
			if holder := best.holder[f]; holder != noSlot && holder != s && holder != last {
				c.link(int32(i), c.index[holder]-1)
				last = holder
			}
		}
		for _, sibling := range best.slots[s].siblings {
			old := &best.shifts[sibling]
			differs := c.index[sibling] > 0
			if differs && sh.worked && old.worked && best.violatesRest(s, sh.hours.Span, sibling, old.hours.Span) {
				c.link(int32(i), c.index[sibling]-1)
			}
		}
	}
	for _, s := range c.tied {
		for _, sibling := range best.slots[s].siblings {
			if c.index[sibling] > 0 {
				c.link(c.index[s]-1, c.index[sibling]-1)
			}
		}
	}
}
