package kafkasource_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/ingest/kafkasource"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

// startLedByFirst gives three brokers and a source that has read "a". The first broker leads, and is the only one
// that the settings name. A timeout of 0 is the default.
func startLedByFirst(t *testing.T, timeout time.Duration) (*kafkatest.Proxied, *reading) {
	t.Parallel()
	cluster := kafkatest.StartProxied(t, kfake.NumBrokers(3), kfake.SeedTopics(1, topic))
	cluster.Client = kafkatest.Connect(t, kafkaconn.Config{Brokers: cluster.Addrs[:1], RequestTimeout: timeout})
	kafkatest.Must(t, cluster.MoveTopicPartition(topic, 0, 0))
	cluster.Put(topic, 0, "a")
	r := seek(t, cluster.Cluster, nil)
	r.want("a")
	return cluster, r
}

func callInSickAtSecond(t *testing.T, cluster *kafkatest.Proxied) {
	kafkatest.Must(t, cluster.MoveTopicPartition(topic, 0, 1))
	cluster.Put(topic, 0, "sick")
}

// wantDoubt holds an error to naming a broker that may lead, and to claiming no loss.
func wantDoubt(t *testing.T, err error) {
	t.Helper()
	if err == nil || errors.Is(err, ingest.ErrLost) || !strings.Contains(err.Error(), "leaders may have changed") {
		t.Fatalf("got %v, want doubt about the leaders", err)
	}
}

func TestASickCallIsFoundBehindABrokerThatIsCutOff(t *testing.T) {
	cluster, r := startLedByFirst(t, 0)
	cluster.CutOff(0)
	callInSickAtSecond(t, cluster)
	r.want("sick")

	// A daemon that starts now asks the same broker first, and must not take its short log for a loss.
	cluster.Client = kafkatest.Connect(t, kafkaconn.Config{Brokers: cluster.Addrs[:1]})
	cluster.Put(topic, 0, "b")
	seek(t, cluster.Cluster, ingest.Offsets{partition(0): 2}).want("b")
}

func TestAPartitionIsFoundThatABrokerWhichIsCutOffDoesNotKnow(t *testing.T) {
	cluster, r := startLedByFirst(t, 0)
	kafkatest.Must(t, cluster.MoveTopicPartition(topic, 0, 1))
	cluster.CutOff(0)
	grow := &kmsg.CreatePartitionsRequest{Topics: []kmsg.CreatePartitionsRequestTopic{{Topic: topic, Count: 2}}}
	_, err := grow.RequestWith(t.Context(), cluster.Other())
	kafkatest.Must(t, err)
	kafkatest.Must(t, cluster.MoveTopicPartition(topic, 1, 2))
	cluster.Put(topic, 1, "sick")
	r.want("sick")
}

func TestThroughStandsStillOnTheSideOfABrokerThatIsCutOff(t *testing.T) {
	cluster, r := startLedByFirst(t, 1500*time.Millisecond)
	cluster.CutOff(0)
	cluster.Silence(1)
	cluster.Silence(2)
	callInSickAtSecond(t, cluster)
	_, err := r.catchUp()
	wantDoubt(t, err)
}

func TestAnOlderEpochIsNotBelievedWhileAWitnessIsSilent(t *testing.T) {
	cluster, r := startLedByFirst(t, 1500*time.Millisecond)
	cluster.CutOff(0)
	callInSickAtSecond(t, cluster)
	r.want("sick")
	// The old leader reaches the controller again, but has not caught up.
	cluster.Intercept(func(call *kafkatest.Call, next func() kmsg.Response) kmsg.Response {
		if call.Request.Key() != kmsg.CreateTopics.Int16() {
			return next()
		}
		return &kmsg.CreateTopicsResponse{
			Topics: []kmsg.CreateTopicsResponseTopic{{Topic: topic, ErrorCode: kerr.TopicAlreadyExists.Code}},
		}
	})
	cluster.Silence(1)
	cluster.Silence(2)
	wantDoubt(t, open(t, cluster.Cluster, kafkasource.Options{}).Seek(t.Context(), r.next, true))
}

func TestReadingGoesOnPastASilentFollower(t *testing.T) {
	cluster, r := startLedByFirst(t, 0)
	cluster.Silence(2)
	cluster.Put(topic, 0, "b")
	r.want("b")
}

func TestReadingDoesNotWaitForALeaderThatHasHung(t *testing.T) {
	cluster, r := startLedByFirst(t, time.Hour)
	cluster.Silence(0)
	r.idle(time.Second)
	callInSickAtSecond(t, cluster)
	r.want("sick")
}

func TestANewLeaderIsNotBelievedUntilItKnowsItsEnd(t *testing.T) {
	cluster, r := startLedByFirst(t, 0)
	ends := map[string][]int64{topic: {1}}
	catchUp := cluster.Intercept(func(call *kafkatest.Call, next func() kmsg.Response) kmsg.Response {
		switch request := call.Request.(type) {
		case *kmsg.FetchRequest:
			if call.Node == 1 {
				return kafkatest.EmptyFetch(request, ends)
			}
		case *kmsg.ListOffsetsRequest:
			return kafkatest.Ends(request, ends, kerr.OffsetNotAvailable)
		}
		return next()
	})
	callInSickAtSecond(t, cluster)
	time.AfterFunc(1500*time.Millisecond, catchUp)
	r.want("sick")
}

func TestAThrottleLongerThanAllPatienceIsWaitedOut(t *testing.T) {
	cluster, r := startLedByFirst(t, 1500*time.Millisecond)
	early := cluster.Throttle(kmsg.Fetch, 4*time.Second)
	r.idle(time.Second)
	cluster.Put(topic, 0, "b")
	r.want("b")
	if early.Load() > 0 {
		t.Errorf("%d fetches went round the throttle", early.Load())
	}
}

func TestSevenSecondsOfEmptyFetchesAreWaitedOut(t *testing.T) {
	if testing.Short() {
		t.Skip("takes 7 s")
	}
	cluster, r := startLedByFirst(t, 0)
	end := cluster.Intercept(func(call *kafkatest.Call, next func() kmsg.Response) kmsg.Response {
		if request, fetches := call.Request.(*kmsg.FetchRequest); fetches {
			return kafkatest.EmptyFetch(request, map[string][]int64{topic: {2}})
		}
		return next()
	})
	r.idle(500 * time.Millisecond)
	cluster.Put(topic, 0, "b")
	time.AfterFunc(6500*time.Millisecond, end)
	r.want("b")
}
