package desk

import (
	"fmt"
	"slices"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

// Planning is the settings that decide a plan, beside the time zone, weights and stability that a view also has.
type Planning struct {
	Days         int            `json:"days"`
	FrozenFirst  int            `json:"frozen_first"`
	FrozenLast   int            `json:"frozen_last"`
	Notice       time.Duration  `json:"notice_ns"`
	Lookahead    time.Duration  `json:"lookahead_ns"`
	Memory       time.Duration  `json:"memory_ns"`
	AdoptionWait time.Duration  `json:"adoption_wait_ns"`
	MaxFacts     int            `json:"max_facts"`
	Fairness     float64        `json:"fairness"`
	Grace        time.Duration  `json:"grace_ns"`
	Rescue       horizon.Rescue `json:"rescue"`
	Method       solver.Method  `json:"method"`
	Threads      int            `json:"threads"`
	// Seed is text in JSON, since it may be too large for a reader's numbers.
	Seed  uint64 `json:"seed,string"`
	Burst Budget `json:"burst"`
	Tick  Budget `json:"tick"`
	Roll  Budget `json:"roll"`
}

func (s Settings) planning() *Planning {
	return &Planning{
		Days:         s.Horizon.Days,
		FrozenFirst:  s.Horizon.FrozenFirst,
		FrozenLast:   s.Horizon.FrozenLast,
		Notice:       s.Horizon.Notice,
		Lookahead:    s.Horizon.Lookahead,
		Memory:       s.Horizon.Memory,
		AdoptionWait: s.Horizon.AdoptionWait,
		MaxFacts:     s.Horizon.MaxFacts,
		Fairness:     s.Horizon.Fairness,
		Grace:        s.Horizon.Grace,
		Rescue:       s.Horizon.Rescue,
		Method:       s.Method,
		Threads:      s.Threads,
		Seed:         s.Seed,
		Burst:        s.Burst,
		Tick:         s.Tick,
		Roll:         s.Roll,
	}
}

// Settings are those that the view's desk plans with. An older daemon's view
// does not have them all, and the caller's own then stand in for what it lacks.
func (v *View) Settings(own Settings) (Settings, error) {
	location, err := time.LoadLocation(v.Window.Timezone)
	if err != nil {
		return Settings{}, fmt.Errorf("the daemon's time zone: %w", err)
	}
	p := v.Planning
	if p == nil {
		p = own.planning()
		p.readDays(v.Picture)
	}
	return Settings{
		Name:   v.Desk,
		Timing: own.Timing,
		Horizon: horizon.Settings{
			Location:     location,
			Days:         p.Days,
			FrozenFirst:  p.FrozenFirst,
			FrozenLast:   p.FrozenLast,
			Notice:       p.Notice,
			Lookahead:    p.Lookahead,
			Memory:       p.Memory,
			AdoptionWait: p.AdoptionWait,
			MaxFacts:     p.MaxFacts,
			Fairness:     p.Fairness,
			Grace:        p.Grace,
			Rescue:       p.Rescue,
		},
		Weights:   v.Weights,
		Stability: v.Stability,
		Method:    p.Method,
		Threads:   p.Threads,
		Seed:      p.Seed,
		Burst:     p.Burst,
		Tick:      p.Tick,
		Roll:      p.Roll,
	}, nil
}

// readDays takes from a window what it shows of the days and the notice.
func (p *Planning) readDays(picture horizon.Picture) {
	days, open := picture.Window.Days, picture.Window.Open
	lastOpen := slices.IndexFunc(days, func(day roster.Span) bool { return day.End == open.End })
	firstOpen := slices.IndexFunc(days, func(day roster.Span) bool { return day.Has(open.Start) })
	if lastOpen < 0 || firstOpen < 0 {
		return
	}
	p.Days = len(days)
	p.FrozenLast = len(days) - 1 - lastOpen
	// The open time starts with a day or at the end of the notice, whichever is later. The other is no further off.
	untilOpen := time.Duration(max(0, open.Start-roster.Ceil(picture.At))) * time.Minute
	switch {
	case days[firstOpen].Start == open.Start:
		p.FrozenFirst = firstOpen
		p.Notice = min(p.Notice, untilOpen)
	case picture.Started:
		p.FrozenFirst = min(p.FrozenFirst, firstOpen)
		p.Notice = untilOpen
	default:
		p.Notice = untilOpen
	}
}
