package roster

import "slices"

func (c *shiftCheck) checkBreakOwed() {
	total := c.shift.BreakMinutes()
	for _, part := range c.shift.Away {
		if part.Length() >= c.rules.BreakPart && part.Start >= c.shift.Start.Add(c.rules.BreakEarliest) {
			total += part.Length()
		}
	}
	const tooLittle = "it lasts over %d minutes, so it needs %d minutes of breaks, and has %d"
	switch length := c.shift.Length(); {
	case length > c.rules.BreakAfter && total < c.rules.BreakTotal:
		c.broke(RuleBreak, nil, tooLittle, c.rules.BreakAfter, c.rules.BreakTotal, total)
	case total < c.rules.breakOwed(length):
		c.broke(RuleLongBreak, nil, tooLittle, c.rules.LongBreakAfter, c.rules.LongBreakTotal, total)
	}
}

func (c *shiftCheck) checkBreakParts() {
	allowed := Span{c.shift.Start.Add(c.rules.BreakEarliest), c.shift.Start.Add(c.rules.BreakLatest)}
	parts := slices.SortedFunc(slices.Values(c.shift.Breaks), compareSpans)
	for i, part := range parts {
		begun := part.Start < c.now
		switch {
		case !c.shift.Covers(part):
			c.broke(RuleBreak, nil, "the break at %s lies outside the shift", part.Start)
		case !begun && !allowed.Covers(part):
			c.broke(RuleBreak, nil, "the break at %s must lie between %s and %s",
				part.Start, allowed.Start, allowed.End)
		}
		if !begun && part.Length() < c.rules.BreakPart {
			c.broke(RuleBreak, nil, "the break at %s lasts %d minutes, and must last %d",
				part.Start, part.Length(), c.rules.BreakPart)
		}
		if i > 0 && part.Start < parts[i-1].End {
			c.broke(RuleBreak, nil, "the break at %s overlaps the one before", part.Start)
		}
		withPreparation := Span{part.Start, part.End.Add(c.rules.Preparation)}
		for _, f := range c.fixtures {
			if f.Overlaps(withPreparation) {
				c.broke(RuleBreak, []string{f.ID},
					"%q runs in the break at %s or the %d minutes of preparation after it",
					f.ID, part.Start, c.rules.Preparation)
			}
		}
	}
}

func (c *shiftCheck) checkStretch() {
	if c.rules.MaxStretch == 0 {
		return
	}
	for _, run := range c.shift.Work() {
		// A run that was already too long when the limit came is the past.
		passesLimit := run.Start.Add(c.rules.MaxStretch)
		if passesLimit >= c.now && run.End > passesLimit {
			c.broke(RuleStretch, nil, "from %s it has %d minutes of work without a break, and may have %d",
				run.Start, run.Length(), c.rules.MaxStretch)
		}
	}
}
