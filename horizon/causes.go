package horizon

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

// describe says in a few words, and with names, what became of a fact. It is for planners: it may say that somebody is
// off sick, though it never quotes an absence's reason.
func (c *factChanges) describe(key roster.Key, history *factHistory) string {
	if text := c.describeAction(history); text != "" {
		return text
	}
	before := history.before()
	now := history.latest().fact
	switch fact := lastKnown(history).(type) {
	case roster.Fixture:
		return cmp.Or(fact.Name, key.ID) + " " + describeFixture(before, now)
	case roster.Absence:
		return c.describeAbsence(fact, before, now)
	case roster.Availability:
		return c.describeAvailability(fact, before, now)
	case roster.Exclusion:
		return c.describeExclusion(fact, now == nil)
	case roster.Pin:
		if now == nil {
			return "the pin on " + c.fixtureName(key.ID) + " was taken back"
		}
		return c.fixtureName(key.ID) + " was pinned to " + c.operatorName(fact.Operator)
	case roster.Operator:
		return describeOperator(cmp.Or(fact.Name, key.ID), before, now)
	case roster.Ruleset:
		return fmt.Sprintf("the working-time rules %q changed", key.ID)
	}
	switch {
	case now == nil:
		return fmt.Sprintf("%s %s was removed", key.Kind, key.ID)
	case before == nil:
		return fmt.Sprintf("%s %s was added", key.Kind, key.ID)
	}
	return fmt.Sprintf("%s %s was changed", key.Kind, key.ID)
}

// lastKnown is the fact as it is, or as it was before its removal.
func lastKnown(history *factHistory) roster.Fact {
	var last roster.Fact
	for _, v := range history.versions {
		if v.fact != nil {
			last = v.fact
		}
	}
	return last
}

// describeAction has the same words for all the events of a cover or a swap, so that a change names it once.
// It is empty for any other event.
func (c *factChanges) describeAction(history *factHistory) string {
	operator := operatorOf(history)
	if operator == "" {
		return ""
	}
	switch describe.ActionOf(history.latest().event) {
	case describe.Cover:
		return c.operatorName(operator) + " was brought in as cover"
	case describe.StandDown:
		return c.operatorName(operator) + " is no longer needed as cover"
	case describe.Swap:
		return describe.Words{}.List(c.whoSwapped(history.latest().time)) + " swapped shifts"
	}
	return ""
}

// operatorOf is empty but for an availability or a pin.
func operatorOf(history *factHistory) string {
	switch fact := lastKnown(history).(type) {
	case roster.Availability:
		return fact.Operator
	case roster.Pin:
		return fact.Operator
	}
	return ""
}

// whoSwapped names the people of the swap whose events have this time.
func (c *factChanges) whoSwapped(at time.Time) []string {
	var names []string
	for _, history := range c.histories {
		latest := history.latest()
		if latest.time.Equal(at) && describe.ActionOf(latest.event) == describe.Swap {
			names = append(names, c.operatorName(operatorOf(history)))
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (c *factChanges) operatorName(id string) string { return cmp.Or(c.facts.Operators[id].Name, id) }

// fixtureName also knows a fixture that has just been removed.
func (c *factChanges) fixtureName(id string) string {
	f, known := c.facts.Fixtures[id]
	if history := c.histories[roster.Key{Kind: roster.KindFixture, ID: id}]; !known && history != nil {
		f, _ = history.before().(roster.Fixture)
	}
	return cmp.Or(f.Name, id)
}

func (c *factChanges) describeAbsence(a roster.Absence, before, now roster.Fact) string {
	name := c.operatorName(a.Operator)
	old, existed := before.(roster.Absence)
	switch {
	case now == nil:
		return name + " can work after all"
	case existed && old.Span != a.Span && old.Covers(a.Span):
		return name + " is absent for less time than was said"
	}
	kind := describe.Absence(c.facts, a)
	if kind == describe.Away {
		return name + " is away for part of the day"
	}
	return name + " is " + kind
}

func (c *factChanges) describeAvailability(a roster.Availability, before, now roster.Fact) string {
	name := c.operatorName(a.Operator)
	old, existed := before.(roster.Availability)
	switch {
	case now == nil:
		return name + " is no longer available"
	case !existed:
		return name + " became available"
	case old.Operator != a.Operator:
		return name + " took over the hours of " + c.operatorName(old.Operator)
	case old.Start == a.Start && a.End < old.End:
		return name + " has to leave earlier"
	case old.End == a.End && old.Start < a.Start:
		return name + " has to start later"
	case old.Span != a.Span:
		return name + " is available at other hours"
	}
	return "the rules for a shift of " + name + " changed"
}

func (c *factChanges) describeExclusion(e roster.Exclusion, removed bool) string {
	fixture := c.fixtureName(e.Fixture)
	switch {
	case e.Operator == "" && removed:
		return fixture + " is on again"
	case e.Operator == "":
		// These are the words for the fixture's own removal, so that a change with both causes names one.
		return fixture + " was cancelled"
	case removed:
		return c.operatorName(e.Operator) + " may watch " + fixture + " again"
	}
	return c.operatorName(e.Operator) + " was kept off " + fixture
}

func describeOperator(name string, before, now roster.Fact) string {
	switch {
	case now == nil:
		return name + " was taken off the staff list"
	case before == nil:
		return name + " was added to the staff list"
	}
	return "the skills or details of " + name + " changed"
}

func describeFixture(before, now roster.Fact) string {
	was, existed := spanOf(before)
	is, exists := spanOf(now)
	switch {
	case !exists:
		return "was cancelled"
	case !existed:
		return "was added"
	case was.Start == is.Start && was.End < is.End:
		return "overran"
	case was.Start == is.Start && is.End < was.End:
		return "ends early"
	case was.Start < is.Start && is.Start < was.End:
		return "was delayed"
	case was != is:
		return "was moved"
	}
	return "was changed"
}
