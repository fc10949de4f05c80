package desk

import (
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

// Settings are all that decides what a desk plans.
type Settings struct {
	Name      string
	Horizon   horizon.Settings
	Timing    horizon.Timing
	Weights   roster.Weights
	Stability Stability
	Method    solver.Method
	Threads   int
	Seed      uint64
	// Burst, Tick and Roll are the effort for each trigger.
	// A first plan, or a burst that changes much of the window, gets Roll's.
	Burst, Tick, Roll Budget
	// AcceptLoss carries on from what is left where retention has deleted messages that recovery needs.
	AcceptLoss bool
}

// Stability is the cost of change, in points of the objective: see solver.Stability.
type Stability struct {
	Assignment float64 `json:"assignment"`
	Hours      float64 `json:"hours"`
	Shift      float64 `json:"shift"`
}

// Budget is the effort of one replan.
type Budget struct {
	// Iterations is for each fixture that is searched: those near the changes in a burst, else all open ones.
	Iterations int `json:"iterations"`
	// TimeLimit cuts a search short. Replay sets it to 0, which is no limit.
	TimeLimit time.Duration `json:"time_limit_ns"`
}

// DefaultSettings are the defaults of every setting here. docs/replay.md shows how they were chosen.
func DefaultSettings() Settings {
	return Settings{
		Name:      "default",
		Horizon:   horizon.DefaultSettings(),
		Timing:    horizon.DefaultTiming(),
		Weights:   roster.DefaultWeights(),
		Stability: Stability{Assignment: 10, Hours: 10, Shift: 6},
		Method:    solver.MethodTuned,
		Threads:   2,
		Seed:      1,
		Burst:     Budget{Iterations: 10, TimeLimit: 500 * time.Millisecond},
		Tick:      Budget{Iterations: 2, TimeLimit: 2 * time.Second},
		Roll:      Budget{Iterations: 600, TimeLimit: 10 * time.Second},
	}
}
