package kafkaconn

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol/metadata"
)

// leaderCheckEvery is how often a request that has no answer yet looks for a new leader.
const leaderCheckEvery = time.Second

var errDeposed = errors.New("another broker leads the partition now")

// Leader is the broker that leads a partition. Its address is empty where none does just now.
type Leader struct {
	Address string
	// Epoch grows with each election.
	Epoch int32
}

// Leaders holds, for each topic, each partition's leader.
type Leaders map[string][]Leader

// Of returns a partition's leader.
func (l Leaders) Of(topic string, partition int) (Leader, error) {
	switch leaders := l[topic]; {
	case partition >= len(leaders):
		return Leader{}, fmt.Errorf("topic %s, partition %d: %w", topic, partition, kafka.UnknownTopicOrPartition)
	case leaders[partition].Address == "":
		return Leader{}, fmt.Errorf("topic %s, partition %d: %w", topic, partition, kafka.LeaderNotAvailable)
	default:
		return leaders[partition], nil
	}
}

// Leaders asks several brokers about topics, once, and returns the newest that any of them knows. That
// is enough for a write, which a deposed leader cannot get acknowledged. A reader needs ConfirmedLeaders.
func (c *Client) Leaders(ctx context.Context, topics ...string) (Leaders, error) {
	_, leaders, err := c.survey(ctx, topics)
	return leaders, err
}

func (c *Client) survey(ctx context.Context, topics []string) (views, Leaders, error) {
	seen, err := c.views(ctx, &metadata.Request{TopicNames: topics})
	if err != nil {
		return nil, nil, err
	}
	leaders := Leaders{}
	for _, topic := range topics {
		leaders[topic], err = seen.leadersOf(topic)
		if err != nil {
			return nil, nil, err
		}
	}
	return seen, leaders, nil
}

// WhileLeading returns a context that ends once another broker leads
// a partition, so that a request need not wait for one that has hung.
func (c *Client) WhileLeading(
	ctx context.Context, topic string, partition int, leader Leader,
) (_ context.Context, stop func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	watch := time.AfterFunc(leaderCheckEvery, func() {
		for more := true; more; more = Pause(ctx, leaderCheckEvery) {
			leaders, _ := c.Leaders(ctx, topic) // the request itself meets whatever is wrong
			now, err := leaders.Of(topic, partition)
			if err == nil && now.Epoch > leader.Epoch && now.Address != leader.Address {
				cancel(errDeposed)
			}
		}
	})
	return ctx, func() {
		watch.Stop()
		cancel(nil)
	}
}
