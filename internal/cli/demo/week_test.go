package demo

import (
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/roster"
)

func TestTodayIsLegalAndMostlyCoveredAtAnyHour(t *testing.T) {
	for _, hour := range []int{0, 5, 13, 23} {
		now := time.Date(2026, time.March, 4, hour, 30, 0, 0, time.UTC)
		week, adopted, err := newWeek(t.Context(), horizon.DefaultSettings(), now, 1)
		if err != nil {
			t.Fatal(err)
		}
		var shifts []roster.Shift
		onDuty := false
		for _, fact := range adopted {
			shift := fact.(roster.AdoptedShift).Shift
			shifts = append(shifts, shift)
			onDuty = onDuty || shift.Has(roster.Floor(now))
		}
		if broken := week.Check(shifts); len(broken) > 0 || !onDuty {
			t.Errorf("at %d:30: somebody is on duty: %v; broken: %v", hour, onDuty, broken)
		}
		today := roster.DayOf(roster.Floor(now), time.UTC)
		fixtures := 0
		for _, f := range week.Fixtures {
			if today.Has(f.Start) {
				fixtures++
			}
		}
		if covered := week.Tally(shifts, today).Assigned; 2*covered < fixtures {
			t.Errorf("at %d:30: %d of today's %d fixtures are covered", hour, covered, fixtures)
		}
	}
}
