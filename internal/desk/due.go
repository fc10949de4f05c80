package desk

import (
	"time"

	"github.com/rosterd/rosterd/horizon"
)

// recheck is how long to wait for the source where something is due, and its input is not yet all in.
const recheck = 50 * time.Millisecond

// replanDue reports whether a replan should begin, and what for.
func (d *desk) replanDue() (horizon.Trigger, bool) {
	trigger, due := d.schedule.Due(d.clock)
	if trigger == horizon.TriggerTick && !d.changedAt.IsZero() {
		trigger = horizon.TriggerBurst // the tick has only ended the burst early
	}
	inputIsIn := !d.readThrough.Before(d.schedule.Next())
	return trigger, due && inputIsIn || d.replanWaiting()
}

// replanWaiting reports whether a replan is due that the schedule does not know of. What a search has left
// over waits for the burst in hand, because one replan then serves both.
func (d *desk) replanWaiting() bool {
	_, inBurst := d.schedule.BurstEnd()
	leftOver := d.setAside != nil || !d.changedAt.IsZero()
	return d.replanPending || leftOver && !inBurst
}

// burstOver reports whether a burst has ended, and the input up to its end is in.
func (d *desk) burstOver() bool {
	end, inBurst := d.schedule.BurstEnd()
	return inBurst && !end.After(d.clock) && !end.After(d.readThrough)
}

// settledThrough is the instant up to which every event has been read, and has had its effect on the roster.
// An overrun that is read in the last second of a shift's grace must be repaired before the shift is paid.
func (d *desk) settledThrough() time.Time {
	if d.unrepairedAt.IsZero() {
		return d.readThrough
	}
	return earlier(d.readThrough, d.unrepairedAt)
}

// nextCompletion is when a shift is next completed, and false with none, or where a repair must come first.
func (d *desk) nextCompletion() (time.Time, bool) {
	at, rostered := d.state.NextEnd()
	return at, rostered && (d.unrepairedAt.IsZero() || !at.After(d.unrepairedAt))
}

// nextDue is when the desk next has something to do. Ticks and the roll wait for a running search.
func (d *desk) nextDue() time.Time {
	due := d.schedule.Next()
	if d.search != nil {
		due = d.nextDueBesideSearch()
	}
	if completion, ok := d.nextCompletion(); ok {
		due = earlier(due, completion)
	}
	if d.search != nil && due.Before(d.search.holdUntil) {
		return d.search.holdUntil
	}
	return due
}

func (d *desk) nextDueBesideSearch() time.Time {
	if !d.search.repairChecked {
		return d.search.holdUntil
	}
	if end, inBurst := d.schedule.BurstEnd(); inBurst {
		return end
	}
	return d.clock.Add(time.Hour) // the end of the search wakes the desk
}

// nextWake is how long to read for, and false where nothing will ever be due.
func (d *desk) nextWake() (time.Time, bool) {
	wake := d.nextDue()
	if d.inputOver && d.idle() {
		work, more := d.state.NextWork(d.clock)
		if !more {
			return time.Time{}, false
		}
		if work.After(wake) {
			wake = work
		}
	}
	if d.inOutage() || d.search == nil && d.replanWaiting() || !wake.After(d.clock) {
		return d.clock.Add(recheck), true
	}
	return wake, true
}

// idle reports whether there is no shift to complete, and nothing to plan for before the window moves on.
func (d *desk) idle() bool {
	_, rostered := d.state.NextEnd()
	_, inBurst := d.schedule.BurstEnd()
	return !rostered && !inBurst && !d.replanWaiting() && d.search == nil && !d.inOutage()
}

func earlier(a, b time.Time) time.Time {
	if b.Before(a) {
		return b
	}
	return a
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}
