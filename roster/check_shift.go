package roster

import (
	"fmt"
	"slices"
)

// shiftCheck holds one shift to the rules that need no other shift.
type shiftCheck struct {
	shift    Shift
	now      Minute
	rules    Rules
	operator Operator
	fixtures []Fixture // those that are known and have not ended
	found    []Violation
}

func (p *Problem) checkShift(shift Shift, now Minute) []Violation {
	c := shiftCheck{shift: shift, now: now, operator: p.Operators[shift.Operator]}
	availability, ok := p.Availabilities[shift.ID]
	if !ok || availability.Operator != shift.Operator {
		c.broke(RuleAvailability, nil, "operator %q has no availability with this id", shift.Operator)
		return c.found
	}
	if c.rules, ok = p.RulesOf(availability); !ok {
		c.broke(RuleAvailability, nil, "operator %q or their ruleset is unknown", shift.Operator)
		return c.found
	}
	c.lookUpFixtures(p)
	c.checkHours(availability)
	c.checkLoad()
	c.checkBreaks()
	return c.found
}

func (c *shiftCheck) broke(rule Rule, fixtures []string, format string, args ...any) {
	c.found = append(c.found, Violation{Rule: rule, Shift: c.shift.ID, Fixtures: fixtures, Detail: fmt.Sprintf(format, args...)})
}

func (c *shiftCheck) lookUpFixtures(p *Problem) {
	c.fixtures = make([]Fixture, 0, len(c.shift.Fixtures))
	for _, held := range c.shift.Fixtures {
		if held.endedBy(c.now) {
			continue
		}
		f, known := p.Fixtures[held.ID]
		if !known {
			c.broke(RuleOnce, []string{held.ID}, "%q is unknown or cancelled", held.ID)
			continue
		}
		if !held.Bare() && (held.Span != f.Span || (held.Group != "" && held.Group != f.Group)) {
			c.broke(RuleStale, []string{f.ID}, "%q is %q from %s to %s, not as the shift shows it", f.ID, f.Group, f.Start, f.End)
		}
		if _, skilled := c.operator.Skills[f.Group]; !skilled {
			c.broke(RuleSkill, []string{f.ID}, "operator %q has no skill in %q, the group of %q", c.operator.ID, f.Group, f.ID)
		}
		c.fixtures = append(c.fixtures, f)
	}
}

func (c *shiftCheck) checkHours(availability Availability) {
	underWay := c.shift.Start < c.now
	if max(c.shift.Start, c.now) < availability.Start || c.shift.End > availability.End {
		c.broke(RuleAvailability, nil, "it reaches outside its availability, %s to %s", availability.Start, availability.End)
	}
	if length := c.shift.Length(); length > c.rules.MaxShift {
		c.broke(RuleLength, nil, "it lasts %d minutes, and may last %d", length, c.rules.MaxShift)
	} else if !underWay && length < c.rules.MinShift {
		c.broke(RuleLength, nil, "it lasts %d minutes, and must last %d", length, c.rules.MinShift)
	}
	for _, f := range c.fixtures {
		if !c.shift.Covers(f.Span) {
			c.broke(RuleLength, []string{f.ID}, "%q lies outside the shift", f.ID)
		}
	}
}

// checkLoad looks at the instants where a fixture starts, since load and groups rise nowhere else.
func (c *shiftCheck) checkLoad() {
	starts := make([]Minute, len(c.fixtures))
	for i, f := range c.fixtures {
		starts[i] = f.Start
	}
	slices.Sort(starts)
	var running, groups []string
	for _, at := range slices.Compact(starts) {
		var load int64
		running, groups = running[:0], groups[:0]
		for _, f := range c.fixtures {
			if !f.Has(at) {
				continue
			}
			running = append(running, f.ID)
			if skill, skilled := c.operator.Skills[f.Group]; skilled {
				load += int64(skill.Bandwidth(f))
			}
			if !slices.Contains(groups, f.Group) {
				groups = append(groups, f.Group)
			}
		}
		if load > int64(FullBandwidth) {
			c.broke(RuleBandwidth, slices.Clone(running), "at %s, %q take %.4g of the operator's attention", at, running, float64(load)/float64(FullBandwidth))
		}
		if len(groups) > c.rules.MaxParallelGroups {
			c.broke(RuleGroups, slices.Clone(running), "at %s, %d groups run at once, and %d may", at, len(groups), c.rules.MaxParallelGroups)
		}
	}
}

func (c *shiftCheck) checkBreaks() {
	shift, rules := c.shift, c.rules
	if total := shift.BreakMinutes(); shift.Length() > rules.BreakAfter && total < rules.BreakTotal {
		c.broke(RuleBreak, nil, "it lasts over %d minutes, so it needs %d minutes of breaks, and has %d", rules.BreakAfter, rules.BreakTotal, total)
	}
	allowed := Span{shift.Start.Add(rules.BreakEarliest), shift.Start.Add(rules.BreakLatest)}
	parts := slices.SortedFunc(slices.Values(shift.Breaks), compareSpans)
	for i, part := range parts {
		begun := part.Start < c.now
		switch {
		case !shift.Covers(part):
			c.broke(RuleBreak, nil, "the break at %s lies outside the shift", part.Start)
		case !begun && !allowed.Covers(part):
			c.broke(RuleBreak, nil, "the break at %s must lie between %s and %s", part.Start, allowed.Start, allowed.End)
		}
		if !begun && part.Length() < rules.BreakPart {
			c.broke(RuleBreak, nil, "the break at %s lasts %d minutes, and must last %d", part.Start, part.Length(), rules.BreakPart)
		}
		if i > 0 && part.Start < parts[i-1].End {
			c.broke(RuleBreak, nil, "the break at %s overlaps the one before", part.Start)
		}
		away := Span{part.Start, part.End.Add(rules.Preparation)}
		for _, f := range c.fixtures {
			if f.Overlaps(away) {
				c.broke(RuleBreak, []string{f.ID}, "%q runs in the break at %s or the %d minutes of preparation after it", f.ID, part.Start, rules.Preparation)
			}
		}
	}
}
