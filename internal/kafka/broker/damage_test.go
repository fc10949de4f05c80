package broker

import (
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

// The sample has three segments of two batches each.
const (
	firstSegment  = "partitions/events-0/0.dat"
	middleSegment = "partitions/events-0/2.dat"
	lastSegment   = "partitions/events-0/4.dat"
)

var sampleValues = []string{"a", "b", "c", "d", "e", "f"}

// image is the content of each file of a broker.
type image map[string]string

func imageOf(t *testing.T, dir string) image {
	t.Helper()
	found := image{}
	kafkatest.Must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if name == "lock" || name == "probe" || err != nil || entry.IsDir() {
			return unlessMissing(err)
		}
		content, err := folder(dir).read(name)
		found[name] = string(content)
		return err
	}))
	return found
}

func (i image) write(t *testing.T) string {
	t.Helper()
	dir := folder(t.TempDir())
	for name, content := range i {
		kafkatest.Must(t, os.MkdirAll(dir.path(name+"/.."), 0o700))
		kafkatest.Must(t, os.WriteFile(dir.path(name), []byte(content), 0o600))
	}
	return string(dir)
}

func (i image) with(name, content string) image {
	changed := maps.Clone(i)
	changed[name] = content
	return changed
}

func (i image) without(prefix string) image {
	changed := maps.Clone(i)
	maps.DeleteFunc(changed, func(name, _ string) bool { return strings.HasPrefix(name, prefix) })
	return changed
}

func otherClient(t *testing.T, b *Broker, options ...kgo.Opt) *kgo.Client {
	t.Helper()
	client, err := kgo.NewClient(append(options, kgo.SeedBrokers(b.Addr()), kgo.ProducerLinger(0))...)
	kafkatest.Must(t, err)
	t.Cleanup(client.Close)
	return client
}

func createTopic(t *testing.T, client *kgo.Client, key, value string) {
	t.Helper()
	request := kmsg.CreateTopicsRequest{Topics: []kmsg.CreateTopicsRequestTopic{{
		Topic: "events", NumPartitions: 1, ReplicationFactor: 1,
		Configs: []kmsg.CreateTopicsRequestTopicConfig{
			{Name: "segment.bytes", Value: new("100")}, {Name: key, Value: &value},
		},
	}}}
	_, err := request.RequestWith(t.Context(), client)
	kafkatest.Must(t, err)
}

func put(t *testing.T, client *kgo.Client, values ...string) {
	t.Helper()
	for _, value := range values {
		record := &kgo.Record{Topic: "events", Key: []byte(value[:1]), Value: []byte(value)}
		kafkatest.Must(t, client.ProduceSync(t.Context(), record).FirstErr())
	}
}

func values(t *testing.T, client *kafkaconn.Client) (all []string) {
	t.Helper()
	kafkatest.Must(t, kafkalog.Range(t.Context(), client, []string{"events"}, time.Time{}, time.Time{},
		func(record ingest.Record, _ time.Time) error {
			all = append(all, string(record.Value))
			return nil
		}))
	return all
}

// samples gives what a kill and an orderly stop leave, and both as an earlier release left them.
func samples(t *testing.T) map[string]image {
	dir := t.TempDir()
	b, _ := start(t, dir)
	client := otherClient(t, b)
	createTopic(t, client, "retention.ms", "-1")
	put(t, client, sampleValues...)
	for offset := range int64(2) {
		commit := kmsg.OffsetCommitRequest{Group: "readers", Generation: -1, Topics: []kmsg.OffsetCommitRequestTopic{{
			Topic: "events", TopicID: b.node.Load().cluster.TopicInfo("events").TopicID,
			Partitions: []kmsg.OffsetCommitRequestTopicPartition{{Offset: offset}},
		}}}
		_, err := commit.RequestWith(t.Context(), client)
		kafkatest.Must(t, err)
	}
	killed := imageOf(t, dir)
	b.Close()
	stopped := imageOf(t, dir)
	if killed["groups.log"] == "" || killed[lastSegment] == "" {
		t.Fatalf("the sample has only %v", slices.Sorted(maps.Keys(killed)))
	}
	return map[string]image{
		"killed": killed, "killed, with no manifest": killed.without(manifestFile),
		"stopped": stopped, "stopped, with no manifest": stopped.without(manifestFile),
	}
}

func wantRefused(t *testing.T, damaged image, parts ...string) {
	t.Helper()
	dir := damaged.write(t)
	b, err := Start(Options{Dir: dir, Listen: ":0"})
	if err == nil {
		b.Close()
	}
	for _, part := range parts {
		if !errors.Is(err, ErrDamaged) || !strings.Contains(strings.ReplaceAll(err.Error(), `\`, "/"), part) {
			t.Errorf("got %v, want %q", err, part)
		}
	}
	if !maps.Equal(imageOf(t, dir), damaged) {
		t.Errorf("%q: the files were changed", parts)
	}
}

// wantWhole also writes on, and starts again from what a kill would then leave.
func wantWhole(t *testing.T, found image) {
	t.Helper()
	dir := found.write(t)
	b, _ := start(t, dir)
	put(t, otherClient(t, b), "g")
	_, client := start(t, imageOf(t, dir).write(t))
	if got := values(t, client); !slices.Equal(got, append(slices.Clone(sampleValues), "g")) {
		t.Errorf("it holds %q", got)
	}
}

func flipped(content string, at int) string {
	changed := []byte(content)
	changed[at] ^= 1 << (at % 8)
	return string(changed)
}

func TestAFlippedBitStopsTheStartAndIsLeftAsItIs(t *testing.T) {
	for state, sample := range samples(t) {
		t.Run(state, func(t *testing.T) {
			second := len(sample[lastSegment]) / 2
			wantRefused(t, sample.with(firstSegment, flipped(sample[firstSegment], 65)),
				firstSegment, "the batch at byte 0 (offset 0) fails its checksum")
			wantRefused(t, sample.with(lastSegment, flipped(sample[lastSegment], second+9)),
				lastSegment, fmt.Sprintf("the batch at byte %d (offset 5) runs past the end", second))
		})
	}
}

func TestNoByteOfAnyFileChangesUnnoticed(t *testing.T) {
	quiet := slog.New(slog.DiscardHandler)
	for state, sample := range samples(t) {
		dir := folder(sample.write(t))
		for name, content := range sample {
			derived := name == manifestFile || strings.HasSuffix(name, indexSuffix)
			if derived || strings.HasSuffix(name, ".json") && sample[manifestFile] == "" {
				continue
			}
			file, err := os.OpenFile(dir.path(name), os.O_WRONLY, 0)
			kafkatest.Must(t, err)
			for at := range len(content) {
				if testing.Short() && at%5 != 0 {
					continue
				}
				_, err := file.WriteAt([]byte(flipped(content, at)), 0)
				kafkatest.Must(t, err)
				err = dir.prepare(quiet)
				if !errors.Is(err, ErrDamaged) || !strings.Contains(err.Error(), dir.path(name)) {
					t.Fatalf("%s: byte %d of %s gave %v", state, at, name, err)
				}
			}
			_, err = file.WriteAt([]byte(content), 0)
			kafkatest.Must(t, errors.Join(err, file.Close()))
		}
	}
}

func TestWhatIsMissingStopsTheStart(t *testing.T) {
	for state, sample := range samples(t) {
		t.Run(state, func(t *testing.T) {
			last := sample[lastSegment]
			wantRefused(t, sample.without("partitions/events-0/2."), "missing")
			wantRefused(t, sample.without(topicsFile), topicsFile)
			wantRefused(t, sample.without(metaFile), metaFile)
			renamed := strings.Replace(sample[topicsFile], "events", "eventr", 1)
			wantRefused(t, sample.with(topicsFile, renamed), topicsFile)
			wantRefused(t, sample.with(middleSegment, ""), middleSegment)
			wantRefused(t, sample.with(lastSegment, last[:len(last)/2]), lastSegment)
			wantRefused(t, sample.with(lastSegment, last[:len(last)-1]), lastSegment)
			if state == "killed, with no manifest" {
				return // nothing says what there was
			}
			wantRefused(t, sample.without("partitions/events-0/4."), lastSegment, "missing")
			if sample[manifestFile] != "" {
				wantRefused(t, sample.without("partitions/events-0/0."), firstSegment, "missing")
				wantRefused(t, sample.without(partitionsFolder), "missing")
				wantRefused(t, sample.without("groups.log"), "groups.log", "missing")
			}
		})
	}
}

func TestWhatACrashLeavesStillStarts(t *testing.T) {
	for state, sample := range samples(t) {
		last, index, groups := sample[lastSegment], indexOf(lastSegment), sample["groups.log"]
		for name, found := range map[string]image{
			"nothing amiss":          sample,
			"part of a header":       sample.with(lastSegment, last+last[:7]),
			"part of a batch":        sample.with(lastSegment, last+last[:40]),
			"zeros":                  sample.with(lastSegment, last+strings.Repeat("\x00", 4096)),
			"a new segment, empty":   sample.with("partitions/events-0/6.dat", ""),
			"a new segment, in part": sample.with("partitions/events-0/6.dat", last[:40]),
			"part of an index entry": sample.with(index, sample[index][:20]),
			"a bit of an index":      sample.with(index, flipped(sample[index], 3)),
			"part of a log's entry":  sample.with("groups.log", groups+groups[:20]),
			"part of the manifest":   sample.with(manifestFile, sample[manifestFile][:len(sample[manifestFile])/2]),
		} {
			if testing.Short() && state != "killed" {
				continue
			}
			t.Run(state+"/"+name, func(t *testing.T) {
				t.Parallel()
				wantWhole(t, found)
			})
		}
	}
}

func TestWhatWasDeletedOnPurposeIsNotMissed(t *testing.T) {
	type deletion struct {
		key, value string
		delete     func(*testing.T, *Broker, *kgo.Client)
		want       []string
	}
	for name, c := range map[string]deletion{
		"compaction": {"cleanup.policy", "compact", func(_ *testing.T, b *Broker, _ *kgo.Client) {
			b.node.Load().cluster.Compact()
		}, []string{"b", "a3", "c", "d"}},
		"retention": {"retention.bytes", "150", func(_ *testing.T, b *Broker, _ *kgo.Client) {
			b.node.Load().cluster.ApplyRetention()
		}, []string{"c", "d"}},
		"a request": {"retention.ms", "-1", func(t *testing.T, _ *Broker, client *kgo.Client) {
			_, err := client.Request(t.Context(), &kmsg.DeleteRecordsRequest{Topics: []kmsg.DeleteRecordsRequestTopic{{
				Topic: "events", Partitions: []kmsg.DeleteRecordsRequestTopicPartition{{Offset: 4}},
			}}})
			kafkatest.Must(t, err)
		}, []string{"c", "d"}},
		"a new topic of the same name": {"retention.ms", "-1", func(t *testing.T, b *Broker, client *kgo.Client) {
			_, err := client.Request(t.Context(), &kmsg.DeleteTopicsRequest{
				TopicNames: []string{"events"}, Topics: []kmsg.DeleteTopicsRequestTopic{{Topic: new("events")}},
			})
			kafkatest.Must(t, err)
			createTopic(t, client, "retention.ms", "-1")
			put(t, otherClient(t, b), "e")
		}, []string{"e"}},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			b, _ := start(t, dir)
			client := otherClient(t, b)
			createTopic(t, client, c.key, c.value)
			put(t, client, "a1", "b", "a2", "a3", "c", "d")
			c.delete(t, b, client)
			killed := imageOf(t, dir)
			kafkatest.Must(t, b.node.Load().check())
			b.Close()
			for _, dir := range []string{killed.write(t), dir} {
				_, client := start(t, dir)
				if got := values(t, client); !slices.Equal(got, c.want) {
					t.Errorf("it holds %q, want %q", got, c.want)
				}
			}
		})
	}
}
