package solver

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
