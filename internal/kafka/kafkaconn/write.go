package kafkaconn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/produce"
)

const (
	// maxBatchBytes leaves room under Kafka's default limit of 1 MiB on a batch.
	maxBatchBytes = 900 << 10
	// recordOverhead is above what the encoding adds to a record, and to each of its headers.
	recordOverhead = 24
	allReplicas    = -1
)

// Message is one record to write.
type Message struct {
	Key, Value []byte
	Headers    []kafka.Header
	// Beside, where set, is a key whose partition takes the message, in place of its own key's.
	Beside []byte
}

func (m Message) size() int {
	size := recordOverhead + len(m.Key) + len(m.Value)
	for _, header := range m.Headers {
		size += recordOverhead + len(header.Key) + len(header.Value)
	}
	return size
}

// TooLarge reports whether Write failed for a message that the topic refuses even alone and compressed.
func TooLarge(err error) bool {
	return errors.Is(err, kafka.MessageSizeTooLarge) || errors.Is(err, kafka.RecordListTooLarge)
}

// Write returns once every in-sync replica holds the messages, with the next offset of each partition that took any.
// Keys are placed as Java's client places them. A batch is sent only after the one before it in its partition is
// acknowledged, so a failure can repeat a message, but never lets it land ahead of an earlier one of its key.
func (c *Client) Write(ctx context.Context, topic string, stamp time.Time, messages []Message) (map[int]int64, error) {
	ends := map[int]int64{}
	if len(messages) == 0 {
		return ends, nil
	}
	w := writer{client: c, topic: topic, stamp: stamp}
	if err := c.Retry(ctx, func() error { return w.findLeaders(ctx) }); err != nil {
		return ends, err
	}
	for _, share := range byPartition(messages, len(w.leaders[topic])) {
		end, err := w.writeAll(ctx, share.partition, share.messages)
		if err != nil {
			return ends, fmt.Errorf("writing to topic %s, partition %d: %w", topic, share.partition, err)
		}
		ends[share.partition] = end
	}
	return ends, nil
}

type share struct {
	partition, last int
	messages        []Message
}

// byPartition puts the last message's partition last, so that what closes a revision lands after the rest of it.
func byPartition(messages []Message, partitions int) []share {
	shares, numbers := make([]share, partitions), make([]int, partitions)
	for i := range partitions {
		shares[i].partition, numbers[i] = i, i
	}
	for i, message := range messages {
		key := message.Key
		if message.Beside != nil {
			key = message.Beside
		}
		to := &shares[kafka.Murmur2Balancer{Consistent: true}.Balance(kafka.Message{Key: key}, numbers...)]
		to.last, to.messages = i, append(to.messages, message)
	}
	shares = slices.DeleteFunc(shares, func(s share) bool { return len(s.messages) == 0 })
	slices.SortFunc(shares, func(a, b share) int { return cmp.Compare(a.last, b.last) })
	return shares
}

type writer struct {
	client  *Client
	topic   string
	stamp   time.Time
	leaders Leaders
}

func (w *writer) findLeaders(ctx context.Context) (err error) {
	if w.leaders == nil {
		w.leaders, err = w.client.Leaders(ctx, w.topic)
	}
	return err
}

// writeAll halves its batches until they suit the topic. It compresses only a
// message that does not fit alone, and then with the one codec that every client reads.
func (w *writer) writeAll(ctx context.Context, partition int, messages []Message) (end int64, err error) {
	for limit := maxBatchBytes; len(messages) > 0; {
		count, size := 1, messages[0].size()
		for count < len(messages) && size+messages[count].size() <= limit {
			count, size = count+1, size+messages[count].size()
		}
		tooLarge := size > maxBatchBytes
		if !tooLarge {
			end, err = w.write(ctx, partition, messages[:count], 0)
			tooLarge = TooLarge(err)
		}
		if tooLarge && count > 1 {
			limit = size / 2
			continue
		}
		if tooLarge {
			end, err = w.write(ctx, partition, messages[:1], protocol.Gzip)
		}
		if TooLarge(err) {
			return 0, fmt.Errorf("a message of %d bytes is over the topic's max.message.bytes: %w", size, err)
		} else if err != nil {
			return 0, err
		}
		messages = messages[count:]
	}
	return end, nil
}

func (w *writer) write(
	ctx context.Context, partition int, batch []Message, codec protocol.Attributes,
) (end int64, err error) {
	records := make([]protocol.Record, len(batch))
	err = w.client.Retry(ctx, func() error {
		// Each attempt uses up its records' readers.
		for i, message := range batch {
			records[i] = protocol.Record{
				Time: w.stamp, Key: protocol.NewBytes(message.Key), Value: protocol.NewBytes(message.Value),
				Headers: message.Headers,
			}
		}
		base, err := w.attempt(ctx, partition, protocol.RecordSet{
			Attributes: codec, Records: protocol.NewRecordReader(records...),
		})
		if err != nil {
			w.leaders = nil
		}
		end = base + int64(len(batch))
		return err
	})
	return end, err
}

func (w *writer) attempt(ctx context.Context, partition int, records protocol.RecordSet) (base int64, err error) {
	if err := w.findLeaders(ctx); err != nil {
		return 0, err
	}
	leader, err := w.leaders.Of(w.topic, partition)
	if err != nil {
		return 0, err
	}
	var response produce.Response
	partitions := []produce.RequestPartition{{Partition: int32(partition), RecordSet: records}}
	request := &produce.Request{
		Acks: allReplicas, Timeout: int32(w.client.requestTimeout.Milliseconds()),
		Topics: []produce.RequestTopic{{Topic: w.topic, Partitions: partitions}},
	}
	ctx, stop := w.client.WhileLeading(ctx, w.topic, partition, leader)
	defer stop()
	if err := w.client.Do(ctx, leader.Address, request, &response); err != nil {
		return 0, err
	}
	if len(response.Topics) != 1 || len(response.Topics[0].Partitions) != 1 {
		return 0, errNotKafka
	}
	answer := response.Topics[0].Partitions[0]
	if answer.ErrorCode != 0 {
		return 0, NameRight(withDetail(kafka.Error(answer.ErrorCode), answer.ErrorMessage), Write, w.topic)
	}
	return answer.BaseOffset, nil
}
