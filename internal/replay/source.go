package replay

import (
	"context"
	"io"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/files/latest"
)

const maxBatch = 1000

// source gives a desk the records of a log, and is its clock.
type source struct {
	lines  *lines
	clock  latest.Clock
	reject func(line int64, reason string, event []byte) error

	now, through time.Time
	ahead        *ingest.Record // read, and not yet given
	ended        bool
}

// Now is the log's clock.
func (s *source) Now() time.Time { return s.now }

// Seek has nothing to do, since every replay starts from an empty store.
func (s *source) Seek(context.Context, ingest.Offsets, bool) error { return nil }

// Stored has nobody to tell.
func (s *source) Stored(ingest.Offsets) {}

// Poll moves the clock to the next event or to until, whichever is sooner, and gives what is due by then.
func (s *source) Poll(_ context.Context, until time.Time) (ingest.Batch, error) {
	var batch ingest.Batch
	for {
		if err := s.readAhead(); err != nil {
			return ingest.Batch{}, err
		}
		if s.ended {
			break
		}
		if event := s.ahead.Event; event != nil && event.Time.After(s.now) {
			if len(batch.Records) > 0 || event.Time.After(until) {
				break
			}
			s.now = event.Time
		}
		if len(batch.Records) == maxBatch {
			batch.Through = s.through // more is due at this instant
			return batch, nil
		}
		batch.Records = append(batch.Records, *s.ahead)
		batch.Next = ingest.Offsets{s.ahead.Partition: s.ahead.Offset + 1}
		s.ahead = nil
	}
	if len(batch.Records) == 0 && until.After(s.now) {
		s.now = until
	}
	s.through, batch.Through = s.now, s.now
	if s.ended && len(batch.Records) == 0 {
		return batch, io.EOF
	}
	return batch, nil
}

func (s *source) readAhead() error {
	for s.ahead == nil && !s.ended {
		record, err := s.lines.next()
		if err != nil {
			return err
		}
		if record == nil {
			s.ended = true
			break
		}
		var refusal error
		if record.Event != nil {
			refusal = s.clock.Admit(record.Event.Time)
		}
		if refusal == nil {
			s.ahead = record
		} else if err := s.reject(record.Offset, refusal.Error(), record.Value); err != nil {
			return err
		}
	}
	return nil
}
