package daemon

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/internal/kafka/produce"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
	"github.com/rosterd/rosterd/roster"
)

// settings gives a daemon free ports, a folder of its own and no ticks. Each line is a line of YAML.
func settings(t *testing.T, lines ...string) *config.Config {
	t.Helper()
	folder := t.TempDir()
	path := filepath.Join(folder, "rosterd.yaml")
	lines = append(lines, fmt.Sprintf("data_dir: %q", folder), "http.listen: 127.0.0.1:0",
		"embedded.listen: 127.0.0.1:0",
		"replan: {quiet: 50ms, cron: '@every 24h', roll.iterations: 2, burst.iterations: 2}")
	kafkatest.Must(t, os.WriteFile(path, []byte(strings.Join(lines, "\n")), 0o600))
	c, err := config.Load(path, nil)
	kafkatest.Must(t, err)
	return c
}

// running is a daemon in this process.
type running struct {
	*Daemon
	t *testing.T
	// ended closes when Run returns. Stop returns what it did, and then log may be read.
	ended chan struct{}
	stop  func() error
	log   bytes.Buffer
}

func start(t *testing.T, c *config.Config) *running {
	t.Helper()
	r := &running{t: t, ended: make(chan struct{})}
	var err error
	r.Daemon, err = Open(c, slog.New(slog.NewTextHandler(&r.log, &slog.HandlerOptions{Level: slog.LevelDebug})))
	kafkatest.Must(t, err)
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		defer close(r.ended)
		err = r.Run(ctx)
	}()
	r.stop = sync.OnceValue(func() error {
		cancel()
		<-r.ended
		r.Close()
		return err
	})
	t.Cleanup(func() {
		_ = r.stop()
		if t.Failed() {
			t.Log(r.log.String())
		}
	})
	return r
}

// get returns the status code and the body as one text.
func (r *running) get(path string) string {
	r.t.Helper()
	response, err := http.Get("http://" + r.Address() + path)
	kafkatest.Must(r.t, err)
	defer func() { _ = response.Body.Close() }()
	body, err := io.ReadAll(response.Body)
	kafkatest.Must(r.t, err)
	return fmt.Sprintf("%d %s", response.StatusCode, body)
}

func (r *running) await(path, text string) {
	r.t.Helper()
	testkit.Eventually(r.t, path+" has "+text, func() bool { return strings.Contains(r.get(path), text) })
}

func (r *running) awaitRevision(revision int) {
	r.t.Helper()
	r.await("/metrics", fmt.Sprintf("rosterd_revision{desk=\"default\"} %d\n", revision))
}

// send upserts each fact, at the time of the call.
func (r *running) send(facts ...roster.Fact) {
	r.t.Helper()
	var events []roster.Event
	for _, fact := range facts {
		now := time.Now()
		events = append(events, roster.Event{
			Source: "/test", ID: fmt.Sprint(fact.Key(), now.UnixNano()), Time: now, Key: fact.Key(), Fact: fact,
		})
	}
	kafkatest.Must(r.t, produce.New(r.Kafka(), r.config.Desks[0].Topics).Events(r.t.Context(), events...))
}

// hours are on the window's third day, which is open even if midnight passes during the test.
func hours(from, to roster.Minutes) roster.Span {
	midnight := roster.Floor(today.Add(48 * time.Hour))
	return roster.Span{Start: midnight.Add(60 * from), End: midnight.Add(60 * to)}
}

var today = time.Now().Truncate(24 * time.Hour)

// firstRoster has one of two fixtures covered, a mandatory one unmet, and an availability that waits.
func (r *running) firstRoster() {
	r.t.Helper()
	r.await("/readyz", "desk default: consuming")
	// The fixtures come last and together, so that there is one revision however the topics interleave.
	r.send(roster.Operator{ID: "op-1", Skills: map[string]roster.Skill{"soccer": {Level: 50}}},
		roster.Availability{ID: "av-1", Operator: "op-1", Span: hours(10, 18)},
		roster.Availability{ID: "av-2", Operator: "op-\x1b[2J", Span: hours(10, 18)})
	r.await("/metrics", `rosterd_events_total{desk="default",outcome="applied"} 3`)
	r.send(roster.Fixture{ID: "fx-1", Group: "soccer", Span: hours(12, 14), Priority: 75},
		roster.Fixture{ID: "fx-2", Group: "darts", Span: hours(12, 14), Priority: 25, Mandatory: true})
	r.awaitRevision(1)
}

func (r *running) moveFixture(to roster.Minutes) {
	r.t.Helper()
	r.send(roster.Fixture{ID: "fx-1", Group: "soccer", Span: hours(to, to+2), Priority: 75})
}
