package files

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/roster"
)

// loggedEvent is a valid event, with the record that says where it stands.
type loggedEvent struct {
	roster.Event
	record ingest.Record
}

// eventReader gives the valid events of a log, and warns of the others.
type eventReader struct {
	lines    *ingest.LogReader
	log      *slog.Logger
	unknown  map[string]bool
	firstBad error
}

// finalFacts passes over bad events as the daemon does, but refuses a log that has no other kind.
// It also names the unknown fields that it met.
func finalFacts(lines *ingest.LogReader, maxGap time.Duration, log *slog.Logger) (*roster.Problem, []string, error) {
	reader := eventReader{lines: lines, log: log, unknown: map[string]bool{}}
	events, err := reader.next(latest.OpeningSample)
	if err != nil || len(events) == 0 {
		return nil, nil, cmp.Or(err, reader.firstBad)
	}
	var times []time.Time
	for _, event := range events {
		times = append(times, event.Time)
	}
	clock := latest.NewClock(times, maxGap)
	problem := roster.NewProblem()
	var judge latest.Judge
	for len(events) > 0 {
		for _, event := range events {
			if err := clock.Admit(event.Time); err != nil {
				reader.passOver(event.record, err)
			} else if judge.Wins(event.Event) {
				problem.Remove(event.Key)
				problem.Put(event.Fact)
			}
		}
		events, err = reader.next(latest.OpeningSample)
		if err != nil {
			return nil, nil, err
		}
	}
	return problem, slices.Sorted(maps.Keys(reader.unknown)), nil
}

// next gives n events, or fewer at the end of the log.
func (r *eventReader) next(n int) ([]loggedEvent, error) {
	var events []loggedEvent
	for len(events) < n {
		record, err := r.lines.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		event, unknown, err := ingest.Decode(record)
		if err != nil {
			r.passOver(record, err)
			continue
		}
		for _, field := range unknown {
			r.unknown[field] = true
		}
		events = append(events, loggedEvent{event, record})
	}
	return events, nil
}

func (r *eventReader) passOver(record ingest.Record, reason error) {
	r.log.Warn("passing over a bad event", "file", record.Partition.Topic, "line", record.Offset, "reason", reason)
	if r.firstBad == nil {
		r.firstBad = fmt.Errorf("%s: line %d: %w", record.Partition.Topic, record.Offset, reason)
	}
}
