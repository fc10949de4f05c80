package recorder

import (
	"fmt"
	"io"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/broker"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/testkit"
)

func day(n int) time.Time { return time.Date(2026, 3, n, 0, 0, 0, 0, time.UTC) }

func event(id string, on int, eventType, data string) kafkaconn.Message {
	return kafkaconn.Message{Key: []byte(id), Value: fmt.Appendf(nil,
		"{\"specversion\": \"1.0\", \"id\": %q, \"source\": \"/test\",\n\"type\": %q, \"time\": %q, \"data\": %s}", id,
		eventType, day(on).Format(time.RFC3339), data)}
}

func fixture(id string, on int) string {
	return fmt.Sprintf(`{"id": %q, "group": "soccer", "priority": 1, "venue": "kept", "start": %q, "end": %q}`,
		id, day(on).Format(time.RFC3339), day(on).Add(time.Hour).Format(time.RFC3339))
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestARangeIsMergedByTimeAndOpensWithWhatStood(t *testing.T) {
	b, err := broker.Start(broker.Options{Dir: t.TempDir(), Listen: "127.0.0.1:0"})
	check(t, err)
	defer b.Close()
	client, err := kafkaconn.New(kafkaconn.Config{Brokers: []string{b.Addr()}})
	check(t, err)
	defer client.Close()
	check(t, client.EnsureTopics(t.Context(), kafkaconn.TopicSettings{Partitions: 3}, "a", "b"))
	binary := kafkaconn.Message{Key: []byte("binary"), Value: []byte(`{"id": "ahead"}`)}
	for name, value := range map[string]string{"specversion": "1.0", "id": "binary", "source": "/test",
		"type": "pin.removed", "time": "2026-03-12T01:00:00+01:00"} {
		binary.Headers = append(binary.Headers, kafka.Header{Key: "ce_" + name, Value: []byte(value)})
	}
	for topic, messages := range map[string][]kafkaconn.Message{
		"a": {
			event("too-late", 20, "fixture.removed", `{"id": "x"}`),
			event("last", 13, "fixture.upserted", fixture("x", 30)),
			event("over", 2, "fixture.upserted", fixture("over", 5)),
			event("ahead", 3, "fixture.upserted", fixture("ahead", 15)),
			event("gone", 4, "fixture.upserted", fixture("gone", 15)), binary,
			{Key: binary.Key, Value: []byte("two\nlines")},
		},
		"b": {
			event("first", 10, "pin.removed", `{"id": "x"}`), event("cancel", 5, "fixture.removed", `{"id": "gone"}`),
			event("old-pin", 6, "pin.upserted", `{"id": "over", "operator": "op"}`),
			event("pin", 7, "pin.upserted", `{"id": "ahead", "operator": "op"}`),
			event("staff", 1, "operator.upserted", `{"id": "op", "skills": {}}`),
		},
	} {
		_, err := client.Write(t.Context(), topic, time.Now(), messages)
		check(t, err)
	}

	options := Options{
		Topics: []string{"a", "b"}, From: day(10), To: day(20), Progress: testkit.NoProgress{},
		Log: slog.New(slog.DiscardHandler),
	}
	within := []string{"first 10", "binary 12", "invalid", "last 13"}
	for bare, want := range map[bool][]string{true: within,
		false: append([]string{"staff 10", "ahead 10", "pin 10"}, within...)} {
		var log strings.Builder
		options.Bare = bare
		check(t, Record(t.Context(), client, options, &log))
		var got []string
		for line := range strings.Lines(log.String()) {
			if e, _, err := ingest.Decode(ingest.Record{Value: []byte(line)}); err == nil {
				got = append(got, fmt.Sprint(e.ID, " ", e.Time.Day()))
			} else {
				got = append(got, "invalid")
			}
		}
		if !slices.Equal(got, want) || !strings.Contains(log.String(), `"venue":"kept"`) ||
			!strings.Contains(log.String(), `"value":"two\nlines"`) {
			t.Errorf("bare %v: got %q, want %q, in\n%s", bare, got, want, &log)
		}
	}

	groups, err := (&kafka.Client{Addr: kafka.TCP(b.Addr())}).ListGroups(t.Context(), &kafka.ListGroupsRequest{})
	if err != nil || len(groups.Groups) > 0 {
		t.Errorf("recording left the groups %+v, %v", groups, err)
	}
	options.Topics = []string{"misspelt"}
	if err := Record(t.Context(), client, options, io.Discard); err == nil ||
		!strings.Contains(err.Error(), "misspelt") {
		t.Errorf("a missing topic gave %v", err)
	}
}

func TestTheSorterKeepsTiesInOrderAcrossFlushes(t *testing.T) {
	s, err := newSorter()
	check(t, err)
	defer s.close()
	for i := range 9 {
		check(t, s.add(day(3-i%3), fmt.Appendf(nil, "%-*d", heldBytes/2, i)))
	}
	var order []byte
	check(t, s.each(func(_ time.Time, line []byte) bool {
		order = append(order, line[0])
		return true
	}))
	if string(order) != "258147036" {
		t.Errorf("the order is %s", order)
	}
}
