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
	"sync"
	"time"

	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/sasl"
)

const (
	// maxIdle is below the time after which brokers and load balancers drop a quiet connection.
	maxIdle = time.Minute
)

// Client is a pool of connections to one cluster. It is safe for concurrent use.
type Client struct {
	clientID string
	tls      *tls.Config
	sasl     sasl.Mechanism

	requestTimeout, sessionTimeout time.Duration

	mu sync.Mutex
	// seeds are the brokers to ask about the cluster, the next to try first.
	seeds  []string
	idle   map[string][]*conn
	closed bool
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
		clientID: cmp.Or(config.ClientID, "rosterd"), seeds: slices.Clone(config.Brokers), idle: map[string][]*conn{},
		requestTimeout: cmp.Or(config.RequestTimeout, DefaultRequestTimeout),
		sessionTimeout: cmp.Or(config.SessionTimeout, DefaultSessionTimeout),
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
	return c, nil
}

// SessionTimeout is how long a consumer group should keep this client once it has fallen silent.
func (c *Client) SessionTimeout() time.Duration { return c.sessionTimeout }

// Close closes the idle connections, and each other one as its request ends.
func (c *Client) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.closed = true
	for address := range c.idle {
		c.dropIdle(address)
	}
}

// Do sends one request to the broker at an address, once, and decodes the answer into response. That is kafka-go's
// type for the request, or a struct with the same tags. The error codes within it are the caller's to check.
func (c *Client) Do(ctx context.Context, address string, request protocol.Message, response any) error {
	if _, bounded := ctx.Deadline(); !bounded {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, c.requestTimeout)
		defer cancel()
	}
	conn := c.takeIdle(address)
	if conn == nil {
		var err error
		conn, err = c.dial(ctx, address)
		if err != nil {
			return fmt.Errorf("broker %s: %w", address, err)
		}
	}
	fresh := conn.idleSince.IsZero()
	err := conn.exchange(ctx, request, response)
	c.release(address, conn, err)
	switch {
	case err == nil:
		return nil
	case fresh && c.sasl == nil && hungUp(err):
		return fmt.Errorf("broker %s: it hung up at the first request, so it may demand SASL (kafka.sasl): %w", address,
			err)
	}
	return fmt.Errorf("broker %s: %s: %w", address, request.ApiKey(), err)
}

// doAny is Do with whichever broker answers.
func (c *Client) doAny(ctx context.Context, request protocol.Message, response any) error {
	c.mu.Lock()
	seeds := slices.Clone(c.seeds)
	c.mu.Unlock()
	ctx, cancel := context.WithTimeout(ctx, c.requestTimeout)
	defer cancel()
	var failure error
	for _, address := range seeds {
		// A silent broker must leave time for another.
		attempt, cancel := context.WithTimeout(ctx, c.requestTimeout/time.Duration(min(len(seeds), 3)))
		err := c.Do(attempt, address, request, response)
		cancel()
		if err == nil {
			return nil
		}
		failure = cmp.Or(failure, err)
		if ctx.Err() != nil {
			break
		}
		c.tryLast(address)
	}
	return failure
}

func (c *Client) tryLast(address string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.seeds = append(slices.DeleteFunc(c.seeds, func(seed string) bool { return seed == address }), address)
}

// learn adds a broker that the cluster has named, so that the configured ones need not stay up.
func (c *Client) learn(address string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !slices.Contains(c.seeds, address) {
		c.seeds = append(c.seeds, address)
	}
}

func (c *Client) takeIdle(address string) *conn {
	c.mu.Lock()
	defer c.mu.Unlock()
	idle := slices.DeleteFunc(c.idle[address], func(conn *conn) bool {
		spent := conn.spent()
		if spent {
			conn.close()
		}
		return spent
	})
	if len(idle) == 0 {
		delete(c.idle, address)
		return nil
	}
	c.idle[address] = idle[:len(idle)-1]
	return idle[len(idle)-1]
}

func (c *Client) release(address string, conn *conn, failure error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if hungUp(failure) {
		c.dropIdle(address) // the broker has most likely restarted, and they are dead too
	}
	if failure != nil || c.closed {
		conn.close()
		return
	}
	conn.idleSince = time.Now()
	c.idle[address] = append(c.idle[address], conn)
}

func (c *Client) dropIdle(address string) {
	for _, conn := range c.idle[address] {
		conn.close()
	}
	delete(c.idle, address)
}
