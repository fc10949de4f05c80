package shiftfit

import (
	"cmp"
	"math"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// Item is a fixture as one operator would hold it.
type Item struct {
	roster.Assignment
	Bandwidth roster.Bandwidth
	// Rank comes before Worth: one item outweighs any number of lower rank.
	Rank  int
	Worth float64
}

// NewItem is f for an operator with this skill, at rank 0.
func NewItem(f roster.Fixture, skill roster.Skill, weights roster.Weights) Item {
	return Item{Assignment: f.Assignment(), Bandwidth: skill.Bandwidth(f), Worth: weights.Worth(f, skill)}
}

// Fitted is a legal shift made of some items.
type Fitted struct {
	Hours         roster.Span
	Breaks, Away  []roster.Span
	Kept, Dropped []Item
}

// maxTrials bounds the search in a shift with very many clashes. Its first answer is the greedy one.
const maxTrials = 20_000

// Fit makes a legal shift of the items, dropping as little worth as it can.
// It reports false where the frame holds no shift at all, even an empty one.
func Fit(frame Frame, items []Item) (Fitted, bool) {
	hours, breaks, ok := Arrange(frame, nil)
	if !ok {
		return Fitted{}, false
	}
	f := fitter{frame: frame, leastLoss: math.Inf(1)}
	f.rank(items)
	f.choose(0, Fitted{Hours: hours, Breaks: breaks, Kept: make([]Item, 0, len(items))}, 0)
	fitted := Fitted{Kept: f.best}
	fitted.Hours, fitted.Breaks, _ = Arrange(frame, spans(f.best))
	fitted.Away = frame.AwayIn(fitted.Hours)
	for _, item := range f.items {
		if !slices.Contains(f.best, item) {
			fitted.Dropped = append(fitted.Dropped, item)
		}
	}
	return fitted, true
}

// Carries reports whether an operator who holds these items has the bandwidth for one more, within the limit on groups.
func Carries(held []Item, more Item, maxGroups int) bool {
	groups := make([]string, 0, 4)
	fitsAt := func(at roster.Minute) bool {
		load := more.Bandwidth
		groups = append(groups[:0], more.Group)
		for _, item := range held {
			if item.Watched().Has(at) {
				if load += item.Bandwidth; !slices.Contains(groups, item.Group) {
					groups = append(groups, item.Group)
				}
			}
		}
		return load <= roster.FullBandwidth && len(groups) <= maxGroups
	}
	return fitsAt(more.Watched().Start) && !slices.ContainsFunc(held, func(item Item) bool {
		return more.Watched().Has(item.Watched().Start) && !fitsAt(item.Watched().Start)
	})
}

// fitter is a branch and bound. It can stop at the first clash, since no added item ever mends one.
type fitter struct {
	frame     Frame
	items     []Item
	loss      []float64 // of dropping each item
	best      []Item
	leastLoss float64
	trials    int
}

// rank puts the dearest items first, and folds rank and worth into one loss.
func (f *fitter) rank(items []Item) {
	f.items = slices.SortedFunc(slices.Values(items), func(a, b Item) int {
		return cmp.Or(cmp.Compare(b.Rank, a.Rank), cmp.Compare(b.Worth, a.Worth), cmp.Compare(a.ID, b.ID))
	})
	f.loss = make([]float64, len(items))
	var all, lowerRanks float64
	for i := len(f.items) - 1; i >= 0; i-- {
		if i+1 < len(f.items) && f.items[i].Rank != f.items[i+1].Rank {
			lowerRanks = 2*all + 1
		}
		// Even a fixture of no worth is kept where it can be: dropping it is a change.
		f.loss[i] = lowerRanks + max(f.items[i].Worth, 0) + 1e-3
		all += f.loss[i]
	}
}

// choose decides the items from next on. The shift so far is legal, though its hours need not be the nearest.
func (f *fitter) choose(next int, shift Fitted, lost float64) {
	if lost >= f.leastLoss || (f.trials > maxTrials && !math.IsInf(f.leastLoss, 1)) {
		return
	}
	if next == len(f.items) {
		f.best, f.leastLoss = slices.Clone(shift.Kept), lost
		return
	}
	f.trials++
	if item := f.items[next]; Carries(shift.Kept, item, f.frame.Rules.MaxParallelGroups) {
		with, ok := shift, true
		with.Kept = append(with.Kept, item)
		if !HasTime(shift.Hours, shift.Breaks, f.frame.Rules, item.Watched()) ||
			slices.ContainsFunc(f.frame.Away, item.Watched().Overlaps) {
			with.Hours, with.Breaks, ok = Arrange(f.frame, spans(with.Kept))
		}
		if ok {
			f.choose(next+1, with, lost)
		}
	}
	f.choose(next+1, shift, lost+f.loss[next])
}

// HasTime reports whether a span lies in these hours, clear of the breaks and the preparation after them.
func HasTime(hours roster.Span, breaks []roster.Span, rules roster.Rules, span roster.Span) bool {
	return hours.Covers(span) && !slices.ContainsFunc(breaks, func(part roster.Span) bool {
		return span.Overlaps(roster.Span{Start: part.Start, End: part.End.Add(rules.Preparation)})
	})
}

func spans(items []Item) []roster.Span {
	busy := make([]roster.Span, len(items))
	for i, item := range items {
		busy[i] = item.Watched()
	}
	return busy
}
