package pack

import (
	"math"
	"math/bits"

	"github.com/rosterd/rosterd/roster"
)

const (
	full = int64(roster.FullBandwidth)
	// mostStacks is how many stacks a partial shift can have running at once.
	mostStacks = 6
)

// partial is a shift up to the offer in hand. Nothing in it starts later, so its load can only fall.
type partial struct {
	value int64
	// promise is the value, and the estimate for the attention that is in use, in parts of full.
	promise int64
	counts  uint64 // of running stacks, four bits for each group
	spare   int32
	step    int32
	// soonest is when the first of its running stacks ends.
	soonest int32
	// signature is the same for two partials with the same future.
	signature uint32
	running   [mostStacks]uint16 // indexes of stacks, in falling order of end
	stacks    uint8
	groups    uint16 // that it has had at all
	// resume is the first offer that it could take after a break, or tooLate.
	resume int32
}

// stack is a pick as a partial needs it.
type stack struct {
	end, bandwidth int32
	signature      uint32
	group          uint8
	future         int64 // the estimate for its attention after it ends
}

type beam struct {
	partials []partial
	stacks   []stack
	ranks    []int64
	floor    int64 // the least rank that the beam last kept
	seen     [256]uint16
}

// search goes through the offers in order of start, with a beam of partial shifts that could each be worked.
//
// A partial is ranked by its value, plus an estimate of what its attention can still earn, so that a shift that is busy
// now compares fairly with one that is idle. The pass before the break records the best way to be back in time for each
// offer. The pass after it starts from those. Every partial is also a whole shift, and the best of them is the answer.
func (p *Packer) search(ahead []int64, beforeBreak bool) {
	p.partials = p.partials[:0]
	p.stacks = p.stacks[:0]
	idle := func(from ending) partial {
		return partial{
			value: from.value, promise: from.value * full, step: from.step, groups: from.groups, spare: int32(full),
			soonest: math.MaxInt32,
		}
	}
	if beforeBreak {
		p.partials = append(p.partials, idle(ending{}))
	}
	now := int32(math.MinInt32)
	for i := range p.offers {
		if !beforeBreak && p.resumed[i] != unreached {
			p.partials = append(p.partials, idle(p.resumed[i]))
		}
		if len(p.partials) == 0 || beforeBreak && !p.beforeBreak(i) || len(p.stacks) > math.MaxUint16-12 {
			continue
		}
		if p.Slack > 0 && p.mostGain(i, ahead, beforeBreak) < -p.Slack {
			continue
		}
		if start := p.offers[i].Start; start > now || len(p.partials) > 3*p.Width {
			now = start
			p.narrow(now, ahead[i])
		}
		p.branch(i, ahead, beforeBreak)
	}
}

// mostGain estimates what the best stack of an offer gains over the best other use of its lanes.
func (p *Packer) mostGain(offer int, ahead []int64, beforeBreak bool) int64 {
	o := &p.offers[offer]
	forgone := (ahead[offer] - p.after(ahead, offer, beforeBreak)) / int64(o.Lanes)
	most := int64(math.MinInt64)
	for count, value := range o.Values {
		most = max(most, value-forgone*int64(count+1))
	}
	return most
}

// narrow moves the beam on to an instant. It ends the stacks that are over by then, and ranks each partial. Two
// partials that free the same lanes at the same times have the same future, so only the better is kept. They are
// matched by a hash, and a collision loses a partial but never makes a wrong one.
func (p *Packer) narrow(now int32, ahead int64) {
	kept, best := 0, int64(math.MinInt64)
	p.ranks = resized(p.ranks, len(p.partials))
	for i := range p.partials {
		a := &p.partials[i]
		for a.soonest <= now {
			a.stacks--
			s := &p.stacks[a.running[a.stacks]]
			a.promise = a.promise - s.future
			a.spare = a.spare + s.bandwidth
			a.signature = a.signature - s.signature
			a.counts -= 1 << (s.group * 4 & 63)
			a.soonest = math.MaxInt32
			if a.stacks > 0 {
				a.soonest = p.stacks[a.running[a.stacks-1]].end
			}
		}
		rank := a.promise + int64(a.spare)*ahead
		best = max(best, rank)
		twin := &p.seen[a.signature>>24]
		if int(*twin) < kept && p.partials[*twin].signature == a.signature {
			if rank > p.ranks[*twin] {
				p.partials[*twin], p.ranks[*twin] = *a, rank
			}
			continue
		}
		*twin = uint16(kept)
		p.partials[kept] = *a
		p.ranks[kept] = rank
		kept++
	}
	p.partials = p.partials[:kept]
	p.cut(best)
}

// cut drops the partials that rank too far behind. A histogram finds how far that is with no sorting.
func (p *Packer) cut(best int64) {
	kept := len(p.partials)
	var behind [33]uint16
	shift := uint(max(0, bits.Len64(uint64(p.Margin*full))-5))
	for i, rank := range p.ranks[:kept] {
		p.ranks[i] = int64(min(uint64(best-rank)>>shift, 32))
		behind[p.ranks[i]]++
	}
	cut := int64(0)
	count := int(behind[0])
	for cut < p.Margin*full>>shift && count < p.Width {
		cut++
		count += int(behind[cut])
	}
	n := 0
	for i, rank := range p.ranks[:kept] {
		p.partials[n] = p.partials[i]
		n += int(uint64(rank-cut-1) >> 63) // 1 where rank <= cut, with no branch to mispredict
	}
	p.partials = p.partials[:min(n, 2*p.Width)]
	p.floor = best - (cut+1)<<shift
}

// branch adds to the beam the partials that take some of an offer: the best fixture, the best two, and so on. The
// partial that takes none stays. A new one keeps within bandwidth and the limit on groups, and is left out if the last
// cut would have dropped it.
func (p *Packer) branch(offer int, ahead []int64, beforeBreak bool) {
	o := &p.offers[offer]
	bandwidth := int32(full) / int32(o.Lanes)
	after := p.after(ahead, offer, beforeBreak)
	first := len(p.stacks)
	// A hash of when the stack frees its lanes, and of its group. Times the bandwidth, it adds up over stacks that end
	// alike.
	signature := (uint32(p.links[offer].next)*16 + uint32(o.Group) + 1) * 0x9e3779b1
	signature = (signature ^ signature>>15) * 0x85ebca6b
	for count := range int32(len(o.Values)) {
		taken := (count + 1) * bandwidth
		p.stacks = append(p.stacks, stack{end: o.End, bandwidth: taken, signature: signature * uint32(taken),
			group: o.Group, future: int64(taken) * after})
	}
	rest, group := ahead[offer+1], o.Group*4&63
	floor := p.floor - (ahead[offer]-rest)*full
	for i := range len(p.partials) {
		a := &p.partials[i]
		if a.spare < bandwidth || a.stacks == mostStacks ||
			a.counts>>group&15 == 0 && groups(a.counts) >= p.frame.MaxGroups {
			continue
		}
		cost := p.GroupCost * int64(^a.groups>>o.Group&1)
		for count, value := range o.Values {
			value -= cost
			s := &p.stacks[first+count]
			if s.bandwidth > a.spare {
				break
			}
			promise := a.promise + value*full + s.future
			if promise+int64(a.spare-s.bandwidth)*rest < floor {
				continue
			}
			p.trail = append(p.trail, step{Pick{int32(offer), int32(count + 1)}, a.step})
			p.partials = append(p.partials, *a)
			b := &p.partials[len(p.partials)-1]
			b.value = a.value + value
			b.promise = promise
			b.step = int32(len(p.trail) - 1)
			b.resume = max(a.resume, p.links[offer].resume)
			p.start(b, first+count)
			end := ending{b.value, b.step, b.groups}
			if end.value > p.best.value {
				p.keepIfBest(end, p.stacks[b.running[0]].end)
			}
			if beforeBreak && b.resume != tooLate && end.value > p.resumed[b.resume].value {
				p.resumed[b.resume] = end
			}
		}
	}
}

// keepIfBest charges a whole shift for its work, and keeps it if it is still the best.
func (p *Packer) keepIfBest(shift ending, lastEnd int32) {
	shift.value -= p.costUntil(lastEnd)
	if shift.value > p.best.value {
		p.best = shift
	}
}

// start sets a stack running in a partial.
func (b *beam) start(in *partial, index int) {
	s := &b.stacks[index]
	in.spare = in.spare - s.bandwidth
	in.signature = in.signature + s.signature
	in.soonest = min(in.soonest, s.end)
	in.counts = in.counts + 1<<(s.group*4&63)
	in.groups = in.groups | 1<<s.group
	at := in.stacks
	for ; at > 0 && b.stacks[in.running[at-1]].end < s.end; at-- {
		in.running[at] = in.running[at-1]
	}
	in.running[at] = uint16(index)
	in.stacks = in.stacks + 1
}

func groups(counts uint64) int {
	c := counts | counts>>2
	return bits.OnesCount64((c | c>>1) & 0x1111111111111111)
}
