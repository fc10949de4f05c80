// Package demo runs the daemon on a generated week, keeps changing it, and tells what happens.
package demo

import (
	"cmp"
	"context"
	"errors"
	"io"
	"log/slog"
	"net"
	"os"
	"time"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/daemon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/produce"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/roster"
)

// firstSearch keeps a newcomer from waiting for the last tenth of a percent.
const firstSearch = 1500 * time.Millisecond

// Options say what the demo sends, and where it tells of it.
type Options struct {
	Seed uint64
	// Every is the pause between a replan and the next change. With 0, only the week is sent.
	Every time.Duration
	Out   io.Writer
	Log   *slog.Logger
}

// Run returns when ctx ends or nobody reads Out any more. It keeps its data in a temporary folder, which it removes.
func Run(ctx context.Context, settings config.Config, options Options) (err error) {
	settings.DataDir, err = os.MkdirTemp("", "rosterd-demo-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(settings.DataDir)) }()
	isolate(&settings, options.Log)
	d, err := daemon.Open(&settings, options.Log)
	if err != nil {
		return err
	}
	defer d.Close()

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	own, replans := settings.Desks[0], make(chan replan)
	d.OnReplan = func(account desk.Replan, view *desk.View) {
		select {
		case replans <- replan{account, view}:
		case <-ctx.Done():
		}
	}
	s := &show{
		narrator: newNarrator(options.Out, stop, d.Address(), own.Horizon.Location),
		trickle:  newTrickle(options.Seed), producer: produce.New(d.Kafka(), own.Topics),
	}
	week, onDuty, err := newWeek(ctx, own.Horizon, time.Now(), options.Seed)
	if err != nil {
		return unlessStopped(ctx, err)
	}
	s.introduce(week, d.Brokers()[0], own.Topics.Rosters)
	if err := d.Kafka().EnsureTopics(ctx, settings.NewTopics, own.Topics.All()...); err != nil {
		return unlessStopped(ctx, err)
	}
	if err := s.send(ctx, upserts(append(week.Facts(), onDuty...))...); err != nil {
		return unlessStopped(ctx, err)
	}

	ended := make(chan error, 1)
	go func() {
		ended <- d.Run(ctx)
		stop()
	}()
	err = unlessStopped(ctx, s.play(ctx, replans, options.Every))
	stop()
	return errors.Join(err, <-ended)
}

// isolate keeps generated events away from any real Kafka or Redis that the settings name, and finds free ports.
func isolate(c *config.Config, log *slog.Logger) {
	if len(c.Kafka.Brokers) > 0 || c.Redis.URL != "" {
		log.Warn("the demo has a broker and a store of its own, and leaves kafka.brokers and redis.url alone")
	}
	c.Kafka = kafkaconn.Config{ClientID: c.Kafka.ClientID}
	c.Redis = store.RedisOptions{}
	c.NewTopics = kafkaconn.TopicSettings{}
	c.HTTP.Listen, c.Embedded.Listen = orFree(c.HTTP.Listen), orFree(c.Embedded.Listen)
	own := c.Desks[0]
	own.Roll.TimeLimit = firstSearch
	own.Horizon.Fairness = cmp.Or(own.Horizon.Fairness, fairness)
	c.Desks = []config.Desk{own}
}

// orFree gives the same host with any free port where the address is taken.
func orFree(address string) string {
	listener, err := net.Listen("tcp", address)
	if err == nil && listener.Close() == nil {
		return address
	}
	host, _, _ := net.SplitHostPort(address)
	return net.JoinHostPort(host, "0")
}

func unlessStopped(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return nil
	}
	return err
}

func upserts(facts []roster.Fact) (events []roster.Event) {
	for _, fact := range facts {
		events = append(events, upsert(fact))
	}
	return events
}
