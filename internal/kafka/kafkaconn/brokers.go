package kafkaconn

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol"
)

// answerSoon is how long a question waits for one broker before it turns to the others.
const answerSoon = 500 * time.Millisecond

// brokerList holds the brokers of the settings, and those that the cluster has named since.
type brokerList struct {
	mu sync.Mutex
	// addresses begins with the last broker to have answered first.
	addresses []string
	// silent are the brokers that are late with an answer just now.
	silent map[string]bool
}

// inOrder lists the brokers as they should be asked: the preferred one first, if any, and the silent ones last.
func (b *brokerList) inOrder(preferred string) []string {
	b.mu.Lock()
	defer b.mu.Unlock()
	rank := func(address string) int {
		switch {
		case b.silent[address]:
			return 2
		case address == preferred:
			return 0
		}
		return 1
	}
	return slices.SortedStableFunc(slices.Values(b.addresses), func(x, y string) int { return rank(x) - rank(y) })
}

func (b *brokerList) learn(address string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if !slices.Contains(b.addresses, address) {
		b.addresses = append(b.addresses, address)
	}
}

func (b *brokerList) askFirst(address string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	others := slices.DeleteFunc(b.addresses, func(other string) bool { return other == address })
	b.addresses = slices.Insert(others, 0, address)
}

func (b *brokerList) isSilent(address string) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.silent[address]
}

func (b *brokerList) setSilent(address string, silent bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.silent[address] = silent
}

// inquire is Do for a question that a broker answers from memory, so that one which is late counts as silent.
func (c *Client) inquire(ctx context.Context, address string, request protocol.Message, response any) error {
	marked := make(chan struct{})
	late := time.AfterFunc(answerSoon, func() {
		c.brokers.setSilent(address, true)
		close(marked)
	})
	err := c.Do(ctx, address, request, response)
	if !late.Stop() {
		<-marked
	}
	c.brokers.setSilent(address, false)
	return err
}

// question asks one broker something that is harmless to ask twice.
type question[T any] func(ctx context.Context, address string) (T, error)

// reply is one broker's answer to a question.
type reply[T any] struct {
	address string
	value   T
	err     error
}

// put asks in the background, and goes on when its caller has stopped waiting.
// Otherwise a broker that is merely slow to connect to would never be heard.
func (q question[T]) put(c *Client, address string, replies chan<- reply[T]) {
	go func() {
		value, err := q(c.life, address)
		replies <- reply[T]{address, value, err}
	}()
}

// askAny returns the first good answer. It turns to the next broker as soon as one fails or is late.
func askAny[T any](ctx context.Context, c *Client, brokers []string, q question[T]) (reply[T], error) {
	replies := make(chan reply[T], len(brokers))
	var refusal, failure error
	for asked, failed := 0, 0; failed < len(brokers); {
		if asked < len(brokers) && ctx.Err() == nil {
			q.put(c, brokers[asked], replies)
			asked++
		}
		select {
		case got := <-replies:
			if got.err == nil {
				return got, nil
			}
			failed++
			failure = cmp.Or(failure, got.err)
			if _, answered := errors.AsType[kafka.Error](got.err); answered {
				refusal = cmp.Or(refusal, got.err)
			}
		case <-time.After(answerSoon):
		case <-ctx.Done():
			return reply[T]{}, cmp.Or(refusal, failure, fmt.Errorf("broker %s: %w", brokers[0], whyEnded(ctx)))
		}
	}
	if refusal != nil {
		return reply[T]{}, refusal
	}
	return reply[T]{}, outOfReach{failure}
}

// askAll returns the good answers that come soon. It passes over the brokers that are silent already.
func askAll[T any](ctx context.Context, c *Client, brokers []string, q question[T]) (good []reply[T]) {
	brokers = slices.DeleteFunc(slices.Clone(brokers), c.brokers.isSilent)
	replies := make(chan reply[T], len(brokers))
	for _, address := range brokers {
		q.put(c, address, replies)
	}
	late := time.After(answerSoon)
	for range brokers {
		select {
		case got := <-replies:
			if got.err == nil {
				good = append(good, got)
			}
		case <-late:
			return good
		case <-ctx.Done():
			return good
		}
	}
	return good
}
