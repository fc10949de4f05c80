package solver

// crossover takes into one plan those changes of another that gain, and no others.
//
// Taking a shift means taking every shift that it got a fixture from, or would break the rest of. The best
// set that is closed in this way is a minimum cut. Of the best sets it takes the smallest, so that a change
// that gains nothing is left behind.
type crossover struct {
	nodes []node
	index []int32 // by slot: its node, plus one
	arcs  []arc
	queue []int32
	visit int32
	taken []slotID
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
	c.build(best, other, slots)
	for i := range c.nodes {
		for !c.nodes[i].taken && c.nodes[i].surplus.positive() {
			c.pay(int32(i))
		}
	}
	c.taken = c.taken[:0]
	total := best.total
	for _, n := range c.nodes {
		c.index[n.slot] = 0
		if n.taken {
			c.taken = append(c.taken, n.slot)
			total.subtract(&best.shifts[n.slot].tally)
			total.add(&other.shifts[n.slot].tally)
		}
	}
	// The means in the score are not quite sums over shifts, so the cut is checked against both plans.
	mixed := best.rates.lexScore(&total)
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

func (c *crossover) build(best, other *plan, slots []slotID) {
	if c.index == nil {
		c.index = make([]int32, len(best.slots))
	}
	c.nodes = c.nodes[:0]
	c.arcs = c.arcs[:0]
	c.visit = 0
	for _, s := range slots {
		if !best.shifts[s].equal(&other.shifts[s]) {
			total := best.total
			total.subtract(&best.shifts[s].tally)
			total.add(&other.shifts[s].tally)
			c.nodes = append(c.nodes, node{slot: s, surplus: best.rates.lexScore(&total).minus(best.lexScore()),
				firstArc: -1})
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
			if old := &best.shifts[sibling]; sh.worked && old.worked &&
				best.violatesRest(s, sh.hours.Span, sibling, old.hours.Span) {
				c.link(int32(i), c.index[sibling]-1)
			}
		}
	}
}

func (c *crossover) link(from, to int32) {
	c.arcs = append(c.arcs, arc{to: to, next: c.nodes[from].firstArc}, arc{to: from, next: c.nodes[to].firstArc})
	c.nodes[from].firstArc = int32(len(c.arcs) - 2)
	c.nodes[to].firstArc = int32(len(c.arcs) - 1)
}

// pay sets some of a node's gain against the nearest loss that it depends on: one augmenting path of a maximum flow.
// The path follows arcs forward freely, and backward only as far as earlier payments can be taken back. If it reaches
// no unpaid loss, the gain outweighs all that it depends on, and all of that is taken.
func (c *crossover) pay(source int32) {
	c.visit++
	c.nodes[source].visited = c.visit
	c.queue = append(c.queue[:0], source)
	for head := 0; head < len(c.queue); head++ {
		for a := c.nodes[c.queue[head]].firstArc; a >= 0; a = c.arcs[a].next {
			to := c.arcs[a].to
			n := &c.nodes[to]
			if n.taken || n.visited == c.visit || a&1 == 1 && !c.arcs[a^1].flow.positive() {
				continue
			}
			n.visited, n.via = c.visit, a
			if (lexScore{}).beats(n.surplus) {
				c.push(source, to)
				return
			}
			c.queue = append(c.queue, to)
		}
	}
	for _, i := range c.queue {
		c.nodes[i].taken = true
	}
}

// push moves as much as it can from a gain to a loss, along the path that pay has marked.
func (c *crossover) push(source, sink int32) {
	amount := c.nodes[source].surplus
	limit := func(most lexScore) {
		if amount.beats(most) {
			amount = most
		}
	}
	limit(lexScore{}.minus(c.nodes[sink].surplus))
	for at := sink; at != source; at = c.arcs[c.nodes[at].via^1].to {
		if a := c.nodes[at].via; a&1 == 1 {
			limit(c.arcs[a^1].flow)
		}
	}
	for at := sink; at != source; at = c.arcs[c.nodes[at].via^1].to {
		if a := c.nodes[at].via; a&1 == 1 {
			c.arcs[a^1].flow = c.arcs[a^1].flow.minus(amount)
		} else {
			c.arcs[a].flow = c.arcs[a].flow.plus(amount)
		}
	}
	c.nodes[source].surplus = c.nodes[source].surplus.minus(amount)
	c.nodes[sink].surplus = c.nodes[sink].surplus.plus(amount)
}
