//go:build linux

package e2e

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/roster"
)

// BenchmarkSickCall makes one lone sick call an iteration, and then kills the daemon and starts it again.
func BenchmarkSickCall(b *testing.B) {
	for _, times := range []int{1, 10} {
		b.Run(fmt.Sprintf("size=%d", times), func(b *testing.B) {
			x := newBench(b, times)
			first := x.firstRoster()
			testkit.Eventually(b, "the outbox is trimmed", func() bool { _, err := x.stored(); return err == nil })
			x.redis.Do("CONFIG", "RESETSTAT")
			var took []time.Duration
			planned := x.changedShifts()
			for b.Loop() {
				took = append(took, x.timeSickCall(x.sendCall))
			}
			b.ReportMetric(first.Seconds(), "first-roster-s")
			b.ReportMetric(percentile(took, 0.5), "p50-s")
			b.ReportMetric(percentile(took, 0.99), "p99-s")
			b.ReportMetric(percentile(took, 1), "max-s")
			b.ReportMetric(float64(x.changedShifts()-planned)/float64(b.N), "changes/call")
			b.ReportMetric(x.redisFigure(`total_net_input_bytes:(\d+)`)/1024/float64(b.N), "redis-KiB/call")
			b.ReportMetric(x.redisFigure(`cmdstat_evalsha:calls=\d+,usec=(\d+)`)/1000/float64(b.N), "redis-ms/call")
			b.ReportMetric(x.redisFigure(`used_memory:(\d+)`)/(1<<20), "redis-MiB")
			b.ReportMetric(x.peakResident(), "resident-MiB")
			x.daemon.kill()
			began := time.Now()
			x.daemon.start().consuming()
			b.ReportMetric(time.Since(began).Seconds(), "restart-s")
		})
	}
}

// BenchmarkCallDuringRoll makes one sick call an iteration, and each while the search of a roll is running.
// A daemon that starts in another time zone finds that the open days end elsewhere, and plans them as after a roll.
func BenchmarkCallDuringRoll(b *testing.B) {
	x := newBench(b, 1)
	x.firstRoster()
	var took []time.Duration
	var rolls int
	var repairs float64
	for b.Loop() {
		// The replan after a start counts as a burst.
		if rolls == 0 || x.replans(horizon.TriggerBurst) > 0 {
			repairs += x.replans(horizon.TriggerRepair)
			x.daemon.terminate()
			x.daemon.start("--horizon-timezone", []string{"Etc/GMT+1", "UTC"}[rolls%2]).consuming()
			rolls++
		}
		took = append(took, x.timeSickCall(x.sendCall))
	}
	repairs += x.replans(horizon.TriggerRepair)
	b.ReportMetric(percentile(took, 0.5), "p50-s")
	b.ReportMetric(percentile(took, 0.99), "p99-s")
	b.ReportMetric(percentile(took, 1), "max-s")
	b.ReportMetric(float64(rolls), "rolls")
	b.ReportMetric(repairs/float64(b.N), "repairs/call")
}

// repricings change one fixture each, so that every event is applied and stored.
func (x *bench) repricings(count int) []roster.Event {
	fixtures := slices.SortedFunc(maps.Values(x.plan.Fixtures), func(a, b roster.Fixture) int {
		return cmp.Compare(a.ID, b.ID)
	})
	events := make([]roster.Event, count)
	for i := range events {
		fixture := fixtures[(len(x.sent)+i)%len(fixtures)]
		fixture.Priority += 1 + (len(x.sent)+i)/len(fixtures)%2
		events[i] = roster.Event{Key: fixture.Key(), Fact: fixture}
	}
	return events
}

// BenchmarkBacklog times a start, from the process's launch until it is ready, with 200,000 events waiting.
func BenchmarkBacklog(b *testing.B) {
	const backlog = 200_000
	x := newBench(b, 1)
	x.firstRoster()
	var launched time.Time
	for b.Loop() {
		b.StopTimer()
		x.daemon.terminate()
		must(b, x.send(b.Context(), append(x.repricings(backlog-1), x.sickCall())...))
		launched = time.Now()
		b.StartTimer()
		x.daemon.start().consuming()
	}
	b.ReportMetric(backlog*float64(b.N)/b.Elapsed().Seconds(), "events/s")
	applied := x.figure(x.daemon.get("/metrics"), `rosterd_events_total{desk="default",outcome="applied"} (\S+)`)
	if applied != backlog {
		b.Fatalf("%v events were applied", applied)
	}
	x.await("the backlog has been planned for", func() bool { return x.revised[len(x.revised)-1].After(launched) })
	b.ReportMetric(x.peakResident(), "resident-MiB")
}

// BenchmarkSteadyStream makes one sick call an iteration among 1,000 other events a second, which leave no quiet
// moment.
func BenchmarkSteadyStream(b *testing.B) {
	const every, each = 100 * time.Millisecond, 100
	x := newBench(b, 1)
	x.firstRoster()
	calls := make(chan roster.Event)
	began := time.Now()
	before := len(x.sent)
	ctx, stop := context.WithCancel(b.Context())
	var stream sync.WaitGroup
	stream.Go(func() {
		for tick := time.Tick(every); ctx.Err() == nil; {
			var events []roster.Event
			select {
			case <-tick:
				events = x.repricings(each)
			case call := <-calls:
				events = append(events, call)
			}
			if err := x.send(b.Context(), events...); err != nil {
				b.Error(err)
			}
		}
	})
	var took []time.Duration
	for b.Loop() {
		took = append(took, x.timeSickCall(func(call roster.Event) { calls <- call }))
	}
	stop()
	stream.Wait()
	b.ReportMetric(float64(len(x.sent)-before)/time.Since(began).Seconds(), "events/s")
	b.ReportMetric(percentile(took, 1), "max-s")
	b.ReportMetric(x.peakResident(), "resident-MiB")
}
