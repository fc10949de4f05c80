package daemon

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

// onCluster is a daemon that has published its first revision to a cluster that outlives it.
func onCluster(t *testing.T, options ...kfake.Opt) (*kafkatest.Cluster, *config.Config, *running) {
	t.Parallel()
	cluster := kafkatest.Start(t, options...)
	c := settings(t, "kafka.brokers: "+cluster.Addrs[0])
	r := start(t, c)
	r.firstRoster()
	return cluster, c, r
}

func (r *running) loseStore() {
	r.t.Helper()
	kafkatest.Must(r.t, errors.Join(r.stop(), os.RemoveAll(storeFolder(r.config))))
}

func differences(t *testing.T, cluster *kafkatest.Cluster, c *config.Config) string {
	t.Helper()
	drill, err := Verify(t.Context(), c, c.Desks[0], cluster.Client)
	kafkatest.Must(t, err)
	return strings.Join(drill.Differences, "\n")
}

// wantSequences demands that op-1 has had so many messages, and that no id has two contents.
func wantSequences(t *testing.T, records []*kgo.Record, want int64) {
	t.Helper()
	contents := map[string]string{}
	var last int64
	for _, record := range records {
		m, err := publish.Decode(record.Value)
		kafkatest.Must(t, err)
		if earlier, repeat := contents[m.ID]; repeat && earlier != string(record.Value) {
			t.Errorf("%s has two contents", m.ID)
		}
		contents[m.ID] = string(record.Value)
		_, sequence, _ := m.Sequence()
		last = max(last, sequence)
	}
	if last != want {
		t.Errorf("the last sequence is %d, want %d", last, want)
	}
}

func growRosters(t *testing.T, cluster *kafkatest.Cluster, count int32) {
	request := kmsg.NewPtrCreatePartitionsRequest()
	request.Topics = []kmsg.CreatePartitionsRequestTopic{{Topic: "rosters", Count: count}}
	response, err := request.RequestWith(t.Context(), cluster.Other())
	kafkatest.Must(t, err)
	kafkatest.Must(t, kerr.ErrorForCode(response.Topics[0].ErrorCode))
}

func TestARebuildAfterPartitionsWereAddedToRosters(t *testing.T) {
	cluster, c, r := onCluster(t, kfake.SeedTopics(2, "rosters"))
	revision := 1
	// It goes on until the operator's key has moved to a partition that comes earlier.
	partitionWith := func(count int32) int {
		return kgo.StickyKeyPartitioner(nil).ForTopic("rosters").Partition(&kgo.Record{Key: []byte("op-1")}, int(count))
	}
	for count := int32(3); count == 3 || partitionWith(count-1) >= partitionWith(count-2); count++ {
		growRosters(t, cluster, count)
		revision++
		r.moveFixture(12 + roster.Minutes(1-revision%2))
		r.awaitRevision(revision)
	}
	r.loseStore()
	r = start(t, c)
	r.awaitRevision(revision)
	r.moveFixture(15)
	r.awaitRevision(revision + 1)
	wantSequences(t, cluster.Records("rosters"), int64(revision+1))
	if found := differences(t, cluster, c); found != "" {
		t.Error(found)
	}
}

func TestARebuildWaitsForATransactionOnRosters(t *testing.T) {
	cluster, c, r := onCluster(t)
	other := cluster.Other(kgo.TransactionalID("other"))
	kafkatest.Must(t, other.BeginTransaction())
	cluster.PutWith(other, "rosters", 0, "{}")
	r.moveFixture(13)
	r.awaitRevision(2)
	r.loseStore()
	r = start(t, c)
	r.await("/status", "another producer has a transaction open on topic rosters")
	wantAll(t, r.get("/readyz"), "503")
	kafkatest.Must(t, other.EndTransaction(t.Context(), kgo.TryAbort))
	r.awaitRevision(2)
	r.moveFixture(15)
	r.awaitRevision(3)
	if found := differences(t, cluster, c); found != "" {
		t.Error(found)
	}
}

func TestADeskWorksWithoutItsRejectedTopic(t *testing.T) {
	cluster, c, r := onCluster(t)
	denied := cluster.Fault(kfake.Fault{Topic: "rosterd.rejected", Err: kerr.TopicAuthorizationFailed, Count: -1})
	cluster.Put("fixtures", 0, "not JSON")
	testkit.Eventually(t, "the failure is counted", func() bool {
		return !strings.Contains(r.get("/metrics"), `rosterd_rejected_write_failures_total{desk="default"} 0`)
	})
	r.moveFixture(13)
	r.awaitRevision(2)
	wantAll(t, r.get("/metrics"), `rosterd_failures_total{desk="default",part="sink"} 0`)
	kafkatest.Must(t, r.stop())
	wantAll(t, r.log.String(), "the rejected topic cannot be written")

	r = start(t, c)
	r.moveFixture(15)
	r.awaitRevision(3)
	kafkatest.Must(t, r.stop())
	denied.Remove()
	start(t, c)
	testkit.Eventually(t, "the event is on the rejected topic", func() bool {
		return len(cluster.Records("rosterd.rejected")) == 1
	})
}

func TestInputThatWasCompactedOrTrimmedFailsVerifyAndStopsARebuild(t *testing.T) {
	for name, c := range map[string]struct {
		lose func(*kafkatest.Cluster) error
		says string
	}{
		"compacted": {func(c *kafkatest.Cluster) error { c.Compact(); return nil }, "the topic was compacted"},
		"trimmed":   {func(c *kafkatest.Cluster) error { return c.DeleteRecords("fixtures", 0, 2) }, "were deleted"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			cluster := kafkatest.Start(t)
			kafkatest.Must(t, cluster.CreateTopic("fixtures", 1, map[string]string{"cleanup.policy": "compact"}))
			settings := settings(t, "kafka.brokers: "+cluster.Addrs[0])
			r := start(t, settings)
			r.firstRoster()
			for revision := 2; revision <= 3; revision++ {
				r.moveFixture(11 + roster.Minutes(revision))
				r.awaitRevision(revision)
			}
			kafkatest.Must(t, c.lose(cluster))
			wantAll(t, differences(t, cluster, settings), "a rebuild would stop", "topic fixtures, partition 0", c.says)
			r.loseStore()
			r = start(t, settings)
			<-r.ended
			if err := r.stop(); !errors.Is(err, desk.ErrUnrecoverable) || !strings.Contains(err.Error(), c.says) {
				t.Errorf("the daemon ended with %v", err)
			}
		})
	}
}

func TestVerifyRaisesNoAlarmUnderTraffic(t *testing.T) {
	cluster, c, r := onCluster(t, kfake.SeedTopics(3, "fixtures", "availability", "rosters"))
	for i := range 30 {
		r.moveFixture(11 + roster.Minutes(i%4))
		cluster.Put("availability", i%3, fmt.Sprint("not JSON ", i))
		if found := differences(t, cluster, c); found != "" {
			t.Fatal(found)
		}
	}
	wantAll(t, r.get("/metrics"), `rosterd_failures_total{desk="default",part="store"} 0`)
}
