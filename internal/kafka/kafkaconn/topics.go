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
	return Retry(ctx, func() error {
		cluster, err := c.metadata(ctx, names, false)
		if err != nil {
			return err
		}
		for _, name := range missing(cluster) {
			refusal := c.create(ctx, cluster, settings, name)
			if refusal == nil {
				continue
			}
			if !mayCreateOnUse(refusal) {
				return fmt.Errorf("topic %s is missing, and creating it failed: %w", name, refusal)
			}
			if again, err := c.metadata(ctx, []string{name}, true); err != nil {
				return err
			} else if len(missing(again)) > 0 {
				return fmt.Errorf("topic %s is missing, and the broker does not let rosterd create it, so create it "+
					"by hand: %w", name, refusal)
			}
		}
		_, err = c.Leaders(ctx, names...)
		return err
	})
}

// mayCreateOnUse tells a broker that has no CreateTopics for us, and may make topics on first use,
// from one that dislikes our settings, where falling back to its own would hide the mistake.
func mayCreateOnUse(refusal error) bool {
	return errors.Is(refusal, errUnsupported) || errors.Is(refusal, kafka.TopicAuthorizationFailed) ||
		errors.Is(refusal, kafka.ClusterAuthorizationFailed)
}

func missing(cluster *metadata.Response) (names []string) {
	for _, topic := range cluster.Topics {
		if kafka.Error(topic.ErrorCode) == kafka.UnknownTopicOrPartition {
			names = append(names, topic.Name)
		}
	}
	return names
}

func (c *Client) create(ctx context.Context, cluster *metadata.Response, settings TopicSettings, name string) error {
	retention := "-1"
	if settings.Retention > 0 {
		retention = strconv.FormatInt(settings.Retention.Milliseconds(), 10)
	}
	request := &createtopics.Request{TimeoutMs: int32(Patience.Milliseconds()), Topics: []createtopics.RequestTopic{{
		Name:              name,
		NumPartitions:     int32(cmp.Or(settings.Partitions, 1)),
		ReplicationFactor: int16(cmp.Or(settings.Replication, min(3, len(cluster.Brokers)))),
		Configs:           []createtopics.RequestConfig{{Name: "retention.ms", Value: retention}},
	}}}
	var response createtopics.Response
	var err error
	if controller := brokerAddress(cluster, cluster.ControllerID); controller != "" {
		err = c.Do(ctx, controller, request, &response)
	} else {
		err = c.doAny(ctx, request, &response)
	}
	for _, topic := range response.Topics {
		if code := kafka.Error(topic.ErrorCode); code != 0 && code != kafka.TopicAlreadyExists {
			return withDetail(code, topic.ErrorMessage)
		}
	}
	return err
}

func withDetail(code kafka.Error, detail string) error {
	if detail == "" {
		return code
	}
	return fmt.Errorf("%w (%s)", code, detail)
}
