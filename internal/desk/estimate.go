package desk

import (
	"math"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/roster"
)

// The journal does not cover the latest few events, nor any that were read before format 3. For those, the rejected
// topic says what was rejected, and the records' timestamps say when they were read. MaxFacts does not apply to them.

// stretch is input that is on no page.
type stretch struct {
	// latest is an instant by which all of it had been read, if it was read at all.
	latest time.Time
	// wasRead says that it is known to have been, and unjournalled that it goes on no page now either.
	wasRead, unjournalled bool
}

// readUnpaged reads what came after the last page. That goes on the open page, unless it is all of a history that an
// earlier release made.
func (r *rebuild) readUnpaged() error {
	rest := stretch{latest: r.state.Instant(r.clock), unjournalled: r.journal.Last == 0 && r.recalled > 0}
	for _, s := range r.streams {
		next := s.reached
		if s.more {
			next = s.head.Offset
		}
		r.ledger.advance(ingest.Offsets{s.partition: next})
	}
	r.lastPage = r.journal.LastAt
	if rest.unjournalled {
		r.journal.Discard()
	} else {
		r.state.KeepJournal(r.journal)
	}
	return r.estimate(rest, func(ingest.Partition) int64 { return math.MaxInt64 })
}

// estimate reads each partition up to an offset, in the order of the records' timestamps.
func (r *rebuild) estimate(within stretch, until func(ingest.Partition) int64) error {
	for {
		var first *stream
		for _, s := range r.streams {
			if s.err != nil {
				return s.err
			}
			if s.hasBefore(until(s.partition)) && (first == nil || s.stamp.Before(first.stamp)) {
				first = s
			}
		}
		if first == nil {
			return nil
		}
		r.judge(first.head, first.stamp, within)
		first.advance()
	}
}

func (r *rebuild) judge(record ingest.Record, stamp time.Time, within stretch) {
	when := horizon.Estimate{
		Earliest:     r.lastPage,
		Likely:       earlier(within.latest, later(r.lastPage, stamp)),
		Latest:       within.latest,
		Unlisted:     r.rejected.whole,
		Unjournalled: within.unjournalled,
		Served:       r.isServed(record),
		FirstShift:   r.firstShift,
	}
	if stamp.UnixMilli() <= 0 {
		when.Likely = within.latest // the producer gave no timestamp
	}
	outcome := horizon.OutcomeRejected
	event, _, err := ingest.Decode(record)
	listed := r.rejected.has(record)
	if err == nil && !listed {
		outcome, err = r.recovery.Judge(event, when)
	}
	// Retention may have taken the rejection of a record that is older than the last message.
	expired := !r.rejected.whole && stamp.Before(r.state.Instant(time.Time{}))
	if err != nil && !listed && !within.wasRead && !expired {
		r.reject(record, err)
	}
	if outcome == horizon.OutcomeApplied && !within.wasRead {
		r.warnIfTooLate(event)
	}
	if !within.unjournalled {
		r.journal.Read(record, roster.Floor(when.Likely), verdictOf(outcome))
	}
	r.observe(event, outcome)
}
