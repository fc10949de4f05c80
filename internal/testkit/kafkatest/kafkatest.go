// Package kafkatest gives tests a cluster in memory, and a client of another make to hold ours against.
package kafkatest

import (
	"testing"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
)

// Cluster is a cluster on loopback that ends with the test.
type Cluster struct {
	*kfake.Cluster
	// Client has neither TLS nor SASL.
	Client *kafkaconn.Client
	Addrs  []string
	t      testing.TB
}

// Start starts one broker, unless the options say otherwise.
func Start(t testing.TB, options ...kfake.Opt) *Cluster {
	t.Helper()
	cluster, err := kfake.NewCluster(append([]kfake.Opt{kfake.NumBrokers(1)}, options...)...)
	Must(t, err)
	t.Cleanup(cluster.Close)
	addrs := cluster.ListenAddrs()
	return &Cluster{Cluster: cluster, Client: Connect(t, kafkaconn.Config{Brokers: addrs}), Addrs: addrs, t: t}
}

// Connect returns a client that is closed with the test.
func Connect(t testing.TB, config kafkaconn.Config) *kafkaconn.Client {
	t.Helper()
	client, err := kafkaconn.New(config)
	Must(t, err)
	t.Cleanup(client.Close)
	return client
}

// Other returns a franz-go client that writes each record to the partition that it names.
func (c *Cluster) Other(options ...kgo.Opt) *kgo.Client {
	c.t.Helper()
	client, err := kgo.NewClient(append([]kgo.Opt{
		kgo.SeedBrokers(c.Addrs...), kgo.RecordPartitioner(kgo.ManualPartitioner()), kgo.ProducerLinger(0),
	}, options...)...)
	Must(c.t, err)
	c.t.Cleanup(client.Close)
	return client
}

// Put writes values to one partition through a client of its own.
func (c *Cluster) Put(topic string, partition int, values ...string) {
	c.t.Helper()
	client := c.Other()
	defer client.Close()
	c.PutWith(client, topic, partition, values...)
}

// PutWith writes values to one partition, each keyed by its first byte.
func (c *Cluster) PutWith(client *kgo.Client, topic string, partition int, values ...string) {
	c.t.Helper()
	records := make([]*kgo.Record, len(values))
	for i, value := range values {
		records[i] = &kgo.Record{
			Topic: topic, Partition: int32(partition), Key: []byte(value[:1]), Value: []byte(value),
		}
	}
	Must(c.t, client.ProduceSync(c.t.Context(), records...).FirstErr())
}

// Records returns all that a topic holds, in order within each partition.
func (c *Cluster) Records(topic string) []*kgo.Record {
	c.t.Helper()
	var want int64
	for _, partition := range c.PartitionInfos(topic) {
		want += partition.HighWatermark - partition.LogStartOffset
	}
	client := c.Other(kgo.ConsumeTopics(topic))
	defer client.Close()
	var records []*kgo.Record
	for int64(len(records)) < want {
		fetches := client.PollFetches(c.t.Context())
		Must(c.t, fetches.Err())
		records = append(records, fetches.Records()...)
	}
	return records
}

// Must fails the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
