package kafkalog

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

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
		err := t.client.Retry(t.background, func() (err error) {
			asked = t.now()
			leaders, err = t.client.ConfirmedLeaders(t.background, t.topics...)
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
	}
	for _, topic := range t.topics {
		for number := known[topic]; number < len(leaders[topic]); number++ {
			t.addLane(ingest.Partition{Topic: topic, Number: number})
		}
	}
	for _, l := range t.lanes {
		leader, err := leaders.Of(l.partition.Topic, l.partition.Number)
		if leader != l.leader {
			t.changeLeader(l, leader)
		}
		if err := t.fail(l, time.Now(), err); err != nil {
			return err
		}
	}
	t.surveyed, t.leaders = asked, leaders
	return nil
}

// changeLeader stops waiting for the old leader, and believing it. It may have been deposed just after the last survey.
func (t *Tail) changeLeader(l *lane, leader kafkaconn.Leader) {
	if abandon := t.fetching[l.leader.Address]; l.fetching && abandon != nil {
		abandon()
	}
	l.cutBack(t.surveyed)
	l.leader = leader
	l.endKnown = false
}

// fetch asks each leader whose partitions are all drained. Asking for only
// some would have a backlog in the others wait behind the long poll of idle ones.
func (t *Tail) fetch() {
	byLeader := map[string][]*lane{}
	for _, l := range t.lanes {
		if address := l.leader.Address; address != "" && t.fetching[address] == nil && !l.fetching {
			byLeader[address] = append(byLeader[address], l)
		}
	}
	for address, lanes := range byLeader {
		if !slices.ContainsFunc(lanes, func(l *lane) bool { return !l.drained() }) {
			t.startFetch(address, lanes)
		}
	}
}

func (t *Tail) startFetch(address string, lanes []*lane) {
	ctx, abandon := context.WithCancel(t.background)
	t.fetching[address] = abandon
	r := &round{leaders: t.leaders}
	failing := false
	for _, l := range lanes {
		l.fetching = true
		r.places = append(r.places, place{l.partition, l.next})
		if !l.endKnown {
			r.newlyLed = append(r.newlyLed, l.partition)
		}
		failing = failing || l.failing != kafkaconn.Failing{}
	}
	t.running.Go(func() {
		defer abandon()
		if failing {
			kafkaconn.Pause(ctx, kafkaconn.RetryPause)
		}
		r.asked, r.started = t.now(), time.Now()
		r.err = r.run(ctx, t.client)
		t.deliver(func() error {
			delete(t.fetching, address)
			var failure error
			for _, l := range lanes {
				l.fetching = false
				failure = cmp.Or(failure, t.applyRound(l, r))
			}
			return failure
		})
	})
}

// errOutOfRange is retried, unlike Kafka's own code: the partition's extent tells whether anything is lost.
var errOutOfRange = errors.New("the broker refuses an offset that the partition holds")

func (t *Tail) applyRound(l *lane, r *round) error {
	got, answered := r.answers[l.partition]
	extent, outOfRange := r.extents[l.partition]
	switch {
	case l.leader != r.leaders[l.partition.Topic][l.partition.Number], errors.Is(r.err, context.Canceled):
		return nil
	case r.err != nil:
		return t.fail(l, r.started, r.err)
	case outOfRange:
		return cmp.Or(t.keepWithin(l, extent), t.fail(l, r.started, errOutOfRange))
	case got.err != nil:
		return t.fail(l, r.started, got.err)
	case answered:
		l.failing = kafkaconn.Failing{}
		l.endKnown = true
		l.load(got.fetchedPartition)
		l.observe(r.asked, got.LastStableOffset, got.HighWatermark)
	}
	return nil
}

// fail notes a failed attempt, if it is one, and returns an error once there is no point in another.
func (t *Tail) fail(l *lane, started time.Time, err error) error {
	if err == nil || !t.client.GivesUp(&l.failing, started, err) {
		return nil
	}
	return fmt.Errorf("reading %s: %w", describe(l.partition), err)
}
