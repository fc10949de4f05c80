package bound

import "slices"

// table holds what is known of each block of one slot: of each period from an offer's start to an offer's end.
// It begins with a rough bound on each, and tightens those that it is asked to.
type table struct {
	offers []offer
	// starts and ends are the distinct instants, in order. A block is a pair of indexes into them.
	starts, ends []int32
	places       []place // by offer
	// firstOffer and firstEnd are by start: the first offer that starts then, and the first end that is later.
	firstOffer, firstEnd []int32
	// nextStart is by end: the first start that is not earlier.
	nextStart []int32
	uppers    []int64
	cells     []cell
	packings  [][]item
	inside    []int64
	fluid     fluid
	search    blockSearch
}

type block struct{ start, end int32 }

// place is where an offer starts and ends, as a block.
type place = block

// cell is the best packing that is known of a block, and how hard the block has been tried.
type cell struct {
	lower   int64
	packing int32
	effort  int32
}

// widths are those of the search at each effort. The first effort is the fluid alone. The second finds a good packing,
// which lets the later ones drop most partials as hopeless.
var widths = [...]int{0, 6, 1500, 20000}

// mostInstants keeps a table small.
const mostInstants = min(1000, mostNodes-1)

// index numbers the instants of some offers.
func (t *table) index(offers []offer) {
	t.offers = offers
	t.starts = t.starts[:0]
	t.ends = t.ends[:0]
	t.firstOffer = t.firstOffer[:0]
	for i := range offers {
		if i == 0 || offers[i].Start > offers[i-1].Start {
			t.starts = append(t.starts, offers[i].Start)
			t.firstOffer = append(t.firstOffer, int32(i))
		}
		t.ends = append(t.ends, offers[i].End)
	}
	t.firstOffer = append(t.firstOffer, int32(len(offers)))
	slices.Sort(t.ends)
	t.ends = slices.Compact(t.ends)
	t.places = t.places[:0]
	for i := range offers {
		t.places = append(t.places, place{firstFrom(t.starts, offers[i].Start), firstFrom(t.ends, offers[i].End)})
	}
	t.firstEnd = t.firstEnd[:0]
	for _, start := range t.starts {
		t.firstEnd = append(t.firstEnd, firstFrom(t.ends, start+1))
	}
	t.nextStart = t.nextStart[:0]
	for _, end := range t.ends {
		t.nextStart = append(t.nextStart, firstFrom(t.starts, end))
	}
}

func firstFrom(instants []int32, instant int32) int32 {
	index, _ := slices.BinarySearch(instants, instant)
	return int32(index)
}

func (t *table) whole() block { return block{0, int32(len(t.ends)) - 1} }

func (t *table) tooLarge() bool { return max(len(t.starts), len(t.ends)) > mostInstants }

// row is the bound on each block from one start, by end.
func (t *table) row(start int32) []int64 { return t.uppers[int(start)*len(t.ends):][:len(t.ends)] }

func (t *table) upper(b block) int64 { return t.row(b.start)[b.end] }

func (t *table) cell(b block) *cell { return &t.cells[int(b.start)*len(t.ends)+int(b.end)] }

// settled reports whether a block's bound is as tight as it will get.
func (t *table) settled(b block) bool {
	c := t.cell(b)
	return c.lower == t.upper(b) || int(c.effort) == len(widths)
}

// estimate bounds each block as if every offer had enough of its best item to take all of the operator's attention.
func (t *table) estimate(maxGroups int) {
	t.search.fluid = &t.fluid
	t.search.maxGroups = maxGroups
	t.packings = append(t.packings[:0], nil)
	t.cells = resized(t.cells, len(t.starts)*len(t.ends))
	clear(t.cells)
	t.uppers = resized(t.uppers, (len(t.starts)+1)*len(t.ends))
	clear(t.row(int32(len(t.starts))))
	for start := int32(len(t.starts)) - 1; start >= 0; start-- {
		row := t.row(start)
		copy(row, t.row(start+1))
		for i := t.firstOffer[start]; i < t.firstOffer[start+1]; i++ {
			filled := t.offers[i].items[0].profit * int64(t.offers[i].lanes)
			then := t.row(t.nextStart[t.places[i].end])
			for end := int(t.places[i].end); end < len(row); end++ {
				row[end] = max(row[end], filled+then[end])
			}
		}
	}
}

// tighten works on a block once more. It need not prove a bound below enough.
func (t *table) tighten(b block, enough int64, expired func() bool) {
	c := t.cell(b)
	t.flow(b)
	if c.effort == 0 {
		c.effort++
		t.boundByPotentials(b)
		return
	}
	exact := t.pack(b, max(c.lower, enough), widths[c.effort], expired)
	if !exact {
		c.effort++
	}
}

// pack searches the block whose fluid was last solved. It reports whether the search was wide enough to be exact.
func (t *table) pack(b block, floor int64, width int, expired func() bool) bool {
	upper := t.search.run(floor, width, expired)
	for start := b.start; int(start) < len(t.starts) && t.row(start)[b.end] > upper; start++ {
		row := t.row(start)
		for end := b.end; end >= 0 && row[end] > upper; end-- {
			row[end] = upper
		}
	}
	if t.search.best != 0 {
		t.keepPacking()
	}
	return upper == t.search.floor
}

// flow solves the fluid for a block, and returns its bound. Its nodes count from the block's start.
func (t *table) flow(b block) int64 {
	last := max(b.start, t.nextStart[b.end])
	f := &t.fluid
	f.arcs = f.arcs[:0]
	for i := t.firstOffer[b.start]; i < t.firstOffer[last]; i++ {
		if p := t.places[i]; p.end <= b.end {
			f.arcs = append(f.arcs, arc{offer: &t.offers[i], from: p.start - b.start, to: t.nextStart[p.end] - b.start})
		}
	}
	return f.solve(int(last-b.start)+1) / full
}

// boundByPotentials uses the fluid of one block for every block inside it, since any potentials give a bound.
func (t *table) boundByPotentials(b block) {
	f := &t.fluid
	// inside is by end: the excess of the arcs that end then, and start no earlier than the start in hand.
	t.inside = resized(t.inside, int(b.end)+1)
	clear(t.inside)
	i := len(f.arcs) - 1
	for node := int32(len(f.potentials)) - 2; node >= 0; node-- {
		for ; i >= 0 && f.arcs[i].from == node; i-- {
			t.inside[firstFrom(t.ends, f.arcs[i].End)] += f.arcs[i].excess
		}
		row := t.row(b.start + node)
		var excess int64
		for end := t.firstEnd[b.start+node]; end <= b.end; end++ {
			excess += t.inside[end]
			row[end] = min(row[end], f.potentials[node]-f.potentials[t.nextStart[end]-b.start]+excess/full)
		}
	}
}

// keepPacking tells every block that holds the search's packing of it.
func (t *table) keepPacking() {
	items, extent := t.search.packed(nil)
	t.packings = append(t.packings, items)
	firstEnd := firstFrom(t.ends, extent.End)
	for start := range firstFrom(t.starts, extent.Start) + 1 {
		for end := firstEnd; int(end) < len(t.ends); end++ {
			c := t.cell(block{start, end})
			if c.lower >= t.search.floor {
				break
			}
			c.lower = t.search.floor
			c.packing = int32(len(t.packings) - 1)
		}
	}
}
