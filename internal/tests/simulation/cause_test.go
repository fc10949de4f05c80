package simulation

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

var errNoCause = errors.New("a change has no cause")

// causes is what, in one reading of the facts, could make a revision change a shift.
type causes struct {
	*revision
	facts *roster.Problem
	// absent holds the shifts whose operator's presence has changed, and misfit those that need any other repair.
	absent, misfit map[string]bool
	// upset holds the operators with a shift that may push their others aside.
	upset map[string]bool
	// released holds the fixtures that some shift gives up.
	released map[string]bool
}

func (r *revision) causesIn(facts *roster.Problem) *causes {
	c := &causes{
		revision: r,
		facts:    facts,
		absent:   map[string]bool{},
		misfit:   map[string]bool{},
		upset:    map[string]bool{},
		released: map[string]bool{},
	}
	clashes := map[string]bool{}
	for _, v := range facts.CheckAt(r.before, r.now) {
		switch v.Rule {
		case roster.RuleAvailability, roster.RuleAbsence:
			c.absent[v.Shift] = true
		case roster.RuleOnce:
			clashes[v.Fixtures[0]] = true // either watcher may give way
		default:
			c.misfit[v.Shift] = true
		}
	}
	for _, shift := range r.before {
		for _, held := range shift.Fixtures {
			if clashes[held.ID] || c.runsOn(held) || c.pinnedElsewhere(held, shift) {
				c.misfit[shift.ID] = true
			}
		}
		if c.absent[shift.ID] || c.misfit[shift.ID] {
			c.upset[shift.Operator] = true
		}
	}
	for _, change := range r.changes {
		for _, held := range without(change.Before, change.After) {
			c.released[held.ID] = true
		}
		if c.meetsPin(change) || c.restores(change) {
			c.upset[change.Shift().Operator] = true
		}
	}
	return c
}

// without lists the fixtures, or parts of them, that are in one shift and not in another. Either may be nil.
func without(shift, other *roster.Shift) []roster.Assignment {
	if shift == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(shift.Fixtures), func(held roster.Assignment) bool {
		return other != nil && slices.Contains(other.Fixtures, held)
	})
}

// runsOn reports whether a fixture that ended within the grace, as the shift has it, has been given other times.
func (c *causes) runsOn(held roster.Assignment) bool {
	f, known := c.facts.Fixtures[held.ID]
	return known && f.Span != held.Span && held.End.Add(c.grace) >= c.now
}

func (c *causes) pinnedElsewhere(held roster.Assignment, shift roster.Shift) bool {
	pin, pinned := c.facts.Pins[held.ID]
	return pinned && pin.Operator != shift.Operator && held.Watched().End > c.now
}

func (c *causes) meetsPin(change roster.Change) bool {
	return slices.ContainsFunc(without(change.After, change.Before), func(held roster.Assignment) bool {
		return c.facts.Pins[held.ID].Operator == change.After.Operator
	})
}

// restores reports whether a change gives back hours or a fixture that the shift once had, and takes no hours.
func (c *causes) restores(change roster.Change) bool {
	if change.After == nil || change.Before != nil && change.After.Length() < change.Before.Length() {
		return false
	}
	regained := onDuty(change.After).Less(onDuty(change.Before))
	gained := without(change.After, change.Before)
	return slices.ContainsFunc(c.records[change.After.ID].earlier, func(once roster.Shift) bool {
		return slices.ContainsFunc(regained, onDuty(&once).Overlaps) ||
			slices.ContainsFunc(gained, func(held roster.Assignment) bool { return once.Holds(held.ID) })
	})
}

// onDuty is a shift less its time away, and is empty for nil.
func onDuty(shift *roster.Shift) roster.Spans {
	if shift == nil {
		return nil
	}
	return roster.Spans{shift.Span}.Less(shift.Away)
}

// rescues reports whether a change takes in a displaced or mandatory fixture, with its frozen hours as they were.
func (c *causes) rescues(change roster.Change) bool {
	wanted := func(held roster.Assignment) bool { return c.released[held.ID] || c.facts.Fixtures[held.ID].Mandatory }
	return c.keepsFrozenHours(change) && slices.ContainsFunc(without(change.After, change.Before), wanted)
}

func (c *causes) keepsFrozenHours(change roster.Change) bool {
	frozen := roster.Span{End: c.open}
	return slices.Equal(onDuty(change.Before).Within(frozen), onDuty(change.After).Within(frozen))
}

func (c *causes) keepsFrozenFixtures(change roster.Change) bool {
	differing := slices.Concat(without(change.Before, change.After), without(change.After, change.Before))
	return !slices.ContainsFunc(differing, func(held roster.Assignment) bool { return held.Start < c.freeFixtures })
}

// explainAll finds a cause for each change. The search needs none in open time, but does not run in an outage.
func (c *causes) explainAll(inOutage bool) error {
	for _, change := range c.changes {
		explained := c.forces(change)
		if change.Reason == roster.ReasonPlanned || change.Reason == roster.ReasonImproved {
			explained = !inOutage && c.keepsFrozenHours(change) && c.keepsFrozenFixtures(change)
		}
		if !explained || change.Reason == roster.ReasonPinned && len(c.facts.Pins) == 0 {
			return fmt.Errorf("%w: %s", errNoCause, describe(change))
		}
	}
	return nil
}

func (c *causes) forces(change roster.Change) bool {
	shift := change.Shift()
	givesWay := c.upset[shift.Operator] && (shift.Start >= c.now || change.Reason == roster.ReasonPinned)
	return c.absent[shift.ID] || c.misfit[shift.ID] || givesWay ||
		c.meetsPin(change) || c.restores(change) || c.rescues(change)
}

// noteCauses marks the shifts whose hours were cut for more than their operator's presence.
func (c *causes) noteCauses() {
	for _, change := range c.changes {
		record := c.records[change.Shift().ID]
		if change.After == nil && change.Before.Start >= c.open && !c.absent[change.Before.ID] {
			record.dropped = true
		}
		other := c.misfit[change.Shift().ID] || change.Reason == roster.ReasonPinned
		if record.begun != nil && other && change.After.End < change.Before.End {
			record.refitted = true
		}
	}
}
