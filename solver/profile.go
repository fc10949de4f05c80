package solver

import (
	"math"
	"math/bits"

	"github.com/rosterd/rosterd/roster"
)

// One word counts the running fixtures of sixteen groups. Bandwidth keeps each count to twelve.
const (
	counterBits   = 4
	groupCounters = 64 / counterBits
	counterMask   = 1<<counterBits - 1
)

// step is a stretch of a shift in which nothing starts or ends. It begins where the one before it ends.
type step struct {
	end    int32
	load   roster.Bandwidth
	counts uint64
}

func (s *step) groups() int {
	c := s.counts | s.counts>>2
	return bits.OnesCount64((c | c>>1) & 0x1111111111111111)
}

// profile is a shift's load over all time. It has about ten steps, however fine the minutes are.
type profile []step

func (p profile) emptied() profile { return append(p[:0], step{end: math.MaxInt32}) }

// at is the index of the step that has the instant.
func (p profile) at(instant int32) int {
	i := 0
	for p[i].end <= instant {
		i++
	}
	return i
}

// plus adds load and counts over a span. To take them off, pass both negated.
func (p profile) plus(over span, load roster.Bandwidth, counts uint64) profile {
	first := p.at(over.Start)
	if first == 0 || p[first-1].end < over.Start {
		p = p.split(first, over.Start)
		first++
	}
	last := first
	for ; ; last++ {
		if p[last].end > over.End {
			p = p.split(last, over.End)
		}
		p[last].load += load
		p[last].counts += counts
		if p[last].end == over.End {
			break
		}
	}
	return p.joined(last).joined(first - 1)
}

func (p profile) split(i int, at int32) profile {
	p = append(p, step{})
	for j := len(p) - 1; j > i; j-- {
		p[j] = p[j-1]
	}
	p[i].end = at
	return p
}

// joined makes one of step i and the next, if they are alike.
func (p profile) joined(i int) profile {
	if p[i].load != p[i+1].load || p[i].counts != p[i+1].counts {
		return p
	}
	for ; i+1 < len(p); i++ {
		p[i] = p[i+1]
	}
	return p[:i]
}

// busy appends the spans in which anything runs, or extra would. An empty extra adds nothing.
func (p profile) busy(spans []span, extra span) []span {
	add := func(next span) {
		if n := len(spans); n > 0 && spans[n-1].End >= next.Start {
			spans[n-1].End = max(spans[n-1].End, next.End)
		} else {
			spans = append(spans, next)
		}
	}
	pending := extra.Length() > 0
	for i := 1; i < len(p); i++ {
		if p[i].load == 0 {
			continue
		}
		if pending && extra.Start <= p[i-1].end {
			add(extra)
			pending = false
		}
		add(span{Start: p[i-1].end, End: p[i].end})
	}
	if pending {
		add(extra)
	}
	return spans
}

// extent runs from the first start to the last end. The profile must not be empty.
func (p profile) extent() span { return span{Start: p[0].end, End: p[len(p)-2].end} }
