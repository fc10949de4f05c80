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
	// Patience is how long failures that may pass are retried, such as those while a leader moves.
	// It is short, since a desk that fails is run again, and says meanwhile what is down.
	Patience = 5 * time.Second
	// RetryPause is the wait between two attempts.
	RetryPause = 100 * time.Millisecond
)

// permanent marks a failure that only a change of settings would mend.
type permanent struct{ error }

func (p permanent) Unwrap() error { return p.error }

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

// Retry calls attempt until it succeeds, fails for good, or has failed for Patience.
func Retry(ctx context.Context, attempt func() error) error {
	started := time.Now()
	for {
		err := attempt()
		if err == nil || !MayPass(err) || time.Since(started) > Patience {
			return err
		}
		if !Pause(ctx, RetryPause) {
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
