package desk

import (
	"encoding/json"
	"fmt"
	"maps"
	"strconv"
	"strings"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/publish"
)

// The desk's own records, stored beside the horizon's. They are part of the stored format.
const (
	recordLedger = "ledger"
	// recordSequence is followed by an operator's id. It is never dropped, so that no sequence is used twice.
	recordSequence = "sequence/"
	// recordOffset is followed by partition/topic.
	recordOffset = "offset/"
)

// ledger is where the desk stands on its topics: what it has read, numbered and sent.
type ledger struct {
	Revision int64 `json:"revision"`
	// Sent is the end of the rosters topic as of the last acknowledgement.
	Sent publish.Position `json:"sent"`
	// Rebuilding says that the store was lost, and every partition of the input must be read from its first offset.
	Rebuilding bool `json:"rebuilding,omitempty"`

	sequences map[string]int64
	offsets   ingest.Offsets
	unsaved   map[string][]byte
}

func newLedger() ledger {
	return ledger{
		Sent:      publish.Position{},
		sequences: map[string]int64{},
		offsets:   ingest.Offsets{},
		unsaved:   map[string][]byte{},
	}
}

func (l *ledger) nextSequence(operator string) int64 {
	l.setSequence(operator, l.sequences[operator]+1)
	return l.sequences[operator]
}

func (l *ledger) setSequence(operator string, sequence int64) {
	l.sequences[operator] = sequence
	l.unsaved[recordSequence+operator] = strconv.AppendInt(nil, sequence, 10)
}

func (l *ledger) advance(next ingest.Offsets) {
	for partition, offset := range next {
		l.offsets[partition] = offset
		name := fmt.Sprintf("%s%d/%s", recordOffset, partition.Number, partition.Topic)
		l.unsaved[name] = strconv.AppendInt(nil, offset, 10)
	}
}

// flush adds what has changed to the records of a commit.
func (l *ledger) flush(records map[string][]byte) (err error) {
	maps.Copy(records, l.unsaved)
	clear(l.unsaved)
	records[recordLedger], err = json.Marshal(l)
	return err
}

// load reports false for a record that is not the ledger's.
func (l *ledger) load(name string, value []byte) (own bool, err error) {
	if name == recordLedger {
		return true, json.Unmarshal(value, l)
	}
	if operator, ok := strings.CutPrefix(name, recordSequence); ok {
		l.sequences[operator], err = strconv.ParseInt(string(value), 10, 64)
		return true, err
	}
	place, ok := strings.CutPrefix(name, recordOffset)
	if !ok {
		return false, nil
	}
	number, topic, _ := strings.Cut(place, "/")
	partition := ingest.Partition{Topic: topic}
	partition.Number, err = strconv.Atoi(number)
	if err != nil {
		return true, err
	}
	l.offsets[partition], err = strconv.ParseInt(string(value), 10, 64)
	return true, err
}
