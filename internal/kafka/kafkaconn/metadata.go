package kafkaconn

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"slices"
	"strconv"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol/metadata"
)

// fewestWitnesses is how many brokers are asked even about a topic with one copy, which may gain partitions elsewhere.
const fewestWitnesses = 3

// view is what one broker believes of the cluster. One that is cut off from the controller goes on giving its last.
type view = reply[*metadata.Response]

// views are those of several brokers, and never of none.
type views []view

// Ping asks once whether any broker answers. One that has just told this client to wait is up.
func (c *Client) Ping(ctx context.Context) error {
	_, err := c.anyView(ctx, &metadata.Request{TopicNames: []string{}})
	throttles := func(address string) bool { return c.pool.muted(route{address, questions}) > 0 }
	if err != nil && slices.ContainsFunc(c.brokers.inOrder(""), throttles) {
		return nil
	}
	return err
}

func (c *Client) viewOf(request *metadata.Request) question[*metadata.Response] {
	return func(ctx context.Context, address string) (*metadata.Response, error) {
		var response metadata.Response
		if err := c.inquire(ctx, address, request, &response); err != nil {
			return nil, err
		}
		if len(response.Brokers) == 0 {
			return nil, fmt.Errorf("broker %s is still starting: %w", address, kafka.BrokerNotAvailable)
		}
		for _, broker := range response.Brokers {
			c.brokers.learn(hostPort(broker.Host, broker.Port))
		}
		return &response, nil
	}
}

func (c *Client) anyView(ctx context.Context, request *metadata.Request) (view, error) {
	first, err := askAny(ctx, c, c.brokers.inOrder(""), c.viewOf(request))
	if err == nil {
		c.brokers.askFirst(first.address)
	}
	return first, err
}

// views asks any broker, and then the witnesses that the answers name.
func (c *Client) views(ctx context.Context, request *metadata.Request) (views, error) {
	first, err := c.anyView(ctx, request)
	if err != nil {
		return nil, err
	}
	seen := views{first}
	asked := []string{first.address}
	for {
		more := slices.DeleteFunc(seen.witnesses(), func(address string) bool {
			return slices.Contains(asked, address)
		})
		if len(more) == 0 {
			return seen, nil
		}
		asked = append(asked, more...)
		seen = append(seen, askAll(ctx, c, more, c.viewOf(request))...)
	}
}

// witnesses are the brokers that would know of a new leader. That is chosen from the
// in-sync replicas, and knows of it before it takes a write. A lone broker needs none.
func (v views) witnesses() (addresses []string) {
	for _, one := range v {
		cluster := one.value
		if len(cluster.Brokers) == 1 {
			continue
		}
		var ids []int32
		for _, broker := range cluster.Brokers {
			ids = append(ids, broker.NodeID)
		}
		slices.Sort(ids)
		ids = ids[:min(len(ids), fewestWitnesses)]
		for _, topic := range cluster.Topics {
			for _, partition := range topic.Partitions {
				ids = append(ids, partition.IsrNodes...)
			}
		}
		for _, id := range ids {
			address := brokerAddress(cluster, id)
			if address != "" && !slices.Contains(addresses, address) {
				addresses = append(addresses, address)
			}
		}
	}
	return addresses
}

// leadersOf takes each partition's leader from the view with its newest epoch.
func (v views) leadersOf(name string) ([]Leader, error) {
	var leaders []Leader
	var failure error
	for _, one := range v {
		told, err := leadersIn(one.value, name)
		failure = cmp.Or(failure, err)
		for number, leader := range told {
			if number == len(leaders) {
				leaders = append(leaders, leader)
			}
			known := leaders[number]
			if leader.Epoch > known.Epoch || leader.Epoch == known.Epoch && known.Address == "" {
				leaders[number] = leader
			}
		}
	}
	if len(leaders) == 0 {
		return nil, fmt.Errorf("topic %s: %w", name, NameRight(failure, Describe, name))
	}
	return leaders, nil
}

func leadersIn(cluster *metadata.Response, name string) ([]Leader, error) {
	topic, err := topicIn(cluster, name)
	if err != nil {
		return nil, err
	}
	leaders := make([]Leader, len(topic.Partitions))
	for _, partition := range topic.Partitions {
		if i := int(partition.PartitionIndex); 0 <= i && i < len(leaders) {
			leaders[i] = Leader{brokerAddress(cluster, partition.LeaderID), partition.LeaderEpoch}
		}
	}
	return leaders, nil
}

func topicIn(cluster *metadata.Response, name string) (metadata.ResponseTopic, error) {
	for _, topic := range cluster.Topics {
		if topic.Name == name && (topic.ErrorCode != 0 || len(topic.Partitions) > 0) {
			return topic, Code(topic.ErrorCode)
		}
	}
	return metadata.ResponseTopic{}, kafka.UnknownTopicOrPartition
}

func brokerAddress(cluster *metadata.Response, id int32) string {
	for _, broker := range cluster.Brokers {
		if broker.NodeID == id {
			return hostPort(broker.Host, broker.Port)
		}
	}
	return ""
}

func hostPort(host string, port int32) string { return net.JoinHostPort(host, strconv.Itoa(int(port))) }
