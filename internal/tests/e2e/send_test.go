//go:build unix

package e2e

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/roster"
)

func TestSendReachesTheEmbeddedBroker(t *testing.T) {
	t.Parallel()
	daemon := newProcess(t, brisk...).start().consuming()
	w := newWorld(t, daemon.kafka, "", []string{"--data-dir", daemon.dir})
	w.produce = func(_ context.Context, events ...roster.Event) error {
		var log, warnings bytes.Buffer
		packed := gzip.NewWriter(&log)
		fmt.Fprint(packed, "\n{not an event\n")
		must(t, sample.WriteLog(packed, events))
		must(t, packed.Close())
		send := rosterd("send", "-", "--embedded-listen", daemon.kafka)
		send.Stdin, send.Stderr = &log, &warnings
		counts, err := send.Output()
		if err != nil || !strings.Contains(warnings.String(), "line=2") ||
			!strings.Contains(string(counts), fmt.Sprintf(`"sent": %d`, len(events)+1)) {
			t.Fatalf("send gave %v, printed %s, and warned %s", err, counts, &warnings)
		}
		return nil
	}
	w.open(0).settle()
	var rejected []string
	must(t, kafkalog.Range(t.Context(), w.client, []string{w.desk.Topics.Rejected}, time.Time{}, time.Time{},
		func(record ingest.Record, _ time.Time) error {
			rejected = append(rejected, string(record.Value))
			return nil
		}))
	if len(rejected) != 1 || rejected[0] != "{not an event" {
		t.Errorf("the rejected topic holds %q", rejected)
	}
}
