//go:build unix

package e2e

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
	"github.com/rosterd/rosterd/internal/testkit"
)

func TestKilledUnderTraffic(t *testing.T) {
	t.Parallel()
	t.Run("none embedded", func(t *testing.T) {
		onBothBrokers(t, sharedNode, func(t *testing.T, b broker) {
			s := startSite(t, b, 2**kills)
			killRepeatedly(t, s.world, s.daemon)
		})
	})
	for name, settings := range map[string]func(*testing.T) []string{
		"both embedded":   func(*testing.T) []string { return nil },
		"broker embedded": func(t *testing.T) []string { return []string{"--redis-url", testkit.StartRedis(t).URL()} },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			daemon := newProcess(t, slices.Concat(brisk, settings(t))...).start().consuming()
			w := newWorld(t, daemon.kafka, "", daemon.args[1:]).open(2 * *kills)
			w.settle()
			killRepeatedly(t, w, daemon)
		})
	}
}

// killRepeatedly strikes in turn during a send, at any moment of work, and during the start.
func killRepeatedly(t *testing.T, w *world, daemon *process) {
	random, stop := rand.New(rand.NewPCG(3, 4)), w.traffic()
	for kill := range *kills {
		switch kill % 4 {
		case 0, 2:
			daemon.consuming()
			w.awaitASend()
		case 1:
			daemon.consuming()
			time.Sleep(time.Duration(random.IntN(600)) * time.Millisecond)
		case 3:
			time.Sleep(time.Duration(random.IntN(200)) * time.Millisecond)
		}
		daemon.kill()
		daemon.start()
	}
	daemon.consuming()
	stop()
	c := w.settle()
	t.Logf("%d kills, %d events, %d revisions, %d shifts paid, %d messages to operators repeated",
		*kills, len(w.sent), c.Revision(), len(c.paid), len(c.repeats))
}

// errHeard ends the following of a topic.
var errHeard = errors.New("heard")

// awaitASend returns the moment that a message lands, when the rest of its revision is likely to be still in the
// outbox.
func (w *world) awaitASend() {
	w.t.Helper()
	if w.live != nil {
		before := len(w.live.values())
		testkit.Eventually(w.t, "a message comes", func() bool { return len(w.live.values()) > before })
		return
	}
	ctx, cancel := context.WithTimeout(w.t.Context(), testkit.Patience)
	defer cancel()
	caughtUp := false
	if err := kafkalog.Follow(ctx, w.client, w.desk.Topics.Rosters, nil, func(batch ingest.Batch) error {
		if caughtUp && len(batch.Records) > 0 {
			return errHeard
		}
		caughtUp = !batch.Through.IsZero()
		return nil
	}); !errors.Is(err, errHeard) {
		w.t.Fatalf("no message came (%v)", err)
	}
}

func TestTerminatedUnderTrafficLeavesNothingUnsent(t *testing.T) {
	onBothBrokers(t, sharedNode, func(t *testing.T, b broker) {
		s := startSite(t, b, 4)
		stop := s.traffic()
		for range 3 {
			s.awaitASend()
			s.daemon.terminate()
			_, err := s.stored()
			must(t, err)
			s.daemon.start().consuming()
		}
		stop()
		if repeats := s.settle().repeats; len(repeats) > 0 {
			t.Errorf("%q were sent again", repeats)
		}
	})
}

func TestRedisStopsAndComesBack(t *testing.T) {
	onBothBrokers(t, sharedNode, func(t *testing.T, b broker) {
		s := startSite(t, b, 4)
		stop := s.traffic()
		s.awaitASend()
		s.redis.Kill()
		s.daemon.says("503", "redis is down", "its store failed")
		answer := s.daemon.get("/readyz")
		if strings.Contains(answer, "kafka") || !strings.HasPrefix(s.daemon.get("/healthz"), "200") {
			t.Errorf("with only Redis down, it says %q, and /healthz %q", answer, s.daemon.get("/healthz"))
		}
		s.redis.Start()
		s.daemon.consuming()
		stop()
		s.callInSick()
	})
}

func TestTheBrokerStopsAndComesBack(t *testing.T) {
	onBothBrokers(t, ownNode, func(t *testing.T, b broker) {
		s := startSite(t, b, 8)
		stop := s.traffic()
		s.awaitASend()
		b.kill()
		s.daemon.says("503", "kafka is down", "desk default is down")
		if answer := s.daemon.get("/readyz"); strings.Contains(answer, "redis") {
			t.Errorf("with only Kafka down, it says %q", answer)
		}
		b.start()
		s.daemon.consuming()
		stop()
		s.callInSick()
	})
}

func TestStartedBeforeItsServices(t *testing.T) {
	onBothBrokers(t, ownNode, func(t *testing.T, b broker) {
		s := newSite(t, b, 1)
		b.stop()
		s.redis.Kill()
		s.daemon.start().says("503", "kafka is down", "redis is down")
		s.daemon.terminate()
		s.daemon.start().says("503")
		b.start()
		s.redis.Start()
		s.daemon.consuming()
		s.callInSick()
	})
}

func TestSentinelFailover(t *testing.T) {
	t.Parallel()
	redis, broker := testkit.StartSentinel(t), startBroker(t).kafka
	settings := slices.Concat(brisk, []string{
		"--kafka-brokers", broker, "--redis-url", redis.Sentinel.URL(), "--redis-sentinel-master", redis.Name,
	})
	w := newWorld(t, broker, "", settings).open(8)
	daemon := newProcess(t, settings...).start().consuming()
	w.settle()
	stop := w.traffic()
	w.awaitASend()
	redis.Master.Kill()
	testkit.Eventually(t, "the replica is master", func() bool {
		role, err := redis.Replica.Try("ROLE") // the promotion cuts off every client
		return err == nil && role.([]any)[0] == "master"
	})
	w.awaitASend()
	daemon.consuming()
	stop()
	w.callInSick()
}
