package bound

import (
	"cmp"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

const full = int64(roster.FullBandwidth)

// prices are whole units, by resource. Any that are not below 0 give a true bound.
type prices struct {
	of []int64
	// before holds, for each resource and one more, the sum of the prices before it.
	before []int64
}

func (p *prices) ofMarks(r markRange) int64 { return p.before[r.end] - p.before[r.first] }

// offer is a stack of fixtures that run at the same time and take the same attention. A shift takes its best few.
type offer struct {
	span
	lanes, group uint8
	// items are best first, each makes a profit, and there are no more than lanes.
	items []item
}

func (o *offer) bandwidth() int64 { return full / int64(o.lanes) }

// item is one fixture of a lot.
type item struct {
	lot, worth int32
	profit     int64
}

// market is what one slot could take at a profit. It keeps its memory from one slot to the next.
type market struct {
	offers []offer // in order of start
	items  []item
}

// gather lists the offers that lie within a period.
func (k *market) gather(m *model, s *slot, within span, p *prices) {
	k.offers = k.offers[:0]
	k.items = k.items[:0]
	first, _ := slices.BinarySearchFunc(s.candidates, within.Start, func(c candidate, start int32) int {
		return cmp.Compare(m.lots[c.lot].Start, start)
	})
	for _, c := range s.candidates[first:] {
		l := &m.lots[c.lot]
		if l.Start >= within.End {
			break
		}
		profit := int64(c.worth) - p.of[c.lot]
		if profit <= 0 || l.End > within.End {
			continue
		}
		o := k.offerFor(l.span, c)
		for range min(l.count, int64(c.lanes)) {
			k.stack(o, item{c.lot, c.worth, profit})
		}
	}
}

// offerFor is the last offer if the candidate belongs in it, and else a new one.
func (k *market) offerFor(time span, c candidate) *offer {
	if n := len(k.offers); n > 0 {
		last := &k.offers[n-1]
		if last.span == time && last.lanes == c.lanes && last.group == c.group {
			return last
		}
	}
	k.offers = append(k.offers, offer{span: time, lanes: c.lanes, group: c.group})
	return &k.offers[len(k.offers)-1]
}

// stack puts an item in its place in the last offer, whose items are the last of all.
func (k *market) stack(o *offer, added item) {
	if len(o.items) < int(o.lanes) {
		k.items = append(k.items, added)
		o.items = k.items[len(k.items)-len(o.items)-1:]
	}
	at := len(o.items) - 1
	if o.items[at].profit > added.profit {
		return
	}
	for ; at > 0 && o.items[at-1].profit < added.profit; at-- {
		o.items[at] = o.items[at-1]
	}
	o.items[at] = added
}
