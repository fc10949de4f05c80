// Package daemon runs desks for real: it joins each to Kafka and a store, keeps
// it running through outages, and says over HTTP how they all stand.
package daemon

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"sync"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/kafka/broker"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/ownership"
	"github.com/rosterd/rosterd/internal/preflight"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/internal/web"
)

// Daemon holds its ports and its data folder from Open to Close.
type Daemon struct {
	// OnReplan, where set before Run, is told of each replan with the view that it left, from the desk's goroutine.
	OnReplan func(desk.Replan, *desk.View)
	// Version, where set before Run, is shown in the metrics.
	Version string

	config   *config.Config
	log      *slog.Logger
	listener net.Listener
	embedded *broker.Broker
	brokers  []string
	kafka    *kafkaconn.Client
	site     *web.Site
	metrics  *metrics
	services services
	desks    []*supervisor
}

// Open listens, and starts the embedded broker where no other is named. It connects
// to nothing, so an error is one of this machine or the settings, and never an outage.
func Open(c *config.Config, log *slog.Logger) (_ *Daemon, err error) {
	d := &Daemon{config: c, log: log, site: web.New(c.HTTP.Token)}
	defer func() {
		if err != nil {
			d.Close()
		}
	}()
	d.listener, err = net.Listen("tcp", c.HTTP.Listen)
	if err != nil {
		return nil, fmt.Errorf("http.listen: %w", err)
	}
	connection := c.Kafka
	if len(connection.Brokers) == 0 {
		options := broker.Options{
			Dir:       filepath.Join(c.DataDir, "broker"),
			Listen:    c.Embedded.Listen,
			Advertise: c.Embedded.Advertise,
			Log:       log,
		}
		d.embedded, err = broker.Start(options)
		if err != nil {
			return nil, err
		}
		connection.Brokers = []string{d.embedded.Addr()}
	}
	d.brokers = connection.Brokers
	d.kafka, err = kafkaconn.New(connection)
	if err != nil {
		return nil, err
	}
	if c.Redis.URL == "" {
		if err := os.MkdirAll(storeFolder(c), 0o700); err != nil {
			return nil, fmt.Errorf("data_dir: %w", err)
		}
	}
	d.site.AllowMetrics(c.MetricsToken)
	d.site.AllowActions(d.actions())
	d.metrics = newMetrics(gauges{d})
	for _, settings := range c.Desks {
		backend, err := OpenStore(c, settings)
		if err != nil {
			return nil, err
		}
		d.desks = append(d.desks, newSupervisor(d, settings, backend))
	}
	return d, nil
}

// OpenStore returns a desk's store, embedded or in Redis, and touches nothing yet.
func OpenStore(c *config.Config, d config.Desk) (store.Backend, error) {
	if c.Redis.URL == "" {
		return store.NewBolt(filepath.Join(storeFolder(c), d.Name+".db")), nil
	}
	return store.NewRedis(c.Redis, d.KeyPrefix)
}

func storeFolder(c *config.Config) string { return filepath.Join(c.DataDir, "store") }

// Address is where HTTP is served.
func (d *Daemon) Address() string { return d.listener.Addr().String() }

// Brokers are those of the settings, or the embedded one.
func (d *Daemon) Brokers() []string { return d.brokers }

// Kafka is the daemon's own connection.
func (d *Daemon) Kafka() *kafkaconn.Client { return d.kafka }

// Close frees what Open took.
func (d *Daemon) Close() {
	for _, s := range d.desks {
		_ = s.store.Close() // every commit has had its answer
	}
	if d.kafka != nil {
		d.kafka.Close()
	}
	if d.embedded != nil {
		d.embedded.Close()
	}
	if d.listener != nil {
		_ = d.listener.Close() // Run has closed it, if it ran
	}
}

// Run returns nil once ctx has ended and each desk has finished the commit in hand. A desk
// that cannot go on does not stop the others. Once none can, Run returns why.
func (d *Daemon) Run(ctx context.Context) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	d.announce()
	var background sync.WaitGroup
	d.watchServices(ctx, &background)
	background.Go(func() { preflight.Watch(ctx, d.config, d.kafka, d.log) })
	if d.shared() {
		d.services.report(serviceGroup, errNotJoined)
	}
	defer d.serve(stop)()

	supervise := func(ctx context.Context, s *supervisor, confirm func(context.Context) error) {
		s.run(ctx, confirm)
		if err := d.allStopped(); err != nil {
			stop(failure{err})
		}
	}
	if d.shared() {
		d.runInGroup(ctx, supervise)
	} else {
		for _, s := range d.desks {
			background.Go(func() { supervise(ctx, s, context.Cause) })
		}
	}
	background.Wait()
	if cause := (failure{}); errors.As(context.Cause(ctx), &cause) {
		return cause.error
	}
	d.log.Info("stopped")
	return nil
}

// failure tells the daemon's own reason to stop from its caller's.
type failure struct{ error }

// shared reports whether another daemon could be running the same desks. With both parts embedded, the broker's lock
// rules that out.
func (d *Daemon) shared() bool { return d.embedded == nil || d.config.Redis.URL != "" }

func (d *Daemon) runInGroup(
	ctx context.Context, supervise func(context.Context, *supervisor, func(context.Context) error),
) {
	host, _ := os.Hostname()
	options := ownership.Options{
		Group: d.config.Group, Instance: cmp.Or(d.config.Instance, host+"/"+d.Address()), Log: d.log,
		Fenced: d.config.Redis.URL != "",
	}
	// The group's first good word comes before the desks that it grants have started, and would read as a ready
	// standby.
	heard := false
	options.Health = func(err error) {
		if err != nil || heard {
			d.services.report(serviceGroup, err)
		}
		heard = err == nil
	}
	byName := map[string]*supervisor{}
	for _, s := range d.desks {
		options.Desks, byName[s.desk.Name] = append(options.Desks, s.desk.Name), s
	}
	ownership.Run(ctx, d.kafka, options, func(ctx context.Context, claim *ownership.Claim) {
		supervise(ctx, byName[claim.Desk], claim.Confirm)
		<-ctx.Done() // a desk that cannot go on is kept, since no other daemon could run it either
	})
}

func (d *Daemon) allStopped() error {
	var reasons []error
	for _, s := range d.desks {
		reason := s.whyStopped()
		if reason == nil {
			return nil
		}
		reasons = append(reasons, fmt.Errorf("desk %s: %w", s.desk.Name, reason))
	}
	return errors.Join(reasons...)
}

func (d *Daemon) announce() {
	attributes := []any{
		"http", d.Address(), "brokers", d.brokers,
		"embedded_broker", d.embedded != nil, "embedded_store", d.config.Redis.URL == "",
	}
	if d.embedded != nil || d.config.Redis.URL == "" {
		folder, _ := filepath.Abs(d.config.DataDir)
		attributes = append(attributes, "data_dir", folder)
	}
	d.log.Info("started", attributes...)
	address, ok := d.listener.Addr().(*net.TCPAddr)
	if ok && !address.IP.IsLoopback() && d.config.HTTP.Token+d.config.PlannerToken == "" {
		d.log.Warn("http.listen is beyond loopback and http.token is not set, so the board and the API are not served")
	}
}
