// Package solver searches for a good plan with adaptive large neighbourhood search.
// It knows no clock, window or broker: what must stay as it is comes with the Request.
//
// The same request, seed and iterations give the same plan on every machine. That is why a product that is then added
// to is wrapped in float64(...): the conversion rounds it, which stops the compiler from fusing the two steps into one
// multiply-add. Some processors have that instruction and others do not, and its last bit differs.
package solver

import (
	"time"

	"github.com/rosterd/rosterd/roster"
)

// Request is a problem, where to start from, and what must not move.
type Request struct {
	Problem *roster.Problem
	Weights roster.Weights
	// Fairness is the points that each unit of imbalance takes off the objective. Imbalance is the sum, over operators
	// and the weeks in which they are available, of the square of their hours of work less their target.
	Fairness float64
	// From is the starting plan. What is illegal in it is repaired. A legal one never comes back worse.
	// A legal shift that a lock names changes only for a pin. Parts of fixtures stay where they are.
	From []roster.Shift
	// Open is the time that the search may change, and the only time that is scored. The zero Span means all time.
	//
	// Fixtures that start outside it are not added, dropped or moved, and no shift that starts outside it
	// appears or goes. A shift that starts before it keeps its start and the breaks that start before it. If
	// that shift reaches Open.Start, it may end anywhere from there on; if not, it stays as it is. A shift that
	// starts at or after Open.End stays as it is. Shifts may run past Open.End as far as they need to.
	Open roster.Span
	// FixturesFrom, where not 0 and before Open.Start, frees the fixtures and breaks that start from then on: they may
	// change for gain, and are scored. Hours before Open.Start still stay, and no shift appears or goes there.
	// Shifts that start before it are taken to be under way, and what lies before it in them is not judged.
	FixturesFrom roster.Minute
	// Locked holds the ids of shifts in From that are returned as they are, unjudged. They keep their fixtures from
	// everyone else, bind through every rule across shifts, and count in fairness. Their facts need not be in Problem,
	// so they may be history.
	Locked map[string]bool
	// Stability prices change to a roster that people already know.
	Stability Stability
	// Focus, where given, is where facts have just changed. The search spends its effort near there.
	Focus []roster.Span
	// Concerns, where not nil, holds the keys of the fixtures and operators that have news. A roster that is published
	// then changes only where that follows from them, from Stability.Changed, or from a pin or a mandatory fixture.
	Concerns map[roster.Key]bool
}

// Stability is the cost of change, in points of the objective.
type Stability struct {
	// Published is the roster that changes are measured from.
	Published []roster.Shift
	// Assignment is the cost of taking a fixture from its published shift.
	Assignment float64
	// Hours is the cost of changing a published shift's start or end, or of removing the shift. Where it is
	// above 0, a shift keeps its published hours and breaks for as long as its fixtures fit them.
	Hours float64
	// Shift is the cost of changing a published shift in any way, which is one message to one person.
	Shift float64
	// Changed holds the ids of published shifts that change in any case, so that Shift is not due for them.
	Changed map[string]bool
	// Until, where not 0, is the end of what gets published. Fixtures and breaks that start
	// from then on, and how far a shift runs past it, change at no cost.
	Until roster.Minute
}

// Method is a way to search.
type Method string

// The methods.
const (
	// MethodTuned is the default.
	MethodTuned Method = "tuned"
	// MethodPaper is the ALNS of Gutjahr, Parragh and Tricoire, with their parameters.
	MethodPaper Method = "paper"
	// MethodPriorityFirst is no search: one pass that assigns the highest priority first.
	MethodPriorityFirst Method = "priority-first"
)

// Options say how to search and for how long. The search stops at the first limit that it
// reaches, when its context ends, or when all is covered at full worth. With neither limit, it returns its repaired and
// filled start.
type Options struct {
	Method Method
	// Iterations, where above 0, limits the iterations of all threads together.
	// Unless time ends the search first, the same request and options then give the same plan.
	Iterations int
	// TimeLimit, where above 0, covers set-up too.
	TimeLimit time.Duration
	Threads   int
	Seed      uint64
	// Progress, where set, is called now and then from the goroutine that called Solve.
	Progress func(Progress)
}

// Progress is how far a search has come.
type Progress struct {
	// Share is how much of the nearer limit is spent, from 0 to 1.
	Share      float64
	Elapsed    time.Duration
	Iterations int
	// Objective is the score of the best plan so far.
	Objective float64
}

// Result is the best plan found, with the fixed parts in it.
type Result struct {
	Plan       roster.Plan
	Iterations int
	Operators  []OperatorStats
}

// OperatorStats count what became of the moves of one destroy or repair operator.
type OperatorStats struct {
	Name string
	// Used counts its moves, Accepted those that were kept, and Improved those that made the plan better.
	Used, Accepted, Improved int
}
