package kafkaconn

import (
	"context"
	"errors"
	"io"
	"net"
	"time"

	"github.com/segmentio/kafka-go"
)

const (
	// outagePatience is how long to retry where no broker at all answers. It is short, since a
	// command should say so soon, and a desk that fails is run again and says meanwhile what is down.
	outagePatience = 5 * time.Second
	// RetryPause is the wait between two attempts.
	RetryPause = 100 * time.Millisecond
)

// permanent marks a failure that only a change of settings would mend.
type permanent struct{ error }

func (p permanent) Unwrap() error { return p.error }

// outOfReach marks the failure of every broker that is known.
type outOfReach struct{ error }

func (o outOfReach) Unwrap() error { return o.error }

// Code turns an error code from a response into a kafka.Error, and 0 into nil.
func Code(code int16) error {
	if code == 0 {
		return nil
	}
	return kafka.Error(code)
}

// MayPass reports whether trying again could mend a failure.
func MayPass(err error) bool {
	if code, ok := errors.AsType[kafka.Error](err); ok {
		return code.Temporary() || code == kafka.ReplicaNotAvailable || code == kafka.BrokerNotAvailable
	}
	_, lasting := errors.AsType[permanent](err)
	return !lasting
}

// Patience is how long failures that may pass are retried. By default it outlasts the 9 s that a cluster takes to
// replace a dead broker, even where that was the controller too, and a slow read from tiered storage.
func (c *Client) Patience() time.Duration { return 2 * c.requestTimeout }

// Failing is a run of failed attempts at one thing. Its zero value is none.
type Failing struct{ since time.Time }

// GivesUp notes that an attempt has just failed, and reports whether there is no point in another.
func (c *Client) GivesUp(failing *Failing, started time.Time, err error) bool {
	if failing.since.IsZero() {
		// What an attempt took beyond the timeout was a throttle, which is no failure.
		failing.since = time.Now().Add(-min(time.Since(started), c.requestTimeout))
	}
	patience := c.Patience()
	if _, outage := errors.AsType[outOfReach](err); outage {
		patience = min(patience, outagePatience)
	}
	return !MayPass(err) || time.Since(failing.since) > patience
}

// Retry calls attempt until it succeeds, fails for good, or has failed for too long.
func (c *Client) Retry(ctx context.Context, attempt func() error) error {
	var failing Failing
	for {
		started := time.Now()
		err := attempt()
		if err == nil || c.GivesUp(&failing, started, err) || !Pause(ctx, RetryPause) {
			return err
		}
	}
}

// Pause waits, and reports false where ctx ended first.
func Pause(ctx context.Context, wait time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(wait):
		return true
	}
}

// hungUp reports whether the other side closed or reset a connection.
func hungUp(err error) bool {
	_, reset := errors.AsType[*net.OpError](err)
	return reset || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}
