package daemon

import (
	"context"
	"errors"
	"maps"
	"sync"
	"time"

	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
)

const (
	serviceKafka = "kafka"
	serviceRedis = "redis"
	serviceStore = "embedded store"
	serviceGroup = "consumer group"

	probeEvery   = time.Second
	probeTimeout = 3 * time.Second
)

var (
	errNotAsked  = errors.New("it has not answered yet")
	errNotJoined = errors.New("it has not been joined yet")
)

// services holds the last word on each thing that the daemon depends on. Nil is up.
type services struct {
	mu    sync.Mutex
	state map[string]error
}

func (s *services) report(name string, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.state == nil {
		s.state = map[string]error{}
	}
	s.state[name] = err
}

func (s *services) all() map[string]error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return maps.Clone(s.state)
}

// watchServices asks Kafka and Redis apart from any desk. A desk stops at its first
// failure and a standby runs none, so neither would tell all that is down.
func (d *Daemon) watchServices(ctx context.Context, background *sync.WaitGroup) {
	probes := map[string]func(context.Context) error{serviceKafka: d.probeKafka}
	if d.config.Redis.URL != "" {
		probes[serviceRedis] = d.probeStores
	} else if d.embedded == nil { // otherwise the broker watches the same disk
		probes[serviceStore] = d.probeStores
	}
	for name, probe := range probes {
		d.services.report(name, errNotAsked)
		background.Go(func() { d.watch(ctx, name, probe) })
	}
	for _, s := range d.desks {
		background.Go(func() { s.watchLag(ctx) })
	}
}

func (d *Daemon) probeKafka(ctx context.Context) error {
	if d.embedded != nil {
		if err := d.embedded.Fault(); err != nil {
			return err
		}
	}
	return d.kafka.Ping(ctx)
}

// probeStores asks for each desk, since those may lie on different nodes of a cluster.
func (d *Daemon) probeStores(ctx context.Context) error {
	for _, s := range d.desks {
		if err := s.store.Probe(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (d *Daemon) watch(ctx context.Context, name string, probe func(context.Context) error) {
	var outage kafkaconn.Outage
	for more := true; more; more = kafkaconn.Pause(ctx, probeEvery) {
		asking, cancel := context.WithTimeout(ctx, probeTimeout)
		err := probe(asking)
		cancel()
		if ctx.Err() != nil {
			return
		}
		d.services.report(name, err)
		if err == nil {
			if outage.End() {
				d.log.Info("a service is back", "service", name)
			}
		} else if outage.Note(err) {
			d.log.Warn("a service is down", "service", name, "error", err)
		}
	}
}
