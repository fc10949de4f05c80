//go:build unix

package e2e

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/roster"
)

// loseStore empties Redis, and holds the rebuilt store to the audit.
func (s site) loseStore() {
	s.t.Helper()
	s.settle()
	s.verify()
	s.redis.Do("FLUSHALL")
	s.daemon.logged(rebuilt)
	s.callInSick()
}

// New partitions move keys, so one fact's events, and one operator's messages, come to lie in two.
func (c *cluster) testAddedPartitions(t *testing.T) {
	s := c.newSite(t, 12).started()
	s.callInSick()
	c.Tool(t, "topics", "--alter", "--partitions", "4", "--topic", s.config.Group+`\.(fixtures|availability|rosters)`)
	s.pace = quickPace
	stop := s.traffic()
	for _, topic := range append(s.desk.Topics.Input(), s.desk.Topics.Rosters) {
		testkit.Eventually(t, "the new partition of "+topic+" is in use", func() bool {
			time.Sleep(100 * time.Millisecond)
			extents, err := kafkalog.Extents(t.Context(), s.client, topic)
			return err == nil && len(extents) == 4 && extents[3].End > 2
		})
	}
	stop()
	s.loseStore()
}

// Each event is committed in a transaction, after an aborted one that calls everyone in sick.
func (c *cluster) testAbortedTransactions(t *testing.T) {
	s := c.newSite(t, 8).started()
	producer := franz(t, c.Addrs(), kgo.TransactionalID(s.config.Group))
	transact := func(ctx context.Context, end kgo.TransactionEndTry, events []roster.Event) error {
		err := producer.BeginTransaction()
		if err == nil {
			err = s.produceWith(ctx, producer, events)
		}
		if err == nil && end == kgo.TryAbort {
			stray := &kgo.Record{Topic: s.desk.Topics.Rosters, Value: []byte("not a message")}
			err = producer.ProduceSync(ctx, stray).FirstErr()
		}
		if err != nil {
			return err
		}
		return producer.EndTransaction(ctx, end)
	}
	s.produce = func(ctx context.Context, events ...roster.Event) error {
		var calls []roster.Event
		for _, id := range s.atWork {
			call := withdrawal(id)
			call.Source = "/aborted"
			call.ID = fmt.Sprint(id, "-", len(s.sent))
			call.Time = time.Now()
			calls = append(calls, call)
		}
		err := transact(ctx, kgo.TryAbort, calls)
		if err != nil {
			return err
		}
		return transact(ctx, kgo.TryCommit, events)
	}
	for range 10 {
		must(t, s.send(t.Context(), s.news()))
	}
	s.callInSick()
	s.loseStore()
}

// throttles notes the longest time for which each broker has told a client to keep quiet.
type throttles struct {
	mu      sync.Mutex
	longest map[int32]time.Duration
}

func (h *throttles) OnBrokerThrottle(broker kgo.BrokerMetadata, wait time.Duration, _ bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.longest[broker.NodeID] = max(h.longest[broker.NodeID], wait)
}

func (h *throttles) of(node int) time.Duration {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.longest[int32(node)]
}

// setQuota limits what the clients of one name may write and read, in bytes a second, and waits until each broker knows.
func (c *cluster) setQuota(t *testing.T, name string, rate float64) {
	request := kmsg.NewPtrAlterClientQuotasRequest()
	request.Entries = []kmsg.AlterClientQuotasRequestEntry{{
		Entity: []kmsg.AlterClientQuotasRequestEntryEntity{{Type: "client-id", Name: &name}},
		Ops: []kmsg.AlterClientQuotasRequestEntryOp{
			{Key: "producer_byte_rate", Value: rate}, {Key: "consumer_byte_rate", Value: rate},
		},
	}}
	response, err := request.RequestWith(t.Context(), c.admin)
	must(t, err)
	must(t, kerr.ErrorForCode(response.Entries[0].ErrorCode))
	for _, node := range c.Nodes {
		testkit.Eventually(t, "each broker knows the quota", func() bool {
			describe := kmsg.NewPtrDescribeClientQuotasRequest()
			describe.Components = []kmsg.DescribeClientQuotasRequestComponent{{EntityType: "client-id", Match: &name}}
			known, err := describe.RequestWith(t.Context(), c.admin.Broker(node.ID))
			return err == nil && len(known.Entries) > 0
		})
	}
}

// Clients of one name share a quota. Another uses up the daemon's on every broker, and so learns its throttle.
func (c *cluster) testQuota(t *testing.T) {
	const (
		rate = 20_000
		// Kafka averages over ten seconds, so it answers this much with a throttle of 18 s.
		burst = 28 * rate
	)
	s := c.newSite(t, 12).started()
	name := s.config.Kafka.ClientID
	c.setQuota(t, name, rate)
	since := len(s.daemon.log.String())
	elections := c.elections(t, s.desk.Topics.Rosters)
	told := &throttles{longest: map[int32]time.Duration{}}
	other := franz(t, c.Addrs(), kgo.ClientID(name), kgo.WithHooks(told),
		kgo.RecordPartitioner(kgo.ManualPartitioner()), kgo.ProducerBatchCompression(kgo.NoCompression()))
	var ballast []*kgo.Record
	for partition := range int32(len(c.Nodes)) {
		ballast = append(ballast,
			&kgo.Record{Topic: s.desk.Topics.Rejected, Partition: partition, Value: make([]byte, burst)})
	}
	stop := s.traffic()
	must(t, other.ProduceSync(t.Context(), ballast...).FirstErr())
	for _, node := range c.Nodes {
		if told.of(node.ID) < 10*time.Second {
			t.Fatalf("node %d throttles for only %v", node.ID, told.of(node.ID))
		}
	}
	time.Sleep(2 * time.Second) // so that some revisions meet the throttle
	stop()
	s.callInSick()
	s.wantNoRestart(since)
	// On a busy machine a broker may lose its lead in the middle of a write, which must then be sent again.
	if repeats := s.settle().repeats; len(repeats) > 0 && c.elections(t, s.desk.Topics.Rosters) == elections {
		t.Errorf("%q were sent again", repeats)
	}
}

// lag is the sum of what kafka-consumer-groups shows for the desk, and the number of partitions that it shows it for.
func (c *cluster) lag(t *testing.T, s site) (lag, partitions int) {
	group := s.config.Group + "." + s.desk.Name
	for line := range strings.Lines(c.Tool(t, "consumer-groups", "--describe", "--group", group)) {
		// GROUP, TOPIC, PARTITION, CURRENT-OFFSET, LOG-END-OFFSET, LAG
		columns := strings.Fields(line)
		if len(columns) > 5 && columns[0] == group {
			behind, err := strconv.Atoi(columns[5])
			must(t, err)
			lag += behind
			partitions++
		}
	}
	return lag, partitions
}

func (c *cluster) testLag(t *testing.T) {
	s := c.newSite(t, 4).started()
	shows := func(want int) {
		t.Helper()
		testkit.Eventually(t, fmt.Sprint("the tool shows a lag of ", want, " over all six partitions"), func() bool {
			lag, partitions := c.lag(t, s)
			return lag == want && partitions == 6
		})
	}
	shows(0)
	s.daemon.terminate()
	for range 7 {
		must(t, s.send(t.Context(), s.news()))
	}
	shows(7)
	s.redis.Kill()
	s.daemon.start()
	testkit.Eventually(t, "a desk that is down shows the same lag", func() bool { return s.daemon.lag() == 7 })
	s.redis.Start()
	s.settle()
	shows(0)
}

// lag is the sum of rosterd_input_lag.
func (p *process) lag() (lag int) {
	for _, match := range regexp.MustCompile(`rosterd_input_lag{.*} (\d+)`).FindAllStringSubmatch(p.get("/metrics"), -1) {
		behind, err := strconv.Atoi(match[1])
		must(p.t, err)
		lag += behind
	}
	return lag
}
