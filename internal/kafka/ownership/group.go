package ownership

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/heartbeat"
	"github.com/segmentio/kafka-go/protocol/joingroup"
	"github.com/segmentio/kafka-go/protocol/leavegroup"
	"github.com/segmentio/kafka-go/protocol/syncgroup"

	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
)

const (
	// The group has a protocol of its own, as Kafka Connect's has, so that no tool reads its bids as a consumer's.
	protocolType = "rosterd"
	protocolName = "desks-v1"

	heartbeatEvery = 500 * time.Millisecond
	// rebalanceTimeout is how long the broker waits for every member to join.
	rebalanceTimeout = 10 * time.Second
	// recheckEvery is how often a member asks whether its coordinator still is one.
	recheckEvery = 3 * time.Second
)

// group is this daemon's side of Kafka's group protocol. kafka-go's ConsumerGroup
// assigns only partitions, stops all work at each rebalance, and has no static members.
type group struct {
	client      *kafkaconn.Client
	name        string
	instance    string
	coordinator string
	checkedAt   time.Time
	memberID    string
	generation  int32
}

// acknowledgement is how the answers to Heartbeat and LeaveGroup begin. kafka-go's own
// types have these two fields the wrong way round, and so read every error as success.
type acknowledgement struct {
	ThrottleTimeMs int32 `kafka:"min=v1,max=v3"`
	ErrorCode      int16 `kafka:"min=v0,max=v3"`
}

// answerWithin leaves the time for a second attempt within a session.
func (g *group) answerWithin() time.Duration { return g.client.SessionTimeout() * 3 / 7 }

// findCoordinator leaves the coordinator as it was where it fails.
func (g *group) findCoordinator(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, g.answerWithin())
	defer cancel()
	found, err := g.client.Coordinator(ctx, g.name)
	g.checkedAt = time.Now()
	if err == nil {
		g.coordinator = found
	}
	return err
}

func (g *group) ask(
	ctx context.Context, within time.Duration, request protocol.Message, response any, code *int16,
) (err error) {
	if g.coordinator == "" {
		if err := g.findCoordinator(ctx); err != nil {
			return err
		}
	}
	ctx, cancel := context.WithTimeout(ctx, within)
	defer cancel()
	err = g.client.Do(ctx, g.coordinator, request, response)
	if err == nil {
		err = kafkaconn.NameRight(kafkaconn.Code(*code), kafkaconn.Read, g.name)
	}
	if err != nil && !errors.Is(err, kafka.RebalanceInProgress) && !errors.Is(err, context.Canceled) {
		g.coordinator = ""
	}
	return err
}

// join takes part in one rebalance, and leads it where the broker says so.
func (g *group) join(ctx context.Context, own bid) (grant, error) {
	encoded, err := json.Marshal(own)
	if err != nil {
		return grant{}, err
	}
	var joined joingroup.Response
	err = g.ask(ctx, rebalanceTimeout+g.answerWithin(), &joingroup.Request{
		GroupID: g.name, MemberID: g.memberID, GroupInstanceID: g.instance,
		SessionTimeoutMS:   int32(g.client.SessionTimeout().Milliseconds()),
		RebalanceTimeoutMS: int32(rebalanceTimeout.Milliseconds()),
		ProtocolType:       protocolType,
		Protocols:          []joingroup.RequestProtocol{{Name: protocolName, Metadata: encoded}},
	}, &joined, &joined.ErrorCode)
	if err == nil || errors.Is(err, kafka.MemberIDRequired) {
		g.memberID, g.generation = joined.MemberID, joined.GenerationID
	}
	if errors.Is(err, kafka.InvalidSessionTimeout) {
		return grant{}, fmt.Errorf("the broker refuses a session of %s: set kafka.session_timeout between its "+
			"group.min.session.timeout.ms and group.max.session.timeout.ms", g.client.SessionTimeout())
	}
	if err != nil {
		return grant{}, err
	}
	request := &syncgroup.Request{
		GroupID: g.name, GenerationID: g.generation, MemberID: g.memberID, GroupInstanceID: g.instance,
	}
	if joined.LeaderID == g.memberID {
		request.Assignments, err = lead(joined.Members)
		if err != nil {
			return grant{}, err
		}
	}
	var synced syncgroup.Response
	if err := g.ask(ctx, rebalanceTimeout+g.answerWithin(), request, &synced, &synced.ErrorCode); err != nil {
		return grant{}, err
	}
	if len(synced.Assignments) == 0 {
		return grant{Again: true}, nil
	}
	var granted grant
	err = json.Unmarshal(synced.Assignments, &granted)
	return granted, err
}

func lead(members []joingroup.ResponseMember) ([]syncgroup.RequestAssignment, error) {
	bids := map[string]bid{}
	for _, member := range members {
		var b bid
		if err := json.Unmarshal(member.Metadata, &b); err != nil {
			return nil, fmt.Errorf("member %s is no rosterd: %w", member.MemberID, err)
		}
		bids[member.MemberID] = b
	}
	var assignments []syncgroup.RequestAssignment
	for member, granted := range assign(bids) {
		encoded, err := json.Marshal(granted)
		if err != nil {
			return nil, err
		}
		assignments = append(assignments, syncgroup.RequestAssignment{MemberID: member, Assignment: encoded})
	}
	return assignments, nil
}

// heartbeat succeeds only while the last grant stands.
func (g *group) heartbeat(ctx context.Context) error {
	// A coordinator that is cut off goes on accepting heartbeats, while another gives the desks away.
	if g.coordinator != "" && time.Since(g.checkedAt) > recheckEvery {
		_ = g.findCoordinator(ctx) // the heartbeat meets whatever is wrong
	}
	var response acknowledgement
	request := &heartbeat.Request{
		GroupID: g.name, GenerationID: g.generation, MemberID: g.memberID, GroupInstanceID: g.instance,
	}
	return g.ask(ctx, g.answerWithin(), request, &response, &response.ErrorCode)
}

func (g *group) leave(ctx context.Context) error {
	if g.memberID == "" && g.instance == "" {
		return nil
	}
	var response acknowledgement
	request := &leavegroup.Request{
		GroupID: g.name, Members: []leavegroup.RequestMember{{MemberID: g.memberID, GroupInstanceID: g.instance}},
	}
	return g.ask(ctx, g.answerWithin(), request, &response, &response.ErrorCode)
}
