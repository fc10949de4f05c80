package shiftfit

import (
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// Fitted is a legal shift made of some items. Kept and Dropped have the dearest first.
type Fitted struct {
	Hours         roster.Span
	Breaks, Away  []roster.Span
	Kept, Dropped []Item
}

// Fit makes a legal shift of the best items: the most of the highest rank, then of the next, and so on down to rank 0,
// and then the most worth. Items that share an ID are alternatives, of which it keeps one at most, and the others are
// in Dropped. It reports false where the frame holds no shift at all, even an empty one.
//
// It is exact unless a sweep passes maxStates, or the search maxBranches or maxEffort. A shift that was legal under
// some rules, with 50 items or so, stays far below them. Some hundreds of items, with dozens running at once, may
// not. The shift is then legal all the same, and the best that was found.
func Fit(frame Frame, items []Item) (Fitted, bool) {
	p := prepare(&frame)
	defer p.release()
	holdsAShift := p.possible(nil, &p.hours)
	if !holdsAShift {
		return Fitted{}, false
	}
	f := &p.fitter
	f.frame = p
	f.fit(items, frame.Rules.MaxParallelGroups)
	p.nearest(f.busyWith(f.best), &p.hours)

	shift := p.hours.Shift()
	fitted := Fitted{Hours: shift.Span, Breaks: shift.Breaks, Away: shift.Away}
	fitted.Kept = make([]Item, 0, f.best.count())
	for _, i := range f.dearestFirst {
		if item := items[f.entries[i].item]; f.best.has(i) {
			fitted.Kept = append(fitted.Kept, item)
		} else {
			fitted.Dropped = append(fitted.Dropped, item)
		}
	}
	return fitted, true
}

const (
	// maxBranches bounds how often the search tries another way to make time for the hours and breaks.
	maxBranches = 20_000
	// maxEffort bounds the states of all sweeps together, to about a second's work.
	maxEffort = 2_000_000
)

// fitter is a branch and bound over the time that is busy.
//
// The packer gives the best items that bandwidth and groups allow, which bounds what any shift can keep. Mostly there
// are legal hours around them, and that is the answer. If not, some few spans of their time cannot all be busy, so the
// search tries each of those as free time in turn. Dropping an item never makes hours illegal, so nothing is missed.
type fitter struct {
	packer
	frame     *prepared
	best      set
	bestValue value
	branches  int
	busy      []Span
	edges     []int32
}

func (f *fitter) fit(items []Item, maxGroups int) {
	f.reset(items, maxGroups)
	f.best = f.newSet()
	f.bestValue = value{}
	f.branches = 0
	allowed := f.newSet()
	for i, e := range f.entries {
		if e.Length() > 0 {
			allowed.add(i)
		}
	}
	f.search(allowed, nil)
}

// search looks among the allowed entries, which it may change, for a better shift that is busy in the forced spans.
func (f *fitter) search(allowed set, forced []Span) {
	gaveUp := f.branches > maxBranches || f.effort > maxEffort
	if gaveUp && f.best.count() > 0 {
		return
	}
	f.branches++
	forcedFit := f.dropHopeless(allowed, forced)
	if !forcedFit {
		return
	}
	kept, worth := f.pack(allowed, f.bestValue)
	if !f.bestValue.less(worth) {
		return
	}
	keptFit := f.frame.possible(f.busyWith(kept), &f.frame.hours)
	if keptFit {
		f.best = kept
		f.bestValue = worth
		return
	}
	// Each span of the clash in turn is the first that is free. The last is the cheapest to free, so it goes first.
	clash := f.clash(allowed, kept, forced)
	for i, free := range slices.Backward(clash) {
		left := slices.Clone(allowed)
		for e := range allowed.all {
			if f.entries[e].Overlaps(free) {
				left.remove(e)
			}
		}
		if f.bestValue.less(f.ceiling(left)) {
			f.search(left, slices.Concat(forced, clash[:i]))
		}
	}
}

// dropHopeless takes out each entry that has no legal hours beside the forced spans.
// It reports whether those alone have any.
func (f *fitter) dropHopeless(allowed set, forced []Span) bool {
	p := f.frame
	forcedFit := p.nearest(f.busyIn(forced), &p.hours)
	if !forcedFit {
		return false
	}
	for i := range allowed.all {
		span := f.entries[i].Span
		if p.rules.Admit(&p.hours, span) {
			continue
		}
		fits := p.possible(f.busyIn(forced, []Span{span}), &p.trial)
		if !fits {
			allowed.remove(i)
		}
	}
	return true
}

// clash is a set of spans in which the kept entries run, and which cannot all be busy beside the forced ones, though
// any fewer can. No allowed entry starts or ends inside one. Those with the dearest entries come first.
func (f *fitter) clash(allowed, kept set, forced []Span) []Span {
	spans := f.pieces(allowed, kept)
	// Whole blocks go first and then ever smaller ones, since most spans have no part in the clash.
	for size := max(1, len(spans)/4); size > 0; size /= 2 {
		for i := 0; i < len(spans); {
			end := min(i+size, len(spans))
			fitsWithoutBlock := f.frame.possible(f.busyIn(spans[:i], spans[end:], forced), &f.frame.hours)
			if fitsWithoutBlock {
				i = end
			} else {
				spans = slices.Delete(spans, i, end)
			}
		}
	}
	slices.SortStableFunc(spans, func(a, b Span) int { return f.valueIn(kept, b).compare(f.valueIn(kept, a)) })
	return spans
}

// pieces is the time in which the kept entries run, cut wherever an allowed one starts or ends.
func (f *fitter) pieces(allowed, kept set) []Span {
	f.edges = f.edges[:0]
	for i := range allowed.all {
		f.edges = append(f.edges, f.entries[i].Start, f.entries[i].End)
	}
	slices.Sort(f.edges)
	busy := f.busyWith(kept)
	pieces := make([]Span, 0, len(f.edges))
	for i := 1; i < len(f.edges); i++ {
		if piece := (Span{f.edges[i-1], f.edges[i]}); piece.Length() > 0 && !clearOf(busy, 0, piece) {
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

// valueIn is the value of the kept entries that run in the span.
func (f *fitter) valueIn(kept set, span Span) value {
	var total value
	for i := range kept.all {
		if e := &f.entries[i]; e.Overlaps(span) {
			total = total.plus(e.value)
		}
	}
	return total
}

// busyWith is the time in which these entries run. It is good until the next call, or that of busyIn.
func (f *fitter) busyWith(kept set) []Span {
	f.busy = f.busy[:0]
	for i := range kept.all {
		f.busy = append(f.busy, f.entries[i].Span)
	}
	return joined(f.busy)
}

// busyIn is the time that the spans cover, in order.
func (f *fitter) busyIn(lists ...[]Span) []Span {
	f.busy = f.busy[:0]
	for _, list := range lists {
		for _, span := range list {
			f.busy = insertSpan(f.busy, span)
		}
	}
	return joined(f.busy)
}
