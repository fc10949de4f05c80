package broker

import (
	"fmt"
	"log/slog"
	"net"
	"regexp"
	"slices"
	"sync"

	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/internal/files"
)

// maxPartitions bounds a topic, since kfake allocates whatever number a request names.
const maxPartitions = 1024

// node is one run of kfake, from loading the files until it is stopped or its disk fails.
type node struct {
	cluster  *kfake.Cluster
	disk     *disk
	listener *queue
	log      *slog.Logger
}

func startNode(options Options, address net.Addr) (*node, error) {
	data := folder(options.Dir)
	if err := data.prepare(options.Log); err != nil {
		return nil, err
	}
	n := &node{disk: newDisk(data, options.sync), listener: newQueue(address), log: options.Log}
	// Topics do not appear on first use: kfake does not save those, so a crash would lose their records.
	// SyncWrites is off, because the system reports a failure only to whoever syncs first.
	cluster, err := kfake.NewCluster(
		kfake.NumBrokers(1),
		kfake.ClusterID("rosterd"),
		kfake.DataDir(options.Dir),
		kfake.DefaultNumPartitions(1),
		// Otherwise a retention setting on any one topic has every other cut to seven days.
		kfake.BrokerConfigs(map[string]string{"log.retention.ms": "-1"}),
		kfake.ListenFn(func(_, _ string) (net.Listener, error) { return n.listener, nil }),
		kfake.WithLogger(logger{log: options.Log, fail: n.disk.fail}),
	)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", options.Dir, err)
	}
	cluster.ControlKey(kmsg.CreateTopics.Int16(), refuseHugeTopics(cluster))
	cluster.ControlKey(kmsg.CreatePartitions.Int16(), refuseHugeTopics(cluster))
	n.cluster = cluster
	n.disk.settle = func() { cluster.TopicInfo("") } // any question waits its turn in kfake's one loop
	_ = n.disk.do(n.disk.takeStock)                  // the disk keeps its failure, and the broker waits for it to heal
	return n, nil
}

func (n *node) serve(conn net.Conn) {
	synced := &syncedConn{Conn: conn, disk: n.disk}
	n.listener.add(&guardedConn{Conn: synced, log: n.log, admit: synced.admit})
}

// check finds a full disk before any write has failed.
func (n *node) check() error {
	if err := n.disk.tidy(); err != nil {
		return err
	}
	return files.CheckRoom(string(n.disk.folder), 0, leastRoom)
}

// stop returns the disk's failure, if it has had one.
func (n *node) stop() error { return n.disk.close(n.cluster.Close) }

// queue is the listener that kfake is given, and may close.
type queue struct {
	address net.Addr
	conns   chan net.Conn
	closed  chan struct{}
	once    sync.Once
}

func newQueue(address net.Addr) *queue {
	return &queue{address: address, conns: make(chan net.Conn), closed: make(chan struct{})}
}

func (q *queue) add(conn net.Conn) {
	select {
	case q.conns <- conn:
	case <-q.closed:
		_ = conn.Close() // the client tries again
	}
}

func (q *queue) Accept() (net.Conn, error) {
	select {
	case conn := <-q.conns:
		return conn, nil
	case <-q.closed:
		return nil, net.ErrClosed
	}
}

func (q *queue) Addr() net.Addr { return q.address }

func (q *queue) Close() error {
	q.once.Do(func() { close(q.closed) })
	return nil
}

func refuseHugeTopics(cluster *kfake.Cluster) func(kmsg.Request) (kmsg.Response, error, bool) {
	return func(request kmsg.Request) (kmsg.Response, error, bool) {
		cluster.KeepControl()
		var partitions int64
		switch request := request.(type) {
		case *kmsg.CreateTopicsRequest:
			for _, topic := range request.Topics {
				partitions = max(partitions, int64(topic.NumPartitions))
			}
		case *kmsg.CreatePartitionsRequest:
			for _, topic := range request.Topics {
				partitions = max(partitions, int64(topic.Count))
			}
		}
		if partitions > maxPartitions {
			return nil, fmt.Errorf("a topic may have %d partitions, not %d", maxPartitions, partitions), true
		}
		return nil, nil, false
	}
}

// failedWrite matches how kfake begins to tell of a write that failed. It often goes on as if that had succeeded.
var failedWrite = regexp.MustCompile(`^(persist|save|rebuildSegments|compact \w+\.log|delete topic)\b`)

// logger passes on what kfake says of its disk, and drops its account of each request.
type logger struct {
	log  *slog.Logger
	fail func(error)
}

func (l logger) Logf(level kfake.LogLevel, format string, args ...any) {
	if level != kfake.LogLevelError && level != kfake.LogLevelWarn {
		return
	}
	detail := fmt.Sprintf(format, args...)
	if i := slices.IndexFunc(args, isError); i >= 0 && failedWrite.MatchString(format) {
		l.fail(args[i].(error))
	}
	if level == kfake.LogLevelError {
		l.log.Error("embedded broker", "detail", detail)
	} else {
		l.log.Warn("embedded broker", "detail", detail)
	}
}

func isError(value any) bool {
	_, is := value.(error)
	return is
}
