package produce

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/roster"
)

const (
	linesAhead   = 256
	maxLoadBytes = 2 << 20
	// maxLineBytes fits a topic with default settings, and is over what an event may be, so a line cut to it is
	// rejected.
	maxLineBytes = 900 << 10
)

// Tally counts the lines of a log that the broker has acknowledged.
type Tally struct {
	Sent int `json:"sent"`
	// Invalid are those of them that the daemon will reject.
	Invalid int `json:"invalid"`
}

// Watch is told how the sending of a log goes.
type Watch struct {
	Invalid  func(line int64, reason error)
	Progress func(Tally)
}

type line struct {
	number int64
	value  []byte
	key    roster.Key
	// invalid is what is wrong with the event, and failure what kept the line from being read.
	invalid, failure error
}

// Log sends each line as it stands, invalid ones too, so that the rejected topic has the whole story.
// Lines are gathered only while the broker is busy with earlier ones, so those from a live pipe go at once.
func (p *Producer) Log(ctx context.Context, log *ingest.LogReader, watch Watch) (Tally, error) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	loads := make(chan gathered)
	go p.gather(ctx, readLines(ctx, log), loads)
	var tally Tally
	for next := range loads {
		for _, invalid := range next.invalid {
			watch.Invalid(invalid.number, invalid.invalid)
		}
		if err := p.flush(ctx, next.load); err != nil {
			return tally, fmt.Errorf("line %d and later may not have arrived, and sending them again is safe: %w",
				next.first, err)
		}
		tally.Sent, tally.Invalid = tally.Sent+next.lines, tally.Invalid+len(next.invalid)
		watch.Progress(tally)
		if errors.Is(next.failure, io.EOF) {
			return tally, nil
		} else if next.failure != nil {
			return tally, next.failure
		}
	}
	return tally, errors.New("interrupted before the end of the log")
}

func readLines(ctx context.Context, log *ingest.LogReader) <-chan line {
	lines := make(chan line, linesAhead)
	go func() {
		for failure := error(nil); failure == nil; {
			var record ingest.Record
			record, failure = log.Next()
			next := line{
				number: record.Offset, value: record.Value[:min(len(record.Value), maxLineBytes)], failure: failure,
			}
			if failure == nil {
				event, _, err := ingest.Decode(record)
				next.key, next.invalid = event.Key, err
			}
			select {
			case lines <- next:
			case <-ctx.Done():
				return
			}
		}
	}()
	return lines
}

type gathered struct {
	load        load
	first       int64
	lines, size int
	invalid     []line
	failure     error
}

func (p *Producer) gather(ctx context.Context, lines <-chan line, loads chan<- gathered) {
	defer close(loads)
	for next := (gathered{load: load{}}); ; {
		in, out := lines, loads
		if next.size >= maxLoadBytes || next.failure != nil {
			in = nil
		} else if next.lines == 0 {
			out = nil
		}
		select {
		case <-ctx.Done():
			return
		case out <- next:
			next = gathered{load: load{}}
		case read := <-in:
			next.failure = read.failure
			if read.failure != nil {
				continue
			}
			if next.lines == 0 {
				next.first = read.number
			}
			if read.invalid != nil {
				next.invalid = append(next.invalid, read)
			}
			p.add(next.load, read.key, read.value)
			next.lines, next.size = next.lines+1, next.size+len(read.value)+lineOverhead
		}
	}
}

// lineOverhead is about what a line costs in memory beside its text, so that tiny lines are bounded too.
const lineOverhead = 200
