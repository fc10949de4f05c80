// Package kafkaconn is the way to a Kafka cluster that the source, the sink and the commands share:
// connections with TLS and SASL, topics, and ordered writes.
//
// It speaks through kafka-go's protocol package and not its Transport, which answers from stale metadata
// while the cluster is down, lets a cancelled write run on, and sends heartbeats to any broker.
package kafkaconn

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"slices"
	"time"

	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/sasl"
)

// Client is the way to one cluster. It is safe for concurrent use.
type Client struct {
	clientID string
	tls      *tls.Config
	sasl     sasl.Mechanism

	requestTimeout, sessionTimeout time.Duration

	// life bounds the requests that go on after their caller has had an answer from another broker.
	life context.Context
	end  context.CancelFunc

	pool     pool
	brokers  brokerList
	evidence evidence
}

// New checks a configuration and reads its files. It connects to nothing yet.
func New(config Config) (*Client, error) {
	if len(config.Brokers) == 0 {
		return nil, errors.New("kafka.brokers: none is named")
	}
	for _, address := range config.Brokers {
		if _, _, err := net.SplitHostPort(address); err != nil {
			return nil, fmt.Errorf("kafka.brokers: each must be a host and port, such as kafka:9092: %w", err)
		}
	}
	c := &Client{
		clientID:       cmp.Or(config.ClientID, "rosterd"),
		requestTimeout: cmp.Or(config.RequestTimeout, DefaultRequestTimeout),
		sessionTimeout: cmp.Or(config.SessionTimeout, DefaultSessionTimeout),
		pool:           pool{idle: map[route][]*conn{}, mutedUntil: map[route]time.Time{}},
		brokers:        brokerList{addresses: slices.Clone(config.Brokers), silent: map[string]bool{}},
		evidence:       evidence{epochs: map[partitionID]int32{}, contacts: map[string]contact{}},
	}
	var err error
	c.tls, err = config.TLS.Load("kafka.tls")
	if err != nil {
		return nil, err
	}
	c.sasl, err = config.SASL.load()
	if err != nil {
		return nil, err
	}
	c.life, c.end = context.WithCancel(context.Background())
	return c, nil
}

// SessionTimeout is how long a consumer group should keep this client once it has fallen silent.
func (c *Client) SessionTimeout() time.Duration { return c.sessionTimeout }

// Close closes the idle connections, and each other one as its request ends.
func (c *Client) Close() {
	c.end()
	c.pool.close()
}

// Do sends one request to the broker at an address, once, and decodes the answer into response. That is kafka-go's
// type for the request, or a struct with the same tags. The error codes within it are the caller's to check.
//
// It first waits out any throttle, and then waits for the request timeout at most. A
// request of a group's member is bounded by ctx alone, since a rebalance may take longer.
func (c *Client) Do(ctx context.Context, address string, request protocol.Message, response any) error {
	way := route{address, apis[request.ApiKey()].traffic}
	for wait := c.pool.muted(way); wait > 0; wait = c.pool.muted(way) {
		if !Pause(ctx, wait) {
			return fmt.Errorf("broker %s: it throttles this client: %w", address, whyEnded(ctx))
		}
	}
	if way.traffic != membership {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, c.requestTimeout)
		defer cancel()
	}
	conn := c.pool.take(way)
	if conn == nil {
		var err error
		conn, err = c.dial(ctx, address)
		if err != nil {
			return fmt.Errorf("broker %s: %w", address, err)
		}
	}
	fresh := conn.idleSince.IsZero()
	err := conn.exchange(ctx, request, response)
	c.pool.release(way, conn, err)
	switch {
	case err == nil:
		return nil
	case fresh && c.sasl == nil && hungUp(err):
		return fmt.Errorf("broker %s: it hung up at the first request, so it may demand SASL (kafka.sasl): %w", address,
			err)
	}
	return fmt.Errorf("broker %s: %s: %w", address, request.ApiKey(), err)
}
