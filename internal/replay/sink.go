package replay

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strconv"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"github.com/rosterd/rosterd/internal/replay/recorder"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

// sink writes a desk's two topics as files of lines.
type sink struct {
	rosters, rejected io.Writer
	completed         func(roster.Shift)

	sent          int64
	firstRejected *rejection
}

// rejection is a line of rejected.jsonl.
type rejection struct {
	Line   int64  `json:"line"`
	Reason string `json:"reason"`
	Event  string `json:"event"`
	// Bytes is the line as it was, where it is not UTF-8 and Event cannot hold it.
	Bytes []byte `json:"event_base64,omitempty"`
}

func (s *sink) Send(_ context.Context, records []publish.Record) (publish.Position, error) {
	for _, record := range records {
		send := s.publish
		if record.Rejected {
			send = s.rejectRecord
		}
		if err := send(record); err != nil {
			return nil, err
		}
	}
	return publish.Position{0: s.sent}, nil
}

func (s *sink) publish(record publish.Record) error {
	s.sent++
	if gjson.GetBytes(record.Value, "type").Str == publish.TypeShiftCompleted {
		message, err := publish.Decode(record.Value)
		if err != nil {
			return err
		}
		s.completed(message.ShiftCompleted.Shift)
	}
	_, err := fmt.Fprintf(s.rosters, "%s\n", record.Value)
	return err
}

func (s *sink) rejectRecord(record publish.Record) error {
	headers := map[string]string{}
	for _, header := range record.Headers {
		headers[header.Key] = string(header.Value)
	}
	line, err := strconv.ParseInt(headers[publish.HeaderOffset], 10, 64)
	if err != nil {
		return fmt.Errorf("a rejected event has no line number: %w", err)
	}
	return s.reject(line, headers[publish.HeaderReason], record.Value)
}

func (s *sink) reject(line int64, reason string, event []byte) error {
	r := rejection{Line: line, Reason: cmp.Or(recorder.WhyInvalid(event), reason), Event: string(event)}
	if !utf8.Valid(event) {
		r.Bytes = event
	}
	if s.firstRejected == nil || line < s.firstRejected.Line {
		s.firstRejected = &r
	}
	return writeLine(s.rejected, r)
}
