package simulation

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"log/slog"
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
	slowSearch       fault = "slow search"
	partitionAdded   fault = "partition added to rosters"
)

var allFaults = []fault{
	crashReading, crashAtCommit, crashAtSend, crashInSend, crashAtTrim, lostCommitReply, lostSendReply, lateCommit,
	lateSend,
	clockForward, clockBack, pause, secondOwner, storeLost, storeRolledBack, downForDays, partitionHeldUp,
	searchOverlapped, slowSearch, partitionAdded,
}

// sight is something that the seeds must bring about between them, or the audit of it would prove nothing.
type sight string

const (
	timeAway       sight = "time away in a shift"
	handover       sight = "a fixture handed over"
	runningOn      sight = "a shift extended after its end"
	restoredShift  sight = "a removed shift restored"
	outageRevision sight = "a revision dated in an outage"
	repairInSearch sight = "a repair beside a search"
)

var allSights = []sight{timeAway, handover, runningOn, restoredShift, outageRevision, repairInSearch}

const (
	inputPartitions     = 4
	outputPartitions    = 2
	maxOutputPartitions = 5
	maxClockError       = 3 * time.Hour
)

var errCrash = errors.New("simulated crash")

// world is the brokers, the store and the true time. Nothing in it runs at the same time as anything else.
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
	// searchOff leaves the roster to the repair alone.
	searchOff bool
	// keepsPublished does so too, and leaves out the draft.
	keepsPublished bool
	// steady reads the input at once and in one order, whatever the desk does.
	steady bool
	// unaudited keeps none of what the audit of revisions needs, which is dear over months.
	unaudited bool
	// rebuildFlaw is the flaw of the desks that are compared with this one.
	rebuildFlaw flaw
	// upgradeAt is zero, or when desks begin to keep a journal. Until then nothing fails.
	upgradeAt time.Time

	now        time.Time
	clockError time.Duration
	unsent     []produced
	input      [inputPartitions][]produced
	rosters    [][]publish.Record
	// landed holds the values of rosters in the order in which they landed, whatever their partitions.
	landed   [][]byte
	rejected []publish.Record
	store    *store.Memory
	backups  []store.Snapshot
	// forgot says that the store has lost data since it was last acquired, and everForgot that it ever has.
	forgot, everForgot bool
	// behind says that it has taken no commit since it lost data.
	behind bool
	// inFlight holds writes whose sender has given up, and that are yet to land.
	inFlight []func()

	observations
}

// revisionID has the time too, since the number of a revision that nobody saw is used again.
type revisionID struct{ number, unixNano int64 }

// observations are what the world notes for the audit, and the audit for the tests.
type observations struct {
	// known holds what each revision was planned on, under its plan.published.
	known map[string]knowledge
	// lostOutboxes holds the same for the revisions that were still in the outbox when the store forgot it.
	lostOutboxes map[revisionID]knowledge
	// planned holds the events that some replan has begun on.
	planned map[*roster.Event]bool
	skews   map[*roster.Event]skew
	// latestClock is the latest time that any desk has read.
	latestClock time.Time
	// opened is the time that has been open to a search.
	opened roster.Spans

	seen          map[sight]int
	readingsUsed  map[string]int
	worked, plain yield
}

// calmWorld has no faults.
func calmWorld(rng *rand.Rand, script *script) *world {
	w := &world{
		rng:      rng,
		script:   script,
		settings: desk.DefaultSettings(),
		trace:    func(string, ...any) {},
		enabled:  map[fault]bool{},
		struck:   map[fault]int{},
		now:      opening,
		unsent:   script.records,
		rosters:  make([][]publish.Record, outputPartitions),
		store:    store.NewMemory(),
		observations: observations{
			known:        map[string]knowledge{},
			lostOutboxes: map[revisionID]knowledge{},
			planned:      map[*roster.Event]bool{},
			skews:        map[*roster.Event]skew{},
			seen:         map[sight]int{},
			readingsUsed: map[string]int{},
		},
	}
	w.settings.Timing.Cron = must(horizon.ParseCron("0 */6 * * *"))
	w.settings.Threads = 1
	w.settings.Burst = desk.Budget{Iterations: 1}
	w.settings.Tick = desk.Budget{Iterations: 1}
	w.settings.Roll = desk.Budget{Iterations: 2}
	return w
}

// newWorld makes every fifth seed a long week, whose limits must outlast a short memory.
func newWorld(seed uint64, flaw flaw) *world {
	rng := rand.New(rand.NewPCG(seed, 0))
	shape := busyDays
	if seed%5 == 0 {
		shape = longWeek
	}
	w := calmWorld(rng, newScript(rng, shape))
	w.flaw = flaw
	for _, f := range allFaults {
		w.enabled[f] = rng.IntN(2) == 0
	}
	settings := &w.settings.Horizon
	settings.Rescue = []horizon.Rescue{horizon.RescueSpare, horizon.RescueMandatory, horizon.RescueAll}[seed%3]
	if shape.weekly {
		settings.Memory = time.Minute + w.upTo(24*time.Hour)
		settings.Fairness = []float64{0, 0.02}[rng.IntN(2)]
	}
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
		record := w.unsent[0]
		w.unsent = w.unsent[1:]
		partition := w.rng.IntN(inputPartitions)
		if w.steady {
			partition = len(w.unsent) % inputPartitions
		} else if w.script.inOrder && record.event != nil {
			partition = int(crc32.ChecksumIEEE([]byte(record.event.Key.ID)) % inputPartitions)
		}
		w.input[partition] = append(w.input[partition], record)
		w.noteProduced(record)
	}
}

// forget takes the store back. It lands every write in flight, now and before the next owner starts. One that lands
// after the rebuild has read the topic is the known limit: the store has forgotten it, and the topic did not show it.
func (w *world) forget(to store.Snapshot) {
	w.land()
	for _, entry := range w.store.Snapshot().Outbox {
		value := recordIn(entry).Value
		if m, err := publish.Decode(value); err == nil && m.PlanPublished != nil {
			w.lostOutboxes[revisionID{m.PlanPublished.Revision, m.Time.UnixNano()}] = w.known[string(value)]
		}
	}
	w.store.RollBack(to)
	w.forgot = true
	w.behind = true
	w.everForgot = true
}

func (w *world) land() {
	for _, write := range w.inFlight {
		write()
	}
	w.inFlight = nil
}

// run audits twice: with shifts still to be worked, and once all are over.
func (w *world) run() error {
	midway := opening.Add(24*time.Hour + w.upTo(time.Duration(w.script.days-2)*24*time.Hour))
	end := opening.AddDate(0, 0, w.script.days+2)
	for _, last := range []time.Time{midway, end} {
		w.calm = false
		if err := w.supervise(last); err != nil {
			return err
		}
		w.calm = true
		w.land()
		if err := w.settle(); err != nil {
			return err
		}
		if err := w.audit(last.Equal(end)); err != nil {
			return err
		}
	}
	return nil
}

// supervise starts the desk again after each crash, as the daemon does.
func (w *world) supervise(until time.Time) error {
	for w.now.Before(until) {
		if err := w.runOwner(&owner{world: w, stopAt: until}); err != nil {
			return err
		}
		if w.unaudited && w.rng.IntN(8) == 0 {
			if err := w.verify(); err != nil {
				return err
			}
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
		err := w.runOwner(&owner{world: w, stopAt: w.now.Add(time.Minute)})
		if err != nil || len(w.unsent) == produced {
			return err
		}
	}
}

// runOwner returns an error only where the desk gives up in a way that no restart would mend.
func (w *world) runOwner(o *owner) error {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	o.stop = stop
	archive := w.archive()
	if w.now.Before(w.upgradeAt) {
		archive = nil
	}
	err := desk.Run(ctx, w.settings, desk.Ports{
		Source:   o,
		Store:    o,
		Sink:     o,
		Archive:  archive,
		Now:      o.clock,
		Launch:   o.launch,
		Solve:    o.solve,
		Log:      slog.New(slog.NewTextHandler(&o.errorLog, &slog.HandlerOptions{Level: slog.LevelError})),
		Observer: desk.Observer{Committing: o.committing, Replan: o.replanned},
	})
	o.endSearch()
	if portError := new(desk.PortError); err != nil && !errors.As(err, &portError) {
		return fmt.Errorf("the desk gave up: %w", err)
	}
	return o.failure
}
