package daemon

import (
	"fmt"
	"net"
	"net/http"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/kafka/produce"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/kafkatest"
	"github.com/rosterd/rosterd/roster"
)

func (r *running) awaitFault(service, cause string) {
	r.t.Helper()
	r.await("/readyz", "503 "+service+" is down: "+cause)
	wantAll(r.t, r.get("/metrics"), fmt.Sprintf("rosterd_service_up{service=%q} 0", service), "rosterd_ready 0")
}

func TestRedisThatTakesNoWritesIsDownUntilItDoes(t *testing.T) {
	t.Parallel()
	redis := testkit.StartRedis(t)
	r := start(t, settings(t, "redis.url: "+redis.URL()))
	r.firstRoster()
	host, port, _ := net.SplitHostPort(testkit.FreeAddress(t))
	for cause, commands := range map[string][2][]any{
		"its memory is full":        {{"CONFIG", "SET", "maxmemory", 1}, {"CONFIG", "SET", "maxmemory", 0}},
		"it is a read-only replica": {{"REPLICAOF", host, port}, {"REPLICAOF", "NO", "ONE"}},
		"it has too few replicas": {
			{"CONFIG", "SET", "min-replicas-to-write", 1}, {"CONFIG", "SET", "min-replicas-to-write", 0},
		},
	} {
		redis.Do(commands[0]...)
		r.awaitFault("redis", cause)
		redis.Do(commands[1]...)
		r.await("/readyz", "200 ready")
	}
	r.moveFixture(13)
	r.awaitRevision(2)
}

func TestAFullDiskIsAFaultUntilThereIsRoom(t *testing.T) {
	t.Parallel()
	for service, lines := range map[string][]string{
		serviceKafka: nil, serviceStore: {"kafka.brokers: " + kafkatest.Start(t).Addrs[0]},
	} {
		t.Run(service, func(t *testing.T) {
			t.Parallel()
			disk, c := testkit.MountSmallDisk(t), settings(t, lines...)
			c.DataDir = disk.Dir
			r := start(t, c)
			r.firstRoster()
			disk.Fill()
			r.awaitFault(service, "its disk is full")
			disk.Free()
			r.await("/readyz", "200 ready")
			r.moveFixture(13)
			r.awaitRevision(2)
		})
	}
}

func TestLagGrowsWhileADeskIsDown(t *testing.T) {
	t.Parallel()
	const lag = `rosterd_input_lag{desk="default",partition="0",topic="fixtures"} `
	redis := testkit.StartRedis(t)
	c := settings(t, "redis.url: "+redis.URL(), "kafka.new_topics.partitions: 1")
	r := start(t, c)
	r.firstRoster()
	redis.Kill()
	r.await("/readyz", "desk default is down")
	for count := range 2 {
		r.moveFixture(13)
		r.await("/metrics", fmt.Sprintln(lag+fmt.Sprint(count+1)))
	}
	kafkatest.Must(t, r.stop())
	r = start(t, c) // this one has never seen the store
	r.await("/metrics", lag+"2\n")
	redis.Start()
	r.awaitRevision(2)
	r.await("/metrics", lag+"0\n")
}

func TestGaugesSayWhatIsDueAndHowFullADeskIs(t *testing.T) {
	t.Parallel()
	r := start(t, settings(t, "horizon.max_facts: 50"))
	r.firstRoster()
	removal := roster.Event{Source: "/test", ID: "removal", Time: time.Now(), Key: roster.Fixture{ID: "fx-2"}.Key()}
	kafkatest.Must(t, produce.New(r.Kafka(), r.config.Desks[0].Topics).Events(t.Context(), removal))
	r.await("/metrics", `rosterd_facts{desk="default"} 4`)
	var end roster.Minute
	r.desks[0].update(func() { end = r.desks[0].view.Shifts[0].End })
	wantAll(t, r.get("/metrics"), `rosterd_facts_and_removals{desk="default"} 5`, `rosterd_max_facts{desk="default"} 50`,
		fmt.Sprintf(`rosterd_next_completion_timestamp_seconds{desk="default"} %g`, float64(end.Add(15).Time().Unix())))
}

func TestTheMetricsTokenOpensNothingElse(t *testing.T) {
	t.Parallel()
	r := start(t, settings(t, "http.token: s3cret", "http.metrics_token: scraper"))
	r.await("/ownerz", "200 desk default: consuming")
	for path, want := range map[string]int{"/metrics": 200, StatusPath: 401, "/": 401, "/api/v1/shifts": 401} {
		request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, "http://"+r.Address()+path, nil)
		kafkatest.Must(t, err)
		request.Header.Set("Authorization", "Bearer scraper")
		response, err := http.DefaultClient.Do(request)
		kafkatest.Must(t, err)
		kafkatest.Must(t, response.Body.Close())
		if response.StatusCode != want {
			t.Errorf("%s gave %d", path, response.StatusCode)
		}
	}
}
