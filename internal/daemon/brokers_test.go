package daemon

import (
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
	"github.com/rosterd/rosterd/roster"
)

// twoBrokers have every topic led by the first.
func twoBrokers(t *testing.T) *kafkatest.Proxied {
	topics := kafkaconn.DefaultTopics().All()
	cluster := kafkatest.StartProxied(t, kfake.NumBrokers(2), kfake.SeedTopics(1, topics...))
	moveLeaders(t, cluster, 0)
	return cluster
}

func moveLeaders(t *testing.T, cluster *kafkatest.Proxied, node int32) {
	for _, topic := range kafkaconn.DefaultTopics().All() {
		kafkatest.Must(t, cluster.MoveTopicPartition(topic, 0, node))
	}
}

// wantOneRun stops the daemon, and holds its desk to never having started again.
func (r *running) wantOneRun() {
	r.t.Helper()
	kafkatest.Must(r.t, r.stop())
	if runs := strings.Count(r.log.String(), "caught up with the input"); runs != 1 {
		r.t.Errorf("the desk ran %d times", runs)
	}
}

func TestASickCallIsHeardThoughTheOnlyBrokerNamedIsCutOff(t *testing.T) {
	t.Parallel()
	cluster := twoBrokers(t)
	r := start(t, settings(t, "kafka.brokers: "+cluster.Addrs[0]))
	r.firstRoster()
	r.await("/metrics", `rosterd_outbox_depth{desk="default"} 0`)
	cluster.CutOff(0)
	moveLeaders(t, cluster, 1)
	absence := roster.Absence{ID: "sick", Operator: "op-1", Span: hours(0, 24)}
	call, err := ingest.Encode(roster.Event{
		Source: "/test", ID: "sick", Time: time.Now(), Key: absence.Key(), Fact: absence,
	})
	kafkatest.Must(t, err)
	cluster.Put("availability", 0, string(call))
	testkit.Eventually(t, "the shift is called off", func() bool {
		return countHolding(cluster.Records("rosters"), `"after":null`) > 0
	})
}

func countHolding(records []*kgo.Record, text string) (count int) {
	for _, record := range records {
		if strings.Contains(string(record.Value), text) {
			count++
		}
	}
	return count
}

func TestADeskWaitsOutAThrottleOnEveryKindOfRequest(t *testing.T) {
	t.Parallel()
	cluster := twoBrokers(t)
	r := start(t, settings(t, "kafka.brokers: "+cluster.Addrs[0]))
	r.firstRoster()
	for _, key := range []kmsg.Key{kmsg.Produce, kmsg.Fetch, kmsg.Metadata, kmsg.ListOffsets, kmsg.Heartbeat} {
		cluster.Throttle(key, 10*time.Second)
	}
	for i, hour := range []roster.Minutes{13, 14} {
		r.moveFixture(hour)
		r.awaitRevision(2 + i)
	}
	r.wantOneRun()
	if plans := countHolding(cluster.Records("rosters"), "plan.published"); plans != 3 {
		t.Errorf("3 revisions were sent as %d", plans)
	}
}

func TestAStandbyUsesTheBrokerThatIsNotSilent(t *testing.T) {
	t.Parallel()
	cluster := twoBrokers(t)
	coordinator := cluster.CoordinatorFor("rosterd")
	silent := 1 - coordinator
	moveLeaders(t, cluster, coordinator)
	shared := []string{"kafka.brokers: " + cluster.Addrs[silent] + "," + cluster.Addrs[coordinator]}
	start(t, settings(t, shared...)).await("/ownerz", "200 ")
	cluster.Silence(silent)
	standby := start(t, settings(t, shared...))
	standby.await("/readyz", "200 ready\ndesk default: standby")
	kafkatest.Must(t, standby.stop())
	if strings.Contains(standby.log.String(), "a service is down") {
		t.Error("it said that Kafka is down")
	}
}

func TestADeskOnRedisRunsOnWhileItsCoordinatorIsReplaced(t *testing.T) {
	t.Parallel()
	cluster := twoBrokers(t)
	r := start(t, settings(t, "kafka.brokers: "+cluster.Addrs[0], "redis.url: "+testkit.StartRedis(t).URL()))
	r.firstRoster()
	back := time.Now().Add(kafkaconn.DefaultSessionTimeout + 2*time.Second)
	var answered atomic.Int32
	cluster.Intercept(func(call *kafkatest.Call, next func() kmsg.Response) kmsg.Response {
		// kfake must go on hearing the heartbeats, since a new coordinator starts each session afresh.
		response := next()
		switch {
		case call.Request.Key() != kmsg.Heartbeat.Int16():
		case time.Now().Before(back):
			return &kmsg.HeartbeatResponse{ErrorCode: kerr.CoordinatorNotAvailable.Code}
		default:
			answered.Add(1)
		}
		return response
	})
	testkit.Eventually(t, "the group is back", func() bool { return answered.Load() > 1 })
	r.moveFixture(13)
	r.awaitRevision(2)
	r.wantOneRun()
}
