package desk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/desk/journal"
	"github.com/rosterd/rosterd/publish"
)

// recoverStore holds the store to the topics, and brings back in memory whatever it has lost. It reports whether it
// had to, and returns the rejections that are still to be sent.
func (d *desk) recoverStore(ctx context.Context) (behind bool, letters []publish.Record, err error) {
	unpaged := d.journal.From
	back, err := d.reconcile(ctx)
	if err != nil {
		return false, nil, err
	}
	if restored := &d.ledger.Restored; unpaged != nil && back.recalled > 0 {
		restored.To = d.journal.Mark()
		if restored.From == nil {
			restored.From = unpaged
		}
	}
	rejected := d.readRejections(ctx, d.ledger.Rejections, back.recalled > 0)
	d.ledger.Rejections = rejected.end
	if back.recalled == 0 && !rejected.reachPast(d.ledger.offsets, d.Archive.Input) {
		return false, nil, nil
	}
	d.Log.Error("the store was behind the rosters topic or the rejected one, so it has lost data or gone back in time: "+
		"the roster is rebuilt from its messages, and the facts from the input",
		"messages", back.recalled, "revision", d.ledger.Revision)
	// With nothing published and nothing stored, this is as good as a first start, which takes what the input has.
	firstStart := back.recalled == 0 && len(d.ledger.offsets) == 0
	r := newRebuild(back, rejected, false, func(loss error) error {
		if !d.settings.AcceptLoss && !firstStart {
			return loss
		}
		d.Log.Error("going on from the input that is left", "error", loss)
		return nil
	})
	if err := r.run(ctx, nil); err != nil {
		return false, nil, d.failed(PartSource, err)
	}
	return true, r.letters, nil
}

// rebuild reads the input again, as the journal says that it was read.
type rebuild struct {
	*readBack
	recovery *horizon.Recovery
	rejected *rejections
	// onLoss is given an error that wraps ingest.ErrLost. It returns an error to stop, or nil to go on.
	onLoss func(loss error) error

	streams []*stream
	// began is how far the store had read, and served how far a replan had served.
	began  ingest.Offsets
	served journal.Offsets
	// unsure is the input that the store which is compared may have read at other times than the journal says.
	unsure journal.Range
	// lastPage is when the last page was closed that has been followed.
	lastPage time.Time
	// unsent holds the rejections that may never have reached their topic, and lossy the partitions with a loss.
	unsent  map[journal.Origin]bool
	lossy   map[ingest.Partition]bool
	letters []publish.Record
}

func newRebuild(back *readBack, rejected *rejections, compared bool, onLoss func(error) error) *rebuild {
	r := &rebuild{
		readBack: back,
		recovery: back.state.Recover(back.clock, compared),
		rejected: rejected,
		onLoss:   onLoss,
		began:    maps.Clone(back.ledger.offsets),
		unsent:   map[journal.Origin]bool{},
		lossy:    map[ingest.Partition]bool{},
	}
	for _, page := range back.pages {
		for _, step := range page.Steps {
			if step.Unsent != nil {
				r.unsent[*step.Unsent] = true
			}
		}
	}
	return r
}

// run reads to the end of the input, or to a limit where that is not nil.
func (r *rebuild) run(ctx context.Context, limit ingest.Offsets) error {
	defer func() {
		for _, s := range r.streams {
			s.close()
		}
	}()
	if err := r.openInput(ctx, limit); err != nil {
		return err
	}
	r.restoreServed()
	r.state.KeepJournal(nil) // the steps that are made again are on their pages already
	for _, page := range r.pages {
		if err := r.follow(page.Page); err != nil {
			return err
		}
	}
	if err := r.readUnpaged(); err != nil {
		return err
	}
	for _, s := range r.streams {
		r.ledger.advance(ingest.Offsets{s.partition: s.reached})
	}
	r.state.KeepJournal(r.journal)
	r.recovery.End(r.firstShift)
	return nil
}

func (r *rebuild) openInput(ctx context.Context, limit ingest.Offsets) error {
	for _, topic := range r.Archive.Input {
		extents, err := r.Archive.Extents(ctx, topic)
		if err != nil {
			return err
		}
		for number, extent := range extents {
			partition := ingest.Partition{Topic: topic, Number: number}
			from := r.began[partition]
			switch {
			case from < extent.Start:
				err = r.lose(partition, "offsets %d to %d were deleted before they were read", from, extent.Start-1)
			case max(from, limit[partition]) > extent.End:
				err = r.lose(partition, "it ends at offset %d, before what was read, so the topic was made anew or the "+
					"broker lost data", extent.End)
			default:
				extent.Start = from
			}
			if err != nil {
				return err
			}
			if limit != nil {
				extent.End = min(extent.End, limit[partition])
			}
			r.streams = append(r.streams, r.Archive.open(ctx, partition, extent))
		}
	}
	return nil
}

// lose tells of each partition's first loss.
func (r *rebuild) lose(partition ingest.Partition, format string, args ...any) error {
	if r.lossy[partition] {
		return nil
	}
	r.lossy[partition] = true
	return r.onLoss(fmt.Errorf("%w: topic %s, partition %d: %s",
		ingest.ErrLost, partition.Topic, partition.Number, fmt.Sprintf(format, args...)))
}

func (r *rebuild) restoreServed() {
	served := r.journal.Served
	if served == nil {
		return
	}
	r.served = served.Input
	storeToo := len(r.pages) > 0
	for partition, offset := range r.began {
		storeToo = storeToo && offset <= r.served.Of(partition)
	}
	r.recovery.Serve(*served, storeToo)
}

func (r *rebuild) isServed(record ingest.Record) bool {
	return record.Offset < r.served.Of(record.Partition)
}

func (r *rebuild) follow(page journal.Page) error {
	before := stretch{latest: page.At, unjournalled: true, wasRead: true}
	if err := r.estimate(before, page.From.Of); err != nil {
		return err
	}
	// A store that was restored may have made the first of the steps itself.
	made := 0
	for i, step := range page.Steps {
		if step.Read != nil && step.Read.From < r.began[step.Read.Partition] {
			made = i
		}
	}
	for i, step := range page.Steps {
		if step.Read == nil {
			r.recovery.Redo(step, i < made)
		} else if err := r.reread(step.Read, before); err != nil {
			return err
		}
	}
	r.lastPage = page.At
	return nil
}

// reread gives a run's records the verdict that they had. Where they are not the same records, it estimates.
func (r *rebuild) reread(run *journal.Run, otherwise stretch) error {
	index := slices.IndexFunc(r.streams, func(s *stream) bool { return s.partition == run.Partition })
	if index < 0 && slices.Contains(r.Archive.Input, run.Topic) {
		return r.lose(run.Partition, "it was read once and is gone, so the topic was made anew")
	}
	if index < 0 {
		return nil // the desk no longer reads that topic
	}
	s := r.streams[index]
	var records []ingest.Record
	var stamps []time.Time
	var sum journal.Sum
	for ; s.hasBefore(run.To); s.advance() {
		if s.head.Offset < run.From {
			r.judge(s.head, s.stamp, otherwise)
			continue
		}
		records = append(records, s.head)
		stamps = append(stamps, s.stamp)
		sum = sum.With(s.head)
	}
	if s.err != nil {
		return s.err
	}
	if sum == run.Sum || run.From < r.began[run.Partition] {
		for _, record := range records {
			r.retake(record, run)
		}
		return nil
	}
	if err := r.lose(run.Partition, "offsets %d to %d no longer hold the records that were read, "+
		"so the topic was compacted or made anew", run.From, run.To-1); err != nil {
		return err
	}
	for i, record := range records {
		r.judge(record, stamps[i], otherwise)
	}
	return nil
}

var errRejectedBefore = errors.New("it was rejected when it was first read, and the reason was lost with the store")

func (r *rebuild) retake(record ingest.Record, run *journal.Run) {
	event, _, err := ingest.Decode(record)
	outcome := horizon.OutcomeRejected
	switch {
	case run.Verdict == journal.Rejected:
		if r.unsent[originOf(record)] && !r.rejected.has(record) {
			r.reject(record, cmp.Or(err, errRejectedBefore))
		}
	case err != nil && !r.rejected.has(record):
		r.reject(record, err) // an earlier release accepted it
	case err == nil:
		outcome = r.recovery.Retake(event, run, r.isServed(record))
		if r.unsure.Has(originOf(record)) {
			r.recovery.Unsure(event)
		}
	}
	r.observe(event, outcome)
}

func (r *rebuild) reject(record ingest.Record, reason error) {
	r.letters = append(r.letters, r.desk.reject(record, reason, len(r.letters)))
}
