// Package broker runs a durable, single-node Kafka broker inside the process, for when none is named.
// It is kfake, behind the guards that a library written for tests needs before it holds real data.
package broker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"

	"github.com/rosterd/rosterd/internal/files"
)

const (
	watchEvery = time.Second
	// leastRoom is what must be free for the disk not to count as full.
	leastRoom = 64 << 10
)

// Options say where a broker keeps its data and listens.
type Options struct {
	Dir string
	// Listen is a host and port. Port 0 picks a free one, and no host means loopback.
	Listen string
	// Advertise is the host and port that clients are sent to. By default it is
	// the listener's own, with this machine's name where that is every interface.
	Advertise string
	Log       *slog.Logger

	// sync stands in for fsync in tests.
	sync func(*os.File) error
}

// Broker is a running broker. When its disk fails it closes every connection, and once that has healed it loads the
// files again as it would after a crash.
type Broker struct {
	options Options
	lock    *flock.Flock
	port    *port
	// node is nil while the disk has failed.
	node  atomic.Pointer[node]
	fault atomic.Pointer[error]

	stop    context.CancelFunc
	running sync.WaitGroup
}

// Start loads what Dir holds, and serves until Close. A record is on disk before it is acknowledged or read.
// It fails with ErrDamaged where the files have lost or changed something.
func Start(options Options) (*Broker, error) {
	options.Log = cmp.Or(options.Log, slog.New(slog.DiscardHandler))
	if options.sync == nil {
		options.sync = (*os.File).Sync
	}
	lock, err := lockDir(options.Dir)
	if err != nil {
		return nil, fmt.Errorf("embedded broker: %w", err)
	}
	port, err := listen(options.Listen, options.Advertise, options.Log)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("embedded broker: %w", err), lock.Close())
	}
	first, err := startNode(options, port.advertised)
	if err != nil {
		return nil, errors.Join(fmt.Errorf("embedded broker: %w", err), port.Close(), lock.Close())
	}
	ctx, stop := context.WithCancel(context.Background())
	b := &Broker{options: options, lock: lock, port: port, stop: stop}
	b.node.Store(first)
	b.report(first.check())
	b.running.Go(func() { port.accept(b.serve) })
	b.running.Go(func() { b.watch(ctx, first) })
	return b, nil
}

// Addr is the host and port that clients connect to.
func (b *Broker) Addr() string { return b.port.advertised.String() }

// Fault says why the broker cannot store records, and is nil where it can.
func (b *Broker) Fault() error { return *b.fault.Load() }

// Close saves the broker's state and frees its directory and port.
func (b *Broker) Close() {
	_ = b.port.Close() // it fails only where it is closed
	b.stop()
	b.running.Wait()
	_ = b.lock.Close() // the lock goes with the process in any case
}

func (b *Broker) report(err error) {
	if err != nil {
		err = fmt.Errorf("embedded broker: %w", err)
	}
	b.fault.Store(&err)
}

func (b *Broker) serve(conn net.Conn) {
	if n := b.node.Load(); n != nil {
		n.serve(conn)
		return
	}
	_ = conn.Close() // the client tries again
}

// watch keeps a node running until ctx ends, and then stops it.
func (b *Broker) watch(ctx context.Context, n *node) {
	ticks := time.NewTicker(watchEvery)
	defer ticks.Stop()
	for n != nil {
		select {
		case <-ticks.C:
			b.report(n.check())
		case <-n.disk.failed:
			b.node.Store(nil)
			b.report(n.disk.failure())
			n = b.replace(ctx, n, ticks.C)
		case <-ctx.Done():
			if err := n.stop(); err != nil {
				b.options.Log.Error("the embedded broker could not save its state",
					"error", errors.Join(err, n.disk.discardUnsynced()))
			}
			return
		}
	}
}

// replace starts another node once the write that failed would succeed. It returns nil if ctx ends first.
func (b *Broker) replace(ctx context.Context, failed *node, ticks <-chan time.Time) *node {
	b.options.Log.Error("the embedded broker serves nothing until it can write again", "error", failed.stop())
	largest, more := failed.disk.largestSegment(), leastRoom+int(failed.disk.lastWrite.Load())
	discarded := failed.disk.discardUnsynced() == nil
	for {
		select {
		case <-ticks:
		case <-ctx.Done():
			return nil
		}
		err := files.CheckRoom(b.options.Dir, largest, more)
		if err == nil && !discarded {
			err = failed.disk.discardUnsynced()
			discarded = err == nil
		}
		var next *node
		if err == nil {
			next, err = startNode(b.options, b.port.advertised)
		}
		if err != nil {
			b.report(err)
			continue
		}
		b.node.Store(next)
		b.report(next.check())
		return next
	}
}

func lockDir(dir string) (*flock.Flock, error) {
	if dir == "" {
		return nil, errors.New("no directory is named for its data")
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(dir, "lock"))
	locked, err := lock.TryLock()
	if err != nil {
		return nil, fmt.Errorf("locking %s: %w", dir, err)
	}
	if !locked {
		return nil, fmt.Errorf("%s is in use by another rosterd: stop that one, or give this one its own data_dir", dir)
	}
	return lock, nil
}
