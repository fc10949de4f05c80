package main

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

func TestReplayOfTheTopicsEqualsReplayOfTheirRecord(t *testing.T) {
	t.Chdir(t.TempDir())
	cluster, topics := kafkatest.Start(t), kafkaconn.DefaultTopics()
	kafkatest.Must(t, cluster.Client.EnsureTopics(t.Context(), kafkaconn.TopicSettings{Partitions: 2}, topics.All()...))
	for i, line := range strings.Split(printed(t, "generate", "--log", "--hours", "24", "--availabilities", "4",
		"--fixtures", "30"), "\n") {
		if line != "" {
			cluster.Put(topics.Input()[i%2], i/2%2, line)
		}
	}
	cluster.Put(topics.Fixtures, 0, "{")
	t.Setenv("ROSTERD_KAFKA_BROKERS", cluster.Addrs[0])
	t.Setenv("ROSTERD_REPLAN_CRON", "@daily")
	kafkatest.Must(t, os.WriteFile("calm.yaml", []byte("stability: {assignment: 500}\n"), 0o600))

	printed(t, "record", "--from", "2026-03-01T20:00:00Z", "--out", "log.gz")
	printed(t, "replay", "log.gz", "--out", "file")
	table := printed(t, "replay", "--from", "2026-03-01T20:00:00Z", "--out", "topics", "--compare",
		"priority-first", "calm.yaml")
	if !strings.Contains(strings.Join(strings.Fields(table), " "), "ours priority-first calm Total priority") {
		t.Errorf("the table is\n%s", table)
	}
	for name, holds := range map[string]string{"rosters.jsonl": "shift.completed",
		"rejected.jsonl": "(topic fixtures, partition 0, offset"} {
		fromFile, _ := os.ReadFile(filepath.Join("file", name))
		fromTopics, _ := os.ReadFile(filepath.Join("topics", name))
		if string(fromFile) != string(fromTopics) || !strings.Contains(string(fromFile), holds) {
			t.Errorf("%s differs, or lacks %q", name, holds)
		}
	}
	if len(cluster.Records(topics.Rosters))+len(cluster.Records(topics.Rejected)) > 0 {
		t.Error("a replay wrote to the daemon's topics")
	}
}

func TestReplayAndRecordNameBadUsage(t *testing.T) {
	for args, want := range map[string]string{
		"replay --out x":                               "name a log",
		"replay log":                                   "--out",
		"replay log other --out x":                     "only be a policy",
		"replay log --from 2026-03-01 --out x":         "cannot go with the file",
		"replay log --out x --compare cool":            `"cool" is not one of`,
		"replay log --out x --hindsight-iterations -1": "--hindsight-iterations",
		"record --from 1/3/2026":                       "--from",
		"record --from 2026-03-02 --to 2026-03-02":     "must be after",
	} {
		root := newRoot()
		root.SetArgs(strings.Fields(args))
		root.SetErr(io.Discard)
		if err := root.Execute(); exitCode(err) != 2 || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", args, err, want)
		}
	}
}
