// Package journal records what a desk decided by its clock, its limits and the order in which it happened to read:
// what became of each event, and what was forgotten when. A rebuild follows that record, and judges nothing twice.
//
// No other record would do. An event's time is its producer's word, and so is a record's timestamp unless the topic
// has LogAppendTime. Neither says when the desk read it, nor in what order across partitions.
//
// The journal travels in a header of messages on the rosters topic, so it lasts exactly as long as the roster that it
// explains, and consumers see nothing new. Its JSON is a stored format: every later release must read it.
package journal

import (
	"hash/crc32"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/roster"
)

// Header is the name of the header that holds a Page.
const Header = "rosterd-journal"

// Page is the steps between two messages.
type Page struct {
	// Number rises by one, so that a page which is delivered again is known. The first is taken from the clock: a desk
	// that has gone back to a release with no journal begins a second one, whose pages must come later.
	Number int64 `json:"page"`
	// At is the desk's clock when the page was closed.
	At time.Time `json:"at"`
	// From is how far the input had been read before the first step. What lies before it and is on no page was read by
	// a release that kept no journal, or its page was lost.
	From  Offsets `json:"from,omitempty"`
	Steps []Step  `json:"steps,omitempty"`
	// Served is nil until a replan has served events.
	Served *Served `json:"served,omitempty"`
}

// Served is what the last full replan had taken into account.
type Served struct {
	Input Offsets `json:"input"`
	// Until is the end of its open days.
	Until roster.Minute `json:"until"`
	// At is its instant.
	At time.Time `json:"at,omitzero"`
}

// Step has exactly one field set.
type Step struct {
	Read   *Run    `json:"read,omitempty"`
	Sweep  *Sweep  `json:"sweep,omitempty"`
	Forget *Forget `json:"forget,omitempty"`
	// Halve says that the older half of the events' ids was forgotten early.
	Halve bool `json:"halve,omitempty"`
	// Worked is an adopted shift that was already over. It binds later shifts, and no message tells of it.
	Worked *roster.Shift `json:"worked,omitempty"`
	// Unsent is a rejected event that the rejected topic did not take at once.
	Unsent *Origin `json:"unsent,omitempty"`
}

// Verdict is what became of an event.
type Verdict string

// The verdicts. Won is that of an event which became its fact's latest.
const (
	Won      Verdict = ""
	Stale    Verdict = "stale"
	Repeated Verdict = "repeated"
	Rejected Verdict = "rejected"
)

// Origin is one record's place.
type Origin struct {
	ingest.Partition
	Offset int64 `json:"offset"`
}

// Run is records that were read one after another from one partition, in one minute and with one verdict.
type Run struct {
	ingest.Partition
	// From is the first one's offset, and To is one past the last one's.
	From    int64         `json:"from"`
	To      int64         `json:"to"`
	At      roster.Minute `json:"at"`
	Verdict Verdict       `json:"verdict,omitempty"`
	// Sum shows whether the topic still holds the same records.
	Sum Sum `json:"sum"`
}

// Sum is a checksum of the values of some records, in order.
type Sum uint32

// With adds a record.
func (s Sum) With(record ingest.Record) Sum {
	// The mark makes a record count that has no value.
	marked := crc32.Update(uint32(s), crc32.IEEETable, []byte{'\n'})
	return Sum(crc32.Update(marked, crc32.IEEETable, record.Value))
}

// Sweep forgot all that had simply grown too old. A zero minute forgets nothing.
type Sweep struct {
	// ReadBefore is for removals and the ids of events, and EndedBefore for facts that have an end.
	ReadBefore  roster.Minute `json:"read_before,omitempty"`
	EndedBefore roster.Minute `json:"ended_before,omitempty"`
	// Latest is the time of the latest event among the facts and removals that went.
	Latest time.Time `json:"latest,omitzero"`
}

// Forget dropped one record, for a reason that depends on what else was held at that instant.
type Forget struct {
	Table string `json:"table"`
	roster.Key
	// End tells a completed shift from a later one with its id.
	End roster.Minute `json:"end,omitempty"`
	// Fixture is the one that an exclusion named.
	Fixture string `json:"fixture,omitempty"`
}

// Offsets lists the next offset of each topic's partitions, in order of number.
type Offsets map[string][]int64

func offsetsOf(offsets ingest.Offsets) Offsets {
	listed := Offsets{}
	for partition, offset := range offsets {
		list := listed[partition.Topic]
		list = append(list, make([]int64, max(0, partition.Number+1-len(list)))...)
		list[partition.Number] = offset
		listed[partition.Topic] = list
	}
	return listed
}

// Of is 0 for a partition that is not listed.
func (o Offsets) Of(partition ingest.Partition) int64 {
	if list := o[partition.Topic]; partition.Number < len(list) {
		return list[partition.Number]
	}
	return 0
}

// Range is the input between two sets of offsets.
type Range struct {
	From Offsets `json:"from"`
	To   Offsets `json:"to"`
}

// Has reports whether a record lies in the range.
func (r Range) Has(origin Origin) bool {
	return r.From.Of(origin.Partition) <= origin.Offset && origin.Offset < r.To.Of(origin.Partition)
}
