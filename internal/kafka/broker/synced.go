package broker

import (
	"encoding/binary"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/twmb/franz-go/pkg/kmsg"
)

// abandonedFor is far longer than kfake takes to reach a request whose client has gone.
const abandonedFor = 10 * time.Second

var (
	// reading are the usual requests that write nothing. Any other may.
	reading = []kmsg.Key{
		kmsg.ApiVersions, kmsg.Metadata, kmsg.Fetch, kmsg.ListOffsets, kmsg.FindCoordinator, kmsg.Heartbeat,
		kmsg.OffsetFetch, kmsg.DescribeConfigs,
	}
	// changing are the requests that replace a state file or delete segments.
	changing = []kmsg.Key{
		kmsg.CreateTopics, kmsg.DeleteTopics, kmsg.CreatePartitions, kmsg.DeleteRecords, kmsg.AlterConfigs,
		kmsg.IncrementalAlterConfigs, kmsg.CreateACLs, kmsg.DeleteACLs, kmsg.AlterClientQuotas,
		kmsg.AlterUserSCRAMCredentials,
	}
)

// syncedConn holds each answer back until what it tells of is on disk. Where that fails the connection ends, which
// every client takes to mean that it should try again.
type syncedConn struct {
	net.Conn
	disk *disk

	mu sync.Mutex
	// unanswered never returns to 0 after a write with acks=0, which only costs some needless looks at the files.
	unanswered                 int
	writing, changing, stopped bool
}

func (c *syncedConn) admit(frame []byte) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.stopped {
		return net.ErrClosed
	}
	key := kmsg.Key(binary.BigEndian.Uint16(frame[sizeBytes:]))
	c.unanswered++
	if key == kmsg.Produce {
		c.disk.lastWrite.Store(int64(len(frame)))
	}
	if !c.writing && !slices.Contains(reading, key) {
		c.writing = true
		c.disk.writers.Add(1)
	}
	if !c.changing && slices.Contains(changing, key) {
		c.changing = true
		return c.disk.beginChange()
	}
	return c.disk.failure()
}

// Write is given one whole answer.
func (c *syncedConn) Write(answer []byte) (int, error) {
	if err := c.answered(); err != nil {
		return 0, err
	}
	return c.Conn.Write(answer)
}

func (c *syncedConn) answered() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err := c.disk.beforeAnswer(); err != nil {
		return err
	}
	c.unanswered--
	if c.unanswered == 0 {
		return c.finish()
	}
	if c.changing {
		return c.disk.do(c.disk.takeStock)
	}
	return nil
}

// finish is called once kfake is done with every request of this connection.
func (c *syncedConn) finish() error {
	if c.writing {
		c.writing = false
		c.disk.writers.Add(-1)
	}
	if c.changing {
		c.changing = false
		return c.disk.endChange()
	}
	return nil
}

func (c *syncedConn) Close() error {
	err := c.Conn.Close()
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.stopped && c.writing {
		time.AfterFunc(abandonedFor, c.abandon)
	}
	c.stopped = true
	return err
}

// abandon has nobody to tell of a failure, which the disk keeps.
func (c *syncedConn) abandon() {
	c.mu.Lock()
	defer c.mu.Unlock()
	_ = c.disk.beforeAnswer()
	_ = c.finish()
}
