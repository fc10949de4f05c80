package shiftfit

import (
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// Item is a fixture, or the part of it that is watched, as one operator would hold it.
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

// load is what the items that run at one instant ask of their operator. It counts only as many groups as
// one operator can have at once, since each item takes a twelfth of the bandwidth at least.
type load[Group comparable] struct {
	bandwidth roster.Bandwidth
	groups    [13]Group
	count     int
}

func (l *load[Group]) add(bandwidth roster.Bandwidth, group Group) {
	l.bandwidth += bandwidth
	if l.count < len(l.groups) && !slices.Contains(l.groups[:l.count], group) {
		l.groups[l.count] = group
		l.count++
	}
}

func (l *load[Group]) fits(maxGroups int) bool {
	return l.bandwidth <= roster.FullBandwidth && l.count <= maxGroups
}

// Carries reports whether an operator who holds these items can watch one more, within bandwidth and groups.
func Carries(held []Item, more Item, maxGroups int) bool {
	fitsAt := func(at roster.Minute) bool {
		var l load[string]
		l.add(more.Bandwidth, more.Group)
		for i := range held {
			if item := &held[i]; item.Watched().Has(at) {
				l.add(item.Bandwidth, item.Group)
			}
		}
		return l.fits(maxGroups)
	}
	// The load rises only where an item starts.
	span := more.Watched()
	if !fitsAt(span.Start) {
		return false
	}
	for i := range held {
		if start := held[i].Watched().Start; span.Has(start) && !fitsAt(start) {
			return false
		}
	}
	return true
}

// HasTime reports whether a span lies in these hours, clear of the breaks and the preparation after them.
// Time away is for the caller to test.
func HasTime(hours roster.Span, breaks []roster.Span, rules roster.Rules, span roster.Span) bool {
	return hours.Covers(span) && !slices.ContainsFunc(breaks, func(part roster.Span) bool {
		return span.Overlaps(roster.Span{Start: part.Start, End: part.End.Add(rules.Preparation)})
	})
}
