package kafkalog_test

import (
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

func TestAScanIsNotCutShortByALeaderThatIsBehind(t *testing.T) {
	cluster := kafkatest.StartProxied(t, kfake.SeedTopics(1, "rosters"))
	cluster.Put("rosters", 0, "a", "b")
	var fetches atomic.Int32
	cluster.Intercept(func(call *kafkatest.Call, next func() kmsg.Response) kmsg.Response {
		if request, ok := call.Request.(*kmsg.FetchRequest); ok && fetches.Add(1) == 1 {
			return kafkatest.EmptyFetch(request, map[string][]int64{"rosters": {0}})
		}
		return next()
	})
	read := ""
	_, err := kafkalog.Scan(t.Context(), cluster.Client, ingest.Partition{Topic: "rosters"}, kafkalog.Extent{End: 2},
		func(record ingest.Record, _ time.Time) error {
			read += string(record.Value)
			return nil
		})
	if err != nil || read != "ab" {
		t.Errorf("got %q and %v", read, err)
	}
}
