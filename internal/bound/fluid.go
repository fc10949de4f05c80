package bound

import "math"

// arc is an offer within a block, from the node at which it starts to the first node at which it has ended. A node is
// an instant at which some offer starts, and the last node is the block's end.
type arc struct {
	*offer
	from, to int32
	// flow is the attention that it gets. One more part would earn gain, and one less would lose loss, each for as
	// much as all of the operator's attention.
	flow, gain, loss int64
	// excess is the most by which it can earn more than the potentials charge, in parts of full.
	excess int64
}

// fluid bounds a block by the easier problem in which any share of a fixture can be taken, and groups do not count.
//
// That is a flow of attention through time, and its dual gives each node a potential: what all of the operator's
// attention is worth from there on. No packing earns more than the first potential plus every arc's excess. This holds
// for any potentials that never rise with time, so a fault in the flow could loosen the bound, but not break it.
type fluid struct {
	arcs       []arc // in order of start
	potentials []int64
	// idle is the attention that passes unused from each node to the next, and via is each node's way to the end.
	idle []int64
	via  []way
}

// way is one step of a path: along an arc or against it, or where arc is noArc, through idle time.
type way struct {
	arc     int32
	against bool
}

const (
	noArc = -1
	// mostPaths keeps a block of many lanes from taking long. Potentials are true bounds after any number of paths.
	mostPaths = 200
)

// solve sets the potentials and the excesses, and returns the bound in parts of full.
func (f *fluid) solve(nodes int) int64 {
	f.potentials = resized(f.potentials, nodes)
	f.idle = resized(f.idle, nodes)
	f.via = resized(f.via, nodes)
	clear(f.idle)
	for i := range f.arcs {
		f.arcs[i].carry(0)
	}
	left := full
	for paths := 0; left > 0 && paths < mostPaths; paths++ {
		f.findPaths()
		left -= f.augment(left)
	}
	bound := f.potentials[0] * full
	for i := range f.arcs {
		a := &f.arcs[i]
		charge := (f.potentials[a.from] - f.potentials[a.to]) * a.bandwidth()
		a.excess = 0
		for _, it := range a.items {
			a.excess += max(0, it.profit*full-charge)
		}
		bound += a.excess
	}
	return bound
}

func (a *arc) carry(flow int64) {
	a.flow = flow
	a.gain = 0
	a.loss = 0
	if next := flow / a.bandwidth(); next < int64(len(a.items)) {
		a.gain = a.items[next].profit * int64(a.lanes)
	}
	if flow > 0 {
		a.loss = a.items[(flow-1)/a.bandwidth()].profit * int64(a.lanes)
	}
}

// findPaths gives each node its best way to the end, by Bellman and Ford's method. It ends with a pass back in time,
// after which no potential is below the next.
func (f *fluid) findPaths() {
	last := len(f.potentials) - 1
	for node := range last {
		f.potentials[node] = math.MinInt64
	}
	f.potentials[last] = 0
	f.lookForward()
	for f.lookBack() {
		f.lookForward()
	}
}

func (f *fluid) lookForward() {
	i := len(f.arcs) - 1
	for node := int32(len(f.potentials)) - 2; node >= 0; node-- {
		f.raise(node, f.potentials[node+1], way{arc: noArc})
		for ; i >= 0 && f.arcs[i].from == node; i-- {
			if a := &f.arcs[i]; a.gain > 0 {
				f.raise(node, f.potentials[a.to]+a.gain, way{arc: int32(i)})
			}
		}
	}
}

// lookBack tries taking back attention that has been given, and reports whether that betters any way.
func (f *fluid) lookBack() bool {
	last := int32(len(f.potentials)) - 1
	raised := false
	i := 0
	for node := range last - 1 {
		if f.idle[node] > 0 {
			raised = f.raise(node+1, f.potentials[node], way{noArc, true}) || raised
		}
		for ; i < len(f.arcs) && f.arcs[i].from == node; i++ {
			if a := &f.arcs[i]; a.flow > 0 && a.to < last {
				raised = f.raise(a.to, f.potentials[node]-a.loss, way{int32(i), true}) || raised
			}
		}
	}
	return raised
}

func (f *fluid) raise(node int32, potential int64, via way) bool {
	if potential <= f.potentials[node] {
		return false
	}
	f.potentials[node] = potential
	f.via[node] = via
	return true
}

// augment sends as much as it can along the best way, and returns how much that was.
func (f *fluid) augment(most int64) int64 {
	last := int32(len(f.potentials)) - 1
	for node := int32(0); node < last; node = f.after(node) {
		switch via := f.via[node]; {
		case via.arc == noArc && via.against:
			most = min(most, f.idle[node-1])
		case via.arc != noArc:
			most = min(most, f.arcs[via.arc].room(via.against))
		}
	}
	for node := int32(0); node < last; node = f.after(node) {
		switch via := f.via[node]; {
		case via.arc == noArc && via.against:
			f.idle[node-1] -= most
		case via.arc == noArc:
			f.idle[node] += most
		case via.against:
			f.arcs[via.arc].carry(f.arcs[via.arc].flow - most)
		default:
			f.arcs[via.arc].carry(f.arcs[via.arc].flow + most)
		}
	}
	return most
}

// room is how far the flow can move before its gain, or against the arc its loss, changes.
func (a *arc) room(against bool) int64 {
	if against {
		return (a.flow-1)%a.bandwidth() + 1
	}
	return a.bandwidth() - a.flow%a.bandwidth()
}

func (f *fluid) after(node int32) int32 {
	switch via := f.via[node]; {
	case via.arc == noArc && via.against:
		return node - 1
	case via.arc == noArc:
		return node + 1
	case via.against:
		return f.arcs[via.arc].from
	default:
		return f.arcs[via.arc].to
	}
}

func resized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, 2*n)
	}
	return s[:n]
}
