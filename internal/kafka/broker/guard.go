package broker

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"

	"github.com/twmb/franz-go/pkg/kbin"
	"github.com/twmb/franz-go/pkg/kmsg"
)

const (
	// maxFrameBytes is far above the megabyte that clients put in one request.
	maxFrameBytes = 16 << 20
	// minFrameBytes is a key, a version, a correlation id and a null client id.
	minFrameBytes = 10
	sizeBytes     = 4
)

var errRefused = errors.New("not a Kafka request")

// guardedConn lets kfake read only frames that have arrived whole and passed readFrame.
type guardedConn struct {
	net.Conn
	log *slog.Logger
	// admit is shown each frame first, and may refuse it.
	admit  func(frame []byte) error
	unread []byte
}

func (c *guardedConn) Read(p []byte) (int, error) {
	if len(c.unread) == 0 {
		frame, err := readFrame(c.Conn)
		if err == nil {
			err = c.admit(frame)
		}
		if err != nil {
			if errors.Is(err, errRefused) {
				c.log.Warn("the embedded broker closed a connection", "client", c.RemoteAddr().String(), "reason", err)
			}
			return 0, err
		}
		c.unread = frame
	}
	n := copy(p, c.unread)
	c.unread = c.unread[n:]
	return n, nil
}

// readFrame returns one request with its size. Memory grows with the bytes that arrive, not with the size claimed.
func readFrame(from io.Reader) ([]byte, error) {
	var frame bytes.Buffer
	if _, err := io.CopyN(&frame, from, sizeBytes); err != nil {
		return nil, err
	}
	size := binary.BigEndian.Uint32(frame.Bytes())
	if size < minFrameBytes || size > maxFrameBytes {
		return nil, fmt.Errorf("%w: a size of %d bytes, as a client that speaks TLS or HTTP would give",
			errRefused, size)
	}
	if _, err := io.CopyN(&frame, from, int64(size)); err != nil {
		return nil, err
	}
	if err := checkHeader(frame.Bytes()[sizeBytes:]); err != nil {
		return nil, fmt.Errorf("%w: %w", errRefused, err)
	}
	return frame.Bytes(), nil
}

func checkHeader(frame []byte) error {
	header := kbin.Reader{Src: frame}
	key, version := header.Int16(), header.Int16()
	request := kmsg.RequestForKey(key)
	if request == nil {
		return fmt.Errorf("the unknown API key %d", key)
	}
	// A client opens with its own newest ApiVersions, and the answer tells it which to use.
	if version < 0 || version > request.MaxVersion() && key != kmsg.ApiVersions.Int16() {
		return fmt.Errorf("the unknown version %d of %s", version, kmsg.NameForKey(key))
	}
	header.Int32()
	header.NullableString()
	if request.SetVersion(version); request.IsFlexible() {
		// kfake's own loop counts up to four billion tags whether or not the frame holds them.
		for tags := header.Uvarint(); tags > 0 && header.Ok(); tags-- {
			header.Uvarint()
			header.Span(int(header.Uvarint()))
		}
	}
	if !header.Ok() {
		return errors.New("a header that is cut short")
	}
	return nil
}
