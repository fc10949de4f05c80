package kafkaconn_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"
	"github.com/twmb/franz-go/pkg/kversion"

	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

func TestMissingTopicsAreCreatedAndOthersLeftAlone(t *testing.T) {
	cluster := kafkatest.Start(t, kfake.NumBrokers(4), kfake.SeedTopics(5, "fixtures"))
	kafkatest.Must(t,
		cluster.Client.EnsureTopics(t.Context(), kafkaconn.TopicSettings{}, kafkaconn.DefaultTopics().All()...))
	kafkatest.Must(t, cluster.Client.EnsureTopics(t.Context(),
		kafkaconn.TopicSettings{Partitions: 2, Replication: 1, Retention: time.Hour}, "brief", "rosters"))
	for topic, want := range map[string]struct {
		partitions, replicas int
		retention            string
	}{"rosters": {1, 3, "-1"}, "brief": {2, 1, "3600000"}} {
		info := cluster.TopicInfo(topic)
		if partitions := len(cluster.PartitionInfos(topic)); partitions != want.partitions ||
			info.NumReplicas != want.replicas || *info.Configs["retention.ms"] != want.retention {
			t.Errorf("%s has %d partitions and is %+v, want %+v", topic, partitions, info, want)
		}
	}
	if got := len(cluster.PartitionInfos("fixtures")); got != 5 {
		t.Errorf("an existing topic now has %d partitions", got)
	}
}

func TestABrokerThatDoesNotCreateTopics(t *testing.T) {
	versions := kversion.Stable()
	versions.SetMaxKeyVersion(19, -1)
	onUse := kafkatest.Start(t, kfake.MaxVersions(versions), kfake.AllowAutoTopicCreation())
	kafkatest.Must(t, onUse.Client.EnsureTopics(t.Context(), kafkaconn.TopicSettings{}, "rosters"))
	never := kafkatest.Start(t, kfake.MaxVersions(versions))
	wantCause(t, never.Client.EnsureTopics(t.Context(), kafkaconn.TopicSettings{}, "rosters"),
		"topic rosters is missing, and the broker does not let rosterd create it")
}

func TestSettingsThatTheBrokerRefusesAreNotReplacedByItsOwn(t *testing.T) {
	cluster := kafkatest.Start(t, kfake.AllowAutoTopicCreation())
	wantCause(t, cluster.Client.EnsureTopics(t.Context(), kafkaconn.TopicSettings{Replication: 3}, "rosters"),
		"Invalid Replication Factor")
}

func TestAnyOneBrokerIsEnough(t *testing.T) {
	cluster, absent := kafkatest.Start(t), testkit.FreeAddress(t)
	kafkatest.Must(t,
		kafkatest.Connect(t, kafkaconn.Config{Brokers: []string{absent, cluster.Addrs[0]}}).Ping(t.Context()))
	wantCause(t, kafkatest.Connect(t, kafkaconn.Config{Brokers: []string{absent}}).Ping(t.Context()),
		"broker "+absent+": cannot connect")
}

func TestPingDoesNotAnswerFromMemory(t *testing.T) {
	cluster := kafkatest.Start(t)
	kafkatest.Must(t, cluster.Client.Ping(t.Context()))
	cluster.Close()
	testkit.Eventually(t, "the ping to fail", func() bool { return cluster.Client.Ping(t.Context()) != nil })
}

func TestNewTopicsGetTheSafeConfigsThatTheClusterAllows(t *testing.T) {
	cluster := kafkatest.StartProxied(t, kfake.NumBrokers(3))
	cluster.Intercept(func(call *kafkatest.Call, next func() kmsg.Response) kmsg.Response {
		request, creates := call.Request.(*kmsg.CreateTopicsRequest)
		if !creates || request.Topics[0].Topic != "managed" || len(request.Topics[0].Configs) < 5 {
			return next()
		}
		return &kmsg.CreateTopicsResponse{
			Topics: []kmsg.CreateTopicsResponseTopic{{Topic: "managed", ErrorCode: kerr.PolicyViolation.Code}},
		}
	})
	const kept = "cleanup.policy=delete min.insync.replicas=%d retention.bytes=-1 retention.ms=-1"
	for topic, c := range map[string]struct {
		copies int
		want   string
	}{
		"three":   {0, fmt.Sprintf(kept, 2) + " unclean.leader.election.enable=false"},
		"two":     {2, fmt.Sprintf(kept, 1) + " unclean.leader.election.enable=false"},
		"managed": {0, fmt.Sprintf(kept, 2)},
	} {
		kafkatest.Must(t,
			cluster.Client.EnsureTopics(t.Context(), kafkaconn.TopicSettings{Replication: c.copies}, topic))
		var got []string
		for name, value := range cluster.TopicInfo(topic).Configs {
			got = append(got, name+"="+*value)
		}
		slices.Sort(got)
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s has %q, want %q", topic, got, c.want)
		}
	}
}
