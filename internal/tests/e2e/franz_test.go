//go:build unix

package e2e

import (
	"context"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/roster"
)

// franz returns a franz-go client that soon notices a new leader or partition, and soon gives up on a silent broker.
func franz(t testing.TB, brokers []string, options ...kgo.Opt) *kgo.Client {
	t.Helper()
	client, err := kgo.NewClient(append([]kgo.Opt{
		kgo.SeedBrokers(brokers...), kgo.ProducerLinger(0), kgo.MetadataMinAge(200 * time.Millisecond),
		kgo.MetadataMaxAge(time.Second), kgo.FetchMaxWait(500 * time.Millisecond),
		kgo.RequestTimeoutOverhead(3 * time.Second), kgo.ProduceRequestTimeout(5 * time.Second),
		kgo.RetryBackoffFn(func(int) time.Duration { return 200 * time.Millisecond }),
	}, options...)...)
	must(t, err)
	t.Cleanup(client.Close)
	return client
}

// liveConsumer holds all that it has been handed from the rosters topic, in the order in which it came.
type liveConsumer struct {
	mu    sync.Mutex
	heard [][]byte
}

func (c *liveConsumer) values() [][]byte {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clip(c.heard)
}

func (c *liveConsumer) hear(record *kgo.Record) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.heard = append(c.heard, record.Value)
}

// useFranz has the world produce through franz-go, and follow the rosters topic with it through every fault. The audit
// then owes nothing to the client that is under test.
func (w *world) useFranz() *world {
	producer := franz(w.t, w.config.Kafka.Brokers)
	w.produce = func(ctx context.Context, events ...roster.Event) error {
		return w.produceWith(ctx, producer, events)
	}
	reader := franz(w.t, w.config.Kafka.Brokers, kgo.ConsumeTopics(w.desk.Topics.Rosters),
		kgo.FetchIsolationLevel(kgo.ReadCommitted()))
	w.live = &liveConsumer{}
	w.consume = func() ([][]byte, error) { return w.live.values(), nil }
	var following sync.WaitGroup
	following.Go(func() {
		for w.t.Context().Err() == nil {
			// The client retries by itself, and the audit finds whatever it does not get.
			reader.PollFetches(w.t.Context()).EachRecord(w.live.hear)
		}
	})
	w.t.Cleanup(following.Wait)
	return w
}

func (w *world) produceWith(ctx context.Context, client *kgo.Client, events []roster.Event) error {
	var records []*kgo.Record
	for _, event := range events {
		value, err := ingest.Encode(event)
		if err != nil {
			return err
		}
		record := &kgo.Record{Topic: w.desk.Topics.Availability, Key: []byte(event.Key.ID), Value: value}
		if event.Key.Kind == roster.KindFixture {
			record.Topic = w.desk.Topics.Fixtures
		}
		records = append(records, record)
	}
	return client.ProduceSync(ctx, records...).FirstErr()
}
