package desk

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk/journal"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

// desk is one run of the loop. Only the search and writes to the rejected topic run on other goroutines,
// and they share nothing with the desk.
type desk struct {
	Ports
	settings Settings
	state    *horizon.State
	schedule *horizon.Schedule
	ledger   ledger
	// journal is nil without an archive.
	journal *journal.Keeper
	letters letters
	// background ends with the run.
	background context.Context

	lease      store.Lease
	serial     uint64
	outbox     []publish.Record
	verifiedAt time.Time
	// unsaved counts the records that have been read since savedAt, and not committed.
	unsaved int
	savedAt time.Time

	// clock is the time as last read.
	clock time.Time
	// readThrough is the instant up to which all input is in.
	readThrough time.Time
	// outageEnd is zero except after an outage. Nothing is planned or completed until readThrough reaches it.
	outageEnd time.Time
	consuming bool
	inputOver bool

	// replanPending says that a replan is due whatever the schedule says.
	replanPending bool
	// changedAt is when the first change was read that no replan has begun on.
	changedAt time.Time
	// unrepairedAt is the same, except that a repair beside a search clears it too.
	unrepairedAt time.Time
	// search is the one that is running, if any.
	search *search
	// setAside is an overtaken search that has ended. The next replan starts from its plan.
	setAside *search

	warned    warned
	recent    recent
	rejected  []Rejection
	adoption  []roster.Violation
	shownAt   time.Time
	viewStale bool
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
	if ports.Beside == nil {
		ports.Beside = func(write func()) { write() }
	}
	d := &desk{
		Ports:    ports,
		settings: settings,
		state:    horizon.NewState(settings.Horizon),
		ledger:   newLedger(),
		letters:  newLetters(),
		warned:   warned{fields: map[string]bool{}},
		recent:   newRecent(),
		rejected: []Rejection{},
		adoption: []roster.Violation{},
	}
	if ports.Archive != nil {
		d.journal = journal.NewKeeper(d.ledger.offsets)
		d.state.KeepJournal(d.journal)
	}
	return d
}

// Run acquires the store, catches up with the input, and then plans and publishes. It returns nil when ctx
// ends, once the commit in hand is finished, or when a source that ends has nothing left to plan or complete.
//
// It does not retry. All that matters is in the store, so after a *PortError the caller runs it again.
func Run(ctx context.Context, settings Settings, ports Ports) error {
	d := newDesk(settings, ports)
	background, stop := context.WithCancel(context.WithoutCancel(ctx))
	defer stop()
	d.background = background
	err := d.run(ctx)
	if d.search != nil {
		d.search.cancel()
	}
	if err != nil && ctx.Err() != nil {
		d.Log.Debug("stopped in the middle of a step", "error", err)
		return nil
	}
	return err
}

func (d *desk) run(ctx context.Context) error {
	if err := d.open(ctx); err != nil {
		return err
	}
	for ctx.Err() == nil {
		wake, more := d.nextWake()
		if !more {
			break
		}
		if err := d.read(ctx, wake); err != nil {
			return err
		}
		if err := d.act(ctx); err != nil {
			return err
		}
		if err := d.sendJournal(ctx); err != nil {
			return err
		}
		if err := d.retryLetters(ctx); err != nil {
			return err
		}
		d.showIfStale()
		if err := d.verify(ctx); err != nil {
			return err
		}
	}
	return nil
}

// read takes in one batch. It waits for it until the given instant, or until the running search ends.
func (d *desk) read(ctx context.Context, until time.Time) error {
	waiting := ctx
	if d.search != nil {
		waiting = d.search.running
	}
	batch, err := d.Source.Poll(waiting, until)
	if errors.Is(err, io.EOF) {
		d.inputOver = true
	} else if err != nil {
		return d.failed(PartSource, err)
	}
	d.readClock()
	return d.take(ctx, batch)
}

// act does what is due. Nothing is planned or completed for an instant until the input up to that instant is in,
// since a sick call may be waiting there. So the revisions of an outage come before any completion.
func (d *desk) act(ctx context.Context) error {
	if d.fallenBehind() {
		d.beginOutage()
	}
	if err := d.collectSearch(ctx); err != nil {
		return err
	}
	if d.inOutage() {
		if d.readThrough.Before(d.outageEnd) {
			return nil
		}
		if err := d.endOutage(ctx); err != nil {
			return err
		}
	}
	if d.search != nil {
		return d.actBesideSearch(ctx)
	}
	if err := d.complete(ctx); err != nil {
		return err
	}
	trigger, due := d.replanDue()
	if !due {
		return nil
	}
	if err := d.replan(ctx, trigger); err != nil {
		return err
	}
	if d.search != nil {
		return nil
	}
	return d.complete(ctx)
}

// complete closes the shifts whose grace is over, and tells payroll.
func (d *desk) complete(ctx context.Context) error {
	ended := d.state.Complete(d.settledThrough(), d.clock)
	if len(ended) == 0 {
		return nil
	}
	if d.search != nil {
		d.search.overtaken = true
	}
	records, err := d.completions(ended, d.state.Instant(d.clock))
	if err != nil {
		return err
	}
	d.viewStale = true
	return d.publish(ctx, records)
}
