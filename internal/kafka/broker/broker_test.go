package broker

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"log/slog"
	"net"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kbin"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

func start(t *testing.T, dir string) (*Broker, *kafkaconn.Client) {
	t.Helper()
	b, err := Start(Options{Dir: dir, Listen: ":0"})
	kafkatest.Must(t, err)
	t.Cleanup(b.Close)
	return b, kafkatest.Connect(t, kafkaconn.Config{Brokers: []string{b.Addr()}})
}

func TestOldRecordsOutliveARestartAndRetention(t *testing.T) {
	dir := t.TempDir()
	b, client := start(t, dir)
	kafkatest.Must(t, b.node.Load().cluster.CreateTopic("plain", 1, nil))
	kafkatest.Must(t, client.EnsureTopics(t.Context(), kafkaconn.TopicSettings{Retention: time.Hour}, "brief"))
	for _, topic := range []string{"plain", "brief"} {
		_, err := client.Write(t.Context(), topic, time.Now().AddDate(-1, 0, 0),
			[]kafkaconn.Message{{Value: []byte("old")}})
		kafkatest.Must(t, err)
	}
	b.Close()
	b, client = start(t, dir)
	b.node.Load().cluster.ApplyRetention()
	for topic, want := range map[string]kafkalog.Extent{"plain": {End: 1}, "brief": {Start: 1, End: 1}} {
		if got, err := kafkalog.Extents(t.Context(), client, topic); err != nil || got[0] != want {
			t.Errorf("%s holds %v (%v), want %v", topic, got, err, want)
		}
	}
}

func TestWhatStopsTheStart(t *testing.T) {
	dir := t.TempDir()
	b, _ := start(t, dir)
	if !strings.HasPrefix(b.Addr(), "127.0.0.1:") {
		t.Errorf("with no host named it listens on %s", b.Addr())
	}
	free := t.TempDir()
	for want, options := range map[string]Options{
		"in use by another rosterd": {Dir: dir, Listen: ":0"},
		"another embedded.listen":   {Dir: free, Listen: b.Addr()},
		"is not a host and port":    {Dir: free, Listen: "9092"},
		"the address to advertise":  {Dir: free, Listen: ":0", Advertise: "rosterd"},
	} {
		if _, err := Start(options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	start(t, free) // a failed start has let go of the lock
}

func TestKcatReachesIt(t *testing.T) {
	kcat := testkit.Program(t, "kcat")
	b, client := start(t, t.TempDir())
	kafkatest.Must(t, client.EnsureTopics(t.Context(), kafkaconn.TopicSettings{}, "fixtures"))
	producer := exec.CommandContext(t.Context(), kcat, "-P", "-b", b.Addr(), "-t", "fixtures")
	producer.Stdin = strings.NewReader("a\nb\n")
	kafkatest.Must(t, producer.Run())
	got, err := exec.CommandContext(t.Context(), kcat, "-C", "-b", b.Addr(), "-t", "fixtures", "-c", "2").Output()
	if err != nil || string(got) != "a\nb\n" {
		t.Errorf("got %q, %v", got, err)
	}
}

func frameOf(request kmsg.Request) []byte {
	return kmsg.NewRequestFormatter().AppendRequest(nil, request, 1)
}

func sized(body string) []byte {
	return append(binary.BigEndian.AppendUint32(nil, uint32(len(body))), body...)
}

var badFrames = map[string][]byte{
	"HTTP":            []byte("GET / HTTP/1.1\r\n\r\n"),
	"empty":           sized(""),
	"four gigabytes":  {0xff, 0xff, 0xff, 0xff},
	"unknown key":     sized("\x7f\x00\x00\x00\x00\x00\x00\x01\xff\xff"),
	"unknown version": sized("\x00\x03\x7f\x00\x00\x00\x00\x01\xff\xff"),
	"endless tags":    sized("\x00\x12\x00\x03\x00\x00\x00\x01\xff\xff\xff\xff\xff\xff\x0f"),
	"endless in body": sized("\x00\x12\x00\x03\x00\x00\x00\x01\xff\xff\x00\x01\x01\xff\xff\xff\xff\x0f"),
	"a huge topic": frameOf(&kmsg.CreateTopicsRequest{
		Topics: []kmsg.CreateTopicsRequestTopic{{Topic: "t", NumPartitions: 1 << 30, ReplicationFactor: 1}},
	}),
}

func TestABadFrameCostsOnlyItsConnection(t *testing.T) {
	b, client := start(t, t.TempDir())
	for name, frame := range badFrames {
		conn, err := net.Dial("tcp", b.Addr())
		kafkatest.Must(t, err)
		kafkatest.Must(t, conn.SetDeadline(time.Now().Add(10*time.Second)))
		_, err = conn.Write(frame)
		kafkatest.Must(t, err)
		n, err := conn.Read(make([]byte, 1))
		if failure, ok := errors.AsType[net.Error](err); n > 0 || ok && failure.Timeout() {
			t.Errorf("%s: read %d bytes and %v, want the connection closed", name, n, err)
		}
		kafkatest.Must(t, conn.Close())
		kafkatest.Must(t, client.Ping(t.Context()))
	}
}

// A panic in one of kfake's handlers would take the daemon with it, so each is run once, on an empty request.
func TestNoKindOfRequestEndsTheProcess(t *testing.T) {
	b, client := start(t, t.TempDir())
	for key := range int16(kmsg.MaxKey + 1) {
		request := kmsg.RequestForKey(key)
		for version := int16(0); request != nil && version <= request.MaxVersion(); version++ {
			request.SetVersion(version)
			conn, err := net.Dial("tcp", b.Addr())
			kafkatest.Must(t, err)
			_, err = conn.Write(frameOf(request))
			kafkatest.Must(t, errors.Join(err, conn.Close()))
		}
		kafkatest.Must(t, client.Ping(t.Context()))
	}
}

type replayed struct {
	net.Conn
	stream io.Reader
}

func (r replayed) Read(p []byte) (int, error) { return r.stream.Read(p) }
func (replayed) RemoteAddr() net.Addr         { return advertised("fuzz") }

// FuzzGuard parses whatever the guard lets through as kfake does, which must neither panic nor stall.
func FuzzGuard(f *testing.F) {
	for _, frame := range badFrames {
		f.Add(frame)
	}
	f.Add(append(frameOf(&kmsg.MetadataRequest{Version: 12}), frameOf(&kmsg.ProduceRequest{Version: 9})...))
	f.Fuzz(func(t *testing.T, stream []byte) {
		passed, _ := io.ReadAll(&guardedConn{
			Conn: replayed{stream: bytes.NewReader(stream)}, log: slog.New(slog.DiscardHandler),
			admit: func([]byte) error { return nil },
		})
		if !bytes.HasPrefix(stream, passed) {
			t.Fatalf("the guard changed the stream to %q", passed)
		}
		for frames := (kbin.Reader{Src: passed}); len(frames.Src) > 0; {
			frame := kbin.Reader{Src: frames.Bytes()}
			if !frames.Ok() {
				t.Fatal("the guard passed part of a frame")
			}
			request := kmsg.RequestForKey(frame.Int16())
			request.SetVersion(frame.Int16())
			frame.Int32()
			if frame.NullableString(); request.IsFlexible() {
				kmsg.SkipTags(&frame)
			}
			_ = request.ReadFrom(frame.Src) // kfake closes the connection on an error
		}
	})
}
