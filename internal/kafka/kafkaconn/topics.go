package kafkaconn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol/createtopics"
	"github.com/segmentio/kafka-go/protocol/metadata"
)

// Topics are the names of one desk's topics.
type Topics struct {
	Fixtures, Availability, Rosters, Rejected string
}

// DefaultTopics are those of the default desk.
func DefaultTopics() Topics {
	return Topics{Fixtures: "fixtures", Availability: "availability", Rosters: "rosters", Rejected: "rosterd.rejected"}
}

// Input lists the topics that events come in on. The two may be one.
func (t Topics) Input() []string { return slices.Compact([]string{t.Fixtures, t.Availability}) }

// All lists every topic.
func (t Topics) All() []string { return append(t.Input(), t.Rosters, t.Rejected) }

// TopicSettings apply to topics that are created. One that exists is never changed.
type TopicSettings struct {
	// Partitions is 1 where it is 0.
	Partitions int
	// Replication is, where it is 0, three or as many brokers as there are.
	Replication int
	// Retention is for ever where it is 0, since recovery rebuilds the store from the topics.
	Retention time.Duration
}

// EnsureTopics creates the topics that are missing, and returns once the cluster knows them all.
func (c *Client) EnsureTopics(ctx context.Context, settings TopicSettings, names ...string) error {
	return c.Retry(ctx, func() error {
		seen, err := c.views(ctx, &metadata.Request{TopicNames: names})
		if err != nil {
			return err
		}
		for _, name := range names {
			_, err := seen.leadersOf(name)
			if errors.Is(err, kafka.UnknownTopicOrPartition) {
				err = c.supply(ctx, seen[0].value, settings, name)
			}
			if err != nil {
				return err
			}
		}
		_, err = c.Leaders(ctx, names...)
		return err
	})
}

// supply creates a topic, or else has the broker make it as it would on first use.
func (c *Client) supply(ctx context.Context, cluster *metadata.Response, settings TopicSettings, name string) error {
	refusal := c.create(ctx, cluster, settings, name, false)
	if refusal == nil {
		return nil
	}
	if !mayCreateOnUse(refusal) {
		return fmt.Errorf("topic %s is missing, and creating it failed: %w", name, refusal)
	}
	used, err := c.anyView(ctx, &metadata.Request{TopicNames: []string{name}, AllowAutoTopicCreation: true})
	if err != nil {
		return err
	}
	_, err = views{used}.leadersOf(name)
	if errors.Is(err, kafka.UnknownTopicOrPartition) || errors.Is(err, kafka.TopicAuthorizationFailed) {
		return fmt.Errorf("topic %s is missing, and the broker does not let rosterd create it, so create it by "+
			"hand: %w", name, NameRight(refusal, Create, name))
	}
	return nil
}

// mayCreateOnUse tells a broker that has no CreateTopics for us, and may make topics on first use,
// from one that dislikes our settings, where falling back to its own would hide the mistake.
func mayCreateOnUse(refusal error) bool {
	return errors.Is(refusal, errUnsupported) || errors.Is(refusal, kafka.TopicAuthorizationFailed) ||
		errors.Is(refusal, kafka.ClusterAuthorizationFailed)
}

// safeConfigs keep a topic from losing records, whatever the broker's defaults. The weightiest come first.
func safeConfigs(retention time.Duration, copies int) []createtopics.RequestConfig {
	expiry := "-1"
	if retention > 0 {
		expiry = strconv.FormatInt(retention.Milliseconds(), 10)
	}
	// With two copies, to demand both would stop every write whenever a broker restarts.
	inSync := "1"
	if copies >= 3 {
		inSync = "2"
	}
	return []createtopics.RequestConfig{
		{Name: "retention.ms", Value: expiry},
		{Name: "cleanup.policy", Value: "delete"},
		{Name: "retention.bytes", Value: "-1"},
		{Name: "min.insync.replicas", Value: inSync},
		{Name: "unclean.leader.election.enable", Value: "false"},
	}
}

// create leaves out the last of its configs for as long as the cluster refuses them, since managed clusters keep
// some to themselves. The checks at the start then warn of any that is unsafe. It never leaves out the retention.
func (c *Client) create(
	ctx context.Context, cluster *metadata.Response, settings TopicSettings, name string, validateOnly bool,
) error {
	copies := cmp.Or(settings.Replication, min(3, len(cluster.Brokers)))
	brokers := c.brokers.inOrder(brokerAddress(cluster, cluster.ControllerID))
	for configs := safeConfigs(settings.Retention, copies); ; configs = configs[:len(configs)-1] {
		topic := createtopics.RequestTopic{
			Name: name, NumPartitions: int32(cmp.Or(settings.Partitions, 1)), ReplicationFactor: int16(copies),
			Configs: configs,
		}
		answer, err := askAny(ctx, c, brokers, func(ctx context.Context, address string) (verdict, error) {
			return c.askController(ctx, address, topic, validateOnly)
		})
		if err != nil || answer.value.code == 0 || answer.value.code == kafka.TopicAlreadyExists {
			return err
		}
		code := answer.value.code
		if len(configs) == 1 || code != kafka.InvalidConfiguration && code != kafka.PolicyViolation {
			return withDetail(code, answer.value.detail)
		}
	}
}

// verdict is the controller's answer to the creation of a topic.
type verdict struct {
	code   kafka.Error
	detail string
}

// askController has a broker pass on the creation of a topic. It fails unless the controller has answered.
func (c *Client) askController(
	ctx context.Context, address string, topic createtopics.RequestTopic, validateOnly bool,
) (verdict, error) {
	request := &createtopics.Request{
		TimeoutMs: int32(c.requestTimeout.Milliseconds()), ValidateOnly: validateOnly,
		Topics: []createtopics.RequestTopic{topic},
	}
	var response createtopics.Response
	if err := c.Do(ctx, address, request, &response); err != nil {
		return verdict{}, err
	}
	if len(response.Topics) != 1 {
		return verdict{}, errNotKafka
	}
	answer := verdict{kafka.Error(response.Topics[0].ErrorCode), response.Topics[0].ErrorMessage}
	if answer.code == kafka.Unknown || MayPass(answer.code) {
		return verdict{}, fmt.Errorf("broker %s: %w", address, withDetail(answer.code, answer.detail))
	}
	return answer, nil
}

func withDetail(code kafka.Error, detail string) error {
	if detail == "" {
		return code
	}
	return fmt.Errorf("%w (%s)", code, detail)
}
