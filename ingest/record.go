// Package ingest turns bytes into valid events: CloudEvents from Kafka in either mode, and log files.
package ingest

import (
	"errors"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// Partition is one partition of one topic. For a log file, Topic is the file's name.
type Partition struct {
	Topic  string `json:"topic"`
	Number int    `json:"partition"`
}

// Offsets holds the next offset to read in each partition.
type Offsets map[Partition]int64

// Header is one header of a Kafka record.
type Header struct {
	Key   string
	Value []byte
}

// Record is one Kafka record or one line of a log, not yet decoded. A line's Offset is its number, from 1.
type Record struct {
	Partition Partition
	Offset    int64
	Key       []byte
	Value     []byte
	Headers   []Header
	// Event and Unknown may hold what Decode gave, where the source had to decode the record itself.
	Event   *roster.Event
	Unknown []string
}

// Batch is what one poll of a source gives.
type Batch struct {
	Records []Record
	// Next holds the partitions that moved on. One can move with no record, past aborted or compacted ones.
	Next Offsets
	// Through says that everything produced before this instant has now been
	// given out, on every partition. It is zero until the end has first been reached.
	Through time.Time
}

// ErrLost is wrapped by an error that says that input was deleted before it was read.
var ErrLost = errors.New("input has been lost")
