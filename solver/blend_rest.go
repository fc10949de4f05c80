package solver

import "github.com/rosterd/rosterd/solver/internal/pack"

// restMarks are instants, markMinutes apart, that two shifts of one operator compete for. The later shift takes those
// from its start on, and the earlier one those up to the end of the rest after it. So rest has a price, like a fixture.
type restMarks struct {
	first      resource
	count      int32
	from, rest int32
	other      slotID
}

// markRest gives marks to each slot that could cut into the rest before its operator's next, and returns how many there
// are. Any other pair pays the auction's charge.
func (bl *blend) markRest() (marks int) {
	bids := make([]bool, len(bl.slots))
	for _, s := range bl.bidding {
		bids[s] = true
	}
	for _, s := range bl.bidding {
		next := bl.nextSibling(s)
		if next == noSlot || !bids[next] || bl.blended[next].before.count > 0 {
			continue
		}
		m := restMarks{first: resource(len(bl.lots) + marks), from: bl.slots[next].bounds.FirstStart}
		m.rest = bl.slots[next].rest
		m.count = (bl.slots[s].bounds.LastEnd + m.rest - m.from + markMinutes - 1) / markMinutes
		if m.count <= 0 || m.count > mostMarks {
			continue
		}
		marks += int(m.count)
		m.other = next
		bl.blended[s].after = m
		m.other = s
		bl.blended[next].before = m
	}
	return marks
}

// nextSibling is the first of the operator's slots whose shift is sure to start after this one's.
func (m *model) nextSibling(s slotID) slotID {
	next := noSlot
	for _, other := range m.slots[s].siblings {
		start := m.slots[other].bounds.FirstStart
		if start > m.slots[s].bounds.LastStart && (next == noSlot || start < m.slots[next].bounds.FirstStart) {
			next = other
		}
	}
	return next
}

// sharedWith reports whether these marks stand for the rest beside another slot.
func (m *restMarks) sharedWith(other slotID) bool { return m.count > 0 && m.other == other }

// appendMarks adds the marks that a shift takes with this extent.
func (c *blendedClaim) appendMarks(taken []resource, extent span) []resource {
	if extent.Length() <= 0 {
		return taken
	}
	for i := range c.before.count {
		if extent.Start <= c.before.from+i*markMinutes {
			taken = append(taken, c.before.first+resource(i))
		}
	}
	for i := range c.after.count {
		if extent.End+c.after.rest > c.after.from+i*markMinutes {
			taken = append(taken, c.after.first+resource(i))
		}
	}
	return taken
}

// lateness is what the marks after a shift cost it, by when it ends.
func (b *blender) lateness(after *restMarks) pack.Lateness {
	b.lateCosts = b.lateCosts[:0]
	var sum points
	for i := range after.count {
		sum += b.cost(after.first + resource(i))
		b.lateCosts = append(b.lateCosts, int64(sum))
	}
	return pack.Lateness{From: after.from - after.rest, Step: markMinutes, Costs: b.lateCosts}
}
