package kafkaconn

import (
	"context"
	"fmt"

	"github.com/segmentio/kafka-go/protocol/describeconfigs"
	"github.com/segmentio/kafka-go/protocol/describegroups"
	"github.com/segmentio/kafka-go/protocol/metadata"
)

// topicResource is Kafka's number for a topic, among the things that have configs.
const topicResource = 2

// Rights are those that this client's user has on a topic or a group.
type Rights int32

// Known is false where the broker is too old to tell, or has not.
func (r Rights) Known() bool { return r > 0 }

// Has is false too where the rights are not known.
func (r Rights) Has(right Right) bool { return r.Known() && r&(1<<right) != 0 }

// TopicLayout is what a topic's metadata says of it.
type TopicLayout struct {
	// Copies is the number of replicas of the partition that has fewest.
	Copies int
	// Brokers is how many of them are up in the whole cluster.
	Brokers int
	Rights  Rights
}

// Layout asks once about a topic.
func (c *Client) Layout(ctx context.Context, name string) (TopicLayout, error) {
	seen, err := c.anyView(ctx, &metadata.Request{TopicNames: []string{name}, IncludeTopicAuthorizedOperations: true})
	if err != nil {
		return TopicLayout{}, err
	}
	topic, err := topicIn(seen.value, name)
	if err != nil {
		return TopicLayout{}, NameRight(err, Describe, name)
	}
	layout := TopicLayout{
		Copies: len(topic.Partitions[0].ReplicaNodes), Brokers: len(seen.value.Brokers),
		Rights: Rights(topic.TopicAuthorizedOperations),
	}
	for _, partition := range topic.Partitions {
		layout.Copies = min(layout.Copies, len(partition.ReplicaNodes))
	}
	return layout, nil
}

// Configs asks once for a topic's configs, with those that it takes from the broker.
func (c *Client) Configs(ctx context.Context, name string) (map[string]string, error) {
	request := &describeconfigs.Request{
		Resources: []describeconfigs.RequestResource{{ResourceType: topicResource, ResourceName: name}},
	}
	describe := func(ctx context.Context, address string) ([]describeconfigs.ResponseResource, error) {
		var response describeconfigs.Response
		err := c.inquire(ctx, address, request, &response)
		return response.Resources, err
	}
	answer, err := askAny(ctx, c, c.brokers.inOrder(""), describe)
	if err != nil {
		return nil, err
	}
	configs := map[string]string{}
	for _, resource := range answer.value {
		if err := Code(resource.ErrorCode); err != nil {
			return nil, NameRight(err, DescribeConfigs, name)
		}
		for _, entry := range resource.ConfigEntries {
			configs[entry.ConfigName] = entry.ConfigValue
		}
	}
	return configs, nil
}

// GroupRights asks once what this client's user may do with a group, which need not exist yet.
func (c *Client) GroupRights(ctx context.Context, group string) (Rights, error) {
	coordinator, err := c.Coordinator(ctx, group)
	if err != nil {
		return 0, err
	}
	var response describegroups.Response
	request := &describegroups.Request{Groups: []string{group}, IncludeAuthorizedOperations: true}
	if err := c.Do(ctx, coordinator, request, &response); err != nil {
		return 0, err
	}
	if len(response.Groups) != 1 {
		return 0, errNotKafka
	}
	if err := Code(response.Groups[0].ErrorCode); err != nil {
		return 0, fmt.Errorf("group %s: %w", group, NameRight(err, Read, group))
	}
	return Rights(response.Groups[0].AuthorizedOperations), nil
}

// CouldCreate returns why the cluster would refuse to create a topic, and nil where it would not. It changes nothing.
func (c *Client) CouldCreate(ctx context.Context, settings TopicSettings, name string) error {
	seen, err := c.anyView(ctx, &metadata.Request{TopicNames: []string{}})
	if err != nil {
		return err
	}
	return NameRight(c.create(ctx, seen.value, settings, name, true), Create, name)
}
