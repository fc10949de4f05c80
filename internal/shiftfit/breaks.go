package shiftfit

import "slices"

// write gives legal hours their breaks. The present ones stay where they are
// still legal, unless that would take more unpaid time than to place all anew.
func (a *Arranger) write(hours Span, out *Hours) {
	single := only(hours)
	a.findUsable(&single)
	near := a.keepPresent(hours)
	kept := minutesIn(a.breaks, hours)
	a.complete(hours, near)
	if total := minutesIn(a.breaks, hours); kept > 0 && total > minutesIn(a.present, Span{End: never}) {
		a.breaks, a.spare = a.spare[:0], a.breaks
		a.complete(hours, near)
		if minutesIn(a.breaks, hours) >= total {
			a.breaks, a.spare = a.spare, a.breaks
		}
	}
	out.Span = hours
	out.Breaks = append(append(out.Breaks[:0], a.bounds.Taken...), a.breaks...)
	out.Away = overlapping(a.bounds.Away, hours)
}

// keepPresent starts from the present breaks that are still legal, and returns the minute near which to put any more.
func (a *Arranger) keepPresent(hours Span) (near int32) {
	a.breaks = a.breaks[:0]
	switch {
	case len(a.present) > 0:
		near = a.present[0].Start
	case a.central:
		return hours.Start + hours.Length()/2
	default:
		return hours.Start
	}
	lost := false
	for _, part := range a.present {
		usable := slices.ContainsFunc(a.usable, func(gap Span) bool { return gap.Covers(part) })
		switch {
		case usable && part.Length() >= a.part && clearOf(a.breaks, 0, part):
			a.breaks = append(a.breaks, part)
		case !lost:
			near, lost = part.Start, true
		}
	}
	return near
}

// complete adds to the breaks until they keep every rule. It only ever adds, and legal
// hours keep every rule once all their usable time is a break, so it always gets there.
func (a *Arranger) complete(hours Span, near int32) {
	r, b := a.rules, &a.bounds
	owed := r.BreakOwed(hours.Length()) - a.taken - r.awayAsBreak(hours, b.Away)
	a.interruptAll(hours, owed, near)
	if b.Room != nil {
		b.Room.limit(hours.Start, hours.Start)
		for _, quota := range b.Room.quotas {
			period := quota.period.clip(hours)
			work := period.Length() - minutesIn(b.Taken, period) - minutesIn(b.Away, period)
			a.fill(period, work-quota.left, near)
		}
	}
	a.fill(hours, owed, near)
	// A break in a run that is past judging starts one that is judged.
	a.interruptAll(hours, owed, near)
}

// interruptAll puts breaks in each run of work that is too long.
func (a *Arranger) interruptAll(hours Span, owed, near int32) {
	b := &a.bounds
	for more := a.rules.MaxStretch > 0; more; {
		run, tooLong := a.rules.longStretch(hours, b.Now, b.Taken, a.breaks, b.Away)
		more = tooLong && a.interrupt(run, owed-minutesIn(a.breaks, hours), near)
	}
}

// interrupt puts a break in a run of work that is too long, and reports whether it could. Best is one part that is
// enough for the whole run and for the minutes owed. Failing that, the break comes as late as it may.
func (a *Arranger) interrupt(run Span, owed, near int32) bool {
	most := a.rules.MaxStretch
	for _, length := range [...]int32{max(owed, a.part), a.part} {
		enough := Span{run.End - most - length, run.Start + most + length}.clip(run)
		var best Span
		for _, gap := range a.usable {
			part := gap.clip(enough).partNear(near, length)
			if part.Length() == length && (best == Span{} || distance(part.Start, near) < distance(best.Start, near)) {
				best = part
			}
		}
		if best != (Span{}) {
			a.breaks = joined(insertSpan(a.breaks, best))
			return true
		}
	}
	for _, gap := range slices.Backward(a.usable) {
		if gap.Start <= run.Start+most && gap.End > run.Start {
			a.breaks = joined(insertSpan(a.breaks, gap.partNear(run.Start+most, a.part)))
			return true
		}
	}
	return false
}

// addition is time that could be added to the breaks.
type addition struct {
	Span
	gap Span // the usable gap that it lies in
	// start is that of the break that it would make or lengthen.
	start int32
	// waste is how much more it takes to make a part that is long enough.
	waste int32
}

// fill adds to the breaks until the period holds this many minutes of them. Each step
// adds as much as one gap can give, with the least waste, and then as near as it can.
func (a *Arranger) fill(period Span, minutes, near int32) {
	for need := minutes - minutesIn(a.breaks, period); need > 0; need = minutes - minutesIn(a.breaks, period) {
		var best addition
		for _, gap := range a.usable {
			a.pieces = appendLess(a.pieces[:0], gap.clip(period), a.breaks, 1)
			for _, piece := range a.pieces {
				if next := a.additionIn(piece, gap, need, near); next.beats(best, near) {
					best = next
				}
			}
		}
		if best.Length() == 0 {
			return
		}
		if best.waste > 0 {
			best.Span = best.gap.partNear(best.Start, a.part)
		}
		a.breaks = joined(insertSpan(a.breaks, best.Span))
	}
}

// additionIn takes what is needed from a free piece of a gap. Too little for a part of its own goes beside a break.
func (a *Arranger) additionIn(piece, gap Span, need, near int32) addition {
	x := addition{Span: piece.partNear(near, need), gap: gap}
	x.start = x.Start
	x.waste = max(0, a.part-x.Length())
	for _, placed := range a.breaks {
		if x.waste > 0 && (placed.End == piece.Start || placed.Start == piece.End) {
			x.Span = piece.partNear(placed.Start, need)
			x.start = x.Start
			x.waste = 0
		}
		if placed.End == x.Start {
			x.start = placed.Start
		}
	}
	return x
}

func (x addition) beats(other addition, near int32) bool {
	switch {
	case x.Length() != other.Length():
		return x.Length() > other.Length()
	case x.waste != other.waste:
		return x.waste < other.waste
	default:
		return distance(x.start, near) < distance(other.start, near)
	}
}
