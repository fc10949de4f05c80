package desk

import (
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/roster"
)

// footprint is what a desk holds on one day.
type footprint struct{ records, storeBytes, heapBytes float64 }

// keepRunning gives one run of a desk the same five generated days again and again, under new ids and a week ahead.
// It takes the footprint at the first replan of each of the given days.
func keepRunning(t testing.TB, size sample.Size, days ...int) []footprint {
	r := newRig(t)
	r.settings.Timing.Cron, _ = horizon.ParseCron("@daily")
	r.settings.Roll.Iterations = 1
	r.ports.Observer.View = nil
	period := sample.Problem(size, 1).Facts()
	var prints []footprint
	r.ports.Observer.Replan = func(replan Replan) {
		day := int(replan.At.Sub(monday) / (24 * time.Hour))
		if replan.Trigger == horizon.TriggerRoll && slices.Contains(days, day) {
			// The rig's own lists stand for the broker, and are no part of the desk.
			r.records = nil
			r.times = nil
			r.next = 0
			r.sent = nil
			prints = append(prints, measure(r.store))
		}
		if replan.Trigger == horizon.TriggerRoll && day%5 == 1 {
			r.upsert(replan.At.Add(time.Hour), shifted(period, day+7)...)
		}
	}
	r.runFor(time.Duration(slices.Max(days)) * 24 * time.Hour)
	return prints
}

func shifted(facts []roster.Fact, days int) []roster.Fact {
	by := roster.Minute(days * 24 * 60)
	moved := slices.Clone(facts)
	for i, fact := range facts {
		switch f := fact.(type) {
		case roster.Fixture:
			f.ID = fmt.Sprintf("%s-%03d", f.ID, days)
			f.Follows = ""
			f.Span = roster.Span{Start: f.Start + by, End: f.End + by}
			moved[i] = f
		case roster.Availability:
			f.ID, f.Span = fmt.Sprintf("%s-%03d", f.ID, days), roster.Span{Start: f.Start + by, End: f.End + by}
			moved[i] = f
		}
	}
	return moved
}

func measure(memory *store.Memory) (size footprint) {
	for name, value := range memory.Snapshot().Records {
		size.records++
		size.storeBytes += float64(len(name) + len(value))
	}
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	size.heapBytes = float64(stats.HeapAlloc)
	return size
}

func TestTheStoreDoesNotGrowWithUptime(t *testing.T) {
	prints := keepRunning(t, sample.Size{Hours: 120, Availabilities: 10, Fixtures: 100}, 20, 50, 120)
	filling := prints[0]
	full := prints[1]
	late := prints[2]
	if filling.records >= 0.9*full.records || late.records > 1.01*full.records ||
		late.storeBytes > 1.02*full.storeBytes {
		t.Errorf("on days 20, 50 and 120 the store held %+v", prints)
	}
}

// BenchmarkUptime shows the store and the heap over 120 days at the case study's size. The heap holds the store too.
func BenchmarkUptime(b *testing.B) {
	days := []int{20, 50, 85, 120}
	for b.Loop() {
		for i, size := range keepRunning(b, sample.CaseStudy(), days...) {
			b.ReportMetric(size.storeBytes/(1<<20), fmt.Sprintf("store-MiB/day%03d", days[i]))
			b.ReportMetric(size.heapBytes/(1<<20), fmt.Sprintf("heap-MiB/day%03d", days[i]))
		}
	}
}

func TestACommitCostsWhatChanged(t *testing.T) {
	var written []int
	for _, scale := range []int{1, 10} {
		r := newRig(t)
		r.settings.Burst.Iterations, r.settings.Roll.Iterations = 0, 0
		r.upsert(morning,
			sample.Problem(sample.Size{Hours: 120, Availabilities: 20 * scale, Fixtures: 200 * scale}, 1).Facts()...)
		r.runFor(time.Minute)
		records := 0
		r.ports.Store = watched{r.store, func(commit store.Commit) { records += len(commit.Put) + len(commit.Delete) }}
		r.sick(r.now, r.view.Shifts[0].ID)
		r.runFor(time.Minute)
		if r.view.Revision != 2 {
			t.Fatalf("the sick call gave revision %d", r.view.Revision)
		}
		written = append(written, records)
	}
	if written[1] > 2*written[0] {
		t.Errorf("a sick call wrote %d records, and %d in a window ten times the size", written[0], written[1])
	}
}
