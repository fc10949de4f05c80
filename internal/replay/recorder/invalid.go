package recorder

import (
	"encoding/json"
	"fmt"
	"unicode/utf8"

	"github.com/rosterd/rosterd/ingest"
)

// invalid is a bad record with its origin, as a line that a replay rejects in its turn. The record itself may be no
// line at all.
type invalid struct {
	Reason string `json:"invalid"`
	ingest.Partition
	Offset int64  `json:"offset"`
	Value  string `json:"value"`
	Bytes  []byte `json:"value_base64,omitempty"`
}

func invalidLine(record ingest.Record, reason error) []byte {
	bad := invalid{
		Reason: reason.Error(), Partition: record.Partition, Offset: record.Offset, Value: string(record.Value),
	}
	if !utf8.Valid(record.Value) {
		bad.Bytes = record.Value
	}
	line, _ := json.Marshal(bad) // text and numbers cannot fail
	return line
}

// WhyInvalid gives the fault and origin of the bad record that a line stands for, and nothing for any other line.
func WhyInvalid(line []byte) string {
	var bad invalid
	if json.Unmarshal(line, &bad) != nil || bad.Reason == "" || bad.Topic == "" {
		return ""
	}
	return fmt.Sprintf("%s (topic %s, partition %d, offset %d)", bad.Reason, bad.Topic, bad.Number, bad.Offset)
}
