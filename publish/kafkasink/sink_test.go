package kafkasink_test

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/publish/kafkasink"
)

var stamp = time.Date(2031, 3, 2, 10, 0, 0, 0, time.UTC)

func start(t *testing.T, partitions int32, options ...kfake.Opt) (*kafkatest.Cluster, *kafkasink.Sink) {
	t.Parallel()
	cluster := kafkatest.Start(t, append(options, kfake.SeedTopics(partitions, "rosters", "rejected"))...)
	return cluster, kafkasink.New(cluster.Client, "rosters", "rejected", func() time.Time { return stamp })
}

func send(t *testing.T, sink *kafkasink.Sink, records ...publish.Record) publish.Position {
	t.Helper()
	position, err := sink.Send(t.Context(), records)
	kafkatest.Must(t, err)
	return position
}

func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return data
}

func TestRecordsLandWhereJavaWouldPutThem(t *testing.T) {
	cluster, sink := start(t, 7, kfake.NumBrokers(3))
	cluster.ControlKey(kmsg.Produce.Int16(), func(request kmsg.Request) (kmsg.Response, error, bool) {
		if acks := request.(*kmsg.ProduceRequest).Acks; acks != -1 {
			t.Errorf("acks is %d, want all", acks)
		}
		return nil, nil, false
	})
	records := []publish.Record{{Rejected: true, Value: []byte("bad")}}
	for i := range 50 {
		records = append(records, publish.Record{
			Key:     fmt.Appendf(nil, "op-%d", i),
			Value:   []byte("{}"),
			Headers: []publish.Header{{Key: "content-type", Value: []byte("json")}},
		})
	}
	position, want := send(t, sink, records...), publish.Position{}
	landed := cluster.Records("rosters")
	for _, record := range landed {
		java := kgo.StickyKeyPartitioner(nil).ForTopic("rosters").Partition(record, 7)
		if int(record.Partition) != java || !record.Timestamp.Equal(stamp) ||
			string(record.Headers[0].Value) != "json" {
			t.Errorf("%+v, want it in partition %d with its header and stamp", record, java)
		}
		want[int(record.Partition)] = record.Offset + 1
	}
	if len(landed) != 50 || len(cluster.Records("rejected")) != 1 || !maps.Equal(position, want) {
		t.Errorf("%d records landed, with position %v, want 50 and %v", len(landed), position, want)
	}
}

func TestNoRecordOvertakesAnotherThroughFailures(t *testing.T) {
	cluster, sink := start(t, 3, kfake.NumBrokers(3),
		kfake.BrokerConfigs(map[string]string{"message.max.bytes": "2000"}))
	requests := 0
	cluster.ControlKey(kmsg.Produce.Int16(), func(kmsg.Request) (kmsg.Response, error, bool) {
		cluster.KeepControl()
		requests++
		if requests%13 == 0 {
			return nil, errors.New("hang up"), true
		}
		return nil, nil, false
	})
	const keys, rounds, perRound = 5, 4, 100
	for round := range rounds {
		var records []publish.Record
		for i := round * perRound; i < (round+1)*perRound; i++ {
			records = append(records, publish.Record{
				Key: fmt.Append(nil, i%keys), Value: fmt.Appendf(nil, "%0100d", i/keys),
			})
		}
		cluster.ShufflePartitionLeaders()
		// written, though reported as failed
		cluster.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.Produce}, Err: kerr.RequestTimedOut})
		send(t, sink, records...)
	}
	next, repeats := map[string]int{}, 0
	for _, record := range cluster.Records("rosters") {
		switch sequence, _ := strconv.Atoi(string(record.Value)); {
		case sequence > next[string(record.Key)]:
			t.Fatalf("key %s: %d landed before %d", record.Key, sequence, next[string(record.Key)])
		case sequence < next[string(record.Key)]:
			repeats++
		default:
			next[string(record.Key)]++
		}
	}
	for key := range keys {
		if got := next[fmt.Sprint(key)]; got != rounds*perRound/keys {
			t.Errorf("key %d has %d records", key, got)
		}
	}
	t.Logf("%d requests, %d repeats", requests, repeats)
}

func TestARefusedWriteIsAnError(t *testing.T) {
	cluster, sink := start(t, 1)
	cluster.Fault(kfake.Fault{Keys: []kmsg.Key{kmsg.Produce}, Err: kerr.TopicAuthorizationFailed})
	_, err := sink.Send(t.Context(), []publish.Record{{Value: []byte("{}")}})
	if err == nil || !strings.Contains(err.Error(), "topic rosters") {
		t.Fatalf("got %v, want an error that names the topic", err)
	}
}

func TestLargeRecordsAreDelivered(t *testing.T) {
	cluster, sink := start(t, 1)
	values := [][]byte{
		noise(950_000), noise(600_000), noise(600_000), bytes.Repeat([]byte("shift "), 1<<20), []byte("last"),
	}
	var records []publish.Record
	for _, value := range values {
		records = append(records, publish.Record{Key: []byte("op"), Value: value})
	}
	send(t, sink, records...)
	if !slices.EqualFunc(cluster.Records("rosters"), values, func(got *kgo.Record, want []byte) bool {
		return bytes.Equal(got.Value, want)
	}) {
		t.Error("the records differ")
	}
	if got, _, _ := readBack(t, sink, nil); len(got) != len(values) || got[3] != string(values[3]) {
		t.Error("the records read back differ")
	}
	_, err := sink.Send(t.Context(), []publish.Record{{Value: noise(2 << 20)}})
	if err == nil || !strings.Contains(err.Error(), "max.message.bytes") {
		t.Errorf("got %v, want an error that names the setting", err)
	}
}

func TestARejectedEventTooLargeForItsTopicIsCut(t *testing.T) {
	cluster, sink := start(t, 1, kfake.BrokerConfigs(map[string]string{"message.max.bytes": "20000"}))
	send(t, sink, publish.Record{Rejected: true, Value: noise(50_000), Headers: []publish.Header{
		{Key: "their-own", Value: noise(30_000)}, {Key: publish.HeaderReason, Value: []byte("not JSON")},
	}}, publish.Record{Rejected: true, Value: []byte("next")})
	landed := cluster.Records("rejected")
	want := []kgo.RecordHeader{
		{Key: publish.HeaderReason, Value: []byte("not JSON")}, {Key: publish.HeaderTruncated, Value: []byte("50000")},
	}
	if len(landed) != 2 || fmt.Sprint(landed[0].Headers) != fmt.Sprint(want) || string(landed[1].Value) != "next" {
		t.Errorf("got %d records, the first with %s", len(landed), landed[0].Headers)
	}
}

func readBack(
	t *testing.T, sink *kafkasink.Sink, from publish.Position,
) (values []string, end publish.Position, deleted int64) {
	t.Helper()
	end, deleted, err := sink.ReadBack(t.Context(), from, func(value []byte) error {
		values = append(values, string(value))
		return nil
	})
	kafkatest.Must(t, err)
	return values, end, deleted
}

func TestReadBack(t *testing.T) {
	cluster, sink := start(t, 3)
	cluster.Put("rosters", 0, "a", "b", "c", "d")
	cluster.Put("rosters", 1, "x", "y")
	kafkatest.Must(t, cluster.DeleteRecords("rosters", 0, 2))
	for _, c := range []struct {
		from    publish.Position
		values  string
		deleted int64
	}{
		{nil, "cdxy", 2},
		{publish.Position{0: 1, 1: 1}, "cdy", 1},
		{publish.Position{0: 3, 1: 2}, "d", 0},
		{publish.Position{0: 4, 1: 9}, "xy", 0},
	} {
		values, end, deleted := readBack(t, sink, c.from)
		if strings.Join(values, "") != c.values || deleted != c.deleted ||
			!maps.Equal(end, publish.Position{0: 4, 1: 2, 2: 0}) {
			t.Errorf("from %v: got %v to %v with %d deleted, want %s with %d",
				c.from, values, end, deleted, c.values, c.deleted)
		}
	}
}
