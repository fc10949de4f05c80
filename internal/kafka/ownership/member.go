package ownership

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
)

// member starts and stops desks as the group says. One goroutine runs it.
type member struct {
	group
	desks  []string
	work   func(context.Context, *Claim)
	log    *slog.Logger
	health func(error)
	// keepFor is how long desks run on while the group is out of reach.
	keepFor time.Duration

	claims   map[string]*Claim
	confirms chan chan struct{}
	// waiting are the calls of Confirm that the next good heartbeat answers.
	waiting []chan struct{}
	// settled says that the last grant is in force, as far as is known.
	settled bool
	round   int
	heard   time.Time
	outage  kafkaconn.Outage
}

func (m *member) step(ctx context.Context) {
	var err error
	if m.settled {
		err = m.beat(ctx)
	} else {
		err = m.rejoin(ctx)
	}
	switch {
	case ctx.Err() != nil:
	case err == nil:
		m.heard = time.Now()
		m.outage.End()
		m.health(nil)
	case errors.Is(err, kafka.RebalanceInProgress), errors.Is(err, kafka.MemberIDRequired):
		m.heard, m.settled = time.Now(), false
	case errors.Is(err, kafka.FencedInstanceID):
		m.log.Warn("another daemon has joined under this one's name, so this one goes on without a name",
			"instance", m.instance)
		m.instance = ""
		fallthrough
	case errors.Is(err, kafka.UnknownMemberId):
		m.memberID = ""
		fallthrough
	case errors.Is(err, kafka.IllegalGeneration):
		m.settled = false
		m.keepOnly(ctx, nil, "the group went on without this daemon")
	default:
		m.outOfTouch(ctx, err)
	}
}

func (m *member) outOfTouch(ctx context.Context, err error) {
	if m.outage.Note(err) {
		m.log.Warn("out of touch with the group", "error", err)
	}
	m.health(fmt.Errorf("group %s: %w", m.name, err))
	if time.Since(m.heard) > m.keepFor {
		m.settled = false
		m.keepOnly(ctx, nil, "the group is out of reach")
	}
	kafkaconn.Pause(ctx, heartbeatEvery)
}

func (m *member) beat(ctx context.Context) error {
	if len(m.waiting) == 0 {
		select {
		case confirm := <-m.confirms:
			m.waiting = append(m.waiting, confirm)
		case <-time.After(heartbeatEvery):
		case <-ctx.Done():
		}
	}
	if err := m.heartbeat(ctx); err != nil {
		return err
	}
	for _, confirm := range m.waiting {
		close(confirm)
	}
	m.waiting = nil
	return nil
}

// rejoin leaves the desks running, so that a rebalance disturbs only those that move.
func (m *member) rejoin(ctx context.Context) error {
	granted, err := m.join(ctx, bid{Desks: m.desks, Owns: slices.Sorted(maps.Keys(m.claims)), Round: m.round})
	if err != nil {
		return err
	}
	m.settled = !granted.Again && slices.Equal(granted.Desks, m.desks)
	if !m.settled {
		m.round++
	}
	m.keepOnly(ctx, granted.Owns, "it moves to another daemon")
	for _, desk := range granted.Owns {
		if m.claims[desk] == nil && slices.Contains(m.desks, desk) {
			m.start(ctx, desk)
		}
	}
	if m.settled && len(m.claims) == 0 {
		m.log.Info("standing by")
	}
	return nil
}

func (m *member) start(ctx context.Context, desk string) {
	m.log.Info("taking a desk", "desk", desk)
	claim := &Claim{Desk: desk, done: make(chan struct{}), confirms: m.confirms}
	claim.owned, claim.release = context.WithCancel(ctx)
	m.claims[desk] = claim
	go func() {
		defer close(claim.done)
		m.work(claim.owned, claim)
	}()
}

// keepOnly stops every other desk, and waits for them.
func (m *member) keepOnly(ctx context.Context, desks []string, why string) {
	var stopping []*Claim
	for desk, claim := range m.claims {
		if !slices.Contains(desks, desk) {
			m.log.Info("giving up a desk", "desk", desk, "reason", why)
			claim.release()
			stopping = append(stopping, claim)
			delete(m.claims, desk)
		}
	}
	for len(stopping) > 0 {
		select {
		case <-stopping[0].done:
			stopping = stopping[1:]
		case <-time.After(heartbeatEvery):
			_ = m.heartbeat(ctx) // only to keep the session: the next step meets whatever is wrong
		}
	}
}
