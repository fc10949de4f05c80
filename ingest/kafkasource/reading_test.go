package kafkasource_test

import (
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/ingest/kafkasource"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

const topic = "fixtures"

var _ desk.Source = (*kafkasource.Source)(nil)

func partition(number int) ingest.Partition { return ingest.Partition{Topic: topic, Number: number} }

func start(t *testing.T, partitions int32, options ...kfake.Opt) *kafkatest.Cluster {
	t.Parallel()
	return kafkatest.Start(t, append(options, kfake.SeedTopics(partitions, topic))...)
}

// reading polls a source as a desk does.
type reading struct {
	*kafkasource.Source
	t       testing.TB
	next    ingest.Offsets
	through time.Time
}

func open(t testing.TB, cluster *kafkatest.Cluster, options kafkasource.Options) *reading {
	options.Topics = []string{topic}
	source := kafkasource.New(cluster.Client, options)
	t.Cleanup(source.Close)
	return &reading{Source: source, t: t, next: ingest.Offsets{}}
}

func seek(t testing.TB, cluster *kafkatest.Cluster, from ingest.Offsets) *reading {
	t.Helper()
	r := open(t, cluster, kafkasource.Options{})
	kafkatest.Must(t, r.Seek(t.Context(), from, true))
	return r
}

func (r *reading) poll() ([]ingest.Record, error) {
	batch, err := r.Poll(r.t.Context(), time.Now().Add(time.Minute))
	if err == nil {
		maps.Copy(r.next, batch.Next)
		r.through = batch.Through
	}
	return batch.Records, err
}

// catchUp returns the records that are given out before Through passes the present.
func (r *reading) catchUp() (records []ingest.Record, err error) {
	for now := time.Now(); r.through.Before(now); {
		if time.Since(now) > time.Minute {
			r.t.Fatalf("Through is stuck at %v, with offsets %v", r.through, r.next)
		}
		more, err := r.poll()
		if err != nil {
			return records, err
		}
		records = append(records, more...)
	}
	return records, nil
}

// want holds the source to giving exactly these values, between spaces, before Through passes the present.
func (r *reading) want(values string) {
	r.t.Helper()
	records, err := r.catchUp()
	kafkatest.Must(r.t, err)
	var got []string
	for _, record := range records {
		got = append(got, string(record.Value))
	}
	if strings.Join(got, " ") != values {
		r.t.Fatalf("got %q, want %q", got, values)
	}
}

func (r *reading) wantNext(number int, offset int64) {
	r.t.Helper()
	if got, known := r.next[partition(number)]; !known || got != offset {
		r.t.Fatalf("the offsets are %v, want %d in partition %d", r.next, offset, number)
	}
}

// idle polls for a while, so that the source's next requests meet a fault, and holds it to giving nothing.
func (r *reading) idle(period time.Duration) {
	r.t.Helper()
	for until := time.Now().Add(period); time.Now().Before(until); {
		batch, err := r.Poll(r.t.Context(), until)
		if err != nil || len(batch.Records) > 0 {
			r.t.Fatalf("got %v and %v, want nothing", batch.Records, err)
		}
	}
}
