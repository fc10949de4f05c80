package produce

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
	"github.com/rosterd/rosterd/roster"
)

func start(t *testing.T) (*kafkatest.Cluster, *Producer) {
	cluster := kafkatest.Start(t, kfake.SeedTopics(1, "fixtures", "availability"))
	return cluster, New(cluster.Client, kafkaconn.DefaultTopics())
}

func removal(kind, id string) string {
	return fmt.Sprintf(`{"specversion":"1.0","id":"e","source":"/test","type":"%s.removed",`+
		`"time":"2026-03-02T09:30:00Z","data":{"id":%q},"theirs":1}`, kind, id)
}

func keys(cluster *kafkatest.Cluster, topic string) (keys []string) {
	for _, record := range cluster.Records(topic) {
		keys = append(keys, string(record.Key))
	}
	return keys
}

var unwatched = Watch{Invalid: func(int64, error) {}, Progress: func(Tally) {}}

func TestALogIsRoutedByFactAndBadLinesGoToo(t *testing.T) {
	cluster, producer := start(t)
	lines := []string{
		removal("fixture", "1"), "", "not JSON", removal("operator", "1"), removal("pin", "1"),
		strings.Repeat("x", 3<<20), removal("availability", "2"),
	}
	var invalid []int64
	watch := Watch{Invalid: func(line int64, _ error) { invalid = append(invalid, line) }, Progress: unwatched.Progress}
	tally, err := producer.Log(t.Context(),
		ingest.NewLogReader(strings.NewReader(strings.Join(lines, "\r\n")), "log"), watch)
	if err != nil || tally != (Tally{Sent: 6, Invalid: 2}) || !slices.Equal(invalid, []int64{3, 6}) {
		t.Fatalf("got %+v and %v, with the invalid lines %v", tally, err, invalid)
	}
	if got := fmt.Sprintf("%q %q", keys(cluster, "fixtures"),
		keys(cluster, "availability")); got != `["fixture/1" "pin/1"] ["" "operator/1" "" "availability/2"]` {
		t.Errorf("the keys are %s", got)
	}
	if got := string(cluster.Records("fixtures")[0].Value); got != lines[0] {
		t.Errorf("a line was changed to %s", got)
	}
}

func TestALineFromAPipeGoesAtOnce(t *testing.T) {
	cluster, producer := start(t)
	pipe, writer := io.Pipe()
	defer writer.Close() //nolint:errcheck // a pipe closes without fail
	ctx, interrupt := context.WithCancel(t.Context())
	ended := make(chan error)
	go func() {
		_, err := producer.Log(ctx, ingest.NewLogReader(pipe, "pipe"), unwatched)
		ended <- err
	}()
	fmt.Fprintln(writer, removal("fixture", "1"))
	testkit.Eventually(t, "the line", func() bool { return cluster.PartitionInfo("fixtures", 0).HighWatermark == 1 })
	if interrupt(); <-ended == nil {
		t.Error("an interrupted log counts as sent")
	}
}

func TestALogThatBreaksOffIsSentAsFarAsItGoes(t *testing.T) {
	_, producer := start(t)
	text := io.MultiReader(strings.NewReader(removal("fixture", "1")+"\n{\"spec"),
		iotest.ErrReader(io.ErrUnexpectedEOF))
	tally, err := producer.Log(t.Context(), ingest.NewLogReader(text, "log.gz"), unwatched)
	if tally.Sent != 1 || !errors.Is(err, io.ErrUnexpectedEOF) || !strings.Contains(err.Error(), "log.gz: line 2") {
		t.Errorf("got %+v and %v", tally, err)
	}
}

func TestEventsDecodeToWhatWasSent(t *testing.T) {
	cluster, producer := start(t)
	sent := roster.Event{
		Source: "/test", ID: "e", Time: time.Unix(1e9, 0).UTC(),
		Key: roster.Key{Kind: roster.KindAvailability, ID: "av-7"},
	}
	kafkatest.Must(t, producer.Events(t.Context(), sent))
	record := cluster.Records("availability")[0]
	got, _, err := ingest.Decode(ingest.Record{Value: record.Value})
	if err != nil || got.Key != sent.Key || !got.Time.Equal(sent.Time) || string(record.Key) != "availability/av-7" ||
		record.Timestamp.Year() == sent.Time.Year() {
		t.Errorf("got %+v and %v, from %+v", got, err, record)
	}
}
