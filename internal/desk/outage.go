package desk

import (
	"context"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/roster"
)

// maxLag is how far reading, or what is due, may fall behind the clock before it counts as an outage.
const maxLag = 30 * time.Second

func (d *desk) readClock() {
	last := d.clock
	// Monotonic readings would hide a step of the wall clock, and the wall clock is what shifts are in.
	d.clock = d.Now().Round(0)
	if !d.clock.Before(last.Add(-time.Second)) {
		return
	}
	d.Log.Warn("the clock has gone back, so the roster stands at its latest instant until the clock passes it",
		"from", last, "to", d.clock)
	d.schedule = horizon.NewSchedule(d.settings.Timing, d.settings.Horizon, d.clock)
	d.readThrough = time.Time{}
	d.beginOutage()
}

func (d *desk) inOutage() bool { return !d.outageEnd.IsZero() }

// fallenBehind reports whether something is long overdue, or is due while the input lags.
func (d *desk) fallenBehind() bool {
	due := d.nextDue()
	if d.inOutage() || due.After(d.clock) {
		return false
	}
	return d.clock.Sub(due) > maxLag || d.clock.Sub(d.readThrough) > maxLag
}

// layUnread reports whether an event came about after the input was last read to its end, and is read long after.
// The process was then paused, or cut off.
func (d *desk) layUnread(event roster.Event) bool {
	return !d.inOutage() && event.Time.After(d.readThrough) && d.clock.Sub(event.Time) > maxLag
}

// beginOutage holds everything up until the input has been read to the present. A search
// from before the outage would hand out work that may have begun since, so it is overtaken.
func (d *desk) beginOutage() {
	d.outageEnd = d.clock
	if d.search != nil {
		d.search.overtaken = true
		d.search.holdUntil = d.clock
		d.search.repairChecked = false
	}
}

// endOutage gives each event that changed a shift's hours meanwhile a revision of its own date.
func (d *desk) endOutage(ctx context.Context) error {
	for _, at := range d.state.Outages(d.clock) {
		a := attempt{trigger: horizon.TriggerOutage, began: time.Now()}
		a.replan = d.state.BeginAt(at, d.clock, d.settings.Weights)
		if a.replan == nil {
			continue
		}
		if err := d.finish(ctx, &a); err != nil {
			return err
		}
	}
	d.outageEnd = time.Time{}
	d.unrepairedAt = time.Time{}
	d.replanPending = d.state.Behind(d.clock)
	if d.consuming {
		return nil
	}
	d.consuming = true
	d.show()
	d.Log.Info("caught up with the input", "revision", d.ledger.Revision)
	if d.Observer.Consuming != nil {
		d.Observer.Consuming()
	}
	return nil
}
