package horizon

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/robfig/cron/v3"
)

// Trigger is what starts a replan.
type Trigger string

// The triggers, from the least to the most that they ask of a replan.
const (
	// TriggerOutage is a revision dated inside an outage, for an event that changed a shift's hours then.
	TriggerOutage Trigger = "outage"
	// TriggerRepair is a forced change that goes out while a search is still running.
	TriggerRepair Trigger = "repair"
	TriggerBurst  Trigger = "burst"
	TriggerTick   Trigger = "tick"
	// TriggerRoll is a day that has come into the open part of the window.
	TriggerRoll Trigger = "roll"
)

// Timing says when to replan.
type Timing struct {
	// Cron gives the ticks. It is asked in the window's time zone.
	Cron cron.Schedule
	// A burst ends Quiet after its last event, or MaxWait after its first.
	Quiet, MaxWait time.Duration
}

// DefaultCron is the default spec of the ticks.
const DefaultCron = "*/15 * * * *"

// DefaultTiming ticks every quarter of an hour, and ends a burst after a quiet second, or after ten.
func DefaultTiming() Timing {
	ticks, err := ParseCron(DefaultCron)
	if err != nil {
		panic(err) // the spec is a constant
	}
	return Timing{Cron: ticks, Quiet: time.Second, MaxWait: 10 * time.Second}
}

// ParseCron reads five fields, six with seconds first, or a descriptor such as "@every 5m".
// It refuses a spec that never fires.
func ParseCron(spec string) (cron.Schedule, error) {
	spec = strings.TrimSpace(spec)
	if (strings.HasPrefix(spec, "CRON_TZ=") || strings.HasPrefix(spec, "TZ=")) && !strings.Contains(spec, " ") {
		return nil, errors.New("the cron spec has a time zone and no fields") // the parser would panic
	}
	const fields = cron.SecondOptional | cron.Minute | cron.Hour | cron.Dom | cron.Month | cron.Dow | cron.Descriptor
	ticks, err := cron.NewParser(fields).Parse(spec)
	if err != nil {
		return nil, fmt.Errorf("%q is not a cron spec: %w", spec, err)
	}
	if ticks.Next(time.Unix(0, 0).UTC()).IsZero() {
		return nil, fmt.Errorf("the cron spec %q never fires", spec)
	}
	return ticks, nil
}

// Schedule says when the next replan is due, and why.
type Schedule struct {
	timing   Timing
	settings Settings
	tick     time.Time
	roll     time.Time
	// first and last are when the changes of the burst in hand were read. They are zero with none.
	first, last time.Time
}

// NewSchedule starts a schedule at now.
func NewSchedule(timing Timing, settings Settings, now time.Time) *Schedule {
	s := &Schedule{timing: timing, settings: settings, tick: now}
	s.Started(now)
	return s
}

// Changed notes that a fact changed at now.
func (s *Schedule) Changed(now time.Time) {
	if s.first.IsZero() {
		s.first = now
	}
	s.last = now
}

// Started notes that a replan started at now. It serves every trigger that was due, and the burst in hand.
// A tick that is not yet due stays as it is: a spec such as "@every 15m" would otherwise be put off by each replan.
func (s *Schedule) Started(now time.Time) {
	s.Repaired()
	s.roll = s.settings.dayStart(now, 1).Time()
	if s.tick.After(now) {
		return
	}
	// Counting from the tick itself keeps the delay in serving it from adding up.
	s.tick = s.timing.Cron.Next(s.tick.In(s.settings.Location))
	if !s.tick.After(now) {
		s.tick = s.timing.Cron.Next(now.In(s.settings.Location))
	}
	if !s.tick.After(now) {
		s.tick = s.roll
	}
}

// Repaired notes that a repair has served the burst in hand. A tick or a roll that is due stays due.
func (s *Schedule) Repaired() {
	s.first, s.last = time.Time{}, time.Time{}
}

// Next is when a replan is next due.
func (s *Schedule) Next() time.Time {
	next := earlier(s.tick, s.roll)
	if end, ok := s.BurstEnd(); ok {
		return earlier(next, end)
	}
	return next
}

// BurstEnd is when the burst in hand ends unless more follows, and false with none.
func (s *Schedule) BurstEnd() (time.Time, bool) {
	return earlier(s.last.Add(s.timing.Quiet), s.first.Add(s.timing.MaxWait)), !s.first.IsZero()
}

// Due gives the greatest trigger that is due at now.
func (s *Schedule) Due(now time.Time) (Trigger, bool) {
	switch {
	case !now.Before(s.roll):
		return TriggerRoll, true
	case !now.Before(s.tick):
		return TriggerTick, true
	}
	return TriggerBurst, !now.Before(s.Next())
}

func earlier(a, b time.Time) time.Time {
	if b.Before(a) {
		return b
	}
	return a
}
