package horizon

import (
	"testing"
	"time"
)

func TestAReplanDoesNotPutOffTheNextTick(t *testing.T) {
	start := time.Date(2026, time.March, 2, 6, 0, 0, 0, time.UTC)
	for _, spec := range []string{"*/15 * * * *", "@every 15m"} {
		timing := DefaultTiming()
		ticks, err := ParseCron(spec)
		if err != nil {
			t.Fatal(err)
		}
		timing.Cron = ticks
		schedule := NewSchedule(timing, DefaultSettings(), start)
		served := map[Trigger]int{}
		// The loop looks every 7 s, so it is late for most ticks. An event comes about every 10 minutes,
		// and a few of those 72 are served by a tick.
		for step := range 12*3600/7 + 2 {
			now := start.Add(time.Duration(step) * 7 * time.Second)
			if step%86 == 40 {
				schedule.Changed(now)
			}
			if trigger, due := schedule.Due(now); due {
				served[trigger]++
				schedule.Started(now)
			}
		}
		if served[TriggerTick] != 12*4 || served[TriggerBurst] < 60 {
			t.Errorf("%s gave %v in 12 hours", spec, served)
		}
	}
}
