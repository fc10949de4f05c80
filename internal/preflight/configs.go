package preflight

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
)

const noRebuild = "A lost store cannot be rebuilt from a topic that lacks its first records."

func (t *topic) checkConfigs(ctx context.Context, layout kafkaconn.TopicLayout) {
	if layout.Copies == 1 && layout.Brokers > 1 {
		t.add(Risk, "it has one copy, so its records are lost with one broker's disk. Raise its replication factor")
	}
	configs, err := t.client.Configs(ctx, t.name)
	if err != nil {
		t.add(Unchecked, "its retention, compaction and min.insync.replicas: %v", err)
		return
	}
	policy := configs["cleanup.policy"]
	if strings.Contains(policy, "compact") {
		loses := "keeps only a key's last record, even one that is stale or invalid, so a rebuild could undo a sick call"
		if t.role == rosters {
			loses = "deletes all but an operator's last message, so payroll would miss shifts"
		}
		t.add(Risk, "cleanup.policy is %s. Compaction %s. Set cleanup.policy=delete", policy, loses)
	}
	if policy != "compact" {
		t.checkRetention(configs)
	}
	if layout.Copies >= 3 && configs["min.insync.replicas"] == "1" {
		t.add(Risk, "min.insync.replicas is 1 with %d copies, so a record can be acknowledged by one broker and lost "+
			"with it. Set min.insync.replicas=2", layout.Copies)
	}
	if layout.Copies > 1 && configs["unclean.leader.election.enable"] == "true" {
		t.add(Risk, "unclean.leader.election.enable is true, so a broker that lacks acknowledged records can become "+
			"its leader. Set it to false")
	}
}

func (t *topic) checkRetention(configs map[string]string) {
	// Some clusters write "for ever" as the largest number, which is more than a duration can hold.
	const forEver = math.MaxInt64 / int64(time.Millisecond)
	milliseconds, err := strconv.ParseInt(configs["retention.ms"], 10, 64)
	if err != nil {
		t.add(Unchecked, "its retention: the broker does not tell retention.ms")
	} else if 0 <= milliseconds && milliseconds < forEver {
		t.add(Risk, "retention.ms has its records deleted after %s. %s Set retention.ms=-1, or take backups more "+
			"often than that", span(time.Duration(milliseconds)*time.Millisecond), noRebuild)
	}
	size, err := strconv.ParseInt(configs["retention.bytes"], 10, 64)
	if err == nil && 0 <= size && size < math.MaxInt64 {
		t.add(Risk, "retention.bytes has its oldest records deleted once a partition holds %d bytes. %s Set "+
			"retention.bytes=-1", size, noRebuild)
	}
}

func span(d time.Duration) string {
	const day = 24 * time.Hour
	if d >= 2*day {
		return fmt.Sprintf("%d days", d/day)
	}
	return d.String()
}
