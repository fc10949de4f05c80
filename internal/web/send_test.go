package web

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/testkit"
)

// largeView makes the board, the view and the roster's table far larger than a socket's buffers.
func largeView(t testing.TB) *desk.View {
	view := sampleView(t)
	running := view.Problem.Fixtures["running"]
	running.Name = strings.Repeat("long ", 100_000)
	view.Problem.Put(running)
	return view
}

// watchedServer has small socket buffers, and counts the requests that have begun and the connections that have ended.
type watchedServer struct {
	*httptest.Server
	begun, closed atomic.Int64
}

func serveWithin(t *testing.T, site *Site, limits sendLimits) *watchedServer {
	site.sender = newSender(limits)
	server := &watchedServer{Server: httptest.NewUnstartedServer(site)}
	server.Config.ConnState = func(conn net.Conn, state http.ConnState) {
		switch state {
		case http.StateNew:
			_ = conn.(*net.TCPConn).SetWriteBuffer(32 << 10)
		case http.StateActive:
			server.begun.Add(1)
		case http.StateClosed:
			server.closed.Add(1)
		}
	}
	server.Start()
	t.Cleanup(func() {
		site.Close()
		server.Close()
	})
	return server
}

// askAndNeverRead leaves the connection open until the test ends.
func (s *watchedServer) askAndNeverRead(t *testing.T, path string) net.Conn {
	conn, err := net.Dial("tcp", s.Listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	fmt.Fprintf(conn, "GET %s HTTP/1.1\r\nHost: localhost\r\n\r\n", path)
	return conn
}

func liveHeap() int64 {
	runtime.GC()
	runtime.GC() // the second empties the pools
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestClientsThatStopReadingHoldBoundedMemoryAndKeepNobodyOut(t *testing.T) {
	const clients = 200
	limits := defaultSendLimits()
	limits.bytes = 8 << 20
	limits.stall = 50 * time.Millisecond
	limits.deadline = time.Hour
	server := serveWithin(t, siteShowing("", largeView(t)), limits)
	before := liveHeap()
	paths := []string{"/api/v1/board", "/api/v1/view", "/api/v1/roster.csv"}
	for i := range clients {
		server.askAndNeverRead(t, paths[i%len(paths)])
	}
	testkit.Eventually(t, "every request", func() bool { return server.begun.Load() == clients })
	response, err := http.Get(server.URL + "/api/v1/board")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	if size, err := io.Copy(io.Discard, response.Body); err != nil || size < 500_000 {
		t.Errorf("a client that reads got %d bytes, and %v", size, err)
	}
	// With no bound they would hold over 100 MB.
	if held := liveHeap() - before; held > 40<<20 {
		t.Errorf("%d clients hold %d MiB", clients, held>>20)
	}
}

func TestAClientThatStopsReadingIsClosedAfterTheDeadline(t *testing.T) {
	limits := defaultSendLimits()
	limits.deadline = 100 * time.Millisecond
	view := largeView(t)
	view.Desk = strings.Repeat("desk", 10_000) // so that a few updates fill the buffers
	site := siteShowing("", view)
	server := serveWithin(t, site, limits)
	paths := []string{
		"/api/v1/board", "/api/v1/view", "/api/v1/roster.csv", "/feed.ics?operator=op-1", "/operator?operator=op-1",
		updatesPath,
	}
	for _, path := range paths {
		server.askAndNeverRead(t, path)
	}
	testkit.Eventually(t, "the end of every connection", func() bool {
		next := *view
		site.Show(&next)
		return server.closed.Load() == int64(len(paths))
	})
	site.sender.mu.Lock()
	defer site.sender.mu.Unlock()
	if site.sender.held != 0 {
		t.Errorf("%d bytes are still counted", site.sender.held)
	}
}

func TestTheOldestStreamMakesWayForANewOne(t *testing.T) {
	limits := defaultSendLimits()
	limits.streams = 2
	site := siteShowing("", sampleView(t))
	server := serveWithin(t, site, limits)
	var bodies []io.Reader
	for range limits.streams + 1 {
		conn := server.askAndNeverRead(t, updatesPath)
		_ = conn.SetDeadline(time.Now().Add(time.Minute))
		response, err := http.ReadResponse(bufio.NewReader(conn), nil) //nolint:bodyclose // the connection is closed
		if err != nil {
			t.Fatal(err)
		}
		bodies = append(bodies, response.Body)
	}
	if _, err := io.ReadAll(bodies[0]); err != nil {
		t.Fatalf("the oldest stream has not ended: %v", err)
	}
	site.Show(afterSickCall(sampleView(t)))
	for _, body := range bodies[1:] {
		lines := bufio.NewScanner(body)
		for lines.Scan() {
			if strings.Contains(lines.Text(), `"revision":2`) {
				break
			}
		}
		if lines.Text() == "" {
			t.Errorf("a later stream ended too: %v", lines.Err())
		}
	}
}
