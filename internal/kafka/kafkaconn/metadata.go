package kafkaconn

import (
	"context"
	"fmt"
	"net"
	"strconv"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol/findcoordinator"
	"github.com/segmentio/kafka-go/protocol/metadata"
)

// Leaders holds, for each topic, the address of each partition's leader. It is empty for one that has none just now.
type Leaders map[string][]string

// Of returns the address of a partition's leader.
func (l Leaders) Of(topic string, partition int) (string, error) {
	switch leaders := l[topic]; {
	case partition >= len(leaders):
		return "", fmt.Errorf("topic %s, partition %d: %w", topic, partition, kafka.UnknownTopicOrPartition)
	case leaders[partition] == "":
		return "", fmt.Errorf("topic %s, partition %d: %w", topic, partition, kafka.LeaderNotAvailable)
	default:
		return leaders[partition], nil
	}
}

// Leaders asks the cluster about topics, once. Nothing is cached, so an answer is true of the time of the call.
func (c *Client) Leaders(ctx context.Context, topics ...string) (Leaders, error) {
	cluster, err := c.metadata(ctx, topics, false)
	if err != nil {
		return nil, err
	}
	leaders := Leaders{}
	for _, topic := range cluster.Topics {
		if err := Code(topic.ErrorCode); err != nil {
			return nil, fmt.Errorf("topic %s: %w", topic.Name, err)
		}
		addresses := make([]string, len(topic.Partitions))
		for _, partition := range topic.Partitions {
			if i := int(partition.PartitionIndex); 0 <= i && i < len(addresses) {
				addresses[i] = brokerAddress(cluster, partition.LeaderID)
			}
		}
		leaders[topic.Name] = addresses
	}
	for _, topic := range topics {
		if len(leaders[topic]) == 0 {
			return nil, fmt.Errorf("topic %s: %w", topic, kafka.UnknownTopicOrPartition)
		}
	}
	return leaders, nil
}

// Ping asks once whether the cluster answers.
func (c *Client) Ping(ctx context.Context) error {
	_, err := c.metadata(ctx, []string{}, false)
	return err
}

// Coordinator asks once for the address of the broker that runs a consumer group.
func (c *Client) Coordinator(ctx context.Context, group string) (string, error) {
	var response findcoordinator.Response
	if err := c.doAny(ctx, &findcoordinator.Request{Key: group}, &response); err != nil {
		return "", err
	}
	if err := Code(response.ErrorCode); err != nil {
		return "", fmt.Errorf("group %s: %w", group, err)
	}
	return hostPort(response.Host, response.Port), nil
}

func (c *Client) metadata(ctx context.Context, topics []string, create bool) (*metadata.Response, error) {
	var response metadata.Response
	request := &metadata.Request{TopicNames: topics, AllowAutoTopicCreation: create}
	if err := c.doAny(ctx, request, &response); err != nil {
		return nil, err
	}
	for _, broker := range response.Brokers {
		c.learn(hostPort(broker.Host, broker.Port))
	}
	return &response, nil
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
