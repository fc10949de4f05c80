package daemon

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/ingest/kafkasource"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/publish/kafkasink"
)

const (
	firstPause   = 200 * time.Millisecond
	longestPause = 5 * time.Second
	// fencedPause leaves a restore the time to commit before the store is acquired back from it.
	fencedPause = 2 * time.Second
	// steadyAfter is how long a desk must have consumed for its next failure to count as a first one.
	steadyAfter = 10 * time.Second
)

// supervisor runs one desk again after each failure, and knows how it stands.
type supervisor struct {
	daemon *Daemon
	desk   config.Desk
	store  store.Backend
	log    *slog.Logger

	mu    sync.Mutex
	state State
	since time.Time
	// cause is why the desk is down or stopped.
	cause      error
	source     *kafkasource.Source
	view       *desk.View
	lastLag    map[ingest.Partition]int64
	outbox     int
	lastReplan time.Time
}

func newSupervisor(d *Daemon, settings config.Desk, backend store.Backend) *supervisor {
	s := &supervisor{daemon: d, desk: settings, store: backend, log: d.log.With("desk", settings.Name)}
	s.enter(StateStarting, nil)
	if d.shared() {
		s.enter(StateStandby, nil)
	}
	d.metrics.startAtZero(settings.Name)
	return s
}

// run returns when ctx ends or the desk cannot go on. Confirm comes before each acquiring of the store.
func (s *supervisor) run(ctx context.Context, confirm func(context.Context) error) {
	s.enter(StateStarting, nil)
	for pause := firstPause; confirm(ctx) == nil; pause = min(2*pause, longestPause) {
		err := s.runOnce(ctx)
		if ctx.Err() != nil {
			break
		}
		var port *desk.PortError
		if errors.Is(err, store.ErrDamaged) {
			err = fmt.Errorf("%w: %w. Move it aside, then restore a backup or let the daemon rebuild it from the "+
				"topics", desk.ErrUnrecoverable, err)
		}
		if errors.Is(err, desk.ErrUnrecoverable) || !errors.As(err, &port) {
			s.log.Error("the desk has stopped", "error", err)
			s.enter(StateStopped, err)
			return
		}
		if was, lasted := s.enter(StateDown, port); was == StateConsuming && lasted > steadyAfter {
			pause = firstPause
		}
		wait := pause/2 + rand.N(pause/2)
		if errors.Is(err, store.ErrFenced) {
			wait += fencedPause
		}
		s.daemon.metrics.failed(s.desk.Name, port)
		s.log.Warn("the desk is down, and will be run again", "part", port.Part, "error", port.Err, "in",
			wait.Round(time.Millisecond))
		kafkaconn.Pause(ctx, wait)
	}
	s.daemon.site.Forget(s.desk.Name)
	s.enter(StateStandby, nil)
	s.update(func() { s.view, s.lastLag, s.outbox, s.lastReplan = nil, nil, 0, time.Time{} })
}

func (s *supervisor) runOnce(ctx context.Context) error {
	client := s.daemon.kafka
	topics := s.desk.Topics
	if err := s.ensureTopics(ctx); err != nil {
		return &desk.PortError{Part: desk.PartSource, Err: err}
	}
	if s.desk.AcceptLoss {
		s.log.Warn("accept_loss is on, so records that retention has deleted are passed over: turn it off after " +
			"this start")
	}
	source := kafkasource.New(client, kafkasource.Options{
		Topics: topics.Input(), Group: s.lagGroup(), AcceptLoss: s.desk.AcceptLoss, Log: s.log,
	})
	defer source.Close()
	s.update(func() { s.source = source })
	defer s.update(func() { s.source = nil })
	sink := recreatingSink{kafkasink.New(client, topics.Rosters, topics.Rejected, time.Now), s}
	beside := func(work func()) { go work() }
	return desk.Run(ctx, s.desk.Settings, desk.Ports{
		Source: source, Store: s.store, Sink: sink, Archive: archiveOf(client, topics),
		Now: time.Now, Launch: beside, Beside: beside, Log: s.log, Observer: s.observer(),
	})
}

func (s *supervisor) update(change func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change()
}

// enter returns the state that it leaves, and how long that lasted.
func (s *supervisor) enter(state State, cause error) (was State, lasted time.Duration) {
	s.update(func() {
		was, lasted = s.state, time.Since(s.since)
		if was != state {
			s.since = time.Now()
		}
		s.state, s.cause = state, cause
	})
	return was, lasted
}

func (s *supervisor) whyStopped() (cause error) {
	s.update(func() {
		if s.state == StateStopped {
			cause = s.cause
		}
	})
	return cause
}
