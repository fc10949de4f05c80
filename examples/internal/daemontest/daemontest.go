// Package daemontest gives the examples' tests a broker and a daemon in their own process.
package daemontest

import (
	"fmt"
	"testing"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/broker"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
	"github.com/rosterd/rosterd/internal/kafka/produce"
	"github.com/rosterd/rosterd/internal/testkit/embedded"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

// Cluster is a broker that has the default topics, each with three partitions.
type Cluster struct {
	Address string
	Client  *kafkaconn.Client

	t      *testing.T
	topics kafkaconn.Topics
	sent   int
}

// Start runs a broker until the test ends.
func Start(t *testing.T) *Cluster {
	b, err := broker.Start(broker.Options{Dir: t.TempDir(), Listen: "127.0.0.1:0"})
	must(t, err)
	t.Cleanup(b.Close)
	return On(t, b.Addr())
}

// On makes the topics on a broker that is running.
func On(t *testing.T, address string) *Cluster {
	client, err := kafkaconn.New(kafkaconn.Config{Brokers: []string{address}})
	must(t, err)
	t.Cleanup(client.Close)
	c := &Cluster{Address: address, Client: client, t: t, topics: kafkaconn.DefaultTopics()}
	must(t, client.EnsureTopics(t.Context(), kafkaconn.TopicSettings{Partitions: 3}, c.topics.All()...))
	return c
}

// RunDaemon runs a daemon with an empty store until the test ends.
func (c *Cluster) RunDaemon() {
	c.t.Setenv("ROSTERD_KAFKA_BROKERS", c.Address)
	c.t.Setenv("ROSTERD_REPLAN_QUIET", "50ms")
	embedded.Start(c.t)
}

// Upsert sends facts to the daemon.
func (c *Cluster) Upsert(at time.Time, facts ...roster.Fact) {
	for _, fact := range facts {
		c.send(roster.Event{Time: at, Key: fact.Key(), Fact: fact})
	}
}

// Remove takes a fact back now.
func (c *Cluster) Remove(fact roster.Fact) { c.send(roster.Event{Time: time.Now(), Key: fact.Key()}) }

func (c *Cluster) send(event roster.Event) {
	c.sent++
	event.Source, event.ID = "/test", fmt.Sprint("e", c.sent)
	must(c.t, produce.New(c.Client, c.topics).Events(c.t.Context(), event))
}

// Publish writes messages to the rosters topic as a daemon would.
func (c *Cluster) Publish(messages ...publish.Message) {
	var records []kafkaconn.Message
	for _, m := range messages {
		record, err := publish.Encode(m)
		must(c.t, err)
		records = append(records, kafkaconn.Message{Key: record.Key, Value: record.Value})
	}
	_, err := c.Client.Write(c.t.Context(), c.topics.Rosters, time.Now(), records)
	must(c.t, err)
}

// Count is how many messages of a type the rosters topic holds.
func (c *Cluster) Count(messageType string) (n int) {
	must(c.t, kafkalog.Range(c.t.Context(), c.Client, []string{c.topics.Rosters}, time.Time{}, time.Time{},
		func(record ingest.Record, _ time.Time) error {
			m, err := publish.Decode(record.Value)
			if m.Type == messageType {
				n++
			}
			return err
		}))
	return n
}

// Completed is the message for an operator's shift that lasts so long, with no break.
func Completed(operator string, sequence int64, start time.Time, length roster.Minutes) publish.Message {
	id := fmt.Sprintf("operator/%s/%d", operator, sequence)
	shift := roster.Shift{
		ID: id, Operator: operator, Span: roster.Span{Start: roster.Floor(start), End: roster.Floor(start).Add(length)},
	}
	return publish.Message{
		ID: id, Source: "/rosterd/default", Type: publish.TypeShiftCompleted, Time: shift.End.Time(),
		ShiftCompleted: &publish.ShiftCompleted{
			Operator: operator, Sequence: sequence, Shift: shift.Clone(), ShiftMinutes: length,
		},
	}
}

// Planned is the first message for the operator of some new shifts.
func Planned(at time.Time, shifts ...roster.Shift) publish.Message {
	changed := &publish.RosterChanged{Operator: shifts[0].Operator, Sequence: 1, Revision: 1}
	for _, shift := range shifts {
		changed.Changes = append(changed.Changes, roster.Change{
			After: new(shift.Clone()), Reason: roster.ReasonPlanned, Events: []string{},
		})
	}
	return publish.Message{
		ID: "operator/" + changed.Operator + "/1", Source: "/rosterd/default", Type: publish.TypeRosterChanged,
		Time: at, RosterChanged: changed,
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
