package solver

import (
	"cmp"
	"slices"
)

var removals = []struct {
	name   string
	remove func(*chain)
}{
	{"random removal", (*chain).removeAtRandom},
	{"worst removal", (*chain).removeWorst},
	{"operator removal", (*chain).removeOperators},
	{"time-based removal", (*chain).removeByTime},
}

func (c *chain) chance() float64 { return leastChance + float64((mostChance-leastChance)*c.unit()) }

func (c *chain) removeAtRandom() {
	chance := c.chance()
	c.removeWhere(c.movable, func(slotID, *fixture) bool { return c.unit() <= chance })
}

func (c *chain) removeWorst() {
	c.ranked = c.ranked[:0]
	for _, s := range c.movable {
		if len(c.shifts[s].held) > 0 {
			c.ranked = append(c.ranked, s)
		}
	}
	slices.SortStableFunc(c.ranked, func(a, b slotID) int {
		return cmp.Compare(c.shifts[a].tally.worth, c.shifts[b].tally.worth)
	})
	count := min(len(c.ranked), max(1, int(c.chance()*float64(len(c.ranked)))))
	c.removeWhere(c.ranked[:count], func(slotID, *fixture) bool { return true })
}

func (c *chain) removeOperators() {
	chance := c.chance()
	clear(c.destroyedOperators)
	for _, s := range c.movable {
		if _, drawn := c.destroyedOperators[c.slots[s].operator]; !drawn {
			c.destroyedOperators[c.slots[s].operator] = c.unit() <= chance
		}
	}
	c.removeWhere(c.movable, func(s slotID, _ *fixture) bool { return c.destroyedOperators[c.slots[s].operator] })
}

func (c *chain) removeByTime() {
	if len(c.fixtures) == 0 {
		return
	}
	first := max(c.open.Start, c.fixtures[0].Start)
	last := min(c.open.End, c.fixtures[len(c.fixtures)-1].End)
	start := first + int32(c.below(int(max(1, last-first))))
	slice := span{Start: start, End: start + int32(leastWidth+c.below(mostWidth-leastWidth+1))}
	c.removeWhere(c.movable, func(_ slotID, f *fixture) bool { return f.Overlaps(slice) })
}

func (c *chain) removeWhere(slots []slotID, goes func(slotID, *fixture) bool) {
	c.removed = c.removed[:0]
	for _, s := range slots {
		for _, id := range c.shifts[s].held {
			if f := &c.fixtures[id]; f.movable && goes(s, f) {
				c.removed = append(c.removed, id)
				if c.withSuccessors {
					c.removed = append(c.removed, f.follows, f.leadsTo)
				}
			}
		}
	}
	for _, id := range c.removed {
		if id != noFixture && c.holder[id] != noSlot && c.fixtures[id].movable {
			c.remove(id)
		}
	}
	// Shifts that shrink give their rest back to the operator's others.
	for i, s := range c.touched {
		if len(c.slots[s].siblings) > 0 {
			c.tidy(s, &c.saved[i])
		}
	}
}
