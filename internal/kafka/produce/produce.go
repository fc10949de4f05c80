// Package produce writes events to a desk's input topics.
package produce

import (
	"context"
	"fmt"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/roster"
)

var structuredMode = []kafka.Header{{Key: "content-type", Value: []byte("application/cloudevents+json")}}

// Producer keys each event by its fact, so that one fact's events stay in order. It is safe for concurrent use.
type Producer struct {
	client *kafkaconn.Client
	topics kafkaconn.Topics
}

// New prepares a producer. The topics must exist.
func New(client *kafkaconn.Client, topics kafkaconn.Topics) *Producer {
	return &Producer{client: client, topics: topics}
}

// Events returns once the broker has acknowledged them all.
func (p *Producer) Events(ctx context.Context, events ...roster.Event) error {
	load, err := p.loadOf(events)
	if err != nil {
		return err
	}
	return p.flush(ctx, load)
}

func (p *Producer) loadOf(events []roster.Event) (load, error) {
	load := load{}
	for _, event := range events {
		value, err := ingest.Encode(event)
		if err != nil {
			return nil, fmt.Errorf("event %q: %w", event.ID, err)
		}
		key := event.Key
		if event.Fact != nil {
			key = event.Fact.Key()
		}
		p.add(load, key, value)
	}
	return load, nil
}

// load is what waits to be written, by topic.
type load map[string][]kafkaconn.Message

// add takes a zero key for an event that cannot be read.
func (p *Producer) add(to load, key roster.Key, value []byte) {
	topic := p.topics.Availability
	if key.Kind == roster.KindFixture || key.Kind == roster.KindPin || key.Kind == roster.KindExclusion {
		topic = p.topics.Fixtures
	}
	message := kafkaconn.Message{Value: value, Headers: structuredMode}
	if key != (roster.Key{}) {
		message.Key = []byte(string(key.Kind) + "/" + key.ID)
	}
	to[topic] = append(to[topic], message)
}

// flush stamps records with the present. With an old event's own time, retention could delete it unread.
func (p *Producer) flush(ctx context.Context, from load) error {
	for _, topic := range []string{p.topics.Availability, p.topics.Fixtures} {
		if _, err := p.client.Write(ctx, topic, time.Now(), from[topic]); err != nil {
			return err
		}
		delete(from, topic)
	}
	return nil
}
