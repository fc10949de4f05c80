package desk

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

const (
	// maxLag is how far reading, or what is due, may fall behind the clock before it counts as an outage.
	maxLag = 30 * time.Second
	// recheck is how long to wait for the source where something is due, and its input is not yet all in.
	recheck = 50 * time.Millisecond
	// verifyEvery is how long an idle desk goes without asking whether the store is still its own.
	verifyEvery = 2 * time.Second
	// showEvery spaces out the views that no replan gives rise to.
	showEvery = time.Second
)

type desk struct {
	Ports
	settings Settings
	state    *horizon.State
	schedule *horizon.Schedule
	ledger   ledger

	lease      store.Lease
	serial     uint64
	outbox     []publish.Record
	verifiedAt time.Time
	// unsaved counts the records that have been read since savedAt, and not committed.
	unsaved int
	savedAt time.Time

	clock time.Time // as last read
	// through is the instant up to which all input is in.
	through time.Time
	// catchUp, where not zero, is the end of an outage. Nothing is planned or completed until through reaches it.
	catchUp   time.Time
	consuming bool
	inputOver bool
	// owed says that a replan is due whatever the schedule says.
	owed bool
	// changedAt is when the first change that no replan has begun on was read.
	changedAt time.Time
	search    *search

	warned   map[string]bool
	recent   []Replan
	rejected []Rejection
	adoption []roster.Violation
	shownAt  time.Time
	unshown  bool
}

func newDesk(settings Settings, ports Ports) *desk {
	if ports.Log == nil {
		ports.Log = slog.New(slog.DiscardHandler)
	}
	if ports.Solve == nil {
		ports.Solve = solver.Solve
	}
	if ports.Launch == nil {
		ports.Launch = func(search func()) { search() }
	}
	return &desk{
		Ports: ports, settings: settings, state: horizon.NewState(settings.Horizon), ledger: newLedger(),
		warned: map[string]bool{}, recent: []Replan{}, rejected: []Rejection{}, adoption: []roster.Violation{},
	}
}

// Run acquires the store, catches up with the input, and then plans and publishes. It returns nil when ctx
// ends, once the commit in hand is finished, or when a source that ends has nothing left to plan or complete.
//
// It does not retry. All that matters is in the store, so after a *PortError the caller runs it again.
func Run(ctx context.Context, settings Settings, ports Ports) error {
	d := newDesk(settings, ports)
	defer func() {
		if d.search != nil {
			d.search.cancel()
		}
	}()
	err := d.open(ctx)
	for done := false; err == nil && !done && ctx.Err() == nil; {
		done, err = d.step(ctx)
	}
	if err != nil && ctx.Err() != nil {
		d.Log.Debug("stopped in the middle of a step", "error", err)
		return nil
	}
	return err
}

// step reads once, and then does what is due.
func (d *desk) step(ctx context.Context) (done bool, err error) {
	until, more := d.nextWake()
	if !more {
		return true, nil
	}
	pollCtx := ctx
	if d.search != nil {
		pollCtx = d.search.running
	}
	batch, err := d.Source.Poll(pollCtx, until)
	if errors.Is(err, io.EOF) {
		d.inputOver = true
	} else if err != nil {
		return false, d.failed(PartSource, err)
	}
	d.readClock()
	if err := d.take(ctx, batch); err != nil {
		return false, err
	}
	if err := d.act(ctx); err != nil {
		return false, err
	}
	if d.unshown && d.consuming && d.clock.Sub(d.shownAt).Abs() >= showEvery {
		d.show()
	}
	return false, d.verify(ctx)
}

func (d *desk) readClock() {
	last := d.clock
	// Monotonic readings would hide a step of the wall clock, and the wall clock is what shifts are in.
	if d.clock = d.Now().Round(0); !d.clock.Before(last.Add(-time.Second)) {
		return
	}
	d.Log.Warn("the clock has gone back, so the roster stands at its latest instant until the clock passes it", "from", last, "to", d.clock)
	d.schedule = horizon.NewSchedule(d.settings.Timing, d.settings.Horizon, d.clock)
	d.through, d.catchUp = time.Time{}, d.clock
}

// nextDue is when a replan or a completion is next due, and whether any shift is published.
func (d *desk) nextDue() (due time.Time, rostered bool) {
	end, rostered := d.state.NextEnd()
	if due = d.schedule.Next(); rostered && end.Before(due) {
		return end, true
	}
	return due, rostered
}

// nextWake is how long to read for, and false where nothing will ever be due.
func (d *desk) nextWake() (time.Time, bool) {
	wake, rostered := d.nextDue()
	_, inBurst := d.schedule.BurstEnd()
	if d.inputOver && !rostered && !inBurst && !d.owed && d.search == nil && d.catchUp.IsZero() {
		work, more := d.state.NextWork(d.clock)
		if !more {
			return time.Time{}, false
		}
		if work.After(wake) {
			wake = work
		}
	}
	if d.owed || !d.catchUp.IsZero() || !wake.After(d.clock) {
		wake = d.clock.Add(recheck)
	}
	return wake, true
}

// act starts or finishes a replan, and completes shifts. Each waits until the input up to its instant is in.
func (d *desk) act(ctx context.Context) error {
	if due, _ := d.nextDue(); d.catchUp.IsZero() && !due.After(d.clock) && max(d.clock.Sub(due), d.clock.Sub(d.through)) > maxLag {
		d.catchUp = d.clock
	}
	if d.search != nil {
		return d.tendSearch(ctx)
	}
	if !d.catchUp.IsZero() {
		if d.through.Before(d.catchUp) {
			return nil
		}
		if err := d.endOutage(ctx); err != nil {
			return err
		}
	}
	if err := d.complete(ctx); err != nil {
		return err
	}
	trigger, due := d.schedule.Due(d.clock)
	if !d.owed && (!due || d.through.Before(d.schedule.Next())) {
		return nil
	}
	d.begin(ctx, trigger)
	if d.search == nil {
		return nil
	}
	return d.tendSearch(ctx)
}

// endOutage gives each availability that went meanwhile a revision of its own date.
func (d *desk) endOutage(ctx context.Context) error {
	for _, at := range d.state.Outages(d.clock) {
		if replan := d.state.BeginAt(at, d.clock, d.settings.Weights); replan != nil {
			if err := d.finish(ctx, &search{replan: replan, trigger: horizon.TriggerOutage, began: time.Now()}); err != nil {
				return err
			}
		}
	}
	d.catchUp, d.owed, d.ledger.Rebuilding = time.Time{}, d.state.Behind(d.clock), false
	if !d.consuming {
		d.consuming = true
		d.show()
		d.Log.Info("caught up with the input", "revision", d.ledger.Revision)
		if d.Observer.Consuming != nil {
			d.Observer.Consuming()
		}
	}
	return nil
}

func (d *desk) complete(ctx context.Context) error {
	if !d.catchUp.IsZero() {
		return nil
	}
	ended := d.state.Complete(d.through, d.clock)
	if len(ended) == 0 {
		return nil
	}
	records, err := d.completions(ended, d.state.Instant(d.clock))
	if err != nil {
		return err
	}
	d.unshown = true
	return d.commit(ctx, records)
}
