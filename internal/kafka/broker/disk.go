package broker

import (
	"errors"
	"maps"
	"os"
	"path"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
)

// disk syncs what kfake has written before anyone is told of it, since kfake's own syncing drops its errors.
// Its first failure is final: what kfake holds in memory may then differ from the files.
type disk struct {
	folder
	sync func(*os.File) error
	// settle returns once kfake has finished the request in hand, and so has logged any write that failed.
	settle func()
	// writers counts the connections that await the answer to a request that may write.
	writers atomic.Int64
	// lastWrite is the size of the latest such request.
	lastWrite atomic.Int64

	failOnce sync.Once
	failed   chan struct{}
	cause    error

	mu         sync.Mutex
	manifest   manifest
	partitions map[string]cleanup
	// unsynced says that the manifest's file may not have reached the disk.
	unsynced bool
	// changes counts the requests under way that may replace a state file or delete a segment.
	changes int
	closed  bool
}

func newDisk(f folder, sync func(*os.File) error) *disk {
	return &disk{folder: f, sync: sync, settle: func() {}, failed: make(chan struct{})}
}

func (d *disk) fail(cause error) {
	if cause == nil {
		return
	}
	d.failOnce.Do(func() {
		d.cause = cause
		close(d.failed)
	})
}

func (d *disk) failure() error {
	select {
	case <-d.failed:
		return d.cause
	default:
		return nil
	}
}

// do runs a step under the lock, unless the disk has failed or is closed.
func (d *disk) do(step func() error) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		return errors.New("the broker is stopping")
	}
	if d.failure() == nil {
		d.fail(step())
	}
	return d.failure()
}

// beforeAnswer comes before every answer, since a fetch may hold records whose producer has not yet been answered.
func (d *disk) beforeAnswer() error {
	if d.writers.Load() == 0 {
		return d.failure()
	}
	return d.do(d.flush)
}

// beginChange withdraws the manifest, which a crash before endChange would leave wrong.
func (d *disk) beginChange() error {
	return d.do(func() error {
		d.changes++
		return d.writeManifest(nil, true)
	})
}

// endChange takes the files as they now are.
func (d *disk) endChange() error {
	return d.do(func() error {
		d.changes--
		return d.takeStock()
	})
}

// takeStock is a flush that also takes in the state files, and forgets the segments that are gone.
func (d *disk) takeStock() (err error) {
	d.partitions, err = d.folder.partitions()
	if err != nil {
		return err
	}
	d.manifest.Checksums, err = d.checksums()
	if err != nil {
		return err
	}
	if _, err := d.syncGrown(); err != nil {
		return err
	}
	if err := d.syncFolders("."); err != nil || d.changes > 0 {
		return err
	}
	return d.writeManifest(d.manifest.encode(), true)
}

// flush syncs every file that has grown. The manifest follows, and need not be waited for.
func (d *disk) flush() error {
	before := d.manifest.Sizes
	changed, err := d.syncGrown()
	if err != nil || !changed || d.changes > 0 {
		return err
	}
	if err := d.checkSizes(shrunk(before, d.manifest.Sizes), d.partitions); err != nil {
		d.manifest.Sizes = before // a file was removed or cut under the running broker
		return err
	}
	return d.writeManifest(d.manifest.encode(), false)
}

func shrunk(before, after map[string]int64) map[string]int64 {
	lost := maps.Clone(before)
	maps.DeleteFunc(lost, func(name string, size int64) bool { return after[name] >= size })
	return lost
}

// tidy is called now and then, for what kfake writes or deletes unasked, and to sync the manifest.
func (d *disk) tidy() error {
	return d.do(func() error {
		if err := d.flush(); err != nil || !d.unsynced || d.changes > 0 {
			return err
		}
		return d.writeManifest(d.manifest.encode(), true)
	})
}

func (d *disk) syncGrown() (changed bool, err error) {
	names, err := d.growing()
	if err != nil {
		return false, err
	}
	sizes := make(map[string]int64, len(names))
	for _, name := range names {
		size, err := d.syncFile(name)
		if errors.Is(err, os.ErrNotExist) {
			continue
		} else if err != nil {
			return false, err
		}
		sizes[name] = size
	}
	if maps.Equal(sizes, d.manifest.Sizes) {
		return false, nil
	}
	d.settle()
	if err := d.failure(); err != nil {
		return false, err
	}
	d.manifest.Sizes = sizes
	return true, nil
}

// growing names the files that kfake appends to. An index is left out, since a start can write it anew.
func (f folder) growing() ([]string, error) {
	partitions, err := f.list(partitionsFolder, "")
	if err != nil {
		return nil, err
	}
	names := slices.Clone(stateLogs)
	for _, partition := range partitions {
		segments, err := f.segments(partition)
		if err != nil {
			return nil, err
		}
		names = append(names, segments...)
	}
	return names, nil
}

// syncFile returns how much of the file is now on disk.
func (d *disk) syncFile(name string) (int64, error) {
	synced, known := d.manifest.Sizes[name]
	info, err := os.Stat(d.path(name))
	if err != nil || known && info.Size() == synced {
		return synced, err
	}
	file, err := os.OpenFile(d.path(name), os.O_RDWR, 0)
	if err != nil {
		return 0, err
	}
	defer func() { _ = file.Close() }() // nothing was written through it
	size := info.Size()
	if size > synced && !slices.Contains(stateLogs, name) && !d.partitions[path.Dir(name)].compacts {
		size, err = endOfBatches(file, synced, size)
	}
	if err == nil {
		err = d.sync(file)
	}
	if err == nil && (!known || size < synced) {
		err = d.syncFolders(path.Dir(name))
	}
	return size, err
}

// syncFolders makes the names in a folder durable, and its own name too.
func (d *disk) syncFolders(name string) error {
	if runtime.GOOS == "windows" { // it has no such call
		return nil
	}
	file, err := os.Open(d.path(name))
	if err != nil {
		return err
	}
	err = errors.Join(d.sync(file), file.Close())
	if errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) { // nor have some file systems
		err = nil
	}
	if err != nil || name == "." {
		return err
	}
	return d.syncFolders(path.Dir(name))
}

func (d *disk) writeManifest(content []byte, sync bool) error {
	file, err := os.OpenFile(d.path(manifestFile), os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	if err == nil {
		err = file.Truncate(int64(len(content)))
	}
	if err == nil && sync {
		err = d.sync(file)
	}
	d.unsynced = !sync
	return errors.Join(err, file.Close())
}
