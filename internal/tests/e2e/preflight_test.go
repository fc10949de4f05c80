//go:build unix

package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

// checkConnect is what `config check --connect` says of the daemon's settings.
func (p *process) checkConnect() string {
	p.t.Helper()
	var said strings.Builder
	cmd := rosterd(append([]string{"config", "check", "--connect"}, p.args[1:]...)...)
	cmd.Stderr = &said
	err := cmd.Run()
	if err != nil {
		return fmt.Sprint(err, ": ", &said)
	}
	return said.String()
}

// warnsOf holds the check to these warnings and no others, and the daemon to logging them as it starts.
func (p *process) warnsOf(warnings ...string) {
	p.t.Helper()
	// A new user or right takes a moment to reach every broker.
	testkit.Eventually(p.t, fmt.Sprintf("the check warns of %q", warnings), func() bool {
		said := p.checkConnect()
		lacks := func(warning string) bool { return !strings.Contains(said, "warning: "+warning) }
		return strings.Count(said, "warning: ") == len(warnings) && !slices.ContainsFunc(warnings, lacks)
	})
	p.start()
	for _, warning := range warnings {
		p.logged(`level=WARN msg="` + warning)
	}
}

func TestAStartWarnsOfRetentionAndGoesOn(t *testing.T) {
	t.Parallel()
	daemon := newProcess(t, "--kafka-brokers", kafkatest.Start(t, kfake.SeedTopics(1, "rosters")).Addrs[0])
	daemon.warnsOf("topic rosters: retention.ms has its records deleted after 7 days")
	daemon.consuming()
}

func TestAStartWarnsOfEvictionOnceRedisIsUp(t *testing.T) {
	t.Parallel()
	redis := testkit.StartRedis(t, "maxmemory-policy allkeys-lru")
	redis.Kill()
	daemon := newProcess(t, "--redis-url", redis.URL()).start()
	daemon.says("redis is down")
	redis.Start()
	daemon.complains("level=warn", "maxmemory-policy is allkeys-lru")
	daemon.consuming()
}

// The brokers' own defaults are unsafe, as the next test shows.
func (c *cluster) testCreatedTopics(t *testing.T) {
	daemon := newProcess(t, broker{addrs: c.Brokers()}.settings()...)
	daemon.start().consuming()
	said := daemon.checkConnect()
	if said != "Nothing that was checked would lose data.\n" {
		t.Errorf("the check says: %s", said)
	}
}

// createTopic makes one with three copies. It takes each config that is not given from the brokers.
func (c *cluster) createTopic(t *testing.T, name string, configs map[string]string) {
	t.Helper()
	topic := kmsg.CreateTopicsRequestTopic{Topic: name, NumPartitions: 1, ReplicationFactor: 3}
	for key, value := range configs {
		topic.Configs = append(topic.Configs, kmsg.CreateTopicsRequestTopicConfig{Name: key, Value: &value})
	}
	request := kmsg.NewPtrCreateTopicsRequest()
	request.Topics = append(request.Topics, topic)
	response, err := request.RequestWith(t.Context(), c.admin)
	must(t, err)
	must(t, kerr.ErrorForCode(response.Topics[0].ErrorCode))
	c.leader(t, name)
}

func (c *cluster) testWarnings(t *testing.T) {
	s := c.newSite(t, 2)
	topics := s.desk.Topics
	compacted := s.config.Group + ".compacted"
	plain := s.config.Group + ".plain"
	c.createTopic(t, compacted, map[string]string{"cleanup.policy": "compact", "min.insync.replicas": "2"})
	c.createTopic(t, plain, nil)
	s.daemon.args = append(s.daemon.args, "--topics-availability", compacted, "--topics-rosters", plain)

	trim := kmsg.NewPtrDeleteRecordsRequest()
	trim.Topics = []kmsg.DeleteRecordsRequestTopic{{
		Topic: topics.Fixtures, Partitions: []kmsg.DeleteRecordsRequestTopicPartition{{Partition: 1, Offset: 2}},
	}}
	trimmed, err := trim.RequestWith(t.Context(), c.admin)
	must(t, err)
	must(t, kerr.ErrorForCode(trimmed.Topics[0].Partitions[0].ErrorCode))

	c.allow(t, c.scramUser(t, s, "scram-sha-512"),
		readTopic(topics.Fixtures), readTopic(compacted), readTopic(plain), readTopic(topics.Rejected),
		writeTopic(topics.Rejected), describeConfigs(compacted), describeConfigs(plain), readGroup(s.config.Group))
	const lacks = ": rosterd's Kafka user lacks the right "
	s.daemon.warnsOf(
		"topic "+topics.Fixtures+": its log no longer starts at 0: partition 1 starts at offset 2",
		"topic "+compacted+": cleanup.policy is compact",
		"topic "+plain+": retention.ms has its records deleted after 7 days",
		"topic "+plain+": min.insync.replicas is 1 with 3 copies",
		"topic "+plain+lacks+"Write",
		"group "+s.config.Group+".default"+lacks+"Read")
	s.daemon.logged("not checked: topic " + topics.Fixtures + ": its retention")
}
