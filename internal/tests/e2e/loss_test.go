//go:build unix

package e2e

import (
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
)

const (
	storeKey = "rosterd:default:state"
	rebuilt  = "the store was behind the rosters topic"
)

func TestRedisIsFlushed(t *testing.T) {
	onBothBrokers(t, sharedNode, func(t *testing.T, b broker) {
		s := startSite(t, b, 8)
		s.callInSick()
		s.redis.Do("FLUSHALL")
		s.daemon.logged(rebuilt)
		s.settle()
		stop := s.traffic()
		s.awaitASend()
		s.redis.Do("FLUSHALL")
		s.awaitASend()
		stop()
		s.callInSick()
	})
}

func TestRedisGoesBackInTime(t *testing.T) {
	onBothBrokers(t, sharedNode, func(t *testing.T, b broker) {
		s := startSite(t, b, 8)
		stop := s.traffic()
		s.awaitASend()
		earlier := s.redis.Do("DUMP", storeKey)
		stop()
		s.callInSick()
		stop = s.traffic()
		s.redis.Do("RESTORE", storeKey, 0, earlier, "REPLACE")
		s.daemon.logged(rebuilt)
		s.awaitASend()
		stop()
		s.callInSick()
	})
}

// expire deletes all that a topic holds, as retention would.
func (s site) expire(topic string) {
	s.t.Helper()
	extents, err := kafkalog.Extents(s.t.Context(), s.client, topic)
	must(s.t, err)
	expired := kmsg.DeleteRecordsRequestTopic{Topic: topic}
	for number, extent := range extents {
		expired.Partitions = append(expired.Partitions, kmsg.DeleteRecordsRequestTopicPartition{
			Partition: int32(number), Offset: extent.End,
		})
	}
	admin, err := kgo.NewClient(kgo.SeedBrokers(s.config.Kafka.Brokers...))
	must(s.t, err)
	defer admin.Close()
	_, err = (&kmsg.DeleteRecordsRequest{Topics: []kmsg.DeleteRecordsRequestTopic{expired}}).RequestWith(s.t.Context(),
		admin)
	must(s.t, err)
}

// wantRefusal holds the daemon to stopping, with these words and nothing published.
func (s site) wantRefusal(words ...string) {
	s.t.Helper()
	before, err := s.consume()
	must(s.t, err)
	s.daemon.start().wantExit(1)
	lines := strings.Split(strings.TrimSpace(s.daemon.log.String()), "\n")
	for _, word := range words {
		if last := lines[len(lines)-1]; !strings.Contains(last, word) {
			s.t.Errorf("its last words lack %q: %s", word, last)
		}
	}
	if after, err := s.consume(); err != nil || len(after) != len(before) {
		s.t.Errorf("it published %d messages before it stopped (%v)", len(after)-len(before), err)
	}
}

func TestInputIsLostToRetention(t *testing.T) {
	onBothBrokers(t, sharedNode, func(t *testing.T, b broker) {
		s := startSite(t, b, 2)
		s.expire(s.desk.Topics.Fixtures) // it has all been read, so nothing is lost
		s.callInSick()
		s.daemon.terminate()
		missed := s.sendHome()
		must(t, s.send(t.Context(), missed))
		s.expire(s.desk.Topics.Availability)
		s.wantRefusal("topic "+s.desk.Topics.Availability+", partition", "deleted before they were read",
			"--accept-loss")

		s.daemon.start("--accept-loss").consuming().logged("going on from the input that is left")
		must(t, s.send(t.Context(), missed))
		s.settle()
		s.daemon.terminate()
		s.daemon.start().consuming()
	})
}

func TestARebuildThatRetentionHasMadeImpossible(t *testing.T) {
	t.Parallel()
	for topic, words := range map[string]string{
		"fixtures": ".fixtures, partition", "rosters": "missing from the rosters topic",
	} {
		t.Run(topic, func(t *testing.T) {
			onBothBrokers(t, sharedNode, func(t *testing.T, b broker) {
				s := startSite(t, b, 0)
				s.daemon.terminate()
				s.expire(s.config.Group + "." + topic)
				s.redis.Do("FLUSHALL")
				s.wantRefusal(words, "Restore a backup")
				s.wantRefusal(words, "Restore a backup") // a service manager's restart gets no further
			})
		})
	}
}
