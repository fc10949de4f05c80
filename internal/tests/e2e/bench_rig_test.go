//go:build linux

package e2e

import (
	"flag"
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/kafka/kafkalog"
	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/internal/testkit/apachekafka"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

// bench is a site with default settings and a multiple of the case study's facts, and a consumer that follows it live.
type bench struct {
	site
	b *testing.B

	mu   sync.Mutex
	fold publish.Fold
	// withdrawn is when each shift's removal was consumed, and revised when each revision was.
	withdrawn map[string]time.Time
	revised   []time.Time
	changes   int
}

var kafkaNodes = flag.Int("kafka", 0, "run the benchmarks on 1 or 3 `nodes` of Apache Kafka, not the embedded broker")

func benchBroker(b *testing.B) broker {
	if *kafkaNodes == 0 {
		return embeddedBroker(b)
	}
	return broker{addrs: apachekafka.Start(b, apachekafka.Options{Nodes: *kafkaNodes}).Brokers()}
}

func newBench(b *testing.B, times int) *bench {
	s := emptySite(b, benchBroker(b))
	size := sample.CaseStudy()
	size.Availabilities = times * size.Availabilities
	size.Fixtures = times * size.Fixtures
	size.Start = today()
	s.plan = sample.Problem(size, 1)
	must(b, s.send(b.Context(), upserts(s.plan.Facts())...))
	x := &bench{site: s, b: b, withdrawn: map[string]time.Time{}}
	var following sync.WaitGroup
	following.Go(func() {
		if err := kafkalog.Follow(b.Context(), s.client, s.desk.Topics.Rosters, nil, x.hear); err != nil {
			b.Error(err)
		}
	})
	b.Cleanup(following.Wait)
	return x
}

func (x *bench) hear(batch ingest.Batch) error {
	x.mu.Lock()
	defer x.mu.Unlock()
	for _, record := range batch.Records {
		m, err := publish.Decode(record.Value)
		if err == nil {
			_, err = x.fold.Apply(m)
		}
		if err != nil {
			return err
		}
		if m.PlanPublished != nil {
			x.revised = append(x.revised, time.Now())
		} else if m.RosterChanged != nil {
			x.changes += len(m.RosterChanged.Changes)
			for _, change := range m.RosterChanged.Changes {
				if change.After == nil {
					x.withdrawn[change.Before.ID] = time.Now()
				}
			}
		}
	}
	return nil
}

func (x *bench) await(what string, condition func() bool) {
	x.b.Helper()
	testkit.Eventually(x.b, what, func() bool {
		x.mu.Lock()
		defer x.mu.Unlock()
		return condition()
	})
}

// firstRoster starts the daemon on its empty store, and returns how long the first revision took.
func (x *bench) firstRoster() time.Duration {
	began := time.Now()
	x.daemon.start()
	x.await("the first roster is out", func() bool { return len(x.revised) > 0 })
	return time.Since(began)
}

// changedShifts counts the changes consumed so far.
func (x *bench) changedShifts() int {
	x.mu.Lock()
	defer x.mu.Unlock()
	return x.changes
}

// sickCall picks a published shift that starts tomorrow or later, and writes the absence that takes it away.
func (x *bench) sickCall() roster.Event {
	x.mu.Lock()
	defer x.mu.Unlock()
	tomorrow := roster.Floor(today().AddDate(0, 0, 1))
	shifts := slices.DeleteFunc(x.fold.Roster(), func(s roster.Shift) bool { return s.Start < tomorrow })
	shift := shifts[x.random.IntN(len(shifts))]
	absence := roster.Absence{ID: shift.ID, Operator: shift.Operator, Span: x.plan.Availabilities[shift.ID].Span}
	return roster.Event{Key: absence.Key(), Fact: absence}
}

// timeSickCall returns the time from producing a sick call to consuming the change.
func (x *bench) timeSickCall(send func(roster.Event)) (took time.Duration) {
	call := x.sickCall()
	began := time.Now()
	send(call)
	x.await("the shift is withdrawn", func() bool {
		took = x.withdrawn[call.Key.ID].Sub(began)
		return took > 0 && x.revised[len(x.revised)-1].After(began)
	})
	return took
}

func (x *bench) sendCall(call roster.Event) { must(x.b, x.send(x.b.Context(), call)) }

// replans counts those with this trigger since the daemon was started.
func (x *bench) replans(trigger horizon.Trigger) float64 {
	pattern := fmt.Sprintf(`rosterd_replans_total{desk="default",trigger="%s"} (\S+)`, trigger)
	return x.figure(x.daemon.get("/metrics"), pattern)
}

// peakResident is the most memory that the daemon has held since it was started, in MiB.
func (x *bench) peakResident() float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", x.daemon.cmd.Process.Pid))
	must(x.b, err)
	return x.figure(string(status), `VmHWM:\s+(\d+)`) / 1024
}

func (x *bench) redisFigure(pattern string) float64 {
	return x.figure(fmt.Sprint(x.redis.Do("INFO", "everything")), pattern)
}

func (x *bench) figure(text, pattern string) float64 {
	found := regexp.MustCompile(pattern).FindStringSubmatch(text)
	if found == nil {
		x.b.Fatalf("nothing matches %s", pattern)
	}
	figure, err := strconv.ParseFloat(found[1], 64)
	must(x.b, err)
	return figure
}

// percentile is by nearest rank, in seconds.
func percentile(times []time.Duration, share float64) float64 {
	slices.Sort(times)
	return times[int(math.Ceil(share*float64(len(times))))-1].Seconds()
}
