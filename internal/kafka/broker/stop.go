package broker

import (
	"errors"
	"os"
	"path"
	"slices"
	"strings"
)

// close has kfake save its state and stop, and returns the disk's failure if it has had one.
func (d *disk) close(stopKfake func()) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.failure() == nil {
		d.fail(d.flush())
	}
	d.closed = true
	d.settle = func() {}
	// kfake is about to write every state file anew.
	d.manifest.Checksums = nil
	if d.changes > 0 || d.manifest.Sizes == nil || d.writeManifest(d.manifest.encode(), true) != nil {
		d.fail(unlessMissing(os.Remove(d.path(manifestFile))))
	}
	stopKfake()
	d.changes = 0
	if d.failure() == nil {
		d.fail(d.takeStock())
	}
	return d.failure()
}

// discardUnsynced leaves the files as a crash at the last good sync would have. What a failed sync has left in the
// system's cache reads as if it were on disk, and kfake takes a producer's second try at a write that failed for a
// repeat, which it would acknowledge and not write.
func (d *disk) discardUnsynced() error {
	partitions, err := d.folder.partitions()
	if err != nil {
		return err
	}
	stale := []string{sessionsFile, sequencesFile}
	for partition := range partitions {
		stale = append(stale, path.Join(partition, snapshotFile))
	}
	for _, name := range stale {
		err = errors.Join(err, unlessMissing(os.Remove(d.path(name))))
	}
	if err != nil || d.manifest.Sizes == nil { // nothing was served before the first sync
		return err
	}
	names, err := d.growing()
	for _, name := range names {
		// A compacted file may have been written anew, so that its old size says nothing.
		if !slices.Contains(stateLogs, name) && !partitions[path.Dir(name)].compacts {
			err = errors.Join(err, d.cutBack(name, d.manifest.Sizes[name]))
		}
	}
	return err
}

func (f folder) cutBack(segment string, size int64) error {
	info, err := os.Stat(f.path(segment))
	if err != nil || info.Size() <= size {
		return err
	}
	if err := unlessMissing(os.Remove(f.path(indexOf(segment)))); err != nil {
		return err
	}
	return os.Truncate(f.path(segment), size)
}

func (d *disk) largestSegment() (largest int64) {
	for name, size := range d.manifest.Sizes {
		if strings.HasSuffix(name, segmentSuffix) {
			largest = max(largest, size)
		}
	}
	return largest
}
