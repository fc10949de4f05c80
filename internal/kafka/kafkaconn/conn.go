package kafkaconn

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"time"

	"github.com/segmentio/kafka-go/protocol"
)

// maxResponseBytes is above the 100 MiB that Kafka itself accepts in a request, so above any batch.
const maxResponseBytes = 128 << 20

var (
	errUnsupported = errors.New("the broker does not support this request")
	errNotKafka    = errors.New("the answer is not in Kafka's protocol")
	errNoAnswer    = errors.New("no answer in time")
)

// conn is one connection, with one request at a time.
type conn struct {
	socket      net.Conn
	clientID    string
	versions    map[protocol.ApiKey]int16
	correlation int32
	idleSince   time.Time
	// retireAt is zero unless the broker has set a term to the SASL session.
	retireAt time.Time
	// throttle is how long the broker reads nothing more from this connection after its last answer.
	throttle time.Duration
}

// spent reports whether a new connection should take the place of this idle one.
func (c *conn) spent() bool {
	return time.Since(c.idleSince) > maxIdle || !c.retireAt.IsZero() && time.Now().After(c.retireAt)
}

func (c *conn) close() { _ = c.socket.Close() }

// exchange closes the connection when ctx ends, so that nothing more of a cancelled request is sent.
func (c *conn) exchange(ctx context.Context, request protocol.Message, response any) error {
	version, supported := c.versions[request.ApiKey()]
	if !supported {
		return permanent{errUnsupported}
	}
	if prepared, ok := request.(protocol.PreparedMessage); ok {
		prepared.Prepare(version)
	}
	c.correlation++
	stop := context.AfterFunc(ctx, c.close)
	body, err := c.roundTrip(version, request)
	if !stop() {
		return whyEnded(ctx)
	}
	if err != nil {
		return err
	}
	c.throttle = throttleIn(request.ApiKey(), version, body)
	return protocol.Unmarshal(body, version, response)
}

func (c *conn) roundTrip(version int16, request protocol.Message) ([]byte, error) {
	var frame bytes.Buffer
	if err := protocol.WriteRequest(&frame, version, c.correlation, c.clientID, request); err != nil {
		return nil, err
	}
	if _, err := c.socket.Write(frame.Bytes()); err != nil {
		return nil, err
	}
	var header [8]byte
	if _, err := io.ReadFull(c.socket, header[:]); err != nil {
		return nil, err
	}
	size, correlation := binary.BigEndian.Uint32(header[:]), int32(binary.BigEndian.Uint32(header[4:]))
	if size < 4 || size > maxResponseBytes || correlation != c.correlation {
		return nil, errNotKafka
	}
	body := make([]byte, size-4)
	if _, err := io.ReadFull(c.socket, body); err != nil {
		return nil, fmt.Errorf("the answer is cut short: %w", err)
	}
	return body, nil
}

func whyEnded(ctx context.Context) error {
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		return errNoAnswer
	case errors.Is(context.Cause(ctx), errDeposed):
		return errDeposed
	}
	return ctx.Err()
}
