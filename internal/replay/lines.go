package replay

import (
	"errors"
	"io"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/files"
)

// openingSample is how many valid events are looked at to tell whether the first has a wild date.
const openingSample = 100

// lines reads a log's records, each with its event where it is valid.
type lines struct {
	io.Closer
	reader *ingest.LogReader
}

func openLines(path, name string) (*lines, error) {
	text, err := files.Open(path)
	if err != nil {
		return nil, err
	}
	return &lines{text, ingest.NewLogReader(text, name)}, nil
}

// next gives nil after the last record.
func (l *lines) next() (*ingest.Record, error) {
	record, err := l.reader.Next()
	if errors.Is(err, io.EOF) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	if event, unknown, err := ingest.Decode(record); err == nil {
		record.Event, record.Unknown = &event, unknown
	}
	return &record, nil
}

// reach is the latest time that a log has come to, and how far the next event may lie ahead of it.
type reach struct {
	latest time.Time
	maxGap time.Duration
}

func (r *reach) admit(t time.Time) bool {
	if t.Sub(r.latest) > r.maxGap {
		return false
	}
	if t.After(r.latest) {
		r.latest = t
	}
	return true
}

// opening picks the clock's start from the times of a log's first events. That is the very first, unless it stands
// nearly alone: a wild date in the future would leave nothing to plan, and one in the past would reject all the rest.
func opening(times []time.Time, maxGap time.Duration) time.Time {
	best, most := times[0], 0
	for _, start := range times {
		if n := inStep(times, start, maxGap); n > most {
			best, most = start, n
		}
	}
	if first := inStep(times, times[0], maxGap); first == 1 || 10*first <= most {
		return best
	}
	return times[0]
}

// inStep counts the times that lie within maxGap of a clock that begins at start.
func inStep(times []time.Time, start time.Time, maxGap time.Duration) int {
	clock, n := reach{start, maxGap}, 0
	for _, t := range times {
		if clock.admit(t) && clock.latest.Sub(t) <= maxGap {
			n++
		}
	}
	return n
}
