//go:build unix

package e2e

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/apachekafka"
)

// cluster is three nodes of Apache Kafka. The world has every right on its plain listener.
type cluster struct {
	*apachekafka.Cluster
	admin *kgo.Client
	// certificate is that of the listeners with TLS, where there are any.
	certificate testkit.Certificate
}

func startCluster(t *testing.T, options apachekafka.Options) *cluster {
	options.Nodes = 3
	nodes := apachekafka.Start(t, options)
	return &cluster{Cluster: nodes, admin: franz(t, nodes.Addrs())}
}

// These take turns on one cluster. It is not that of the tests below, whose many partitions would slow each restart.
func TestThreeBrokersThatFail(t *testing.T) {
	t.Parallel()
	c := startCluster(t, apachekafka.Options{})
	inTurn := func(name string, test func(*testing.T)) {
		t.Run(name, func(t *testing.T) {
			c.heal(t)
			test(t)
		})
	}
	inTurn("dead leader", c.testDeadLeader)
	inTurn("paused broker", c.testPausedBroker)
	inTurn("rolling restart", c.testRollingRestart)
	inTurn("kills", c.testKills)
}

// These run side by side on one cluster, each with its own topics and user.
func TestThreeBrokersThatStayUp(t *testing.T) {
	t.Parallel()
	certificate := testkit.NewCertificate(t)
	kafkasDefaults := []string{"log.retention.ms=604800000", "min.insync.replicas=1"}
	c := startCluster(t, apachekafka.Options{
		Listeners: []string{"SSL", "SASL_SSL"}, Settings: append(securitySettings(t, certificate), kafkasDefaults...),
	})
	c.certificate = certificate
	for name, test := range map[string]func(*testing.T){
		"quota":                c.testQuota,
		"added partitions":     c.testAddedPartitions,
		"aborted transactions": c.testAbortedTransactions,
		"lag":                  c.testLag,
		"TLS":                  c.testTLS,
		"SCRAM":                c.testSCRAM,
		"re-authentication":    c.testReauthentication,
		"OAUTHBEARER":          c.testOAuth,
		"missing rights":       c.testMissingRights,
		"denied create":        c.testDeniedCreate,
		"created topics":       c.testCreatedTopics,
		"warnings":             c.testWarnings,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t)
		})
	}
}

// newSite has sent the first facts, and not yet started the daemon.
func (c *cluster) newSite(t *testing.T, underWay int) site {
	s := emptySite(t, broker{addrs: c.Brokers()}, brisk...)
	s.pace = slowPace
	s.useFranz().open(underWay)
	return s
}

// partitions gives those of some topics, or with none named those of all. It is nil where there is no answer.
func (c *cluster) partitions(t *testing.T, topics ...string) []kmsg.MetadataResponseTopicPartition {
	request := kmsg.NewPtrMetadataRequest()
	for _, topic := range topics {
		request.Topics = append(request.Topics, kmsg.MetadataRequestTopic{Topic: &topic})
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
	defer cancel()
	response, err := request.RequestWith(ctx, c.admin)
	if err != nil {
		return nil
	}
	partitions := []kmsg.MetadataResponseTopicPartition{}
	for _, topic := range response.Topics {
		partitions = append(partitions, topic.Partitions...)
	}
	return partitions
}

// leader is the node that leads one of a topic's partitions.
func (c *cluster) leader(t *testing.T, topic string) (node *apachekafka.Node) {
	t.Helper()
	testkit.Eventually(t, topic+" has a leader", func() bool {
		partitions := c.partitions(t, topic)
		if len(partitions) > 0 && partitions[0].Leader > 0 {
			node = c.Nodes[partitions[0].Leader-1]
		}
		return node != nil
	})
	return node
}

// elections is the sum of the leaders' epochs in a topic.
func (c *cluster) elections(t *testing.T, topic string) (sum int32) {
	t.Helper()
	var partitions []kmsg.MetadataResponseTopicPartition
	testkit.Eventually(t, topic+" is described", func() bool {
		partitions = c.partitions(t, topic)
		return len(partitions) > 0
	})
	for _, partition := range partitions {
		sum += partition.LeaderEpoch
	}
	return sum
}

// heal starts the nodes that are down, and waits until each has caught up, so that the cluster can spare another.
func (c *cluster) heal(t *testing.T) {
	t.Helper()
	for _, node := range c.Nodes {
		if !node.Running() {
			node.Start(t)
		}
	}
	testkit.Eventually(t, "every copy is in step", func() bool {
		time.Sleep(100 * time.Millisecond)
		partitions := c.partitions(t)
		return partitions != nil && !slices.ContainsFunc(partitions, func(p kmsg.MetadataResponseTopicPartition) bool {
			return len(p.ISR) < len(p.Replicas)
		})
	})
}

// wantNoRestart holds the desk to having run once since the log had this length.
func (s site) wantNoRestart(since int) {
	s.t.Helper()
	for line := range strings.Lines(s.daemon.log.String()[since:]) {
		if strings.Contains(line, "the desk is down") || strings.Contains(line, "giving up a desk") {
			s.t.Errorf("the desk did not ride it out: %s", line)
		}
	}
}
