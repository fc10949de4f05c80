package desk

import (
	"bytes"
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

const kafkaLimit = 1_000_000

func headersOf(record publish.Record) map[string]string {
	headers := map[string]string{}
	for _, header := range record.Headers {
		headers[header.Key] = string(header.Value)
	}
	return headers
}

func TestABadEventGoesUnchangedToTheRejectedTopicAndHoldsNothingUp(t *testing.T) {
	r := staffed(t)
	bad := ingest.Record{
		Key: []byte("k"), Value: []byte("\xff{"), Headers: []ingest.Header{{Key: "trace", Value: []byte("t1")}},
	}
	r.produce(r.now, bad)
	r.produce(r.now, ingest.Record{Value: bytes.Repeat([]byte("x"), 2*kafkaLimit)})
	early := r.sick(r.now.Add(25*time.Hour), "av-soccer")
	r.times[len(r.times)-1] = r.now
	r.sick(r.now, "av-darts")
	r.runFor(time.Minute)
	if len(r.rejected) != 3 || len(r.view.Rejected) != 3 || len(r.view.Shifts) != 1 ||
		r.view.Shifts[0].ID != "av-soccer" {
		t.Fatalf("rejected %d, and left %v", len(r.rejected), r.view.Shifts)
	}
	want := map[string]string{
		"trace": "t1", "rosterd-reason": "the text is not UTF-8", "rosterd-topic": "fixtures", "rosterd-partition": "0",
		"rosterd-offset": "8", "rosterd-desk": "default",
	}
	got := r.rejected[0]
	if !bytes.Equal(got.Value, bad.Value) || !bytes.Equal(got.Key, bad.Key) ||
		fmt.Sprint(headersOf(got)) != fmt.Sprint(want) {
		t.Errorf("got %q with %v", got.Value, headersOf(got))
	}
	if got := r.rejected[1]; len(got.Value) > kafkaLimit || headersOf(got)[publish.HeaderTruncated] != "2000000" {
		t.Errorf("an event too large for Kafka became %d bytes with %v", len(got.Value), headersOf(got))
	}
	if reason := headersOf(r.rejected[2])[publish.HeaderReason]; !strings.Contains(reason, "over a day ahead") {
		t.Errorf("the event of %s was rejected for %q", early.Time, reason)
	}
}

func TestAnUnknownFieldIsWarnedOfOnce(t *testing.T) {
	r := newRig(t)
	var log strings.Builder
	r.ports.Log = slog.New(slog.NewTextHandler(&log, nil))
	r.upsert(morning, tomorrow(1), tomorrow(2))
	for i := range r.records {
		r.records[i].Value = bytes.Replace(r.records[i].Value, []byte(`"group"`), []byte(`"venue":"x","group"`), 1)
	}
	r.runFor(time.Minute)
	if strings.Count(log.String(), "fixture.venue") != 1 || r.view.Problem.Fixtures["tomorrow"].Priority != 2 {
		t.Errorf("the log is %s", &log)
	}
}

func TestARevisionTooLargeForOneMessageIsStillDelivered(t *testing.T) {
	r := newRig(t)
	group, long := strings.Repeat("g", 250), strings.Repeat("x", 240)
	r.upsert(morning, roster.Operator{ID: "op", Skills: map[string]roster.Skill{group: {Parallel: 12}}})
	const perShift, unmet = 800, 4000
	for day := 1.0; day <= 3; day++ {
		span := hours(24*day+10, 24*day+16)
		r.upsert(morning, roster.Availability{ID: fmt.Sprint("av", day), Operator: "op", Span: span})
		for i := range roster.Minute(perShift) {
			r.upsert(morning, roster.Fixture{
				ID:       fmt.Sprint(long, day, int(i)),
				Group:    group,
				Span:     roster.Span{Start: span.Start + i/3, End: span.Start + i/3 + 1},
				Priority: 1,
				Parallel: 12,
			})
		}
	}
	for i := range unmet {
		r.upsert(morning, roster.Fixture{
			ID: fmt.Sprint(long, i), Group: "nobody's", Span: hours(30, 31), Mandatory: true,
		})
	}
	r.settings.Roll.Iterations = 0
	r.runFor(time.Minute)

	var fold publish.Fold
	var changes, announced, named int
	for i, m := range r.messages() {
		if fresh, err := fold.Apply(m); !fresh || err != nil || len(r.sent[i].Value) > kafkaLimit {
			t.Fatalf("%s has %d bytes: fresh %v, %v", m.ID, len(r.sent[i].Value), fresh, err)
		}
		if m.PlanPublished == nil {
			changes++
		} else {
			announced, named = m.PlanPublished.Messages, named+len(m.PlanPublished.Unmet)
		}
	}
	shifts := fold.Roster()
	if changes != 3 || announced != 3 || named != unmet || len(shifts) != 3 || len(shifts[2].Fixtures) != perShift {
		t.Errorf("%d roster.changed of %d announced, %d unmet, %d shifts", changes, announced, named, len(shifts))
	}
}
