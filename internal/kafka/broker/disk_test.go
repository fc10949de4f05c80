package broker

import (
	"errors"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

// wantHeldUntilHealed sends a second record from an idempotent producer, which tries again until it is acknowledged.
func wantHeldUntilHealed(t *testing.T, options Options, spoil func(), cause error, heal func()) {
	second := strings.Repeat("b", 100_000)
	b, err := Start(options)
	kafkatest.Must(t, err)
	t.Cleanup(b.Close)
	producer := otherClient(t, b, kgo.MetadataMinAge(50*time.Millisecond),
		kgo.ProducerBatchCompression(kgo.NoCompression()),
		kgo.RetryBackoffFn(func(int) time.Duration { return 50 * time.Millisecond }))
	createTopic(t, producer, "retention.ms", "-1")
	put(t, producer, "a"+strings.Repeat("-", 100))

	spoil()
	answer := make(chan error, 1)
	producer.Produce(t.Context(), &kgo.Record{Topic: "events", Value: []byte(second)},
		func(_ *kgo.Record, err error) { answer <- err })
	testkit.Eventually(t, "the broker has failed", func() bool { return b.node.Load() == nil && b.Fault() != nil })
	if !errors.Is(b.Fault(), cause) || len(answer) > 0 {
		t.Fatalf("the fault is %v, and the producer has had %d answers", b.Fault(), len(answer))
	}

	heal()
	testkit.Eventually(t, "the producer has its answer", func() bool { return len(answer) > 0 && b.Fault() == nil })
	kafkatest.Must(t, <-answer)
	b.Close()
	_, client := start(t, options.Dir)
	if got := values(t, client); len(got) != 2 || got[1] != second {
		t.Errorf("it holds %.20q", got)
	}
}

func TestAWriteThatCannotBeSyncedIsNotAcknowledged(t *testing.T) {
	t.Parallel()
	var broken atomic.Bool
	options := Options{Dir: t.TempDir(), Listen: ":0", sync: func(file *os.File) error {
		if broken.Load() && strings.HasSuffix(file.Name(), segmentSuffix) {
			// What failed to reach the disk must not be read later, so it is spoilt here.
			if strings.HasSuffix(file.Name(), "1.dat") {
				_, _ = file.WriteAt([]byte("lost"), 62)
			}
			return syscall.EIO
		}
		return file.Sync()
	}}
	wantHeldUntilHealed(t, options, func() { broken.Store(true) }, syscall.EIO, func() { broken.Store(false) })
}

func TestAFullDiskIsAFaultUntilThereIsRoom(t *testing.T) {
	t.Parallel()
	disk := testkit.MountSmallDisk(t)
	wantHeldUntilHealed(t, Options{Dir: disk.Dir, Listen: ":0"}, disk.Fill, syscall.ENOSPC, disk.Free)
}

func TestNothingIsReadBeforeItIsOnDisk(t *testing.T) {
	t.Parallel()
	var synced atomic.Bool
	b, err := Start(Options{Dir: t.TempDir(), Listen: ":0", sync: func(file *os.File) error {
		if strings.HasSuffix(file.Name(), segmentSuffix) {
			time.Sleep(100 * time.Millisecond) // a slow disk
			defer synced.Store(true)
		}
		return file.Sync()
	}})
	kafkatest.Must(t, err)
	t.Cleanup(b.Close)
	producer := otherClient(t, b, kgo.RequiredAcks(kgo.NoAck()), kgo.DisableIdempotentWrite())
	createTopic(t, producer, "retention.ms", "-1")
	put(t, producer, "a")
	client := kafkatest.Connect(t, kafkaconn.Config{Brokers: []string{b.Addr()}})
	testkit.Eventually(t, "it is read", func() bool { return slices.Equal(values(t, client), []string{"a"}) })
	if !synced.Load() {
		t.Error("it was read first")
	}
}

func TestASegmentThatGoesWhileItRunsIsAFault(t *testing.T) {
	t.Parallel()
	dir := samples(t)["stopped"].write(t)
	b, _ := start(t, dir)
	kafkatest.Must(t, os.Remove(folder(dir).path(firstSegment)))
	testkit.Eventually(t, "it is missed", func() bool { return errors.Is(b.Fault(), ErrDamaged) })
	b.Close()
	wantRefused(t, imageOf(t, dir), firstSegment)
}
