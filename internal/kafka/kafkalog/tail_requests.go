package kafkalog

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/segmentio/kafka-go"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
)

// deliver has Poll apply an answer, and reports false where the tail was closed first.
func (t *Tail) deliver(apply func() error) bool {
	select {
	case t.answers <- apply:
		return true
	case <-t.background.Done():
		return false
	}
}

// survey keeps asking for the partitions and their leaders. Through cannot pass its last question.
func (t *Tail) survey() {
	for {
		var asked time.Time
		var leaders kafkaconn.Leaders
		err := kafkaconn.Retry(t.background, func() (err error) {
			asked = t.now()
			leaders, err = t.client.Leaders(t.background, t.topics...)
			return err
		})
		apply := func() error {
			if err != nil {
				return err
			}
			return t.applySurvey(asked, leaders)
		}
		if !t.deliver(apply) || !kafkaconn.Pause(t.background, longPoll) {
			return
		}
	}
}

func (t *Tail) applySurvey(asked time.Time, leaders kafkaconn.Leaders) error {
	known := map[string]int{}
	for _, l := range t.lanes {
		known[l.partition.Topic]++
		if _, err := leaders.Of(l.partition.Topic, l.partition.Number); err != nil {
			if err := l.fail(err, time.Now(), time.Now()); err != nil {
				return err
			}
		}
	}
	for _, topic := range t.topics {
		for number := known[topic]; number < len(leaders[topic]); number++ {
			t.addLane(ingest.Partition{Topic: topic, Number: number})
		}
	}
	t.surveyed, t.leaders = asked, leaders
	return nil
}

// fetch asks each leader whose partitions are all drained. Asking for only
// some would have a backlog in the others wait behind the long poll of idle ones.
func (t *Tail) fetch() {
	byLeader := map[string][]*lane{}
	for _, l := range t.lanes {
		if leader, err := t.leaders.Of(l.partition.Topic, l.partition.Number); err == nil &&
			!t.fetching[leader] && !l.fetching {
			byLeader[leader] = append(byLeader[leader], l)
		}
	}
	for leader, lanes := range byLeader {
		if !slices.ContainsFunc(lanes, func(l *lane) bool { return !l.drained() }) {
			t.startFetch(leader, lanes)
		}
	}
}

func (t *Tail) startFetch(leader string, lanes []*lane) {
	t.fetching[leader] = true
	places := make([]place, len(lanes))
	failing := false
	leaders := t.leaders
	for i, l := range lanes {
		l.fetching, places[i] = true, place{l.partition, l.next}
		failing = failing || !l.failingSince.IsZero()
	}
	t.running.Go(func() {
		if failing && !kafkaconn.Pause(t.background, kafkaconn.RetryPause) {
			return
		}
		asked, started := t.now(), time.Now()
		answers, failure := fetchFrom(t.background, t.client, leader, places)
		extents := t.extentsWhereLost(leaders, answers)
		finished := time.Now()
		t.deliver(func() error {
			delete(t.fetching, leader)
			var errs []error
			for _, l := range lanes {
				l.fetching = false
				got, answered := answers[l.partition]
				if extent, lost := extents[l.partition]; lost {
					errs = append(errs, t.keepWithin(l, extent), l.fail(errOutOfRange, started, finished))
				} else if err := cmp.Or(failure, got.err); err != nil {
					errs = append(errs, l.fail(err, started, finished))
				} else if answered {
					l.failingSince = time.Time{}
					l.load(got.fetchedPartition)
					l.observe(asked, got.LastStableOffset, got.HighWatermark)
				}
			}
			return cmp.Or(errs...)
		})
	})
}

// errOutOfRange is retried, unlike Kafka's own code: the partition's extent tells whether anything is lost.
var errOutOfRange = errors.New("the broker refuses an offset that the partition holds")

// extentsWhereLost finds what is left of each partition whose offset was out of range.
func (t *Tail) extentsWhereLost(
	leaders kafkaconn.Leaders, answers map[ingest.Partition]answer,
) map[ingest.Partition]Extent {
	extents := map[ingest.Partition]Extent{}
	for partition, got := range answers {
		if !errors.Is(got.err, kafka.OffsetOutOfRange) {
			continue
		}
		if extent, err := extentOf(t.background, t.client, leaders, partition); err != nil {
			answers[partition] = answer{err: err}
		} else {
			extents[partition] = extent
		}
	}
	return extents
}

// fail notes a failed attempt, and returns an error once there is no point in another.
func (l *lane) fail(err error, started, finished time.Time) error {
	if l.failingSince.IsZero() {
		l.failingSince = started
	}
	if kafkaconn.MayPass(err) && finished.Sub(l.failingSince) <= kafkaconn.Patience {
		return nil
	}
	return fmt.Errorf("reading %s: %w", describe(l.partition), err)
}
