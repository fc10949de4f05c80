//go:build unix

package main

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/examples/internal/daemontest"
	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/apachekafka"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

var (
	python = flag.String("python", "", "a Python `program` that has the example's requirements")
	copies = flag.String("copies", "", "a `folder` that holds payroll-python, and payroll-java built")
)

func command(name string, first ...string) program {
	return func(t *testing.T, args ...string) (string, error) {
		var said strings.Builder
		cmd := exec.CommandContext(t.Context(), name, append(append([]string{}, first...), args...)...)
		cmd.Stderr = &said
		out, err := cmd.Output()
		if err == nil {
			return string(out), nil
		}
		if cmd.ProcessState.ExitCode() != 2 {
			t.Errorf("%s: %v, where any failure gives exit 2", name, err)
		}
		return string(out), fmt.Errorf("%w: %s", err, said.String())
	}
}

func TestThreeLanguagesOnApacheKafka(t *testing.T) {
	if *python == "" || *copies == "" {
		t.Skip("examples/check builds the other two consumers, and runs this")
	}
	programs := map[string]program{
		"go":     inGo,
		"python": command(*python, filepath.Join(*copies, "payroll-python", "payroll.py")),
		"java": command("java", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-jar",
			filepath.Join(*copies, "payroll-java", "target", "payroll.jar")),
	}
	cluster := daemontest.On(t, apachekafka.Start(t, apachekafka.Options{}).Brokers())
	t.Run("the vectors", func(t *testing.T) { wantVectors(t, cluster, programs) })

	want := runDaemonThroughASickCall(t, cluster)
	file := recordRosters(t, cluster)
	for name, consume := range programs {
		for _, source := range [][]string{
			{"--brokers", cluster.Address, "--state", filepath.Join(t.TempDir(), "state")}, {"--file", file},
		} {
			if got, err := consume(t, append(source, "--period", "day")...); got != want || err != nil {
				t.Errorf("%s %s: got %v and\n%swant\n%s", name, source[0], err, got, want)
			}
		}
	}

	deleteFirstMessage(t, cluster, "expired")
	for name, consume := range programs {
		got, err := consume(t, "--brokers", cluster.Address, "--topic", "expired", "--state",
			filepath.Join(t.TempDir(), "state"))
		if got != "" || !strings.Contains(fmt.Sprint(err), "deleted unread") {
			t.Errorf("%s: after a deletion, got %q and %v", name, got, err)
		}
	}
}

// runDaemonThroughASickCall has the daemon come back from an outage in which someone was away for an hour. It changes
// and completes that shift, and plans one that is not yet to be paid. The result is the hours that are owed.
func runDaemonThroughASickCall(t *testing.T, cluster *daemontest.Cluster) string {
	day := roster.Floor(time.Now().UTC().Truncate(24*time.Hour).AddDate(0, 0, -3))
	hours := func(from, to roster.Minutes) roster.Span {
		return roster.Span{Start: day.Add(from * 60), End: day.Add(to * 60)}
	}
	before := day.Time().Add(-24 * time.Hour)
	shift := roster.Shift{ID: "past", Operator: "op-1", Span: hours(6, 12)}
	cluster.Upsert(before, roster.Operator{ID: "op-1", Skills: map[string]roster.Skill{"soccer": {Level: 50}}},
		roster.Availability{ID: shift.ID, Operator: "op-1", Span: shift.Span},
		roster.Availability{ID: "coming", Operator: "op-1", Span: hours(5*24+8, 5*24+16)},
		roster.Fixture{ID: "fx-1", Group: "soccer", Span: hours(5*24+10, 5*24+12), Priority: 50})
	cluster.Publish(daemontest.Planned(before, shift))
	cluster.Upsert(hours(7, 8).Start.Time(), roster.Absence{ID: "doctor", Operator: "op-1", Span: hours(8, 9)})
	cluster.RunDaemon()
	testkit.Eventually(t, "one shift is changed and completed, and one planned", func() bool {
		return cluster.Count(publish.TypeShiftCompleted) == 1 && cluster.Count(publish.TypeRosterChanged) >= 3
	})
	return header + `"op-1",` + day.Time().Format(time.DateOnly) + ",1,360,60,5.00,60\n"
}

func recordRosters(t *testing.T, cluster *daemontest.Cluster) string {
	var lines []byte
	kafkatest.Must(t, kafkalog.Range(t.Context(), cluster.Client, []string{"rosters"}, time.Time{}, time.Time{},
		func(record ingest.Record, _ time.Time) error {
			lines = append(append(lines, record.Value...), '\n')
			return nil
		}))
	file := filepath.Join(t.TempDir(), "rosters.jsonl")
	kafkatest.Must(t, os.WriteFile(file, lines, 0o600))
	return file
}

func deleteFirstMessage(t *testing.T, cluster *daemontest.Cluster, topic string) {
	kafkatest.Must(t, cluster.Client.EnsureTopics(t.Context(), kafkaconn.TopicSettings{Partitions: 1}, topic))
	other := kafkaconn.Message{Value: []byte(`{"type": "other"}`)}
	_, err := cluster.Client.Write(t.Context(), topic, time.Now(), []kafkaconn.Message{other, other})
	kafkatest.Must(t, err)
	admin, err := kgo.NewClient(kgo.SeedBrokers(cluster.Address))
	kafkatest.Must(t, err)
	defer admin.Close()
	_, err = admin.Request(t.Context(), &kmsg.DeleteRecordsRequest{
		TimeoutMillis: 10_000,
		Topics: []kmsg.DeleteRecordsRequestTopic{{
			Topic: topic, Partitions: []kmsg.DeleteRecordsRequestTopicPartition{{Offset: 1}},
		}},
	})
	kafkatest.Must(t, err)
}
