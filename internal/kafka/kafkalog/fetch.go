package kafkalog

import (
	"context"
	"errors"
	"time"

	"github.com/segmentio/kafka-go/protocol/fetch"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
)

const (
	// longPoll is how long a broker holds a fetch that finds nothing. A record ends the wait at once.
	longPoll = 150 * time.Millisecond
	// A broker sends the first batch whole even where it is over these.
	maxPartitionBytes = 1 << 20
	maxFetchBytes     = 4 << 20

	consumerReplica = -1
	readCommitted   = 1
	noSession       = -1
)

var errStalled = errors.New("the broker says that there are more records, but sends none")

// fetchResponse is kafka-go's fetch.Response, but with the batches left as bytes.
type fetchResponse struct {
	ThrottleTimeMs int32          `kafka:"min=v1,max=v11"`
	ErrorCode      int16          `kafka:"min=v7,max=v11"`
	SessionID      int32          `kafka:"min=v7,max=v11"`
	Topics         []fetchedTopic `kafka:"min=v0,max=v11"`
}

type fetchedTopic struct {
	Topic      string             `kafka:"min=v0,max=v11"`
	Partitions []fetchedPartition `kafka:"min=v0,max=v11"`
}

type fetchedPartition struct {
	Partition            int32                       `kafka:"min=v0,max=v11"`
	ErrorCode            int16                       `kafka:"min=v0,max=v11"`
	HighWatermark        int64                       `kafka:"min=v0,max=v11"`
	LastStableOffset     int64                       `kafka:"min=v4,max=v11"`
	LogStartOffset       int64                       `kafka:"min=v5,max=v11"`
	AbortedTransactions  []fetch.ResponseTransaction `kafka:"min=v4,max=v11"`
	PreferredReadReplica int32                       `kafka:"min=v11,max=v11"`
	Batches              []byte                      `kafka:"min=v0,max=v11,nullable"`
}

// place is an offset in a partition.
type place struct {
	partition ingest.Partition
	offset    int64
}

// answer is a broker's word on one partition.
type answer struct {
	fetchedPartition
	err error
}

// fetchFrom asks for records at places that have one leader. Earlier
// places are served first, and later ones may go unanswered.
func fetchFrom(
	ctx context.Context, client *kafkaconn.Client, leaders kafkaconn.Leaders, places []place,
) (map[ingest.Partition]answer, error) {
	request := &fetch.Request{
		ReplicaID: consumerReplica, MaxWaitTime: int32(longPoll.Milliseconds()), MinBytes: 1, MaxBytes: maxFetchBytes,
		IsolationLevel: readCommitted, SessionEpoch: noSession,
	}
	var leader kafkaconn.Leader
	for _, at := range places {
		leader = leaders[at.partition.Topic][at.partition.Number]
		if n := len(request.Topics); n == 0 || request.Topics[n-1].Topic != at.partition.Topic {
			request.Topics = append(request.Topics, fetch.RequestTopic{Topic: at.partition.Topic})
		}
		topic := &request.Topics[len(request.Topics)-1]
		topic.Partitions = append(topic.Partitions, fetch.RequestPartition{
			Partition: int32(at.partition.Number), CurrentLeaderEpoch: leader.Epoch, FetchOffset: at.offset,
			LogStartOffset: -1, PartitionMaxBytes: maxPartitionBytes,
		})
	}
	var response fetchResponse
	// A broker that throttles a fetch sends nothing, and the client then waits before it asks again.
	for throttled := true; throttled; throttled = response.ThrottleTimeMs > 0 && len(response.Topics) == 0 {
		response = fetchResponse{}
		if err := client.Do(ctx, leader.Address, request, &response); err != nil {
			return nil, err
		}
	}
	answers, empty := map[ingest.Partition]answer{}, response.ThrottleTimeMs == 0
	for _, topic := range response.Topics {
		for _, fetched := range topic.Partitions {
			if fetched.LastStableOffset < 0 {
				fetched.LastStableOffset = fetched.HighWatermark // a broker without transactions
			}
			answers[ingest.Partition{Topic: topic.Topic, Number: int(fetched.Partition)}] = answer{fetched,
				kafkaconn.NameRight(kafkaconn.Code(fetched.ErrorCode), kafkaconn.Read, topic.Topic)}
			empty = empty && len(fetched.Batches) == 0
		}
	}
	for _, at := range places {
		if got, ok := answers[at.partition]; ok && empty && got.err == nil && at.offset < got.LastStableOffset {
			answers[at.partition] = answer{err: errStalled}
		}
	}
	return answers, kafkaconn.Code(response.ErrorCode)
}
