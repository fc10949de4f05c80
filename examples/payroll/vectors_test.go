package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/rosterd/rosterd/examples/internal/daemontest"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

// program runs a payroll consumer to its end. Its error holds what the consumer said.
type program func(t *testing.T, args ...string) (csv string, err error)

func inGo(t *testing.T, args ...string) (string, error) {
	var out strings.Builder
	err := run(t.Context(), args, &out)
	return out.String(), err
}

type vector struct {
	Name, Period, Timezone string
	Runs                   []struct {
		Records []struct {
			Partition int32
			Value     json.RawMessage
		}
		Hours []string
		Error string
	}
}

func TestVectors(t *testing.T) {
	wantVectors(t, daemontest.Start(t), map[string]program{"go": inGo})
}

func wantVectors(t *testing.T, cluster *daemontest.Cluster, programs map[string]program) {
	var file struct{ Cases []vector }
	content, err := os.ReadFile(filepath.Join("..", "payroll-vectors.json"))
	if err := errors.Join(err, json.Unmarshal(content, &file)); err != nil || len(file.Cases) == 0 {
		t.Fatalf("no vectors: %v", err)
	}
	producer, err := kgo.NewClient(kgo.SeedBrokers(cluster.Address), kgo.RecordPartitioner(kgo.ManualPartitioner()))
	kafkatest.Must(t, err)
	t.Cleanup(producer.Close)
	for i, v := range file.Cases {
		t.Run(v.Name, func(t *testing.T) {
			t.Parallel()
			topic, states := fmt.Sprint("vector-", i), t.TempDir()
			kafkatest.Must(t, cluster.Client.EnsureTopics(t.Context(), kafkaconn.TopicSettings{Partitions: 3}, topic))
			for number, run := range v.Runs {
				for _, r := range run.Records {
					record := &kgo.Record{Topic: topic, Partition: r.Partition, Value: r.Value}
					kafkatest.Must(t, producer.ProduceSync(t.Context(), record).FirstErr())
				}
				want := ""
				if run.Error == "" {
					want = header + strings.Join(run.Hours, "\n") + "\n"
				}
				for name, consume := range programs {
					got, err := consume(t, "--brokers", cluster.Address, "--topic", topic, "--period", v.Period,
						"--timezone", v.Timezone, "--state", filepath.Join(states, name))
					endedRight := (err == nil) == (run.Error == "") && strings.Contains(fmt.Sprint(err), run.Error)
					if got != want || !endedRight {
						t.Errorf("%s, run %d: got %v and\n%swant %s\n%s", name, number+1, err, got, run.Error, want)
					}
				}
			}
		})
	}
}
