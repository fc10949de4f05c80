package solver

import (
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
)

// boundsAt is what the slot and the operator's other shifts leave to a shift that has this instant.
// The bounds are good until the next call, or until one of those shifts changes.
func (e *editor) boundsAt(s slotID, instant int32) shiftfit.Bounds {
	sl := &e.slots[s]
	b := sl.bounds
	if len(sl.siblings) == 0 && !sl.across {
		return b
	}
	e.room.Reset(sl.limits)
	for _, other := range sl.siblings {
		if sh := &e.shifts[other]; sh.worked {
			e.room.Add(&sh.hours, e.slots[other].rest)
		}
	}
	e.room.Narrow(&b, instant)
	return b
}

// around lists the shift's busy time in e.busy, with extra in it, and returns the bounds on hours around that.
func (e *editor) around(s slotID, extra span) shiftfit.Bounds {
	sh := &e.shifts[s]
	e.busy = sh.profile.busy(e.busy[:0], extra)
	if len(e.busy) == 0 || e.slots[s].startFrozen {
		return e.boundsAt(s, sh.hours.Start)
	}
	return e.boundsAt(s, e.busy[0].Start)
}

// stretch gives the shift hours in which a fixture can also run over this span, if there are any.
func (e *editor) stretch(s slotID, over span) bool {
	sh, sl := &e.shifts[s], &e.slots[s]
	if sh.worked && sl.rules.Admit(&sh.hours, over) {
		return true
	}
	if len(sh.held) > 0 {
		if now := sh.profile.extent(); max(now.End, over.End)-min(now.Start, over.Start) > sl.rules.MaxShift {
			return false
		}
	}
	b := e.around(s, over)
	if !e.arranger.Any(&sl.rules, e.busy, &b, &e.spare) {
		return false
	}
	e.touch(s).hours.Set(&e.spare)
	return true
}

// insert adds a free fixture if every rule allows it.
func (e *editor) insert(s slotID, id fixtureID) bool {
	f := &e.fixtures[id]
	if !e.hasRoom(s, f) {
		return false
	}
	fits := e.stretch(s, f.span)
	if fits {
		e.add(s, id)
	}
	return fits
}

// tidy gives a shift the best of its legal hours: as published where that matters, and otherwise the shortest.
func (e *editor) tidy(s slotID, before *shift) {
	sh, sl := &e.shifts[s], &e.slots[s]
	if !sh.worked {
		return
	}
	b := e.around(s, span{})
	published := sl.published
	if published != nil && (e.rates.keepsHours || e.rates.workload == 0) {
		kept := e.keepPublished(s, b)
		if kept {
			return
		}
	}
	want := span{Start: sh.hours.Start, End: sh.hours.Start}
	switch {
	case published != nil && e.rates.keepsHours:
		want = published.Span
		if want.End >= e.until && len(e.busy) > 0 {
			want.End = max(e.until, e.busy[len(e.busy)-1].End)
		}
	case e.rates.workload < 0 && len(e.busy) > 0:
		want = span{Start: max(b.FirstStart, e.busy[len(e.busy)-1].End-sl.rules.MaxShift), End: b.LastEnd}
	case len(e.busy) > 0:
		want = sh.profile.extent()
	}
	found := e.arranger.Near(&sl.rules, e.busy, &b, want, &e.spare)
	if !found {
		return // the hours that it has are legal
	}
	// Breaks are not moved for nothing, but one that was lengthened for a limit does not outlast it.
	alike := before.hours.Span == e.spare.Span && (!sl.across || before.hours.Work() >= e.spare.Work())
	if before.worked && alike && b.Holds(&sl.rules, &before.hours, e.busy) {
		sh.hours.Set(&before.hours)
	} else {
		sh.hours.Set(&e.spare)
	}
}

// keepPublished gives a shift its published start and end, and its published breaks too if it can.
func (e *editor) keepPublished(s slotID, b shiftfit.Bounds) bool {
	sh, sl := &e.shifts[s], &e.slots[s]
	published := sl.published
	sameFrozenBreaks := slices.Equal(published.BreaksBefore(b.BreaksFrom), b.Taken)
	if sameFrozenBreaks && b.Holds(&sl.rules, &published.Hours, e.busy) {
		sh.hours.Set(&published.Hours)
		return true
	}
	b.FirstStart = max(b.FirstStart, published.Start)
	b.LastStart = min(b.LastStart, published.Start)
	b.FirstEnd = max(b.FirstEnd, min(published.End, e.until))
	if published.End < e.until {
		b.LastEnd = min(b.LastEnd, published.End)
	} else if sameFrozenBreaks && b.BreaksFrom <= e.until {
		sameBreaks := b
		sameBreaks.Taken = published.BreaksBefore(e.until)
		sameBreaks.BreaksFrom = e.until
		// The arranger does not judge breaks that must stay, and the rules may have changed since these were published.
		found := e.arranger.Near(&sl.rules, e.busy, &sameBreaks, published.Span, &e.spare)
		if found && b.Holds(&sl.rules, &e.spare, e.busy) {
			sh.hours.Set(&e.spare)
			return true
		}
	}
	return e.arranger.Near(&sl.rules, e.busy, &b, published.Span, &sh.hours)
}

// costOfChange is due for a shift's hours and for its message. What is due for its fixtures is part of their worth.
func (p *plan) costOfChange(s slotID) points {
	sh, published := &p.shifts[s], p.slots[s].published
	switch {
	case published == nil:
		return 0
	case !p.hoursAsPublished(s):
		return p.rates.hours + published.message
	case published.message == 0:
		return 0
	case !slices.Equal(sh.hours.BreaksBefore(p.until), published.BreaksBefore(p.until)):
		return published.message
	}
	kept := 0
	for _, id := range sh.held {
		if f := &p.fixtures[id]; f.published == s {
			kept++
		} else if f.Start < p.until {
			return published.message
		}
	}
	if kept < published.fixtures {
		return published.message
	}
	return 0
}

func (p *plan) hoursAsPublished(s slotID) bool {
	sh, published := &p.shifts[s], p.slots[s].published
	return sh.worked && sh.hours.Start == published.Start && min(sh.hours.End, p.until) == min(published.End, p.until)
}
