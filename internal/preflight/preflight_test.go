package preflight_test

import (
	"bytes"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/preflight"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

func settings(t *testing.T, format string, args ...any) *config.Config {
	t.Helper()
	path := filepath.Join(t.TempDir(), "rosterd.yaml")
	kafkatest.Must(t, os.WriteFile(path, fmt.Appendf(nil, format, args...), 0o600))
	c, err := config.Load(path, nil)
	kafkatest.Must(t, err)
	return c
}

// want holds the findings to being exactly those that begin with these texts.
func want(t *testing.T, findings []preflight.Finding, starts ...string) {
	t.Helper()
	same := len(findings) == len(starts)
	for i := 0; same && i < len(starts); i++ {
		same = strings.HasPrefix(findings[i].String(), starts[i])
	}
	if !same {
		t.Errorf("got %q\nwant %q", findings, starts)
	}
}

func TestTopicsThatRosterdCreatesAreSafeAndACheckCreatesNone(t *testing.T) {
	cluster := kafkatest.Start(t, kfake.NumBrokers(3), kfake.BrokerConfigs(map[string]string{
		"log.retention.bytes": "1000",
	}))
	c := settings(t, "kafka.brokers: %s", cluster.Addrs[0])
	for range 2 {
		want(t, preflight.Kafka(t.Context(), c, cluster.Client),
			"note: topic availability: it does not exist", "note: topic fixtures", "note: topic rosterd.rejected",
			"note: topic rosters")
	}
	kafkatest.Must(t, cluster.Client.EnsureTopics(t.Context(), c.NewTopics, c.Desks[0].Topics.All()...))
	want(t, preflight.Kafka(t.Context(), c, cluster.Client))
}

func TestWhatWouldLoseRecordsIsNamed(t *testing.T) {
	cluster := kafkatest.Start(t, kfake.NumBrokers(3), kfake.SeedTopics(1, "fixtures", "rosterd.rejected"))
	kafkatest.Must(t, cluster.CreateTopic("availability", 1, map[string]string{
		"cleanup.policy": "compact", "min.insync.replicas": "2", "unclean.leader.election.enable": "true",
	}))
	kafkatest.Must(t, cluster.CreateTopic("rosters", 2, map[string]string{
		"retention.ms": "-1", "retention.bytes": "5000", "min.insync.replicas": "2",
	}))
	cluster.Put("rosters", 1, "a", "b", "c")
	kafkatest.Must(t, cluster.DeleteRecords("rosters", 1, 2))
	c := settings(t, "kafka.brokers: %s", cluster.Addrs[0])
	want(t, preflight.Kafka(t.Context(), c, cluster.Client),
		"warning: topic availability: cleanup.policy is compact",
		"warning: topic availability: unclean.leader.election.enable is true",
		"warning: topic fixtures: retention.ms has its records deleted after 7 days",
		"warning: topic fixtures: min.insync.replicas is 1 with 3 copies",
		"warning: topic rosters: retention.bytes has its oldest records deleted once a partition holds 5000 bytes",
		"warning: topic rosters: its log no longer starts at 0: partition 1 starts at offset 2")

	var log bytes.Buffer
	preflight.Watch(t.Context(), c, cluster.Client, slog.New(slog.NewTextHandler(&log, nil)))
	if got := strings.Count(log.String(), "level=WARN"); got != 6 {
		t.Errorf("the log has %d warnings: %s", got, &log)
	}
}

func TestMissingRightsAreNamed(t *testing.T) {
	client, address := kafkatest.StartWithRights(t, []string{"fixtures", "rosters", "rosterd.rejected"},
		kafkatest.OnTopic("availability", kmsg.ACLOperationDescribe),
		kafkatest.OnTopic("fixtures", kmsg.ACLOperationDescribe),
		kafkatest.OnTopic("rosters", kmsg.ACLOperationRead),
		kafkatest.OnGroup("rosterd", kmsg.ACLOperationDescribe))
	const lacks = "rosterd's Kafka user lacks the right "
	want(t, preflight.Kafka(t.Context(), settings(t, "kafka.brokers: %s", address), client),
		"warning: topic availability: it does not exist, and cannot be created: "+lacks+"Create",
		"warning: topic fixtures: "+lacks+"Read",
		"not checked: topic fixtures: its retention, compaction and min.insync.replicas: "+lacks+"DescribeConfigs",
		"warning: topic rosterd.rejected: "+lacks+"Describe",
		"warning: topic rosters: "+lacks+"Write",
		"not checked: topic rosters: its retention",
		"warning: group rosterd: "+lacks+"Read",
		"warning: group rosterd.default: "+lacks+"Read")
}

func TestServicesThatAreDown(t *testing.T) {
	absent := testkit.FreeAddress(t)
	c := settings(t, "{kafka.brokers: %s, redis.url: 'redis://:s3cret@%[1]s'}", absent)
	want(t, preflight.Kafka(t.Context(), c, kafkatest.Connect(t, kafkaconn.Config{Brokers: []string{absent}})),
		"unreachable: Kafka: broker "+absent+": cannot connect")
	want(t, preflight.Redis(t.Context(), c), "unreachable: Redis at "+absent+": dial")
}

func TestRedis(t *testing.T) {
	server := testkit.StartRedis(t, "user least on >pw ~rosterd:* +hmget", "user none on >pw +info")
	as := func(login string) []preflight.Finding {
		c := settings(t, "{redis.url: 'redis://%s%s', desks: [a, b]}", login, server.Addr)
		return preflight.Redis(t.Context(), c)
	}
	subject := "Redis at " + server.Addr + ": "
	want(t, as(""))
	want(t, as("least:pw@"), "not checked: "+subject+"its eviction policy and persistence")
	want(t, as("none:pw@"), "warning: "+subject+"its user may not read", "warning: "+subject+"its user may not read")
	server.Do("CONFIG", "SET", "maxmemory-policy", "volatile-lru")
	want(t, as(""))
	server.Do("CONFIG", "SET", "maxmemory-policy", "allkeys-lru", "appendonly", "no")
	want(t, as(""), "warning: "+subject+"maxmemory-policy is allkeys-lru", "warning: "+subject+"appendonly is no")
}
