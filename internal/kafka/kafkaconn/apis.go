package kafkaconn

import (
	"encoding/binary"
	"time"

	"github.com/segmentio/kafka-go/protocol"
)

// traffic sorts requests by the quota that they count against. Each
// sort has its own connections, so that a throttle on one holds up no other.
type traffic int

const (
	questions traffic = iota
	writes
	reads
	membership
)

// api is how one kind of request is sent.
type api struct {
	// newest is its last version before Kafka's compact encoding, which protocol.Unmarshal
	// does not read. Every release from 1.0 to 4 accepts a version up to this.
	newest int16
	// mutesFrom is its first version at which a broker that throttles answers at once, and then mutes the connection.
	mutesFrom int16
	traffic   traffic
}

// apis are the requests in use. Those of SASL are never throttled.
var apis = map[protocol.ApiKey]api{
	protocol.Produce:          {newest: 8, mutesFrom: 6, traffic: writes},
	protocol.Fetch:            {newest: 11, mutesFrom: 8, traffic: reads},
	protocol.ListOffsets:      {newest: 5, mutesFrom: 3},
	protocol.Metadata:         {newest: 8, mutesFrom: 6},
	protocol.OffsetCommit:     {newest: 7, mutesFrom: 4},
	protocol.OffsetFetch:      {newest: 5, mutesFrom: 4},
	protocol.FindCoordinator:  {newest: 2, mutesFrom: 2},
	protocol.JoinGroup:        {newest: 5, mutesFrom: 3, traffic: membership},
	protocol.Heartbeat:        {newest: 3, mutesFrom: 2, traffic: membership},
	protocol.LeaveGroup:       {newest: 3, mutesFrom: 2, traffic: membership},
	protocol.SyncGroup:        {newest: 3, mutesFrom: 2, traffic: membership},
	protocol.DescribeGroups:   {newest: 4, mutesFrom: 2},
	protocol.CreateTopics:     {newest: 4, mutesFrom: 3},
	protocol.DescribeConfigs:  {newest: 3, mutesFrom: 2},
	protocol.SaslHandshake:    {newest: 1},
	protocol.SaslAuthenticate: {newest: 1},
}

// throttleIn reads how long a connection is muted after an answer. That is the last field of Produce's, and else the
// first.
func throttleIn(key protocol.ApiKey, version int16, body []byte) time.Duration {
	from := apis[key].mutesFrom
	if from == 0 || version < from || len(body) < 4 {
		return 0
	}
	if key == protocol.Produce {
		body = body[len(body)-4:]
	}
	return time.Duration(int32(binary.BigEndian.Uint32(body))) * time.Millisecond
}
