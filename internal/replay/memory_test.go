package replay

import (
	"runtime"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/sample"
)

// BenchmarkMemory reports the most that is live during a quarter's replay and a year's, at 100 fixtures a day.
func BenchmarkMemory(b *testing.B) {
	for _, period := range []struct {
		name string
		days int
	}{{"quarter", 91}, {"year", 364}} {
		b.Run(period.name, func(b *testing.B) {
			options := optionsFor(b, generated(b, sample.Size{
				Hours: 24 * period.days, Availabilities: 6 * period.days, Fixtures: 100 * period.days,
			}))
			var peak uint64
			var measured time.Time
			options.Ours.adjust = func(s search) {
				if s.now.Sub(measured) >= 5*24*time.Hour {
					var stats runtime.MemStats
					runtime.GC()
					runtime.ReadMemStats(&stats)
					peak, measured = max(peak, stats.HeapAlloc), s.now
				}
			}
			for b.Loop() {
				measured = time.Time{}
				_, err := Run(b.Context(), options)
				check(b, err)
			}
			b.ReportMetric(float64(peak)/(1<<20), "live-MiB")
		})
	}
}
