package shiftfit

// choices are a set of hours: those whose start, end and length each lie in a range, with both its ends.
type choices struct {
	firstStart, lastStart int32
	firstEnd, lastEnd     int32
	shortest, longest     int32
}

// only is the set that holds just these hours.
func only(hours Span) choices {
	return choices{hours.Start, hours.Start, hours.End, hours.End, hours.Length(), hours.Length()}
}

// settle cuts each range to what the other two allow, and reports whether any hours are left.
func (c *choices) settle() bool {
	c.firstStart = max(c.firstStart, c.firstEnd-c.longest)
	c.lastStart = min(c.lastStart, c.lastEnd-c.shortest)
	c.firstEnd = max(c.firstEnd, c.firstStart+c.shortest)
	c.lastEnd = min(c.lastEnd, c.lastStart+c.longest)
	if c.firstStart > c.lastStart || c.firstEnd > c.lastEnd {
		return false
	}
	c.shortest = max(c.shortest, c.firstEnd-c.lastStart)
	c.longest = min(c.longest, c.lastEnd-c.firstStart)
	return c.shortest <= c.longest
}

// outer is the time that any of the hours has.
func (c *choices) outer() Span { return Span{c.firstStart, c.lastEnd} }

// inner is the time that all of the hours have. Where there is none, it is inside out.
func (c *choices) inner() Span { return Span{c.lastStart, c.firstEnd} }

// nearest are the hours of a settled set that nearer puts first.
func (c *choices) nearest(want Span) Span {
	start := min(max(want.Start, c.firstStart), c.lastStart)
	end := min(max(want.End, c.firstEnd), c.lastEnd)
	switch {
	case end-start < c.shortest:
		end = min(c.lastEnd, start+c.shortest)
		start = end - c.shortest
	case end-start > c.longest:
		start = min(c.lastStart, end-c.longest)
		end = start + c.longest
	}
	return Span{start, end}
}

// nearer reports whether a moves the wanted start and end by fewer minutes than b. On a tie the later hours win.
func nearer(a, b, want Span) bool {
	movedA := int64(distance(a.Start, want.Start)) + int64(distance(a.End, want.End))
	movedB := int64(distance(b.Start, want.Start)) + int64(distance(b.End, want.End))
	switch {
	case movedA != movedB:
		return movedA < movedB
	case a.Start != b.Start:
		return a.Start > b.Start
	default:
		return a.End > b.End
	}
}

// halves splits the starts, or the ends where there is one start. The half that holds these hours comes first.
func (c *choices) halves(hours Span) (with, without choices) {
	early, late := *c, *c
	if c.firstStart < c.lastStart {
		early.lastStart = c.firstStart + (c.lastStart-c.firstStart)/2
		late.firstStart = early.lastStart + 1
	} else {
		early.lastEnd = c.firstEnd + (c.lastEnd-c.firstEnd)/2
		late.firstEnd = early.lastEnd + 1
	}
	if hours.Start <= early.lastStart && hours.End <= early.lastEnd {
		return early, late
	}
	return late, early
}

// avoidAway moves the ends of the ranges out of time away, and keeps the shift from holding too much of it.
func (c *choices) avoidAway(b *Bounds) {
	allowed := b.MaxAway
	for _, away := range b.Away {
		noStart := Span{max(away.Start, b.Now), away.End}
		c.firstStart, c.lastStart = outside(c.firstStart, c.lastStart, noStart)
		noEnd := Span{max(away.Start, b.Now) + 1, away.End + 1}
		c.firstEnd, c.lastEnd = outside(c.firstEnd, c.lastEnd, noEnd)

		held := away.clip(Span{c.lastStart, c.lastEnd})
		if b.MaxAway > 0 && held.Length() > allowed {
			c.lastEnd = held.Start + allowed
		}
		allowed -= min(allowed, max(0, held.Length()))
	}
}

// outside draws the ends of a range in until neither lies in the span.
func outside(first, last int32, span Span) (int32, int32) {
	if span.Start <= first && first < span.End {
		first = span.End
	}
	if span.Start <= last && last < span.End {
		last = span.Start - 1
	}
	return first, last
}
