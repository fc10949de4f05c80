package bound

import (
	"math/bits"
	"slices"
)

// blockSearch packs a block exactly: a period with no break in it, in which only bandwidth and groups bind.
//
// It goes through the offers in order of start, and keeps every partial packing that could still pass the floor. The
// fluid's potentials say which could. Of two partials that free the same attention at the same times it keeps the
// better. Where more are left than its width allows, it drops the least hopeful and remembers their best hope, so its
// answer is a true bound at any width.
type blockSearch struct {
	*fluid
	maxGroups int
	// floor is the value to pass. It rises with each better packing, whose last step is best.
	floor int64
	best  int32
	// dropped is the most that a partial which was dropped for lack of width could have reached, in parts of full.
	dropped  int64
	partials []partial
	trail    []step
	seen     []int32
	hopes    []int64
}

// partial is a packing up to the offer in hand. Nothing in it starts later, so its load can only fall.
type partial struct {
	value int64
	// promise is the value, and the potential of its attention once that is free again, in parts of full.
	promise int64
	// running is in falling order, and 0 past the last.
	running [mostLanes]stack
	stacks  int32
	spare   int32
	step    int32
}

// stack is the attention that one group holds until one node. It packs the node, the group and the bandwidth, in that
// order of significance.
type stack uint32

const (
	mostLanes     = 12
	bandwidthBits = 15
	groupBits     = 5
	// mostNodes is how many nodes a stack can tell apart.
	mostNodes = 1 << (32 - bandwidthBits - groupBits)
)

func newStack(until int32, group uint8, bandwidth int64) stack {
	return (stack(until)<<groupBits|stack(group))<<bandwidthBits | stack(bandwidth)
}

func (s stack) until() int32     { return int32(s >> (bandwidthBits + groupBits)) }
func (s stack) group() uint32    { return uint32(s>>bandwidthBits) % groupCount }
func (s stack) bandwidth() int32 { return int32(s % (1 << bandwidthBits)) }

// step takes the best few of an arc's items, after an earlier step. Step 0 takes nothing.
type step struct{ arc, count, previous int32 }

// run returns a bound on the block that is not below floor. Its packing is then in packed, if it passes the floor.
func (b *blockSearch) run(floor int64, width int, expired func() bool) int64 {
	b.floor = floor
	b.best = 0
	b.dropped = 0
	b.trail = append(b.trail[:0], step{})
	b.partials = append(b.partials[:0], partial{spare: int32(full)})
	var excess int64
	var groups uint32
	for i := range b.arcs {
		excess += b.arcs[i].excess
		groups |= 1 << b.arcs[i].group
	}
	groupsBind := bits.OnesCount32(groups) > b.maxGroups
	node := int32(0)
	for i := 0; i < len(b.arcs) && len(b.partials) > 0; i++ {
		a := &b.arcs[i]
		if a.from > node || len(b.partials) > 2*width {
			node = a.from
			if len(b.partials) > manyPartials && expired() {
				width = 0
			}
			b.advance(node)
			b.narrow(width, b.potentials[node], excess)
		}
		excess -= a.excess
		b.branch(int32(i), excess, groupsBind)
	}
	return max(b.floor, b.dropped/full)
}

// manyPartials take long enough to be worth a look at the clock.
const manyPartials = 500

// packed appends the best packing's items, and returns the time that they take.
func (b *blockSearch) packed(items []item) ([]item, span) {
	var extent span
	for at := b.best; at != 0; at = b.trail[at].previous {
		a := &b.arcs[b.trail[at].arc]
		items = append(items, a.items[:b.trail[at].count]...)
		extent = span{Start: a.Start, End: max(extent.End, a.End)}
	}
	return items, extent
}

// advance ends the stacks that are over by a node, and keeps one of each set of partials that are then alike.
func (b *blockSearch) advance(node int32) {
	size := bits.Len(uint(2 * len(b.partials)))
	b.seen = resized(b.seen, 1<<size)
	clear(b.seen)
	kept := int32(0)
	for i := range b.partials {
		p := &b.partials[i]
		for p.stacks > 0 && p.running[p.stacks-1].until() <= node {
			p.stacks--
			ended := p.running[p.stacks]
			p.running[p.stacks] = 0
			p.spare += ended.bandwidth()
			p.promise -= int64(ended.bandwidth()) * b.potentials[ended.until()]
		}
		at := p.hash() >> (64 - size)
		for b.seen[at] != 0 && b.partials[b.seen[at]-1].running != p.running {
			at = (at + 1) % (1 << size)
		}
		switch {
		case b.seen[at] == 0:
			b.partials[kept] = *p
			kept++
			b.seen[at] = kept
		case p.value > b.partials[b.seen[at]-1].value:
			b.partials[b.seen[at]-1] = *p
		}
	}
	b.partials = b.partials[:kept]
}

func (p *partial) hash() uint64 {
	var hash uint64
	for _, s := range p.running[:p.stacks] {
		hash = (hash ^ uint64(s)) * 0x9e3779b97f4a7c15
	}
	return hash
}

// hope is the most that a partial could come to, in parts of full.
func (p *partial) hope(potential, excess int64) int64 {
	return p.promise + int64(p.spare)*potential + excess
}

// narrow keeps the most hopeful partials.
func (b *blockSearch) narrow(width int, potential, excess int64) {
	if len(b.partials) <= width {
		return
	}
	b.hopes = b.hopes[:0]
	for i := range b.partials {
		b.hopes = append(b.hopes, b.partials[i].hope(potential, excess))
	}
	slices.Sort(b.hopes)
	cut := b.hopes[len(b.hopes)-width-1]
	b.dropped = max(b.dropped, cut)
	b.partials = slices.DeleteFunc(b.partials, func(p partial) bool { return p.hope(potential, excess) <= cut })
}

// branch lets each partial take none of an arc's items, the best one, the best two, and so on.
func (b *blockSearch) branch(index int32, excess int64, groupsBind bool) {
	a := &b.arcs[index]
	potential := b.potentials[a.from]
	bandwidth := a.bandwidth()
	group := uint8(0)
	if groupsBind {
		group = a.group
	}
	parents := len(b.partials)
	kept := 0
	for i := range parents {
		p := &b.partials[i]
		if int64(p.spare) >= bandwidth && (!groupsBind || p.admits(group, b.maxGroups)) {
			b.take(i, index, group, excess)
			p = &b.partials[i]
		}
		if p.hope(potential, excess) >= (b.floor+1)*full {
			b.partials[kept] = *p
			kept++
		}
	}
	b.partials = slices.Delete(b.partials, kept, parents)
}

func (b *blockSearch) take(parent int, index int32, group uint8, excess int64) {
	a := &b.arcs[index]
	bandwidth := a.bandwidth()
	var taken, profit int64
	for count, it := range a.items {
		p := &b.partials[parent]
		taken += bandwidth
		profit += it.profit
		if taken > int64(p.spare) {
			return
		}
		promised := profit*full + taken*b.potentials[a.to]
		if p.hope(b.potentials[a.from], excess)+promised-taken*b.potentials[a.from] < (b.floor+1)*full {
			continue
		}
		b.trail = append(b.trail, step{index, int32(count + 1), p.step})
		b.partials = append(b.partials, *p)
		child := &b.partials[len(b.partials)-1]
		child.value += profit
		child.promise += promised
		child.step = int32(len(b.trail) - 1)
		child.start(newStack(a.to, group, taken))
		if child.value > b.floor {
			b.floor = child.value
			b.best = child.step
		}
	}
}

func (p *partial) admits(group uint8, maxGroups int) bool {
	groups := uint32(1) << group
	for _, s := range p.running[:p.stacks] {
		groups |= 1 << s.group()
	}
	return bits.OnesCount32(groups) <= maxGroups
}

// start sets a stack running, as a part of one with the same group and end if there is one.
func (p *partial) start(added stack) {
	p.spare -= added.bandwidth()
	for i, s := range p.running[:p.stacks] {
		if s>>bandwidthBits == added>>bandwidthBits {
			p.running[i] += stack(added.bandwidth())
			return
		}
	}
	at := p.stacks
	for ; at > 0 && p.running[at-1] < added; at-- {
		p.running[at] = p.running[at-1]
	}
	p.running[at] = added
	p.stacks++
}
