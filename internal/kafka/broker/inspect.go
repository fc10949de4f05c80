package broker

import (
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"os"
	"path"
	"slices"
)

// ErrDamaged says that the broker's files have lost or changed something that it acknowledged. They are left untouched.
var ErrDamaged = errors.New("its data is damaged")

func (f folder) damage(name, format string, args ...any) error {
	return fmt.Errorf("%w: %s: %s", ErrDamaged, f.path(name), fmt.Sprintf(format, args...))
}

// inspection reads every file before kfake does, which would cut a segment off at its first bad byte and go on.
type inspection struct {
	folder
	// manifest is nil after an earlier release, or a crash in the midst of a change to the topics.
	manifest *manifest
	// repairs lose nothing that was acknowledged. None is made unless every file passes.
	repairs []repair
}

type repair struct {
	name, what string
	do         func(path string) error
}

// prepare fails with ErrDamaged, or else clears away what a crash left half written.
func (f folder) prepare(log *slog.Logger) error {
	found, err := f.readManifest()
	if err != nil {
		return err
	}
	in := &inspection{folder: f, manifest: found}
	for _, check := range []func() error{in.checkStateFiles, in.checkStateLogs, in.checkPartitions} {
		if err := check(); err != nil {
			return err
		}
	}
	for _, r := range in.repairs {
		if err := r.do(f.path(r.name)); err != nil {
			return err
		}
		log.Warn("the embedded broker "+r.what, "file", f.path(r.name))
	}
	return nil
}

func (in *inspection) dropTail(name string, from int64) {
	in.repairs = append(in.repairs, repair{
		name: name,
		what: fmt.Sprintf("dropped a write at byte %d that was cut short, and never acknowledged", from),
		do:   func(path string) error { return os.Truncate(path, from) },
	})
}

func (in *inspection) checkStateFiles() error {
	names, err := in.stateFiles()
	if err != nil {
		return err
	}
	for _, name := range names {
		if err := in.readJSON(name, new(json.RawMessage)); err != nil {
			return err
		}
	}
	if in.manifest == nil {
		return nil
	}
	sums, err := in.checksums()
	if err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(in.manifest.Checksums)) {
		sum, present := sums[name]
		if !present {
			return in.damage(name, "the file is missing")
		}
		if sum != in.manifest.Checksums[name] {
			return in.damage(name, "it is not as the broker wrote it")
		}
	}
	return nil
}

func (in *inspection) checkPartitions() error {
	known, err := in.partitions()
	if err != nil {
		return err
	}
	if in.manifest != nil {
		if err := in.checkSizes(in.manifest.Sizes, known); err != nil {
			return err
		}
	}
	present, err := in.list(partitionsFolder, "")
	if err != nil {
		return err
	}
	for _, partition := range present {
		segments, err := in.segments(partition)
		if err != nil {
			return err
		}
		if err := in.checkListed(partition, segments, known); err != nil {
			return err
		}
		if in.manifest == nil {
			if err := in.checkSnapshot(partition, segments, known); err != nil {
				return err
			}
		}
		if err := in.checkSegments(segments, known[partition]); err != nil {
			return err
		}
	}
	return nil
}

// checkListed refuses records that kfake would not load, and would later write over.
func (in *inspection) checkListed(partition string, segments []string, known map[string]cleanup) error {
	if len(segments) == 0 {
		return nil
	}
	if _, listed := known[partition]; !listed {
		return in.damage(topicsFile, "it lacks %s, which holds records", path.Base(partition))
	}
	if _, err := os.Stat(in.path(metaFile)); errors.Is(err, os.ErrNotExist) {
		return in.damage(metaFile, "the file is missing")
	}
	return nil
}

// checkSnapshot holds a partition to what kfake noted at its last orderly stop, for want of a manifest.
func (in *inspection) checkSnapshot(partition string, segments []string, known map[string]cleanup) error {
	var snapshot struct {
		Segments []struct {
			Base int64 `json:"base_offset"`
			Size int64
		}
	}
	if err := in.readJSON(path.Join(partition, snapshotFile), &snapshot); err != nil {
		return err
	}
	sizes := map[string]int64{}
	for _, segment := range snapshot.Segments {
		sizes[path.Join(partition, fmt.Sprint(segment.Base, segmentSuffix))] = segment.Size
	}
	allowed := known[partition]
	if len(segments) > 0 && len(snapshot.Segments) > 0 && baseOffset(segments[0]) > snapshot.Segments[0].Base {
		// The snapshot is stale after a crash, and the first segments may have been deleted on request since.
		allowed.expires = true
	}
	return in.checkSizes(sizes, map[string]cleanup{partition: allowed})
}

// checkSizes refuses a file that is gone or has shrunk, unless the topic's cleanup explains that.
func (f folder) checkSizes(sizes map[string]int64, partitions map[string]cleanup) error {
	for _, name := range slices.Sorted(maps.Keys(sizes)) {
		cleanup := partitions[path.Dir(name)]
		info, err := os.Stat(f.path(name))
		missing := errors.Is(err, os.ErrNotExist)
		switch {
		case sizes[name] == 0 || cleanup.compacts || missing && cleanup.expires:
		case missing:
			return f.damage(name, "the file is missing, and held %d bytes", sizes[name])
		case err != nil:
			return err
		case info.Size() < sizes[name] && !slices.Contains(stateLogs, name): // those are compacted
			return f.damage(name, "it ends at byte %d, and held %d", info.Size(), sizes[name])
		}
	}
	return nil
}
