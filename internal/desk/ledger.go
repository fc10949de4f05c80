package desk

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/desk/journal"
	"github.com/rosterd/rosterd/publish"
)

// The desk's own records, stored beside the horizon's. They are part of the stored format.
const (
	recordLedger = "ledger"
	// recordSequence is followed by an operator's id. It is never dropped, so that no sequence is used twice.
	recordSequence = "sequence/"
	// recordOffset is followed by partition/topic.
	recordOffset  = "offset/"
	recordCarrier = "last-plan"
)

// ledger is where the desk stands on its topics: what it has read, numbered and sent.
type ledger struct {
	Revision int64 `json:"revision"`
	// Sent is the end of the rosters topic as of the last acknowledgement.
	Sent publish.Position `json:"sent"`
	// Rejections is the end of the rejected topic as of the last start.
	Rejections publish.Position `json:"rejections,omitempty"`
	// Restored holds the input that was on the open page of a backup, when that was restored. Another desk may have read
	// it again meanwhile, and then the journal has that desk's times of reading.
	Restored journal.Range `json:"restored,omitzero"`
	// Rebuilding says that the store holds only a part of a rebuild, which must begin again.
	Rebuilding bool `json:"rebuilding,omitempty"`

	sequences map[string]int64
	offsets   ingest.Offsets
	// carrier is the last plan.published, which is repeated where the journal cannot wait for a new message.
	carrier        *publish.Record
	carrierUnsaved bool
	unsaved        map[string][]byte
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

func (l *ledger) setCarrier(plan publish.Record) {
	l.carrier = &plan
	l.carrierUnsaved = true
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
	if l.carrierUnsaved {
		l.carrierUnsaved = false
		records[recordCarrier], err = json.Marshal(l.carrier)
	}
	if err != nil {
		return err
	}
	records[recordLedger], err = json.Marshal(l)
	return err
}

// load reports false for a record that is not the ledger's.
func (l *ledger) load(name string, value []byte) (own bool, err error) {
	if name == recordLedger {
		return true, json.Unmarshal(value, l)
	}
	if name == recordCarrier {
		return true, json.Unmarshal(value, &l.carrier)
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

// differences says in words how a rebuilt ledger would go on otherwise.
func (l *ledger) differences(rebuilt *ledger) []string {
	var found []string
	compare := func(what string, stored, rebuilt int64) {
		if stored != rebuilt {
			found = append(found, fmt.Sprintf("%s: the store has %d, and a rebuild gives %d", what, stored, rebuilt))
		}
	}
	compare("the revision", l.Revision, rebuilt.Revision)
	if l.carrier != nil && (rebuilt.carrier == nil || !bytes.Equal(l.carrier.Value, rebuilt.carrier.Value)) {
		found = append(found, "the last plan.published: the store has another than the rosters topic")
	}
	operators := maps.Clone(l.sequences)
	maps.Copy(operators, rebuilt.sequences)
	for _, operator := range slices.Sorted(maps.Keys(operators)) {
		compare(fmt.Sprintf("the sequence of operator %q", operator), l.sequences[operator], rebuilt.sequences[operator])
	}
	return found
}
