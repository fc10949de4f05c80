package bound

import (
	"cmp"
	"slices"
)

// prover bounds the profit of one slot at a time. It keeps its memory from one to the next.
//
// It always works on the range of starts whose route promises most. It tightens one of that route's blocks, or where
// all are settled, halves the range. So the most that any range promises is a true bound whenever it stops, and it is
// exact once the best range is one minute, and its blocks are packed.
type prover struct {
	*model
	market
	router
	table  table
	route  route
	ranges []promise
	// tolerance is by how much a bound may pass the best shift that is known, and expired says that time is up.
	tolerance int64
	expired   func() bool
}

type promise struct {
	startRange
	value int64
}

// longestRange is how many minutes of starts share one table, so that a long availability needs no large one.
const longestRange = 16 * 60

// bound is no less than the profit of any legal shift in the slot, nor than known. It also returns a shift that it
// found to be better than known, if there is one.
func (p *prover) bound(s *slot, at *prices, known int64) (int64, *column) {
	p.router.table = &p.table
	p.slot = s
	p.prices = at
	bound := known
	var best *column
	for _, period := range s.starts {
		for first := period.Start; first < period.End; first += longestRange {
			value, found := p.boundRange(startRange{first, min(first+longestRange, period.End) - 1}, bound)
			if value > bound {
				bound = value
				best = cmp.Or(found, best)
			}
		}
	}
	return bound, best
}

func (p *prover) boundRange(starts startRange, known int64) (int64, *column) {
	p.gather(p.model, p.slot, span{Start: starts.first, End: p.slot.lastEnd(starts.last)}, p.prices)
	t := &p.table
	t.index(p.offers)
	switch {
	case len(t.offers) == 0:
		return 0, nil
	case t.tooLarge():
		return t.flow(t.whole()), nil
	}
	t.estimate(p.slot.maxGroups)
	p.priceEnds()
	p.divide(starts)
	for {
		top := &p.ranges[len(p.ranges)-1]
		promised := top.value
		p.find(top.startRange, &p.route)
		top.value = p.route.value
		if top.value < promised {
			p.sortLast()
			continue
		}
		loose, isLoose := p.looseBlock()
		switch over := top.value - known - p.tolerance; {
		case over <= 0:
			return top.value, nil
		case p.expired():
			return top.value, p.anyShift(top.last)
		case isLoose:
			t.tighten(loose, t.upper(loose)-over-int64(overshoot*p.typical), p.expired)
		case top.first < top.last:
			p.halve()
		default:
			return top.value, p.column()
		}
	}
}

// divide cuts the starts after each offer's start, since within such a range the same offers can come first.
func (p *prover) divide(starts startRange) {
	p.ranges = p.ranges[:0]
	for _, offered := range p.table.starts {
		if starts.first > starts.last {
			break
		}
		piece := startRange{starts.first, min(offered, starts.last)}
		p.find(piece, &p.route)
		p.ranges = append(p.ranges, promise{piece, p.route.value})
		p.sortLast()
		starts.first = offered + 1
	}
}

// sortLast moves the last range to its place. They are in rising order of promise.
func (p *prover) sortLast() {
	for i := len(p.ranges) - 1; i > 0 && p.ranges[i].value < p.ranges[i-1].value; i-- {
		p.ranges[i], p.ranges[i-1] = p.ranges[i-1], p.ranges[i]
	}
}

// halve puts the later half on top, since a start is seldom better for being earlier than it must be.
func (p *prover) halve() {
	earlier := &p.ranges[len(p.ranges)-1]
	later := *earlier
	earlier.last = earlier.first + (earlier.last-earlier.first)/2
	later.first = earlier.last + 1
	p.ranges = append(p.ranges, later)
}

// looseBlock is the route's block that has been tried least, of those that are not settled.
func (p *prover) looseBlock() (block, bool) {
	var loose block
	found := false
	for _, b := range p.route.blocks {
		if !p.settled(b) && (!found || p.cell(b).effort < p.cell(loose).effort) {
			loose = b
			found = true
		}
	}
	return loose, found
}

// anyShift packs the best route from one start with little effort, so that a slot that takes too long still shows the
// prices what it wants.
func (p *prover) anyShift(start int32) *column {
	p.find(startRange{start, start}, &p.route)
	for _, b := range p.route.blocks {
		p.flow(b)
		p.pack(b, p.cell(b).lower, widths[1], p.expired)
	}
	return p.column()
}

// column is the route in hand as a shift, or nil where it is empty.
func (p *prover) column() *column {
	if len(p.route.blocks) == 0 {
		return nil
	}
	var items []item
	for _, b := range p.route.blocks {
		items = slices.Concat(items, p.packings[p.cell(b).packing])
	}
	return newColumn(items, p.slot.marksOf(p.route.hours))
}
