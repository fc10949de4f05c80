package simulation

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

type fault string

const (
	crashReading     fault = "crash while reading"
	crashAtCommit    fault = "crash before a commit"
	crashAtSend      fault = "crash before a send"
	crashInSend      fault = "crash within a send"
	crashAtTrim      fault = "crash before a trim"
	lostCommitReply  fault = "lost reply to a commit"
	lostSendReply    fault = "lost reply to a send"
	lateCommit       fault = "late commit"
	lateSend         fault = "late send"
	clockForward     fault = "clock forward"
	clockBack        fault = "clock back"
	pause            fault = "pause"
	secondOwner      fault = "second owner"
	storeLost        fault = "store lost"
	storeRolledBack  fault = "store rolled back"
	downForDays      fault = "down for days"
	partitionHeldUp  fault = "partition held up"
	searchOverlapped fault = "events during a search"
)

var allFaults = []fault{
	crashReading, crashAtCommit, crashAtSend, crashInSend, crashAtTrim, lostCommitReply, lostSendReply, lateCommit, lateSend,
	clockForward, clockBack, pause, secondOwner, storeLost, storeRolledBack, downForDays, partitionHeldUp, searchOverlapped,
}

// flaw is a mistake in the design, put in on purpose to show that the audit would find it.
type flaw string

const (
	intact           flaw = ""
	noFencing        flaw = "the fencing check removed"
	sendBeforeCommit flaw = "a send before the commit"
)

const (
	inputPartitions  = 4
	outputPartitions = 3
	maxClockError    = 3 * time.Hour
)

var errCrash = errors.New("simulated crash")

// world is the brokers, the store and the true time. Everything in it runs on one goroutine.
type world struct {
	rng      *rand.Rand
	script   *script
	settings desk.Settings
	flaw     flaw
	trace    func(format string, args ...any)

	// enabled holds this seed's share of the faults. Runs with only some go deeper than runs with all.
	enabled map[fault]bool
	struck  map[fault]int
	calm    bool

	now        time.Time
	clockError time.Duration
	unsent     []produced
	input      [inputPartitions][]produced
	rosters    [outputPartitions][][]byte
	rejected   []publish.Record
	store      *store.Memory
	backups    []store.Snapshot
	// forgot says that the store has lost data since it was last acquired.
	forgot bool
	// inFlight holds writes whose sender has given up, and that are yet to land.
	inFlight []func()
	// known holds what each revision was planned on, under its plan.published.
	known map[string]knowledge
	// planned holds the events that the last replan to reach the store knew.
	planned   []*roster.Event
	plannedAt time.Time
}

// knowledge is the events that a revision was planned on. One that is dated in an outage knows the events up to its
// date. Of those that an earlier replan took in while the clock was slow, it knows none, all, or, where the store has
// forgotten that replan, just the first of each fact, since the roster may rest on it. So it has three readings,
// and a fourth without the events that came both overtaken and dated before the last replan, which may count as stale.
type knowledge struct {
	inOutage bool
	readings [][]*roster.Event
}

func newWorld(seed uint64, flaw flaw) *world {
	rng := rand.New(rand.NewPCG(seed, 0))
	w := &world{
		rng: rng, script: newScript(rng), settings: desk.DefaultSettings(), flaw: flaw, trace: func(string, ...any) {},
		enabled: map[fault]bool{}, struck: map[fault]int{}, now: opening, store: store.NewMemory(), known: map[string]knowledge{},
	}
	w.unsent = w.script.records
	for _, f := range allFaults {
		w.enabled[f] = rng.IntN(2) == 0
	}
	w.settings.Timing.Cron, _ = horizon.ParseCron("0 */6 * * *")
	w.settings.Threads = 1
	w.settings.Burst, w.settings.Tick, w.settings.Roll = desk.Budget{Iterations: 1}, desk.Budget{Iterations: 1}, desk.Budget{Iterations: 2}
	return w
}

// strikes reports whether a fault happens now, which an enabled one does once in so many chances.
func (w *world) strikes(f fault, chances int) bool {
	if w.calm || !w.enabled[f] || w.rng.IntN(chances) != 0 {
		return false
	}
	w.struck[f]++
	w.trace("%s  %s", w.now.Format(time.DateTime), f)
	return true
}

func (w *world) upTo(d time.Duration) time.Duration { return time.Duration(w.rng.Int64N(int64(d))) }

// pass moves the true time on, and produces what is due to any partition.
func (w *world) pass(d time.Duration) {
	w.now = w.now.Add(max(0, d))
	for len(w.unsent) > 0 && !w.unsent[0].at.After(w.now) {
		partition := w.rng.IntN(inputPartitions)
		w.input[partition], w.unsent = append(w.input[partition], w.unsent[0]), w.unsent[1:]
	}
}

func (w *world) land() {
	for _, write := range w.inFlight {
		write()
	}
	w.inFlight = nil
}

// run audits twice: with shifts still to be worked, and once all are over.
func (w *world) run() error {
	for _, last := range []time.Time{opening.Add(24*time.Hour + w.upTo(48*time.Hour)), opening.AddDate(0, 0, scriptDays+2)} {
		w.calm = false
		if err := w.supervise(last); err != nil {
			return err
		}
		w.calm = true
		w.land()
		if err := w.settle(); err != nil {
			return err
		}
		if err := w.audit(); err != nil {
			return err
		}
	}
	return w.auditPay()
}

// supervise starts the desk again after each crash, as the daemon does.
func (w *world) supervise(until time.Time) error {
	for w.now.Before(until) {
		if err := w.runOwner(&owner{world: w, stopAt: until}); err != nil {
			return err
		}
		switch {
		case w.strikes(downForDays, 25):
			w.pass(24*time.Hour + w.upTo(36*time.Hour))
		case w.rng.IntN(5) == 0:
			w.pass(w.upTo(4 * time.Hour))
		default:
			w.pass(w.upTo(20 * time.Second))
		}
	}
	return nil
}

// settle runs a desk with no faults until it has nothing in hand.
func (w *world) settle() error {
	for {
		produced := len(w.unsent)
		if err := w.runOwner(&owner{world: w, stopAt: w.now.Add(time.Minute)}); err != nil || len(w.unsent) == produced {
			return err
		}
	}
}

// runOwner returns an error only where the desk gives up in a way that no restart would mend.
func (w *world) runOwner(o *owner) error {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	o.stop = stop
	err := desk.Run(ctx, w.settings, desk.Ports{
		Source: o, Store: o, Sink: o, Now: o.clock, Launch: o.launch,
		Observer: desk.Observer{Replan: func(replan desk.Replan) {
			w.trace("%s  replan at %s for a %s: revision %d", w.now.Format(time.DateTime), replan.At.Format(time.DateTime), replan.Trigger, replan.Revision)
			if replan.Refused {
				o.failure = fmt.Errorf("the search's plan was refused at %s", replan.At)
			}
		}},
	})
	if portError := new(desk.PortError); err != nil && !errors.As(err, &portError) {
		return fmt.Errorf("the desk gave up: %w", err)
	}
	return o.failure
}
