package kafkasource_test

import (
	"encoding/binary"
	"hash/crc32"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

// transactions is one transactional producer.
type transactions struct {
	cluster *kafkatest.Cluster
	client  *kgo.Client
	t       *testing.T
}

func transact(t *testing.T, cluster *kafkatest.Cluster, id string) transactions {
	return transactions{cluster, cluster.Other(kgo.TransactionalID(id), kgo.TransactionTimeout(5*time.Minute)), t}
}

func (x transactions) begin(values ...string) {
	kafkatest.Must(x.t, x.client.BeginTransaction())
	x.cluster.PutWith(x.client, topic, 0, values...)
}

func (x transactions) end(how kgo.TransactionEndTry) {
	kafkatest.Must(x.t, x.client.EndTransaction(x.t.Context(), how))
}

func TestAbortedRecordsAndMarkersAreDropped(t *testing.T) {
	cluster := start(t, 1)
	one, two := transact(t, cluster, "one"), transact(t, cluster, "two")
	one.begin("aborted", "aborted")
	two.begin("a")
	cluster.Put(topic, 0, "b")
	cluster.PutWith(one.client, topic, 0, "aborted")
	one.end(kgo.TryAbort)
	one.begin("c")
	two.end(kgo.TryCommit)
	one.end(kgo.TryCommit)
	one.begin("aborted")
	one.end(kgo.TryAbort)
	for from, values := range map[int64]string{0: "a b c", 1: "a b c", 4: "c", 9: ""} {
		r := seek(t, cluster, ingest.Offsets{partition(0): from})
		r.want(values)
		r.wantNext(0, 11)
	}
}

func TestAnOpenTransactionHoldsThroughBackForAWhile(t *testing.T) {
	cluster := start(t, 1)
	r, x := seek(t, cluster, nil), transact(t, cluster, "one")
	x.begin("a")
	cluster.Put(topic, 0, "b")
	begun := time.Now()
	r.want("")
	if held := time.Since(begun); held < 4*time.Second {
		t.Errorf("Through passed a record behind an open transaction after only %v", held)
	}
	r.wantNext(0, 0)
	x.end(kgo.TryCommit)
	r.want("a b")
}

func TestACompactedTopic(t *testing.T) {
	t.Parallel()
	cluster := kafkatest.Start(t)
	kafkatest.Must(t, cluster.CreateTopic(topic, 1, map[string]string{"cleanup.policy": "compact"}))
	producer := cluster.Other()
	for _, values := range []string{"k1", "a1 b1", "a2", "b2", "a3 c1", "b3", "z1"} {
		cluster.PutWith(producer, topic, 0, strings.Fields(values)...)
	}
	cluster.Compact()
	seek(t, cluster, nil).want("k1 a3 c1 b3 z1")
	seek(t, cluster, ingest.Offsets{partition(0): 2}).want("a3 c1 b3 z1")
}

// encodeBatch makes a batch that spans first to last, and claims to hold count records.
func encodeBatch(first, last int64, count int32, records []byte) []byte {
	batch := kmsg.RecordBatch{
		FirstOffset: first, Magic: 2, LastOffsetDelta: int32(last - first), ProducerID: -1, NumRecords: count,
		Records: records,
	}
	data := batch.AppendTo(nil)
	binary.BigEndian.PutUint32(data[8:], uint32(len(data)-12))
	binary.BigEndian.PutUint32(data[17:], crc32.Checksum(data[21:], crc32.MakeTable(crc32.Castagnoli)))
	return data
}

func encodeRecord(delta int32, value string) []byte {
	record := kmsg.Record{OffsetDelta: delta, Value: []byte(value)}
	record.Length = int32(len(record.AppendTo(nil)) - 1)
	return record.AppendTo(nil)
}

// serve answers each fetch at an offset with these bytes, as Apache Kafka would where kfake would not.
func serve(cluster *kafkatest.Cluster, end int64, at map[int64][]byte) {
	cluster.Put(topic, 0, strings.Split(strings.Repeat("x", int(end)), "")...)
	cluster.ControlKey(kmsg.Fetch.Int16(), func(request kmsg.Request) (kmsg.Response, error, bool) {
		cluster.KeepControl()
		batches, ours := at[request.(*kmsg.FetchRequest).Topics[0].Partitions[0].FetchOffset]
		response := request.ResponseKind().(*kmsg.FetchResponse)
		response.Topics = []kmsg.FetchResponseTopic{{Topic: topic, Partitions: []kmsg.FetchResponseTopicPartition{
			{HighWatermark: end, LastStableOffset: end, RecordBatches: batches},
		}}}
		return response, nil, ours
	})
}

func TestEmptiedAndCutBatches(t *testing.T) {
	cluster := start(t, 1)
	second := encodeBatch(20, 29, 1, encodeRecord(3, "a"))
	serve(cluster, 40, map[int64][]byte{
		0:  append(append(encodeBatch(0, 9, 0, nil), encodeBatch(10, 19, 0, nil)...), second[:40]...),
		20: second,
		30: encodeBatch(30, 39, 0, nil),
	})
	r := seek(t, cluster, nil)
	r.want("a")
	r.wantNext(0, 40)
}

func TestAMalformedBatchHoldsNothingUp(t *testing.T) {
	cluster := start(t, 1)
	serve(cluster, 4, map[int64][]byte{0: encodeBatch(0, 2, 3, append(encodeRecord(0, "a"), 0x7f))})
	records, err := seek(t, cluster, nil).catchUp()
	kafkatest.Must(t, err)
	if len(records) != 3 || records[1].Value != nil || records[1].Offset != 1 || records[2].Offset != 3 {
		t.Errorf("got %v, want a, a record with no value, and the next batch", records)
	}
}

func TestADamagedBatchIsAnError(t *testing.T) {
	cluster := start(t, 1)
	damaged := encodeBatch(0, 0, 1, encodeRecord(0, "a"))
	damaged[len(damaged)-2]++
	serve(cluster, 1, map[int64][]byte{0: damaged})
	if _, err := seek(t, cluster, nil).catchUp(); err == nil ||
		!strings.Contains(err.Error(), "offset 0: a batch does not match its checksum") {
		t.Errorf("got %v", err)
	}
}

func TestARecordThatUnpacksHugeIsCut(t *testing.T) {
	cluster := start(t, 1)
	producer := cluster.Other(kgo.ProducerBatchCompression(kgo.ZstdCompression()), kgo.ProducerBatchMaxBytes(64<<20))
	cluster.PutWith(producer, topic, 0, strings.Repeat("x", 20<<20), "next")
	records, err := seek(t, cluster, nil).catchUp()
	kafkatest.Must(t, err)
	if len(records) != 2 || len(records[0].Value) > 16<<20 || len(records[0].Value) < 1<<20 ||
		string(records[1].Value) != "next" {
		t.Errorf("got %d records, the first of %d bytes", len(records), len(records[0].Value))
	}
}
