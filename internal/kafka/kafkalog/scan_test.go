package kafkalog

import (
	"context"
	"encoding/binary"
	"hash/crc32"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

func TestRangeGoesByTimestampWhateverTheOrder(t *testing.T) {
	cluster := kafkatest.Start(t, kfake.SeedTopics(2, "one", "two"))
	producer := cluster.Other()
	hour := func(n byte) time.Time { return time.Date(2031, 3, 2, int(n-'0'), 0, 0, 0, time.UTC) }
	for at, hours := range map[ingest.Partition]string{{Topic: "one"}: "13926", {Topic: "one", Number: 1}: "4",
		{Topic: "two"}: "1"} {
		for _, n := range []byte(hours) {
			record := &kgo.Record{Topic: at.Topic, Partition: int32(at.Number), Value: []byte{n}, Timestamp: hour(n)}
			kafkatest.Must(t, producer.ProduceSync(t.Context(), record).FirstErr())
		}
	}
	for want, span := range map[string][2]time.Time{"1392641": {}, "324": {hour('2'), hour('6')}, "96": {hour('5')},
		"11": {1: hour('2')}} {
		var got strings.Builder
		kafkatest.Must(t, Range(t.Context(), cluster.Client, []string{"one", "two"}, span[0], span[1],
			func(record ingest.Record, stamped time.Time) error {
				if got.Write(record.Value); !stamped.Equal(hour(record.Value[0])) {
					t.Errorf("%s is stamped %v", record.Value, stamped)
				}
				return nil
			}))
		if got.String() != want {
			t.Errorf("%v: got %s, want %s", span, &got, want)
		}
	}
}

func TestRangeStopsAtAnOpenTransaction(t *testing.T) {
	cluster := kafkatest.Start(t, kfake.SeedTopics(1, "one"))
	cluster.Put("one", 0, "a")
	producer := cluster.Other(kgo.TransactionalID("open"))
	kafkatest.Must(t, producer.BeginTransaction())
	cluster.PutWith(producer, "one", 0, "b")
	var got strings.Builder
	kafkatest.Must(t, Range(t.Context(), cluster.Client, []string{"one"}, time.Time{}, time.Time{},
		func(record ingest.Record, _ time.Time) error {
			_, err := got.Write(record.Value)
			return err
		}))
	if got.String() != "a" {
		t.Errorf("got %s", &got)
	}
}

func TestFollowResumesAndWaitsForMore(t *testing.T) {
	cluster := kafkatest.Start(t, kfake.SeedTopics(1, "rosters"))
	cluster.Put("rosters", 0, "a", "b")
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	defer stop()
	var got strings.Builder
	kafkatest.Must(t,
		Follow(ctx, cluster.Client, "rosters", ingest.Offsets{{Topic: "rosters"}: 1}, func(batch ingest.Batch) error {
			for _, record := range batch.Records {
				if got.Write(record.Value); got.Len() == 1 {
					cluster.Put("rosters", 0, "c")
				} else {
					stop()
				}
			}
			return nil
		}))
	if got.String() != "bc" {
		t.Errorf("got %s", &got)
	}
}

func TestAReaderThatIsAlwaysBehindStillMovesOn(t *testing.T) {
	var p progress
	for second := range int64(10) {
		p.observe(time.Unix(second, 0), 100*second+150, 100*second+150)
		p.reach(100 * second)
		if !p.through.IsZero() && 100*p.through.Unix()+150 > 100*second {
			t.Fatalf("at offset %d it claims to have read up to second %d", 100*second, p.through.Unix())
		}
	}
	if p.through.Unix() < 6 {
		t.Errorf("it has reached only %v", p.through)
	}
}

// FuzzCursor gives any bytes a right checksum, since a broker may store what a producer wrote without unpacking it.
func FuzzCursor(f *testing.F) {
	record := kmsg.Record{Length: 7, Value: []byte("a")}
	for codec := range int16(6) {
		f.Add(codec, int32(2), record.AppendTo(nil))
	}
	f.Fuzz(func(t *testing.T, codec int16, count int32, records []byte) {
		data := (&kmsg.RecordBatch{FirstOffset: 5, Magic: 2, Attributes: codec, LastOffsetDelta: 4, NumRecords: count,
			Records: records}).AppendTo(nil)
		binary.BigEndian.PutUint32(data[8:], uint32(len(data)-prefixBytes))
		binary.BigEndian.PutUint32(data[magicAt+1:], crc32.Checksum(data[attributesAt:], castagnoli))
		c := cursor{fetched: data}
		for previous := int64(4); !c.drained(); {
			record, _, ok, err := c.take()
			if err != nil || ok && (record.Offset <= previous || record.Offset > 9) {
				t.Fatalf("got offset %d after %d, and %v", record.Offset, previous, err)
			}
			previous = record.Offset
		}
		if c.next != 10 {
			t.Fatalf("the cursor stopped at %d, within the batch", c.next)
		}
	})
}
