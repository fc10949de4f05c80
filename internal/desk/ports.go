// Package desk is the loop for one planning problem. It joins ingest, horizon, solver and publish
// over a source, a store, a sink and a clock. The daemon, replay and the simulation all run it.
package desk

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/publish"
)

// Source gives the input. The desk calls it from one goroutine.
type Source interface {
	// Seek comes before the first Poll. A partition that from lacks is read from its first record.
	// Where input has gone unread, Seek and Poll give an error that wraps ingest.ErrLost. That is an offset
	// outside its partition or, with whole, a partition that from lacks and whose first records are deleted.
	Seek(ctx context.Context, from ingest.Offsets, whole bool) error
	// Poll returns when it has records, when Through has moved on, when the clock reaches until, or when
	// ctx ends, which loses nothing and is no error. A source on a clock of its own moves it forward here.
	// A source that ends gives io.EOF with each empty batch after its last record, and still moves its clock.
	Poll(ctx context.Context, until time.Time) (ingest.Batch, error)
	// Stored says that the store holds these offsets, so that lag monitors can be told. It must not block.
	Stored(offsets ingest.Offsets)
}

// Sink takes the output. Rejected events are sent apart from messages, and may be sent at the same time as those.
type Sink interface {
	// Send returns once every record is acknowledged, with the partitions of the rosters topic that moved on.
	// Even where it fails, a record never lands before an earlier one of its key.
	Send(ctx context.Context, records []publish.Record) (publish.Position, error)
}

// Ports are a desk's ways to the world. Source, Store, Sink and Now are required.
type Ports struct {
	Source Source
	Store  store.Store
	Sink   Sink
	Now    func() time.Time
	// Archive is nil where the store cannot be lost, as in a replay. The desk then keeps no journal.
	Archive *Archive
	// Beside runs a write to the rejected topic. The daemon gives it a goroutine. Nil runs it in line.
	Beside func(write func())
	// Launch runs a search. The daemon gives it a goroutine, so that events are read meanwhile. Nil runs it in line.
	Launch func(search func())
	// Solve stands in for solver.Solve, to try another policy.
	Solve    SolveFunc
	Log      *slog.Logger
	Observer Observer
}

// ErrUnrecoverable is wrapped by an error that running the desk again would not mend. It says what to do.
var ErrUnrecoverable = errors.New("cannot go on")

// Part is a port that can fail.
type Part string

// The parts.
const (
	PartSource Part = "source"
	PartStore  Part = "store"
	PartSink   Part = "sink"
)

// PortError is the failure of one port. Running the desk again carries on from the store.
type PortError struct {
	Part Part
	Err  error
}

func (e *PortError) Error() string { return string(e.Part) + ": " + e.Err.Error() }

func (e *PortError) Unwrap() error { return e.Err }
