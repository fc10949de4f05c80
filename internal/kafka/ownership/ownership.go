// Package ownership spreads desks over daemons through a Kafka consumer group. It decides who
// should run a desk. That two never commit for one is the store's doing, which fences by epoch.
package ownership

import (
	"cmp"
	"context"
	"log/slog"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
)

// leaveWithin bounds the goodbye that lets a standby take over without waiting for the session to lapse.
const leaveWithin = time.Second

// Options say which group a daemon joins, and for which desks.
type Options struct {
	Group string
	// Instance, where set, is the same over restarts and differs between daemons.
	// A daemon that was killed then takes its own place, and need not wait for it to lapse.
	Instance string
	Desks    []string
	// Fenced says that the daemons share a store, which stops an owner that has been replaced.
	// Desks then run on for as long as it may take the cluster to replace a dead coordinator.
	Fenced bool
	Log    *slog.Logger
	// Health is told why the daemon is out of touch with the group, and nil once it is a member, owner or standby.
	Health func(error)
}

// Claim is the ownership of one desk.
type Claim struct {
	Desk string

	owned    context.Context
	release  context.CancelFunc
	done     chan struct{}
	confirms chan<- chan struct{}
}

// Confirm returns once the group has said, after the call began, that the desk is still this daemon's. It fails only
// where the desk is lost or ctx ends. It must come before each acquiring of the store: an owner that was paused does
// not yet know that another has taken over, and would fence that one in turn.
func (c *Claim) Confirm(ctx context.Context) error {
	confirmed, ask := make(chan struct{}), c.confirms
	for {
		select {
		case ask <- confirmed:
			ask = nil
		case <-confirmed:
			return c.owned.Err()
		case <-c.owned.Done():
			return c.owned.Err()
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// Run stays in the group until ctx ends, through any outage. It calls work in a goroutine for each desk that it is
// given, with a context that ends when the desk is taken away. It returns once every such call has.
func Run(ctx context.Context, client *kafkaconn.Client, options Options, work func(context.Context, *Claim)) {
	m := &member{
		group:    group{client: client, name: options.Group, instance: options.Instance},
		desks:    slices.Sorted(slices.Values(options.Desks)),
		work:     work,
		log:      cmp.Or(options.Log, slog.New(slog.DiscardHandler)).With("group", options.Group),
		health:   options.Health,
		keepFor:  client.SessionTimeout(),
		claims:   map[string]*Claim{},
		confirms: make(chan chan struct{}),
	}
	if options.Fenced {
		m.keepFor += client.Patience()
	}
	if m.health == nil {
		m.health = func(error) {}
	}
	for ctx.Err() == nil {
		m.step(ctx)
	}
	parting := context.WithoutCancel(ctx)
	m.keepOnly(parting, nil, "the daemon is stopping")
	parting, cancel := context.WithTimeout(parting, leaveWithin)
	defer cancel()
	if err := m.leave(parting); err != nil {
		m.log.Debug("left the group unannounced", "error", err)
	}
}
