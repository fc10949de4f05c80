package shiftfit

// Arranger finds legal hours. It holds scratch memory, so it allocates nothing once warm. Its zero value is ready.
//
// It rests on one fact: more break never breaks a rule. So a start and an end are legal if they are legal with a break
// in every minute that can hold one, and the search is over starts and ends alone. The breaks are placed afterwards.
// The one exception is a run of work that is past judging, since the run after a break is judged. Such a shift gets
// only hours that would be legal with the break too.
type Arranger struct {
	rules  *Rules
	bounds Bounds
	part   int32  // the shortest break
	taken  int32  // minutes in Bounds.Taken
	gaps   []Span // where a break could lie, given hours that suit it
	usable []Span // the parts of the gaps that suit the hours in question

	want, best       Span
	found, anyWillDo bool
	// extraBreak lets a break be longer than usual, to keep a limit on work.
	extraBreak bool

	// present are breaks to keep or stay near. With none, a break goes in the middle if central, or else early.
	present []Span
	central bool
	breaks  []Span // those placed so far
	spare   []Span
	pieces  []Span
}

// Any finds legal hours around the busy spans, which are in order and apart, and reports whether there are any.
// It is exact to the minute, and leans to short hours. Where there are none, out is left as it is.
func (a *Arranger) Any(r *Rules, busy []Span, b *Bounds, out *Hours) bool {
	c, ok := around(r, busy, b)
	return ok && a.arrange(r, busy, b, &c, c.inner(), true, out)
}

// Near is Any for the hours that are nearest to those wanted. A break grows
// to keep a limit on work only where no hours at all can do without that.
func (a *Arranger) Near(r *Rules, busy []Span, b *Bounds, want Span, out *Hours) bool {
	c, ok := around(r, busy, b)
	return ok && a.arrange(r, busy, b, &c, want, false, out)
}

// LeastWork is Any for the hours and breaks that have the least work in
// a period, and so leave the most of it to the operator's other shifts.
func (a *Arranger) LeastWork(r *Rules, busy []Span, b *Bounds, period Span, out *Hours) bool {
	found := a.Any(r, busy, b, out)
	if !found || b.Room == nil {
		return found
	}
	for tooLittle := int32(-1); tooLittle+1 < out.WorkIn(period); {
		middle := (tooLittle + out.WorkIn(period)) / 2
		b.Room.setOwn(quota{period, middle})
		found = a.Any(r, busy, b, out)
		if !found {
			tooLittle = middle
		}
	}
	b.Room.setOwn(quota{})
	return true
}

// around is the set of hours of a legal length that hold the busy spans and the breaks that stay, if it has any.
func around(r *Rules, busy []Span, b *Bounds) (choices, bool) {
	c := choices{b.FirstStart, b.LastStart, b.FirstEnd, b.LastEnd, r.MinShift, r.MaxShift}
	if len(busy) > 0 {
		c.lastStart = min(c.lastStart, busy[0].Start)
		c.firstEnd = max(c.firstEnd, busy[len(busy)-1].End)
	}
	if len(b.Taken) > 0 {
		c.lastStart = min(c.lastStart, b.Taken[0].Start)
		c.firstEnd = max(c.firstEnd, b.Taken[len(b.Taken)-1].End)
	}
	if len(b.Taken) > 0 || len(b.Away) > 0 {
		for _, span := range busy {
			if !clearOf(b.Taken, r.Preparation, span) || !clearOf(b.Away, 0, span) {
				return c, false
			}
		}
	}
	ok := c.settle()
	return c, ok
}

func (a *Arranger) arrange(r *Rules, busy []Span, b *Bounds, c *choices, want Span, anyWillDo bool, out *Hours) bool {
	hours := c.nearest(want)
	plain := b.Room == nil && len(b.Away) == 0 && len(a.present) == 0
	a.extraBreak = anyWillDo
	if plain && r.BreakOwed(hours.Length()) == 0 && (r.MaxStretch == 0 || hours.Length() <= r.MaxStretch) {
		out.Span = hours
		out.Breaks = append(out.Breaks[:0], b.Taken...)
		out.Away = nil
		return true
	}
	a.prepare(r, busy, b, c)
	a.want = want
	a.anyWillDo = anyWillDo
	a.found = false
	a.search(*c)
	if !a.found && !a.extraBreak && b.Room != nil {
		a.extraBreak = true
		a.search(*c)
	}
	if a.found {
		a.write(a.best, out)
	}
	return a.found
}

// prepare finds the gaps: the time that is free of fixtures, of the preparation for them, and of time away.
func (a *Arranger) prepare(r *Rules, busy []Span, b *Bounds, c *choices) {
	a.rules = r
	a.bounds = *b
	a.bounds.Away = overlapping(b.Away, c.outer())
	a.part = max(r.BreakPart, 1)
	a.taken = 0
	from := max(c.firstStart+r.BreakEarliest, b.BreaksFrom)
	for _, part := range b.Taken {
		a.taken += part.Length()
		from = max(from, part.End)
	}
	until := min(c.lastStart+r.BreakLatest, c.lastEnd)
	a.gaps = a.gaps[:0]
	for _, span := range busy {
		if gap := (Span{from, min(until, span.Start-r.Preparation)}); gap.Length() >= a.part {
			a.gaps = appendLess(a.gaps, gap, a.bounds.Away, a.part)
		}
		from = max(from, span.End)
	}
	if until-from >= a.part {
		a.gaps = appendLess(a.gaps, Span{from, until}, a.bounds.Away, a.part)
	}
}

// search is a branch and bound that leaves in a.best the nearest legal hours of the set, if they are nearer than those
// it has. Nothing in a set is nearer than its nearest hours, so it is halved only where these are not legal.
func (a *Arranger) search(c choices) {
	left := c.settle()
	if left {
		left = a.narrow(&c)
	}
	if !left {
		return
	}
	hours := c.nearest(a.want)
	if a.found && !nearer(hours, a.best, a.want) {
		return
	}
	single := only(hours)
	legal := a.narrow(&single)
	if legal {
		a.best = hours
		a.found = true
		return
	}
	if c == only(hours) {
		return
	}
	with, without := c.halves(hours)
	a.search(with)
	if !a.found || !a.anyWillDo {
		a.search(without)
	}
}

// narrow takes hours that cannot be legal out of a settled set, and reports whether any are left.
// It never takes out legal hours. It may leave illegal ones, but not where they are all that the set holds.
func (a *Arranger) narrow(c *choices) bool {
	b := &a.bounds
	if len(b.Away) > 0 {
		c.avoidAway(b)
		left := c.settle()
		if !left {
			return false
		}
	}
	a.narrowByBreaks(c)
	if a.rules.MaxStretch > 0 {
		a.narrowByStretch(c)
	}
	left := c.settle()
	if !left || b.Room == nil {
		return left
	}
	a.narrowByRoom(c)
	return c.settle()
}

// findUsable lists the parts of the gaps that some hours of the set may spend on a break, and returns their minutes.
func (a *Arranger) findUsable(c *choices) int32 {
	window := Span{c.firstStart + a.rules.BreakEarliest, min(c.lastStart+a.rules.BreakLatest, c.lastEnd)}
	var total int32
	a.usable = a.usable[:0]
	for _, gap := range a.gaps {
		if part := gap.clip(window); part.Length() >= a.part {
			a.usable = append(a.usable, part)
			total += part.Length()
		}
	}
	return total
}

// narrowByBreaks keeps the hours short enough for the break that they could
// have, and makes them reach the gaps that the break which they owe would need.
func (a *Arranger) narrowByBreaks(c *choices) {
	r := a.rules
	had := a.taken + r.awayAsBreak(c.outer(), a.bounds.Away)
	usable := a.findUsable(c)
	c.longest = min(c.longest, r.longestWith(had+usable))
	owed := r.BreakOwed(c.shortest) - had
	if owed <= 0 || owed > usable {
		return
	}
	i, left := 0, owed
	for ; a.usable[i].Length() < left; i++ {
		left -= a.usable[i].Length()
	}
	soonestDone := a.usable[i].Start + max(left, a.part)
	c.firstEnd = max(c.firstEnd, soonestDone)
	c.firstStart = max(c.firstStart, soonestDone-r.BreakLatest)

	i, left = len(a.usable)-1, owed
	for ; a.usable[i].Length() < left; i-- {
		left -= a.usable[i].Length()
	}
	latestBegun := a.usable[i].End - max(left, a.part)
	c.lastStart = min(c.lastStart, latestBegun-r.BreakEarliest)
}

// narrowByStretch ends the hours before a run of work grows too long, even from the latest start.
func (a *Arranger) narrowByStretch(c *choices) {
	r, b := a.rules, &a.bounds
	oneStart, oneEnd := c.firstStart == c.lastStart, c.firstEnd == c.lastEnd
	if c.firstStart+r.MaxStretch < b.Now && (!oneStart || (b.BreaksFrom < b.Now && !oneEnd)) {
		return // which runs are past judging differs within the set
	}
	if run, tooLong := r.longStretch(Span{c.lastStart, c.lastEnd}, b.Now, b.Taken, a.usable, b.Away); tooLong {
		c.lastEnd = run.Start + r.MaxStretch
	}
}

// narrowByRoom ends the hours where the rules across shifts do, and before their work passes what a period has left.
func (a *Arranger) narrowByRoom(c *choices) {
	b := &a.bounds
	b.Room.limit(c.firstStart, c.lastStart)
	c.lastEnd = min(c.lastEnd, b.Room.lastEnd)
	for _, quota := range b.Room.quotas {
		period := quota.period.clip(c.outer())
		if min(period.Length(), c.longest) <= quota.left {
			continue
		}
		breaks := minutesIn(a.usable, period)
		if !a.extraBreak {
			breaks = min(breaks, a.usualBreak(c))
		}
		longest := quota.left + breaks + minutesIn(b.Taken, period) + minutesIn(b.Away, period)
		if period == c.outer() {
			c.longest = min(c.longest, longest)
		}
		if end := max(c.lastStart, period.Start) + longest; end < period.End {
			c.lastEnd = end
		}
	}
}

// usualBreak is the most movable break that any hours of the set would have if work had no limit.
func (a *Arranger) usualBreak(c *choices) int32 {
	owed := a.rules.BreakOwed(c.longest) - a.taken - a.rules.awayAsBreak(c.inner(), a.bounds.Away)
	if owed > 0 || (a.rules.MaxStretch > 0 && c.longest > a.rules.MaxStretch) {
		owed = max(owed, a.part)
	}
	return max(owed, minutesIn(a.present, Span{End: never}))
}
