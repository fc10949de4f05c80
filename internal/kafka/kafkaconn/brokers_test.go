package kafkaconn_test

import (
	"context"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

// promptly is the time that the daemon gives Kafka before it says that it is down.
func promptly(t *testing.T) context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Second)
	t.Cleanup(cancel)
	return ctx
}

func write(ctx context.Context, client *kafkaconn.Client, value string) error {
	_, err := client.Write(ctx, "rosters", time.Now(), []kafkaconn.Message{{Value: []byte(value)}})
	return err
}

func TestASilentBrokerHoldsUpNothingThatAnotherCanAnswer(t *testing.T) {
	t.Parallel()
	cluster := kafkatest.StartProxied(t, kfake.NumBrokers(2), kfake.SeedTopics(1, "rosters"))
	kafkatest.Must(t, cluster.MoveTopicPartition("rosters", 0, 0))
	cluster.Silence(1) // the controller
	fresh := func() *kafkaconn.Client {
		return kafkatest.Connect(t,
			kafkaconn.Config{Brokers: []string{cluster.Addrs[1], cluster.Addrs[0]}, RequestTimeout: time.Hour})
	}
	kafkatest.Must(t, fresh().Ping(promptly(t)))
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	_, err := fresh().Coordinator(ctx, "rosterd")
	kafkatest.Must(t, err)
	client := fresh()
	kafkatest.Must(t, write(ctx, client, "a"))
	kafkatest.Must(t, client.EnsureTopics(ctx, kafkaconn.TopicSettings{}, "fixtures"))
}

func TestAWriteLeavesALeaderThatIsCutOff(t *testing.T) {
	t.Parallel()
	cluster := kafkatest.StartProxied(t, kfake.NumBrokers(3), kfake.SeedTopics(1, "rosters"))
	client := kafkatest.Connect(t, kafkaconn.Config{Brokers: cluster.Addrs[:1], RequestTimeout: time.Hour})
	kafkatest.Must(t, cluster.MoveTopicPartition("rosters", 0, 0))
	cluster.CutOff(0)
	cluster.Intercept(func(call *kafkatest.Call, next func() kmsg.Response) kmsg.Response {
		if call.Node == 0 && call.Request.Key() == kmsg.Produce.Int16() {
			_ = cluster.MoveTopicPartition("rosters", 0, 1) // a failure shows as a write that hangs
		}
		return next()
	})
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	kafkatest.Must(t, write(ctx, client, "a"))
}

func TestAThrottledWriterWaitsAndSendsNothingTwice(t *testing.T) {
	t.Parallel()
	cluster := kafkatest.StartProxied(t, kfake.SeedTopics(1, "rosters"))
	client := kafkatest.Connect(t, kafkaconn.Config{Brokers: cluster.Addrs, RequestTimeout: 1500 * time.Millisecond})
	early := cluster.Throttle(kmsg.Produce, 4*time.Second)
	kafkatest.Must(t, write(t.Context(), client, "a"))
	kafkatest.Must(t, client.Ping(promptly(t)))
	kafkatest.Must(t, write(t.Context(), client, "b"))
	if got := len(cluster.Records("rosters")); got != 2 || early.Load() > 0 {
		t.Errorf("the topic has %d records, and %d writes went round the throttle", got, early.Load())
	}
}

func TestABrokerThatThrottlesIsUp(t *testing.T) {
	t.Parallel()
	cluster := kafkatest.StartProxied(t)
	cluster.Throttle(kmsg.Metadata, time.Minute)
	kafkatest.Must(t, cluster.Client.Ping(t.Context()))
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	kafkatest.Must(t, cluster.Client.Ping(ctx))
}

func TestTheCoordinatorIsNotOneThatIsCutOff(t *testing.T) {
	t.Parallel()
	cluster := kafkatest.StartProxied(t, kfake.NumBrokers(2))
	right := cluster.CoordinatorFor("rosterd")
	stale := 1 - right
	cluster.CutOff(stale)
	client := kafkatest.Connect(t, kafkaconn.Config{Brokers: []string{cluster.Addrs[stale], cluster.Addrs[right]}})
	var got string
	kafkatest.Must(t, client.Retry(t.Context(), func() (err error) {
		got, err = client.Coordinator(t.Context(), "rosterd")
		return err
	}))
	if got != cluster.Addrs[right] {
		t.Errorf("got %s, want %s", got, cluster.Addrs[right])
	}
}
