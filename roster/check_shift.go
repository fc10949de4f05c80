package roster

import "slices"

// shiftCheck holds one shift to the rules that need no other shift.
type shiftCheck struct {
	*planCheck
	shift    Shift
	rules    Rules
	operator Operator
	presence Presence
	// fixtures are those that are known and have not ended, each with only the part that is watched as its span.
	fixtures []Fixture
}

func (plan *planCheck) checkShift(shift Shift) {
	c := shiftCheck{
		planCheck: plan,
		shift:     shift,
		operator:  plan.facts.Operators[shift.Operator],
		presence:  plan.presences[shift.Operator],
	}
	own := c.facts.Availabilities[shift.ID]
	if c.now == 0 && own.Operator != shift.Operator {
		c.broke(RuleAvailability, nil, "operator %q has no availability with this id", shift.Operator)
		return
	}
	rules, known := c.rulesOf(shift)
	if !known {
		c.broke(RuleAvailability, nil, "operator %q or their ruleset is unknown", shift.Operator)
		return
	}
	c.rules = rules
	c.lookUpFixtures()
	c.checkAvailability(own)
	c.checkTimeAway()
	c.checkLength()
	c.checkLoad()
	c.checkBreakOwed()
	c.checkBreakParts()
	c.checkStretch()
}

func (c *shiftCheck) broke(rule Rule, fixtures []string, format string, args ...any) {
	c.planCheck.broke(rule, c.shift.ID, fixtures, format, args...)
}

func (c *shiftCheck) lookUpFixtures() {
	c.fixtures = make([]Fixture, 0, len(c.shift.Fixtures))
	for _, held := range c.shift.Fixtures {
		if held.endedBy(c.now) {
			continue
		}
		f, known := c.facts.Fixtures[held.ID]
		if !known {
			c.broke(RuleOnce, []string{held.ID}, "%q is unknown or cancelled", held.ID)
			continue
		}
		c.checkAssignment(held, f)
		f.Span = held.partOf(f)
		c.fixtures = append(c.fixtures, f)
	}
}

func (c *shiftCheck) checkAssignment(held Assignment, f Fixture) {
	broke := func(rule Rule, format string, args ...any) { c.broke(rule, []string{f.ID}, format, args...) }
	if !held.Bare() && (held.Span != f.Span || (held.Group != "" && held.Group != f.Group)) {
		broke(RuleStale, "%q is %q from %s to %s, not as the shift shows it", f.ID, f.Group, f.Start, f.End)
	}
	if _, skilled := c.operator.Skills[f.Group]; !skilled {
		broke(RuleSkill, "operator %q has no skill in %q, the group of %q", c.operator.ID, f.Group, f.ID)
	}
	switch {
	case c.exclusions.Bar(f, ""):
		broke(RuleExcluded, "%q is called off", f.ID)
	case c.exclusions.Bar(f, c.operator.ID):
		broke(RuleExcluded, "operator %q is kept off %q", c.operator.ID, f.ID)
	}
	// A plan file has no clock, so there any fixture may have begun.
	toCome := c.now > 0 && f.Start > c.now
	switch part := held.partOf(f); {
	case part.Length() <= 0 || !f.Covers(part):
		broke(RuleOnce, "%s to %s is no part of %q", part.Start, part.End, f.ID)
	case toCome && (held.Until != 0 || held.From != 0 && f.Mandatory):
		broke(RuleOnce, "%q is split before it has begun", f.ID)
	}
}

// remaining is the part of the shift that is not yet past.
func (c *shiftCheck) remaining() Span { return Span{max(c.shift.Start, c.now), c.shift.End} }

func (c *shiftCheck) checkAvailability(own Availability) {
	onDuty := Spans{c.remaining()}.Less(Union(c.shift.Away))
	outside := onDuty.Less(c.presence.Offered)
	switch {
	case c.now == 0 && !own.Has(c.shift.Start):
		c.broke(RuleAvailability, nil, "it reaches outside its availability, %s to %s", own.Start, own.End)
	case len(outside) > 0:
		c.broke(RuleAvailability, nil, "it reaches outside the operator's availabilities, from %s to %s",
			outside[0].Start, outside[0].End)
	}
	for _, absent := range c.presence.Absent {
		if onDuty.Overlaps(absent) {
			c.broke(RuleAbsence, nil, "the operator is absent from %s to %s", absent.Start, absent.End)
		}
	}
}

func (c *shiftCheck) checkTimeAway() {
	parts := slices.SortedFunc(slices.Values(c.shift.Away), compareSpans)
	for i, part := range parts {
		broke := func(fault string) { c.broke(RuleAbsence, nil, "the time away at %s %s", part.Start, fault) }
		switch {
		case !c.shift.Covers(part):
			broke("lies outside the shift")
		case c.shift.Start >= c.now && (part.Start == c.shift.Start || part.End == c.shift.End):
			broke("starts or ends the shift")
		case i > 0 && part.Start < parts[i-1].End:
			broke("overlaps the part before")
		case slices.ContainsFunc(c.shift.Breaks, part.Overlaps):
			broke("overlaps a break")
		case len(c.presence.Present.Within(c.remaining()).Within(part)) > 0:
			broke("is time in which the operator is available")
		}
		for _, f := range c.fixtures {
			if f.Overlaps(part) {
				c.broke(RuleAbsence, []string{f.ID}, "%q runs in the time away at %s", f.ID, part.Start)
			}
		}
	}
}

func (c *shiftCheck) checkLength() {
	underWay := c.shift.Start < c.now
	switch length := c.shift.Length(); {
	case length > c.rules.MaxShift:
		c.broke(RuleLength, nil, "it lasts %d minutes, and may last %d", length, c.rules.MaxShift)
	case !underWay && length < c.rules.MinShift:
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
		running = running[:0]
		groups = groups[:0]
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
			c.broke(RuleBandwidth, slices.Clone(running), "at %s, %q take %.4g of the operator's attention",
				at, running, float64(load)/float64(FullBandwidth))
		}
		if len(groups) > c.rules.MaxParallelGroups {
			c.broke(RuleGroups, slices.Clone(running), "at %s, %d groups run at once, and %d may",
				at, len(groups), c.rules.MaxParallelGroups)
		}
	}
}
