package kafkatest

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kmsg"
)

// passToController has any broker create topics, as those of Kafka 4 do.
func (p *Proxied) passToController(call *Call, next func() kmsg.Response) kmsg.Response {
	request, creates := call.Request.(*kmsg.CreateTopicsRequest)
	if !creates || int(call.Node) == len(p.Addrs)-1 {
		return next()
	}
	passed := *request
	controller := p.Other()
	defer controller.Close()
	response, err := passed.RequestWith(p.t.Context(), controller)
	if err != nil {
		return nil
	}
	return response
}

// Silence has a broker accept connections and answer nothing, as one does that is paused, until it is resumed.
func (p *Proxied) Silence(node int32) (resume func()) {
	silence, end := context.WithCancel(p.t.Context())
	p.Intercept(func(call *Call, next func() kmsg.Response) kmsg.Response {
		if call.Node == node {
			<-silence.Done()
		}
		return next()
	})
	return end
}

// Throttle has the next request of one kind answered at once, and its connection then muted. A fetch gets no records.
// It returns a count of the requests of that kind that came on any connection before the time was over.
func (p *Proxied) Throttle(key kmsg.Key, wait time.Duration) (early *atomic.Int32) {
	early = new(atomic.Int32)
	var began atomic.Pointer[time.Time]
	p.Intercept(func(call *Call, next func() kmsg.Response) kmsg.Response {
		if call.Request.Key() != key.Int16() {
			return next()
		}
		if !began.CompareAndSwap(nil, new(time.Now())) {
			if time.Since(*began.Load()) < wait {
				early.Add(1)
			}
			return next()
		}
		response := call.Request.ResponseKind()
		if key != kmsg.Fetch {
			response = next()
		}
		if throttled, ok := response.(kmsg.SetThrottleResponse); ok {
			throttled.SetThrottle(int32(wait.Milliseconds()))
		}
		call.Mute = wait
		return response
	})
	return early
}

// CutOff parts a broker from the controller and the other brokers. It goes on answering from what it knows now, and
// believes that it leads and coordinates what it did. It gives no more records, so call it once a reader has them all.
func (p *Proxied) CutOff(node int32) (heal func()) {
	known, err := kmsg.NewPtrMetadataRequest().RequestWith(p.t.Context(), p.Other())
	Must(p.t, err)
	ends := map[string][]int64{}
	for _, topic := range known.Topics {
		ends[*topic.Topic] = make([]int64, len(topic.Partitions))
		for _, partition := range p.PartitionInfos(*topic.Topic) {
			ends[*topic.Topic][partition.Partition] = partition.HighWatermark
		}
	}
	return p.Intercept(func(call *Call, next func() kmsg.Response) kmsg.Response {
		if call.Node != node {
			return next()
		}
		switch request := call.Request.(type) {
		case *kmsg.MetadataRequest:
			return staleMetadata(request, *known)
		case *kmsg.FetchRequest:
			return EmptyFetch(request, ends)
		case *kmsg.ListOffsetsRequest:
			return Ends(request, ends, nil)
		case *kmsg.FindCoordinatorRequest:
			self := known.Brokers[slices.IndexFunc(known.Brokers, func(b kmsg.MetadataResponseBroker) bool {
				return b.NodeID == node
			})]
			return &kmsg.FindCoordinatorResponse{NodeID: node, Host: self.Host, Port: self.Port}
		case *kmsg.HeartbeatRequest:
			return request.ResponseKind()
		case *kmsg.ProduceRequest, *kmsg.CreateTopicsRequest:
			<-p.t.Context().Done() // it waits for its followers, or for the controller
			return nil
		}
		return next()
	})
}

func staleMetadata(request *kmsg.MetadataRequest, known kmsg.MetadataResponse) kmsg.Response {
	all := known.Topics
	known.Topics = nil
	for _, asked := range request.Topics {
		topic := kmsg.MetadataResponseTopic{Topic: asked.Topic, ErrorCode: kerr.UnknownTopicOrPartition.Code}
		for _, one := range all {
			if *one.Topic == *asked.Topic {
				topic = one
			}
		}
		known.Topics = append(known.Topics, topic)
	}
	return &known
}

// EmptyFetch answers a fetch with no records and these ends, by topic and partition, once its wait is over.
func EmptyFetch(request *kmsg.FetchRequest, ends map[string][]int64) kmsg.Response {
	time.Sleep(time.Duration(request.MaxWaitMillis) * time.Millisecond)
	response := &kmsg.FetchResponse{}
	for _, topic := range request.Topics {
		answer := kmsg.FetchResponseTopic{Topic: topic.Topic}
		for _, asked := range topic.Partitions {
			end := ends[topic.Topic][asked.Partition]
			partition := kmsg.FetchResponseTopicPartition{
				Partition: asked.Partition, HighWatermark: end, LastStableOffset: end, PreferredReadReplica: -1,
			}
			if asked.FetchOffset > end {
				partition.ErrorCode = kerr.OffsetOutOfRange.Code
			}
			answer.Partitions = append(answer.Partitions, partition)
		}
		response.Topics = append(response.Topics, answer)
	}
	return response
}

// Ends answers for partitions that run from 0 to these ends. A refusal, if any, is given in place of each end.
func Ends(request *kmsg.ListOffsetsRequest, ends map[string][]int64, refusal *kerr.Error) kmsg.Response {
	const latest = -1
	response := &kmsg.ListOffsetsResponse{}
	for _, topic := range request.Topics {
		answer := kmsg.ListOffsetsResponseTopic{Topic: topic.Topic}
		for _, asked := range topic.Partitions {
			partition := kmsg.ListOffsetsResponseTopicPartition{Partition: asked.Partition}
			if asked.Timestamp == latest && refusal != nil {
				partition.ErrorCode = refusal.Code
			} else if asked.Timestamp == latest {
				partition.Offset = ends[topic.Topic][asked.Partition]
			}
			answer.Partitions = append(answer.Partitions, partition)
		}
		response.Topics = append(response.Topics, answer)
	}
	return response
}
