package replay

import (
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/files/latest"
)

func TestTheClockMovesToEachEventThroughWhatIsDueBetween(t *testing.T) {
	log := slices.Repeat([]string{upsert(hour(0), fixture)}, maxBatch+1)
	log = append(log, upsert(hour(5), fixture), "not an event", upsert(hour(2), fixture), upsert(hour(726), fixture),
		upsert(hour(725), fixture))
	lines, err := openLines(write(t, "log", strings.Join(log, "\n")), "log")
	check(t, err)
	defer func() { _ = lines.Close() }()
	var rejected []int64
	s := &source{lines: lines, now: monday, clock: latest.Clock{Now: monday, MaxGap: maxGap},
		reject: func(line int64, _ string, _ []byte) error {
			rejected = append(rejected, line)
			return nil
		}}
	for i, step := range []struct {
		until, records, now int
		through             time.Time
		over                bool
	}{
		{until: 1, records: maxBatch, now: 0}, // more is due at this instant, so Through stays behind
		{until: 1, records: 1, now: 0, through: hour(0)},
		{until: 1, now: 1, through: hour(1)},
		{until: 0, now: 1, through: hour(1)},
		{until: 5, records: 3, now: 5, through: hour(5)},
		{until: 900, records: 1, now: 725, through: hour(725)},
		{until: 900, now: 900, through: hour(900), over: true},
	} {
		batch, err := s.Poll(t.Context(), hour(step.until))
		if len(batch.Records) != step.records || !s.Now().Equal(hour(step.now)) || !batch.Through.Equal(step.through) ||
			errors.Is(err, io.EOF) != step.over {
			t.Fatalf("poll %d: %d records, now %v, through %v, %v; want %+v", i, len(batch.Records), s.Now(),
				batch.Through, err, step)
		}
	}
	if want := []int64{maxBatch + 5}; !slices.Equal(rejected, want) {
		t.Errorf("rejected the lines %v, want %v", rejected, want)
	}
}
