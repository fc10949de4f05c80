package kafkaconn

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol/createtopics"
)

const (
	// contactWithin bounds a question to the controller. A broker that is cut off would hold it for a minute.
	contactWithin = 2 * time.Second
	// contactSettles is the time that a broker is given to catch up once it is back in touch, and how long each
	// answer of the controller is relied on.
	contactSettles = time.Second
	// contactLapses is a gap between two answers that is too short for the broker to have been replaced meanwhile.
	contactLapses = 5 * time.Second
)

type partitionID struct {
	topic  string
	number int
}

// contact is a run of answers that one broker has passed on from the controller.
type contact struct{ since, last time.Time }

// evidence is what earlier answers say about whether a broker's view is stale.
type evidence struct {
	mu sync.Mutex
	// epochs are the newest that have been seen.
	epochs   map[partitionID]int32
	contacts map[string]contact
}

// ConfirmedLeaders is Leaders, but fails unless it is sure that none of them had been deposed when the call began.
// A deposed leader that is cut off goes on answering, and gives an end of its log that lacks the newer records.
//
// It is sure where every witness has answered. Where one is silent, it takes the word of a broker that is in touch
// with the controller, unless that goes back on an epoch that it has seen.
func (c *Client) ConfirmedLeaders(ctx context.Context, topics ...string) (Leaders, error) {
	asked := time.Now()
	seen, leaders, err := c.survey(ctx, topics)
	if err != nil {
		return nil, err
	}
	if err := seen.dispute(leaders); err != nil {
		return nil, err
	}
	heard := seen.heardOn(topics)
	unheard := slices.DeleteFunc(seen.witnesses(), func(address string) bool { return slices.Contains(heard, address) })
	older := c.evidence.noteEpochs(leaders, len(unheard) == 0)
	if len(unheard) == 0 || !older && c.anyIsCurrent(ctx, heard, asked, topics[0]) {
		return leaders, nil
	}
	return nil, fmt.Errorf("the leaders may have changed: broker %s does not answer, and those that do may be cut "+
		"off from the controller", unheard[0])
}

// dispute finds two leaders of one epoch, as brokers give that are too old to tell epochs.
func (v views) dispute(newest Leaders) error {
	for _, one := range v {
		for topic, leaders := range newest {
			told, _ := leadersIn(one.value, topic) // a view without the topic disputes nothing
			for number, leader := range told {
				if leader.Address != "" && leader.Epoch == leaders[number].Epoch && leader != leaders[number] {
					return fmt.Errorf("topic %s, partition %d: the brokers disagree on whether %s or %s leads", topic,
						number, leader.Address, leaders[number].Address)
				}
			}
		}
	}
	return nil
}

// heardOn lists the brokers that have told what they know of every topic, even if that is nothing.
func (v views) heardOn(topics []string) (addresses []string) {
	for _, one := range v {
		withheld := slices.ContainsFunc(topics, func(name string) bool {
			_, err := topicIn(one.value, name)
			return err != nil && !errors.Is(err, kafka.UnknownTopicOrPartition)
		})
		if !withheld {
			addresses = append(addresses, one.address)
		}
	}
	return addresses
}

// noteEpochs reports whether any epoch is older than one seen before. Where
// every witness agrees on such an epoch, the topic was made anew, and it stands.
func (e *evidence) noteEpochs(leaders Leaders, byEveryWitness bool) (older bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	for topic := range leaders {
		for number, leader := range leaders[topic] {
			id := partitionID{topic, number}
			newest, known := e.epochs[id]
			if known && leader.Epoch < newest && !byEveryWitness {
				older = true
			} else {
				e.epochs[id] = leader.Epoch
			}
		}
	}
	return older
}

// anyIsCurrent reports whether one of these brokers was in touch with the controller around an instant.
func (c *Client) anyIsCurrent(ctx context.Context, brokers []string, at time.Time, topic string) bool {
	current := func(address string) bool { return c.evidence.covers(address, at) }
	if len(brokers) > 0 && !slices.ContainsFunc(brokers, current) {
		_, _ = c.inTouch(ctx, brokers, topic) // a success is noted in the evidence
	}
	return slices.ContainsFunc(brokers, current)
}

// inTouch finds a broker that reaches the controller. It asks whether a topic could be created,
// which changes nothing and needs no right: the controller gives the answer, even if that is a refusal.
func (c *Client) inTouch(ctx context.Context, brokers []string, topic string) (string, error) {
	first, err := askAny(ctx, c, brokers, func(ctx context.Context, address string) (verdict, error) {
		ctx, cancel := context.WithTimeout(ctx, contactWithin)
		defer cancel()
		trial := createtopics.RequestTopic{Name: topic, NumPartitions: 1, ReplicationFactor: 1}
		answer, err := c.askController(ctx, address, trial, true)
		c.evidence.noteContact(address, err == nil)
		return answer, err
	})
	return first.address, err
}

func (e *evidence) noteContact(address string, answered bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	run := e.contacts[address]
	now := time.Now()
	switch {
	case !answered:
		delete(e.contacts, address)
	case now.Sub(run.last) > contactLapses:
		e.contacts[address] = contact{since: now, last: now}
	default:
		e.contacts[address] = contact{since: run.since, last: now}
	}
}

func (e *evidence) covers(address string, at time.Time) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	run, known := e.contacts[address]
	return known && at.Sub(run.since) >= contactSettles && at.Sub(run.last) <= contactSettles
}
