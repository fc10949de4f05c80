package kafkasource_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/ingest/kafkasource"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

func TestReadingResumesWithinABatch(t *testing.T) {
	cluster := start(t, 2)
	cluster.Put(topic, 0, "a", "b", "c")
	r := seek(t, cluster, ingest.Offsets{partition(0): 1})
	r.want("b c")
	r.wantNext(0, 3)
	r.wantNext(1, 0) // stored, so that a later loss there is noticed
}

func TestEveryCodecKeepsKeysAndHeaders(t *testing.T) {
	cluster := start(t, 1)
	r, value := seek(t, cluster, nil), bytes.Repeat([]byte("fixture "), 500)
	for i, codec := range []kgo.CompressionCodec{
		kgo.NoCompression(), kgo.GzipCompression(), kgo.SnappyCompression(), kgo.Lz4Compression(),
		kgo.ZstdCompression(),
	} {
		sent := &kgo.Record{
			Topic: topic, Key: []byte("k"), Value: value,
			Headers: []kgo.RecordHeader{{Key: "ce_id", Value: []byte("e1")}},
		}
		kafkatest.Must(t, cluster.Other(kgo.ProducerBatchCompression(codec)).ProduceSync(t.Context(), sent).FirstErr())
		got, err := r.catchUp()
		want := []ingest.Record{
			{
				Partition: partition(0), Offset: int64(i), Key: sent.Key, Value: value,
				Headers: []ingest.Header{{Key: "ce_id", Value: []byte("e1")}},
			},
		}
		if err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("codec %d: got %.200v, %v", i, fmt.Sprint(got), err)
		}
	}
}

func TestLostInputIsLoud(t *testing.T) {
	cluster := start(t, 1)
	cluster.Put(topic, 0, "a", "b", "c", "d")
	kafkatest.Must(t, cluster.DeleteRecords(topic, 0, 3))
	for message, from := range map[string]ingest.Offsets{
		"topic fixtures, partition 0: offsets 0 to 2 were deleted": nil,
		"topic fixtures, partition 0: offsets 1 to 2 were deleted": {partition(0): 1},
		"partition 0: offsets 4 to 8 were read but are gone":       {partition(0): 9},
		"partition 5: offsets 0 to 1 were read but are gone":       {partition(0): 3, partition(5): 2},
	} {
		if err := open(t, cluster, kafkasource.Options{}).Seek(t.Context(), from, true); !errors.Is(err,
			ingest.ErrLost) || !strings.Contains(err.Error(), message) {
			t.Errorf("got %v, want %q", err, message)
		}
		var log bytes.Buffer
		r := open(t, cluster, kafkasource.Options{AcceptLoss: true, Log: slog.New(slog.NewTextHandler(&log, nil))})
		kafkatest.Must(t, r.Seek(t.Context(), from, true))
		if r.want("d"); !strings.Contains(log.String(), message) {
			t.Errorf("the log is %q, want %q", &log, message)
		}
	}
	fresh := open(t, cluster, kafkasource.Options{})
	kafkatest.Must(t, fresh.Seek(t.Context(), nil, false))
	fresh.want("d")
}

func TestInputLostAfterSeekIsAsLoud(t *testing.T) {
	cluster := start(t, 1)
	cluster.Put(topic, 0, "a", "b", "c")
	strict, lenient := seek(t, cluster, nil), open(t, cluster, kafkasource.Options{AcceptLoss: true})
	kafkatest.Must(t, lenient.Seek(t.Context(), nil, false))
	kafkatest.Must(t, cluster.DeleteRecords(topic, 0, 2))
	if _, err := strict.catchUp(); !errors.Is(err, ingest.ErrLost) || !strings.Contains(err.Error(), "offsets 0 to 1") {
		t.Errorf("got %v, want the loss of offsets 0 to 1", err)
	}
	lenient.want("c")
}

func TestThroughWaitsForAnAddedPartition(t *testing.T) {
	cluster := start(t, 1)
	r := seek(t, cluster, nil)
	r.want("")
	// The source's metadata fails for a second, while its fetches from the old partition go on.
	ours := func(request kmsg.Request) bool { return !request.IsFlexible() }
	cluster.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.Metadata}, When: ours, Err: kerr.LeaderNotAvailable, Count: 10})
	grow := &kmsg.CreatePartitionsRequest{Topics: []kmsg.CreatePartitionsRequestTopic{{Topic: topic, Count: 3}}}
	_, err := grow.RequestWith(t.Context(), cluster.Other())
	kafkatest.Must(t, err)
	cluster.Put(topic, 2, "late")
	r.want("late")
}

func TestLeadersMove(t *testing.T) {
	cluster := start(t, 4, kfake.NumBrokers(3))
	r := seek(t, cluster, nil)
	for round := range 4 {
		for number := range int32(4) {
			kafkatest.Must(t, cluster.MoveTopicPartition(topic, number, (number+int32(round))%3))
		}
		cluster.Put(topic, round, fmt.Sprint(round))
		r.want(fmt.Sprint(round))
	}
	kafkatest.Must(t, cluster.RemoveNode(0))
	cluster.Addrs = cluster.ListenAddrs()
	cluster.Put(topic, 0, "on")
	r.want("on")
}

func TestABrokerThatIsGoneOrSilentIsAnError(t *testing.T) {
	t.Parallel()
	for name, breakIt := range map[string]func(*kafkatest.Cluster){
		"gone": func(c *kafkatest.Cluster) { c.Close() },
		"silent": func(c *kafkatest.Cluster) {
			c.Control(func(kmsg.Request) (kmsg.Response, error, bool) {
				c.KeepControl()
				return nil, nil, true
			})
		},
	} {
		t.Run(name, func(t *testing.T) {
			cluster := start(t, 1)
			cluster.Client = kafkatest.Connect(t,
				kafkaconn.Config{Brokers: cluster.Addrs, RequestTimeout: 2 * time.Second})
			r := seek(t, cluster, nil)
			r.want("")
			breakIt(cluster)
			var err error
			testkit.Eventually(t, "an error", func() bool {
				_, err = r.poll()
				return err != nil
			})
			if errors.Is(err, ingest.ErrLost) || !strings.Contains(err.Error(), cluster.Addrs[0]) {
				t.Errorf("got %v, want an error that names the broker", err)
			}
		})
	}
}

func TestACancelledPollLosesNothing(t *testing.T) {
	cluster := start(t, 1)
	r := seek(t, cluster, nil)
	cluster.Put(topic, 0, "a")
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	testkit.Eventually(t, "the record", func() bool {
		batch, err := r.Poll(cancelled, time.Now().Add(time.Hour))
		kafkatest.Must(t, err)
		return len(batch.Records) == 1
	})
}

func TestABacklogComesInBoundedBatchesAndHoldsThroughBack(t *testing.T) {
	const each = 15_000
	cluster := start(t, 2)
	for number := range 2 {
		cluster.Put(topic, number, slices.Repeat([]string{"an event"}, each)...)
	}
	r, lagged := seek(t, cluster, nil), false
	count := map[ingest.Partition]int64{}
	for r.through.IsZero() {
		records, err := r.poll()
		kafkatest.Must(t, err)
		if len(records) > 5000 {
			t.Fatalf("a batch of %d records", len(records))
		}
		for _, record := range records {
			if record.Offset != count[record.Partition] {
				t.Fatalf("got offset %d, want %d", record.Offset, count[record.Partition])
			}
			count[record.Partition]++
		}
		for p, lag := range r.Lag() {
			lagged = lagged || lag > 0
			if lag > 0 && lag != each-count[p] {
				t.Fatalf("the lag of %v is %d after %d records", p, lag, count[p])
			}
		}
	}
	if count[partition(0)] != each || count[partition(1)] != each || !lagged {
		t.Errorf("Through was set after %v records, and lag was seen: %t", count, lagged)
	}
}

func TestThroughMovesOnUnderASteadyStream(t *testing.T) {
	cluster := start(t, 2)
	r, producer := seek(t, cluster, nil), cluster.Other()
	var mu sync.Mutex
	var acknowledged []time.Time
	var stream sync.WaitGroup
	ctx, stop := context.WithCancel(t.Context())
	defer stream.Wait()
	defer stop()
	stream.Go(func() {
		for producer.ProduceSync(ctx, &kgo.Record{Topic: topic, Value: []byte("x")}).FirstErr() == nil {
			mu.Lock()
			acknowledged = append(acknowledged, time.Now())
			mu.Unlock()
			time.Sleep(time.Millisecond)
		}
	})
	for read := 0; read < 200 || r.through.IsZero(); {
		records, err := r.catchUp()
		kafkatest.Must(t, err)
		read += len(records)
		mu.Lock()
		before, _ := slices.BinarySearchFunc(acknowledged, r.through, time.Time.Compare)
		mu.Unlock()
		if read < before {
			t.Fatalf("%d records were acknowledged before Through, and only %d were given out", before, read)
		}
	}
}

func TestStoredOffsetsReachLagMonitors(t *testing.T) {
	cluster := start(t, 1, kfake.NumBrokers(3))
	cluster.Put(topic, 0, "a", "b")
	r, other := open(t, cluster, kafkasource.Options{Group: "rosterd.default"}), cluster.Other()
	kafkatest.Must(t, r.Seek(t.Context(), nil, true))
	committed := func() int64 {
		request := &kmsg.OffsetFetchRequest{
			Group: "rosterd.default", Topics: []kmsg.OffsetFetchRequestTopic{{Topic: topic, Partitions: []int32{0}}},
		}
		if response, err := request.RequestWith(t.Context(), other); err == nil && len(response.Topics) > 0 {
			return response.Topics[0].Partitions[0].Offset
		}
		return -1
	}
	r.Stored(ingest.Offsets{partition(0): 1})
	testkit.Eventually(t, "the commit", func() bool { return committed() == 1 })
}

func BenchmarkBacklog(b *testing.B) {
	const records = 100_000
	cluster := kafkatest.Start(b, kfake.SeedTopics(1, topic))
	cluster.PutWith(cluster.Other(kgo.ProducerBatchCompression(kgo.NoCompression())), topic, 0,
		slices.Repeat([]string{strings.Repeat("x", 300)}, records)...)
	for b.Loop() {
		r := seek(b, cluster, nil)
		for r.next[partition(0)] < records {
			_, err := r.poll()
			kafkatest.Must(b, err)
		}
		r.Close()
	}
	b.ReportMetric(float64(records*b.N)/b.Elapsed().Seconds(), "records/s")
}
