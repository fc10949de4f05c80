package desk

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/publish"
)

// withoutRejected is a sink whose rejected topic does not work.
type withoutRejected struct {
	Sink
	write func(context.Context) error
}

func (w withoutRejected) Send(ctx context.Context, records []publish.Record) (publish.Position, error) {
	if records[0].Rejected {
		return nil, w.write(ctx)
	}
	return w.Sink.Send(ctx, records)
}

func (r *rig) refuseRejections() (failures *int) {
	failures = new(int)
	r.ports.Sink = withoutRejected{r, func(context.Context) error { return errRefused }}
	r.ports.Observer.RejectedWriteFailed = func() { *failures++ }
	return failures
}

func (r *rig) waitingLetters() (count int) {
	for name := range r.store.Snapshot().Records {
		if strings.HasPrefix(name, recordLetter) {
			count++
		}
	}
	return count
}

func TestARejectedEventWaitsForItsTopicAndHoldsNothingUp(t *testing.T) {
	r := staffed(t)
	failures := r.refuseRejections()
	r.produce(r.now, ingest.Record{Value: []byte("not JSON")})
	r.sick(r.now, "av-darts")
	r.runFor(time.Minute)
	if r.view.Revision != 2 || *failures == 0 || r.waitingLetters() != 1 {
		t.Fatalf("revision %d, %d failures and %d letters", r.view.Revision, *failures, r.waitingLetters())
	}
	r.ports.Sink = r
	r.runFor(time.Minute)
	if len(r.rejected) != 1 || string(r.rejected[0].Value) != "not JSON" || r.waitingLetters() != 0 {
		t.Errorf("the rejected topic has %v, and %d letters wait", r.rejected, r.waitingLetters())
	}
}

func TestARejectedTopicThatNeverAnswersHoldsNothingUp(t *testing.T) {
	r := staffed(t)
	r.ports.Beside = func(write func()) { go write() }
	r.ports.Sink = withoutRejected{r, func(ctx context.Context) error {
		<-ctx.Done()
		return ctx.Err()
	}}
	r.produce(r.now, ingest.Record{Value: []byte("not JSON")})
	r.produce(r.now.Add(time.Second), ingest.Record{Value: []byte("nor this")})
	r.sick(r.now.Add(2*time.Second), "av-darts")
	r.runFor(time.Minute)
	if r.view.Revision != 2 || r.waitingLetters() != 2 {
		t.Errorf("revision %d, with %d letters", r.view.Revision, r.waitingLetters())
	}
}

func TestTheLettersThatWaitAreBounded(t *testing.T) {
	r := staffed(t)
	r.refuseRejections()
	for range maxLetters + 5 {
		r.produce(r.now, ingest.Record{Value: []byte("?")})
	}
	r.runFor(time.Second)
	if got := r.waitingLetters(); got != maxLetters {
		t.Errorf("%d letters wait", got)
	}
}

func TestHeadersCountTowardsTheBoundOnLetters(t *testing.T) {
	const size = 512 << 10
	r := staffed(t)
	r.refuseRejections()
	for range maxLetterBytes/size + 5 {
		r.produce(r.now, ingest.Record{Value: []byte("?"), Headers: []ingest.Header{{Key: "a", Value: make([]byte, size)}}})
	}
	r.runFor(time.Second)
	if got := r.waitingLetters(); got != maxLetterBytes/size {
		t.Errorf("%d letters wait", got)
	}
}

func TestARejectionThatNeverReachedItsTopicOutlastsTheStore(t *testing.T) {
	r := staffed(t)
	r.stampError = 25 * time.Hour
	r.refuseRejections()
	r.sickAhead(25 * time.Hour)
	r.runFor(2 * time.Hour)
	r.store.RollBack(store.Snapshot{})
	r.ports.Sink = r
	r.runFor(time.Minute)
	if r.view.Revision != 1 || len(r.rejected) != 1 {
		t.Errorf("revision %d, and %d events on the rejected topic", r.view.Revision, len(r.rejected))
	}
}
