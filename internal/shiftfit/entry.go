package shiftfit

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// entry is an item in the form that Fit searches. Entries are numbered in order of start.
type entry struct {
	Span
	item      int // its place among the items
	bandwidth roster.Bandwidth
	group     int32
	value     value
	// twin is the next entry with the same ID, going round. One that has no alternative is its own twin.
	twin int
}

// value is what entries are worth together. Ranks comes first: it counts them, with a digit for each rank.
type value struct{ ranks, worth float64 }

func (v value) plus(other value) value { return value{v.ranks + other.ranks, v.worth + other.worth} }

func (v value) minus(other value) value { return value{v.ranks - other.ranks, v.worth - other.worth} }

func (v value) less(other value) bool {
	return v.ranks < other.ranks || (v.ranks == other.ranks && v.worth < other.worth)
}

func (v value) compare(other value) int {
	return cmp.Or(cmp.Compare(v.ranks, other.ranks), cmp.Compare(v.worth, other.worth))
}

// leastWorth is added to each item, so that even one of no worth is kept where it can be: dropping it is a change.
// It is a power of two, so that sums of whole worths are exact and tie where they should.
const leastWorth = 1.0 / 1024

// reset makes entries of the items. Their order does not depend on that of the items, so neither does a tie.
func (p *packer) reset(items []Item, maxGroups int) {
	p.maxGroups = maxGroups
	p.effort = 0
	p.entries = p.entries[:0]
	for i := range items {
		p.entries = append(p.entries, entry{Span: SpanOf(items[i].Watched()), item: i, bandwidth: items[i].Bandwidth})
	}
	slices.SortFunc(p.entries, func(a, b entry) int {
		if a.Span != b.Span {
			return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End))
		}
		return cmp.Compare(items[a.item].ID, items[b.item].ID)
	})
	p.groups = p.groups[:0]
	for i := range p.entries {
		e := &p.entries[i]
		item := &items[e.item]
		if !slices.Contains(p.groups, item.Group) {
			p.groups = append(p.groups, item.Group)
		}
		e.group = int32(slices.Index(p.groups, item.Group))
		e.twin = i
		for j := i - 1; j >= 0; j-- {
			if earlier := &p.entries[j]; items[earlier.item].ID == item.ID {
				e.twin, earlier.twin = earlier.twin, i
				break
			}
		}
	}
	p.setValues(items)
}

func (p *packer) setValues(items []Item) {
	p.dearestFirst = p.dearestFirst[:0]
	for i := range p.entries {
		p.dearestFirst = append(p.dearestFirst, i)
	}
	slices.SortFunc(p.dearestFirst, func(i, j int) int {
		a, b := &items[p.entries[i].item], &items[p.entries[j].item]
		if a.Rank != b.Rank || a.Worth != b.Worth {
			return cmp.Or(cmp.Compare(b.Rank, a.Rank), cmp.Compare(b.Worth, a.Worth))
		}
		return cmp.Or(cmp.Compare(a.ID, b.ID), cmp.Compare(i, j))
	})
	// Items of the lowest rank count by their worth alone, unless that rank is above 0.
	rank := 0
	var digit, below float64
	for n, i := range slices.Backward(p.dearestFirst) {
		item := &items[p.entries[i].item]
		if n == len(p.entries)-1 {
			rank = min(item.Rank, 0)
		}
		if item.Rank > rank {
			rank, digit = item.Rank, below+1
		}
		p.entries[i].value = value{digit, max(item.Worth, 0) + leastWorth}
		below += digit
	}
}

// set is a set of entries.
type set []uint64

func (p *packer) newSet() set { return make(set, (len(p.entries)+63)/64) }

func (s set) has(i int) bool { return s[i/64]>>(i%64)&1 == 1 }

func (s set) add(i int) { s[i/64] |= 1 << (i % 64) }

func (s set) remove(i int) { s[i/64] &^= 1 << (i % 64) }

func (s set) count() int {
	n := 0
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// all yields the members in order. The one that it has just yielded may be removed.
func (s set) all(yield func(int) bool) {
	for w, word := range s {
		for ; word != 0; word &= word - 1 {
			if !yield(w*64 + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}
