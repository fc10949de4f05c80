// Package broker runs a durable, single-node Kafka broker inside the process, for when none is named.
// It is kfake, behind the guards that a library written for tests needs before it holds real data.
package broker

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"strconv"

	"github.com/gofrs/flock"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// maxPartitions bounds a topic, since kfake allocates whatever number a request names.
const maxPartitions = 1024

// Options say where a broker keeps its data and listens.
type Options struct {
	Dir string
	// Listen is a host and port. Port 0 picks a free one, and no host means loopback.
	Listen string
	// Advertise is the host and port that clients are sent to. By default it is
	// the listener's own, with this machine's name where that is every interface.
	Advertise string
	Log       *slog.Logger
}

// Broker is a running broker.
type Broker struct {
	cluster *kfake.Cluster
	lock    *flock.Flock
	addr    string
}

// Start loads what Dir holds, and serves until Close. A record is on disk before it is acknowledged.
func Start(options Options) (*Broker, error) {
	log := cmp.Or(options.Log, slog.New(slog.DiscardHandler))
	lock, err := lockDir(options.Dir)
	if err != nil {
		return nil, fmt.Errorf("embedded broker: %w", err)
	}
	listener, err := listen(options.Listen, options.Advertise, log)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("embedded broker: %w", err), lock.Close())
	}
	// Topics do not appear on first use: kfake does not save those, so a crash would lose their records.
	cluster, err := kfake.NewCluster(
		kfake.NumBrokers(1),
		kfake.ClusterID("rosterd"),
		kfake.DataDir(options.Dir),
		kfake.SyncWrites(),
		kfake.DefaultNumPartitions(1),
		// Otherwise a retention setting on any one topic has every other cut to seven days.
		kfake.BrokerConfigs(map[string]string{"log.retention.ms": "-1"}),
		kfake.ListenFn(func(_, _ string) (net.Listener, error) { return listener, nil }),
		kfake.WithLogger(logger{log}),
	)
	if err != nil {
		_ = listener.Close()
		return nil, errors.Join(fmt.Errorf("embedded broker: %s: %w", options.Dir, err), lock.Close())
	}
	cluster.ControlKey(kmsg.CreateTopics.Int16(), refuseHugeTopics(cluster))
	cluster.ControlKey(kmsg.CreatePartitions.Int16(), refuseHugeTopics(cluster))
	return &Broker{cluster: cluster, lock: lock, addr: listener.Addr().String()}, nil
}

// Addr is the host and port that clients connect to.
func (b *Broker) Addr() string { return b.addr }

// Close saves the broker's state and frees its directory and port.
func (b *Broker) Close() {
	b.cluster.Close()
	_ = b.lock.Close() // the lock goes with the process in any case
}

func lockDir(dir string) (*flock.Flock, error) {
	if dir == "" {
		return nil, errors.New("no directory is named for its data")
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(dir, "lock"))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("locking %s: %w", dir, err)
	}
	if !locked {
		return nil, fmt.Errorf("%s is in use by another rosterd: stop that one, or give this one its own data_dir", dir)
	}
	return lock, nil
}

func listen(address, advertise string, log *slog.Logger) (net.Listener, error) {
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return nil, fmt.Errorf("%q is not a host and port: %w", address, err)
	}
	if advertise != "" && !isHostAndPort(advertise) {
		return nil, fmt.Errorf("the address to advertise, %q, is not a host and port", advertise)
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port))
	if err != nil {
		return nil, fmt.Errorf("%w: choose another embedded.listen or, to use a Kafka that is running, set "+
			"kafka.brokers", err)
	}
	bound := listener.Addr().(*net.TCPAddr)
	if !bound.IP.IsLoopback() {
		log.Warn("the embedded broker listens beyond loopback, and has neither TLS nor passwords",
			"address", bound.String())
	}
	return guardedListener{Listener: listener, advertised: advertised(cmp.Or(advertise, reachableAt(bound))),
		log: log}, nil
}

func isHostAndPort(address string) bool {
	host, port, err := net.SplitHostPort(address)
	number, _ := strconv.ParseUint(port, 10, 32)
	return err == nil && host != "" && 0 < number && number < 1<<16
}

func reachableAt(bound *net.TCPAddr) string {
	if !bound.IP.IsUnspecified() {
		return bound.String()
	}
	name, _ := os.Hostname()
	return net.JoinHostPort(cmp.Or(name, "localhost"), strconv.Itoa(bound.Port))
}

func refuseHugeTopics(cluster *kfake.Cluster) func(kmsg.Request) (kmsg.Response, error, bool) {
	return func(request kmsg.Request) (kmsg.Response, error, bool) {
		cluster.KeepControl()
		var partitions int64
		switch request := request.(type) {
		case *kmsg.CreateTopicsRequest:
			for _, topic := range request.Topics {
				partitions = max(partitions, int64(topic.NumPartitions))
			}
		case *kmsg.CreatePartitionsRequest:
			for _, topic := range request.Topics {
				partitions = max(partitions, int64(topic.Count))
			}
		}
		if partitions > maxPartitions {
			return nil, fmt.Errorf("a topic may have %d partitions, not %d", maxPartitions, partitions), true
		}
		return nil, nil, false
	}
}

// logger passes on what kfake says of its disk, and drops its account of each request.
type logger struct{ log *slog.Logger }

func (l logger) Logf(level kfake.LogLevel, format string, args ...any) {
	switch level {
	case kfake.LogLevelError:
		l.log.Error("embedded broker", "detail", fmt.Sprintf(format, args...))
	case kfake.LogLevelWarn:
		l.log.Warn("embedded broker", "detail", fmt.Sprintf(format, args...))
	}
}
