package broker

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// The names of kfake's files. Each partition has a folder, with a snapshot and an index beside its segments.
const (
	metaFile          = "meta.json"
	topicsFile        = "topics.json"
	brokerConfigsFile = "broker_configs.json"
	sessionsFile      = "session_state.json"
	sequencesFile     = "seq_windows.json"
	partitionsFolder  = "partitions"
	snapshotFile      = "snapshot.json"
	segmentSuffix     = ".dat"
	indexSuffix       = ".idx"
)

// stateLogs hold the groups' offsets and the producers' ids.
var stateLogs = []string{"groups.log", "pids.log"}

// folder is the broker's data. Its files are named from it, with slashes on every system.
type folder string

func (f folder) path(name string) string { return filepath.Join(string(f), filepath.FromSlash(name)) }

// read gives nil for a file that is not there.
func (f folder) read(name string) ([]byte, error) {
	content, err := os.ReadFile(f.path(name))
	return content, unlessMissing(err)
}

// readJSON leaves the value as it is where the file is not there.
func (f folder) readJSON(name string, value any) error {
	content, err := f.read(name)
	if err != nil || content == nil {
		return err
	}
	if err := json.Unmarshal(content, value); err != nil {
		return f.damage(name, "%v", err)
	}
	return nil
}

// list names what a folder holds, where that ends with the suffix.
func (f folder) list(name, suffix string) ([]string, error) {
	entries, err := os.ReadDir(f.path(name))
	var names []string
	for _, entry := range entries {
		if strings.HasSuffix(entry.Name(), suffix) && !strings.HasPrefix(entry.Name(), ".") {
			names = append(names, path.Join(name, entry.Name()))
		}
	}
	return names, unlessMissing(err)
}

// segments are in order of offset.
func (f folder) segments(partition string) ([]string, error) {
	names, err := f.list(partition, segmentSuffix)
	names = slices.DeleteFunc(names, func(name string) bool { return baseOffset(name) < 0 })
	slices.SortFunc(names, func(a, b string) int { return cmp.Compare(baseOffset(a), baseOffset(b)) })
	return names, err
}

// stateFiles are those that kfake replaces whole.
func (f folder) stateFiles() ([]string, error) {
	names, err := f.list(".", ".json")
	if err != nil {
		return nil, err
	}
	snapshots, err := fs.Glob(os.DirFS(string(f)), path.Join(partitionsFolder, "*", snapshotFile))
	return append(names, snapshots...), err
}

// baseOffset is the first offset of a segment, or -1 where the name is not a segment's.
func baseOffset(segment string) int64 {
	offset, err := strconv.ParseInt(strings.TrimSuffix(path.Base(segment), segmentSuffix), 10, 64)
	if err != nil {
		return -1
	}
	return offset
}

func indexOf(segment string) string { return strings.TrimSuffix(segment, segmentSuffix) + indexSuffix }

// cleanup is what kfake may do to a partition unasked: remove its first segments, or write them all anew with gaps.
type cleanup struct{ expires, compacts bool }

// partitions gives the folder of each partition that the topics have.
func (f folder) partitions() (map[string]cleanup, error) {
	var broker struct{ Configs map[string]string }
	var all struct {
		Topics []struct {
			Name       string
			Partitions int
			Configs    map[string]string
		}
	}
	if err := errors.Join(f.readJSON(brokerConfigsFile, &broker), f.readJSON(topicsFile, &all)); err != nil {
		return nil, err
	}
	partitions := map[string]cleanup{}
	for _, topic := range all.Topics {
		limits := func(key string) bool { return cmp.Or(topic.Configs[key], broker.Configs["log."+key], "-1") != "-1" }
		for number := range topic.Partitions {
			name := path.Join(partitionsFolder, fmt.Sprintf("%s-%d", url.PathEscape(topic.Name), number))
			partitions[name] = cleanup{
				expires:  limits("retention.ms") || limits("retention.bytes"),
				compacts: strings.Contains(topic.Configs["cleanup.policy"], "compact"),
			}
		}
	}
	return partitions, nil
}

func unlessMissing(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
