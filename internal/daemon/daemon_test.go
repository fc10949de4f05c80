package daemon

import (
	"encoding/json"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/kafka/kafkaconn"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
)

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}

func TestEmbeddedItReportsARosterAndKeepsItOverARestart(t *testing.T) {
	t.Parallel()
	c := settings(t)
	r := start(t, c)
	r.firstRoster()
	_, err := r.Kafka().Write(t.Context(), "fixtures", today, []kafkaconn.Message{{Value: []byte("no event")}})
	kafkatest.Must(t, err)
	r.await(StatusPath, "not valid JSON")
	metrics := r.get("/metrics")
	wantAll(t, metrics, `rosterd_objective{desk="default"} 75`, `rosterd_unmet{desk="default",kind="mandatory"} 1`,
		`rosterd_coverage_ratio{desk="default",of="priority"} 0.75`,
		`rosterd_coverage_ratio{desk="default",of="fixtures"} 0.5`,
		`rosterd_events_total{desk="default",outcome="rejected"} 1`,
		`rosterd_event_to_roster_seconds_count{desk="default"} 1`,
		`rosterd_shift_changes_total{desk="default",reason="planned"} 1`, `rosterd_outbox_depth{desk="default"} 0`)
	wantDocumented(t, metrics)

	var status Status
	kafkatest.Must(t, json.Unmarshal([]byte(strings.TrimPrefix(r.get(StatusPath), "200 ")), &status))
	wantAll(t, status.String(), "ready\n", "1 of 2 fixtures", "It must be covered, and is not: nobody",
		`availability av-2 has no effect until rosterd is sent operator "op-\x1b[2J"`,
		"not valid JSON", "partition 0, offset 2)")

	if _, err := Open(c, slog.New(slog.DiscardHandler)); err == nil || !strings.Contains(err.Error(), "in use") {
		t.Errorf("a second daemon on the same folder gave %v", err)
	}
	kafkatest.Must(t, r.stop())
	r = start(t, c)
	r.awaitRevision(1)
	r.moveFixture(13)
	r.awaitRevision(2)
}

// wantDocumented holds the docs and the example alerts to the metrics that are served.
func wantDocumented(t *testing.T, metrics string) {
	docs, docsErr := os.ReadFile(filepath.Join(testkit.Root(t), "docs", "operations.md"))
	alerts, alertsErr := os.ReadFile(filepath.Join(testkit.Root(t), "examples", "alerts.yaml"))
	kafkatest.Must(t, errors.Join(docsErr, alertsErr))
	for _, served := range regexp.MustCompile(`# TYPE (rosterd_\w+)`).FindAllStringSubmatch(metrics, -1) {
		if !strings.Contains(string(docs), "`"+served[1]+"`") {
			t.Errorf("docs/operations.md lacks %s", served[1])
		}
	}
	for _, used := range regexp.MustCompile(`rosterd_\w+`).FindAllString(string(alerts)+string(docs), -1) {
		if !regexp.MustCompile(`\b` + used + `\b`).MatchString(metrics) {
			t.Errorf("%s is not served", used)
		}
	}
}

func TestATokenGuardsAllButHealth(t *testing.T) {
	t.Parallel()
	r := start(t, settings(t, "http.token: s3cret"))
	r.await("/readyz", "200 ready")
	wantAll(t, r.get("/healthz"), "200 ok")
	wantAll(t, r.get("/metrics"), "401 ")
}

func TestItStartsWithEverythingDownAndSaysSo(t *testing.T) {
	t.Parallel()
	r := start(t, settings(t, "kafka.brokers: "+testkit.FreeAddress(t),
		"redis.url: redis://user:s3cret@"+testkit.FreeAddress(t)))
	testkit.Eventually(t, "both have been asked", func() bool {
		return !strings.Contains(r.get(StatusPath), errNotAsked.Error())
	})
	wantAll(t, r.get("/readyz"), "503 ", "kafka is down", "redis is down")
	wantAll(t, r.get("/healthz"), "200 ")
	said := r.get(StatusPath)
	kafkatest.Must(t, r.stop())
	said += r.log.String()
	if strings.Contains(said, "s3cret") {
		t.Errorf("the password is in:\n%s", said)
	}
}

func TestItRidesOutRedisGoingDownAndLosingItsData(t *testing.T) {
	t.Parallel()
	redis := testkit.StartRedis(t)
	r := start(t, settings(t, "redis.url: "+redis.URL()))
	r.firstRoster()
	redis.Do("FLUSHALL")
	r.await("/metrics", `rosterd_store_losses_total{desk="default"} 1`)
	r.await("/readyz", "200 ready")
	redis.Kill()
	r.moveFixture(13)
	r.await("/readyz", "redis is down\ndesk default is down: its store failed")
	redis.Start()
	r.awaitRevision(2)
	r.await("/readyz", "200 ready")
}

func TestAStandbyIsReadyAndTakesOver(t *testing.T) {
	t.Parallel()
	shared := []string{"kafka.brokers: " + kafkatest.Start(t).Addrs[0], "redis.url: " + testkit.StartRedis(t).URL()}
	owner := start(t, settings(t, shared...))
	owner.firstRoster()
	standby := start(t, settings(t, shared...))
	standby.await("/readyz", "200 ready\ndesk default: standby")
	wantAll(t, owner.get("/ownerz?desk=default"), "200 desk default: consuming")
	wantAll(t, owner.get("/ownerz?desk=other"), "404 ")
	wantAll(t, standby.get("/ownerz"), "503 desk default: standby")
	if strings.Contains(standby.get("/metrics"), "rosterd_objective") {
		t.Error("a standby reports an objective")
	}
	kafkatest.Must(t, owner.stop())
	standby.moveFixture(13)
	standby.awaitRevision(2)
	standby.await("/ownerz", "200 ")
}

func TestADeskThatCannotGoOnStopsAloneAndTheLastEndsTheDaemon(t *testing.T) {
	t.Parallel()
	redis := testkit.StartRedis(t)
	redis.Do("HSET", "rosterd:later:state", "format", store.Format+1)
	r := start(t, settings(t, "redis.url: "+redis.URL(), "desks: [default, later]"))
	r.await("/readyz", "503 desk later has stopped")
	redis.Do("SET", "rosterd:default:state", "not a hash")
	<-r.ended
	err := r.stop()
	if !errors.Is(err, desk.ErrUnrecoverable) || !errors.Is(err, store.ErrNewerFormat) ||
		!errors.Is(err, store.ErrDamaged) {
		t.Errorf("it ended with %v", err)
	}
}
