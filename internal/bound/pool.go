package bound

import "slices"

// column is a shift that a slot could work, as the resources that it takes. Columns only guide the prices: one that
// is not legal, or one that is missing, can loosen the bound, but not break it.
type column struct {
	takes []take
	marks markRange
	// key is the same for two columns that take the same resources.
	key uint64
	// profit is at the latest prices, and wanted is the last step at which it was near the best.
	profit int64
	wanted int
}

type take struct{ lot, worth int32 }

func newColumn(items []item, taken markRange) *column {
	c := &column{takes: make([]take, len(items)), marks: taken}
	c.key = uint64(taken.first)<<32 | uint64(taken.end)
	for i, it := range items {
		c.takes[i] = take{it.lot, it.worth}
		mixed := (uint64(it.lot) + 1) * 0x9e3779b97f4a7c15
		c.key += (mixed ^ mixed>>29) * 0xbf58476d1ce4e5b9
	}
	return c
}

// appraise leaves out the fixtures that make a loss, since a shift without them is legal too.
func (c *column) appraise(p *prices) int64 {
	profit := -p.ofMarks(c.marks)
	for _, t := range c.takes {
		profit += max(0, int64(t.worth)-p.of[t.lot])
	}
	c.profit = profit
	return profit
}

// pool is the shifts that one slot has been seen to like.
type pool struct {
	columns []*column
	// best is the most that one of them makes, or 0.
	best int64
}

func (p *pool) appraise(at *prices) {
	p.best = 0
	for _, c := range p.columns {
		p.best = max(p.best, c.appraise(at))
	}
}

func (p *pool) add(added *column, at *prices, step int) {
	if slices.ContainsFunc(p.columns, func(c *column) bool { return c.key == added.key }) {
		return
	}
	added.wanted = step
	p.best = max(p.best, added.appraise(at))
	if len(p.columns) < poolSize {
		p.columns = append(p.columns, added)
		return
	}
	stalest := 0
	for i, c := range p.columns {
		other := p.columns[stalest]
		if c.wanted < other.wanted || c.wanted == other.wanted && c.profit < other.profit {
			stalest = i
		}
	}
	p.columns[stalest] = added
}

// demand adds to what is asked of each resource. The slot spreads its one shift over its columns, by their profit and
// the heat, so that demand changes smoothly with the prices. A range of marks is added as a rise and a fall.
func (p *pool) demand(at *prices, heat float64, step int, lots, markRises []float64, shares []float64) []float64 {
	shares = shares[:0]
	total := appeal(p.best, heat)
	for _, c := range p.columns {
		share := appeal(p.best-c.profit, heat)
		if share > 0 {
			c.wanted = step
		}
		shares = append(shares, share)
		total += share
	}
	for i, c := range p.columns {
		if shares[i] == 0 {
			continue
		}
		share := shares[i] / total
		for _, t := range c.takes {
			if int64(t.worth) > at.of[t.lot] {
				lots[t.lot] += share
			}
		}
		markRises[c.marks.first] += share
		markRises[c.marks.end] -= share
	}
	return shares
}

// appeal falls from 1 about as e to the power of -behind/heat does, in arithmetic that every processor rounds alike.
func appeal(behind int64, heat float64) float64 {
	if float64(behind) >= nearBest*heat {
		return 0
	}
	root := 1 - float64(behind)/(16*heat)
	for range 4 {
		root = float64(root * root)
	}
	return root
}
