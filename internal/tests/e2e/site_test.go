//go:build unix

package e2e

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/apachekafka"
)

// broker is what a site's daemon connects to.
type broker struct {
	addrs string
	// kill, stop and start are nil for one that other tests share.
	kill, stop, start func()
}

func embeddedBroker(t testing.TB) broker {
	p := startBroker(t)
	return broker{addrs: p.kafka, kill: p.kill, stop: p.terminate, start: func() { p.start() }}
}

// ownNode is Apache Kafka as docker-compose.yml sets it up, for a test that stops it.
func ownNode(t testing.TB) broker {
	node := apachekafka.Start(t, apachekafka.Options{}).Nodes[0]
	return broker{addrs: node.Addr, kill: node.Kill, stop: func() { node.Stop(t) }, start: func() { node.Start(t) }}
}

// shared is started by the first test that needs it, and closed by TestMain.
var shared struct {
	once    sync.Once
	cluster *apachekafka.Cluster
	err     error
}

// sharedNode is ownNode for the tests that leave it running.
func sharedNode(t testing.TB) broker {
	apachekafka.Need(t)
	shared.once.Do(func() { shared.cluster, shared.err = apachekafka.Open(t, apachekafka.Options{}) })
	must(t, shared.err)
	return broker{addrs: shared.cluster.Brokers()}
}

// onBothBrokers runs a scenario on the embedded broker, and on Apache Kafka: sharedNode or ownNode.
func onBothBrokers(t *testing.T, apache func(testing.TB) broker, scenario func(*testing.T, broker)) {
	t.Parallel()
	aloneOnBothBrokers(t, apache, scenario)
}

// aloneOnBothBrokers is for a scenario that is held to a time, which the start of other tests' JVMs would spoil.
func aloneOnBothBrokers(t *testing.T, apache func(testing.TB) broker, scenario func(*testing.T, broker)) {
	for name, start := range map[string]func(testing.TB) broker{"embedded": embeddedBroker, "apache": apache} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			scenario(t, start(t))
		})
	}
}

var installations atomic.Int32

// settings name topics and a group that no other test on the broker has.
func (b broker) settings() []string {
	name := fmt.Sprint("site-", installations.Add(1))
	settings := []string{"--kafka-brokers", b.addrs, "--kafka-group", name, "--kafka-client-id", name}
	for _, topic := range []string{"fixtures", "availability", "rosters", "rejected"} {
		settings = append(settings, "--topics-"+topic, name+"."+topic)
	}
	return settings
}

// site is one daemon on a broker and a Redis, each a process of its own.
type site struct {
	*world
	daemon *process
	redis  *testkit.Redis
	// settings are the daemon's, for another that is to join it.
	settings []string
}

// emptySite has its topics, with nothing in them, and has not yet started the daemon.
func emptySite(t testing.TB, b broker, settings ...string) site {
	s := site{redis: testkit.StartRedis(t)}
	s.settings = slices.Concat(b.settings(), []string{"--redis-url", s.redis.URL()}, settings)
	s.world = newWorld(t, b.addrs, "", s.settings)
	s.daemon = newProcess(t, s.settings...)
	return s
}

// newSite has sent the first facts, and not yet started the daemon.
func newSite(t *testing.T, b broker, underWay int) site {
	s := emptySite(t, b, brisk...)
	s.open(underWay)
	return s
}

func startSite(t *testing.T, b broker, underWay int) site {
	return newSite(t, b, underWay).started()
}

// started returns once the daemon's first roster has passed the audit.
func (s site) started() site {
	s.t.Helper()
	s.daemon.start().consuming()
	s.settle()
	return s
}
