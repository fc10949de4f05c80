package shiftfit

import "slices"

// packer chooses the best entries that one operator can watch, within bandwidth and groups. It knows nothing of hours.
type packer struct {
	entries      []entry
	dearestFirst []int
	groups       []string
	maxGroups    int
	// effort counts the states of all sweeps since the last reset.
	effort int

	running   []int
	contested []int
	sweep     sweep
}

// pack is the best subset of the allowed entries, and its value. It stops short once that cannot pass the floor.
//
// Entries that run only when all can be watched are kept. The rest fall into clashes that have no time and no ID in
// common, and each clash is settled alone: first greedily, and then by a sweep that looks for a smaller loss.
func (p *packer) pack(allowed set, floor value) (set, value) {
	kept := slices.Clone(allowed)
	total := p.ceiling(allowed)
	contested := p.findContested(allowed)
	for len(contested) > 0 && floor.less(total) {
		clash := contested[:p.firstClash(allowed, contested)]
		contested = contested[len(clash):]
		loss := p.keepGreedily(allowed, clash, kept)
		total = total.minus(p.sweep.improve(p, allowed, clash, kept, loss))
	}
	return kept, total
}

// ceiling is the value of the allowed entries if none clashed, with each ID counted once.
func (p *packer) ceiling(allowed set) value {
	var total value
	for i := range allowed.all {
		if p.isBestTwin(allowed, i) {
			total = total.plus(p.entries[i].value)
		}
	}
	return total
}

// isBestTwin reports whether an entry is the dearest of the allowed ones that have its ID, and the first of equals.
func (p *packer) isBestTwin(allowed set, i int) bool { return p.bestTwin(allowed, i) == i }

func (p *packer) bestTwin(allowed set, i int) int {
	best := i
	for j := p.entries[i].twin; j != i; j = p.entries[j].twin {
		order := p.entries[j].value.compare(p.entries[best].value)
		if allowed.has(j) && (order > 0 || (order == 0 && j < best)) {
			best = j
		}
	}
	return best
}

// lastTwin is the last of the allowed entries that have this one's ID.
func (p *packer) lastTwin(allowed set, i int) int {
	last := i
	for j := p.entries[i].twin; j != i; j = p.entries[j].twin {
		if allowed.has(j) {
			last = max(last, j)
		}
	}
	return last
}

// hasTwinIn reports whether the set holds another entry with this one's ID.
func (p *packer) hasTwinIn(s set, i int) bool {
	for j := p.entries[i].twin; j != i; j = p.entries[j].twin {
		if s.has(j) {
			return true
		}
	}
	return false
}

// findContested lists, in order, the allowed entries that have an alternative or run at an instant that is overloaded.
func (p *packer) findContested(allowed set) []int {
	contested := p.newSet()
	p.running = p.running[:0]
	for i := range allowed.all {
		start := p.entries[i].Start
		p.running = slices.DeleteFunc(p.running, func(j int) bool { return p.entries[j].End <= start })
		p.running = append(p.running, i)
		var l load[int32]
		for _, j := range p.running {
			l.add(p.entries[j].bandwidth, p.entries[j].group)
		}
		if !l.fits(p.maxGroups) {
			for _, j := range p.running {
				contested.add(j)
			}
		}
		if p.hasTwinIn(allowed, i) {
			contested.add(i)
		}
	}
	p.contested = slices.AppendSeq(p.contested[:0], contested.all)
	return p.contested
}

// firstClash is how many of the contested entries, from the first, are tied together by time or by ID.
func (p *packer) firstClash(allowed set, contested []int) int {
	var end int32
	lastTwin := contested[0]
	for n, i := range contested {
		if i > lastTwin && p.entries[i].Start >= end {
			return n
		}
		end = max(end, p.entries[i].End)
		lastTwin = max(lastTwin, p.lastTwin(allowed, i))
	}
	return len(contested)
}

// keepGreedily leaves in kept those of the clash that fit, from the dearest down. It returns the value lost.
func (p *packer) keepGreedily(allowed set, clash []int, kept set) value {
	var loss value
	for _, i := range clash {
		kept.remove(i)
		if p.isBestTwin(allowed, i) {
			loss = loss.plus(p.entries[i].value)
		}
	}
	for _, i := range p.dearestFirst {
		if _, inClash := slices.BinarySearch(clash, i); !inClash || p.hasTwinIn(kept, i) {
			continue
		}
		kept.add(i)
		if p.fitsThroughout(kept, clash, p.entries[i].Span) {
			loss = loss.minus(p.entries[i].value)
		} else {
			kept.remove(i)
		}
	}
	return loss
}

// fitsThroughout reports whether the kept entries of the clash can be watched at each of their starts in the span.
func (p *packer) fitsThroughout(kept set, clash []int, span Span) bool {
	for n, i := range clash {
		start := p.entries[i].Start
		if kept.has(i) && span.Start <= start && start < span.End && !p.fitsAt(kept, clash[:n+1], start) {
			return false
		}
	}
	return true
}

// fitsAt reports whether those of the started entries that are kept and still run at the instant can be watched.
func (p *packer) fitsAt(kept set, started []int, instant int32) bool {
	var l load[int32]
	for _, i := range started {
		if e := &p.entries[i]; e.End > instant && kept.has(i) {
			l.add(e.bandwidth, e.group)
		}
	}
	return l.fits(p.maxGroups)
}
