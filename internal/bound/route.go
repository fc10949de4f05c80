package bound

import "slices"

// router finds the best way to lay one shift out as blocks with breaks between them, going by the table's bounds.
//
// It takes a range of starts at once, and gives each rule the start that suits it best. Whatever else it leaves out
// also favours the shift: all time away counts as break, a break may overlap it, and a stretch does not bind beside it.
// So no legal shift that starts in the range earns more than its route.
type router struct {
	*table
	slot   *slot
	prices *prices

	starts startRange
	// breaks is where a break may lie, and lastEnd how late the shift may end.
	breaks  span
	lastEnd int32
	// mostOwed is the break that the longest shift needs.
	mostOwed, maxStretch int32
	// markCosts are by end: the price of all marks before it. leastCost is the same for the end of the shortest shift.
	markCosts []int64
	leastCost int64

	labels []label
	// atStart and atEnd list the labels that are back from a break by each start, and free for one from each end.
	atStart, atEnd [][]int32
	best           label
	bestEnd        int32
}

// startRange holds the starts from first to last, and last too.
type startRange struct{ first, last int32 }

// label is a shift so far.
type label struct {
	value int64
	// rested is the break that it has had, up to mostOwed.
	rested int32
	// block is the one that it has just worked, unless it has just had a break.
	block    block
	worked   bool
	previous int32
}

// route is the best layout. Its value is net of the marks, and 0 where no shift gains.
type route struct {
	value  int64
	hours  span
	blocks []block
}

const noLabel = -1

// find reuses the memory of an earlier route.
func (r *router) find(starts startRange, into *route) {
	into.value = 0
	into.blocks = into.blocks[:0]
	if !r.prepare(starts) {
		return
	}
	rules := &r.slot.rules
	empty := label{previous: noLabel}
	empty.value = r.marksBefore(starts.last - r.slot.rest)
	empty.rested = min(r.mostOwed, r.slot.awayIn(span{Start: r.breaks.Start, End: r.lastEnd}))
	r.labels = append(r.labels[:0], empty)
	first := firstFrom(r.table.starts, starts.first)
	if int(first) == len(r.table.starts) {
		return
	}
	r.work(0, first, starts.last)
	if r.needsBreak(&empty) {
		r.takeBreak(0, starts.first)
	}
	end := r.firstEnd[first]
	for start := first; int(start) < len(r.table.starts) && r.table.starts[start] < r.lastEnd; start++ {
		now := r.table.starts[start]
		for ; int(end) < len(r.ends) && r.ends[end] <= now; end++ {
			for _, index := range r.atEnd[end] {
				r.takeBreak(index, r.ends[end])
			}
		}
		for _, index := range r.atStart[start] {
			r.work(index, start, min(now-rules.Preparation, r.breaks.End))
		}
	}
	into.value = r.best.value
	into.hours = span{Start: starts.last, End: r.bestEnd}
	for at := r.best; at.previous != noLabel; at = r.labels[at.previous] {
		if at.worked {
			into.blocks = append(into.blocks, at.block)
		}
	}
}

// prepare reports false where no shift is long enough.
func (r *router) prepare(starts startRange) bool {
	s, rules := r.slot, &r.slot.rules
	r.starts = starts
	r.lastEnd = s.lastEnd(starts.last)
	if starts.first+rules.MinShift > r.lastEnd {
		return false
	}
	r.breaks = span{Start: starts.first + rules.BreakEarliest, End: min(r.lastEnd, starts.last+rules.BreakLatest)}
	r.mostOwed = rules.BreakOwed(max(rules.MinShift, r.lastEnd-starts.last))
	r.maxStretch = rules.MaxStretch
	if s.awayIn(span{Start: starts.first, End: r.lastEnd}) > 0 {
		r.maxStretch = 0
	}
	r.leastCost = r.marksBefore(starts.first + rules.MinShift)
	r.best = label{previous: noLabel}
	r.atStart = emptied(r.atStart, len(r.table.starts))
	r.atEnd = emptied(r.atEnd, len(r.ends))
	return true
}

// priceEnds is called once for a table.
func (r *router) priceEnds() {
	r.markCosts = r.markCosts[:0]
	for _, end := range r.ends {
		r.markCosts = append(r.markCosts, r.marksBefore(end))
	}
}

func emptied(lists [][]int32, n int) [][]int32 {
	lists = resized(lists, n)
	for i := range lists {
		lists[i] = lists[i][:0]
	}
	return lists
}

// needsBreak reports whether another break could be of use. If not, one block bounds all that is left of the shift.
func (r *router) needsBreak(l *label) bool { return l.rested < r.mostOwed || r.maxStretch > 0 }

// work follows a label with each block from a start. The stretch of work began no later than since.
func (r *router) work(index, start, since int32) {
	from, rules := r.labels[index], &r.slot.rules
	latest := r.lastEnd
	if r.maxStretch > 0 {
		latest = min(latest, since+r.maxStretch)
	}
	row := r.row(start)
	var upper int64
	for end := r.firstEnd[start]; int(end) < len(row) && r.ends[end] <= latest; end++ {
		// A block that ends later and holds no more is of no use.
		if row[end] <= upper {
			continue
		}
		upper = row[end]
		next := label{from.value + upper, from.rested, block{start, end}, true, index}
		canBreak := r.breaks.End-max(r.breaks.Start, r.ends[end]) >= rules.BreakPart && r.needsBreak(&from)
		if canBreak {
			r.add(&r.atEnd[end], next)
		}
		canEnd := r.finish(next)
		if !canBreak && !canEnd {
			return
		}
	}
}

// finish ends the shift after a label's block, with a last break if one is still owed. It reports whether it can.
func (r *router) finish(last label) bool {
	rules := &r.slot.rules
	end := r.ends[last.block.end]
	cost := r.markCosts[last.block.end]
	owed := rules.BreakOwed(max(rules.MinShift, end-r.starts.last)) - last.rested
	if owed > 0 {
		end = max(end, r.breaks.Start) + max(owed, rules.BreakPart)
		if end > r.breaks.End {
			return false
		}
		cost = r.marksBefore(end)
	}
	last.value -= max(cost, r.leastCost)
	if last.value > r.best.value {
		r.best = last
		r.bestEnd = max(end, r.starts.first+rules.MinShift)
	}
	return true
}

func (r *router) marksBefore(minute int32) int64 { return r.prices.before[r.slot.marks.from(minute)] }

// takeBreak follows a label that is free from an instant with each break that ends in time for an offer.
func (r *router) takeBreak(index, free int32) {
	from, rules := r.labels[index], &r.slot.rules
	begin := max(free, r.breaks.Start)
	if r.breaks.End-begin < rules.BreakPart {
		return
	}
	starts := r.table.starts
	for start := firstFrom(starts, begin+rules.BreakPart+rules.Preparation); int(start) < len(starts); start++ {
		end := min(r.breaks.End, starts[start]-rules.Preparation)
		next := label{value: from.value, rested: min(r.mostOwed, from.rested+end-begin), previous: index}
		r.add(&r.atStart[start], next)
		if end == r.breaks.End || !r.needsBreak(&next) {
			return
		}
	}
}

// add lists a label, unless another there has as much value and as much rest.
func (r *router) add(list *[]int32, added label) {
	for _, index := range *list {
		if other := &r.labels[index]; other.value >= added.value && other.rested >= added.rested {
			return
		}
	}
	*list = slices.DeleteFunc(*list, func(index int32) bool {
		return r.labels[index].value <= added.value && r.labels[index].rested <= added.rested
	})
	*list = append(*list, int32(len(r.labels)))
	r.labels = append(r.labels, added)
}
