package publish

// Record is one record on its way to Kafka. Sending it again sends the same bytes.
type Record struct {
	// Rejected sends it to the topic for rejected events, and not to the one for rosters.
	Rejected bool     `json:"rejected,omitempty"`
	Key      []byte   `json:"key,omitempty"`
	Value    []byte   `json:"value,omitempty"`
	Headers  []Header `json:"headers,omitempty"`
}

// Header is one header of a Record.
type Header struct {
	Key   string `json:"key"`
	Value []byte `json:"value"`
}

// The headers that a rejected event carries beside its own.
const (
	HeaderReason    = "rosterd-reason"
	HeaderTopic     = "rosterd-topic"
	HeaderPartition = "rosterd-partition"
	HeaderOffset    = "rosterd-offset"
	// HeaderDesk names the desk that rejected it, since desks may share the topic.
	HeaderDesk = "rosterd-desk"
	// HeaderTruncated is the size of an event that had to be cut to fit a Kafka record.
	HeaderTruncated = "rosterd-truncated"
)

// Position holds the next offset in each partition of the rosters topic.
type Position map[int]int64
