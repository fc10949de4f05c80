package replay

import (
	"context"
	"slices"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

// The names of the built-in policies, and of the two columns that are no policy.
const (
	nameOurs          = "ours"
	nameCold          = "cold"
	namePaper         = "paper"
	namePriorityFirst = "priority-first"
	nameActual        = "actual"
	nameHindsight     = "hindsight"
)

// fixturesPerIteration is how many open fixtures make an iteration of the paper's method, which
// rescans them all, cost as much as one of the tuned method. It is rounded in the paper's favour.
const fixturesPerIteration = 8

// Policy is one way to run a desk.
type Policy struct {
	Name     string
	Settings desk.Settings
	MaxGap   time.Duration

	about string
	// adjust, where not nil, alters each search before it runs.
	adjust func(search)
}

// search is a call to the solver that a desk is about to make.
type search struct {
	settings desk.Settings
	now      time.Time
	request  *solver.Request
	options  *solver.Options
}

// builtIn lists the policies that differ from ours in one way each.
func builtIn(ours Policy) []Policy {
	cold := ours
	paper := ours
	first := ours
	cold.Name, cold.adjust = nameCold, fromNothing
	cold.about = "Plans the open days afresh at every replan, with no warm start and no cost of change."
	paper.Name = namePaper
	paper.adjust = atPapersPace
	paper.Settings.Method = solver.MethodPaper
	paper.about = "The search of Gutjahr, Parragh and Tricoire, with the same warm start and cost of change."
	first.Name, first.Settings.Method = namePriorityFirst, solver.MethodPriorityFirst
	first.about = "No search: fills the published roster with the highest priority first."
	return []Policy{cold, paper, first}
}

func (p Policy) solve(
	now func() time.Time,
) func(context.Context, solver.Request, solver.Options) (solver.Result, error) {
	return func(ctx context.Context, request solver.Request, options solver.Options) (solver.Result, error) {
		if p.adjust != nil {
			p.adjust(search{p.Settings, now(), &request, &options})
		}
		return solver.Solve(ctx, request, options)
	}
}

// fromNothing forgets the open days. Only a day's last plan is ever worked then, so a roll's effort goes to the
// replans just before the day freezes. The seed stays the same, so that the same facts give the same plan.
func fromNothing(s search) {
	request := s.request
	var fixed []roster.Shift
	for _, shift := range request.From {
		_, locked := request.Problem.Locks[shift.ID]
		if !locked && !request.Locked[shift.ID] {
			if request.Open.Has(shift.Start) {
				continue
			}
			if shift.Start < request.Open.Start {
				shift.Fixtures = slices.DeleteFunc(slices.Clone(shift.Fixtures), func(held roster.Assignment) bool {
					return request.Open.Has(held.Start)
				})
			}
		}
		fixed = append(fixed, shift)
	}
	request.From = fixed
	request.Stability = solver.Stability{}
	request.Focus = nil

	budget := s.settings.Tick
	if s.lastBeforeRoll() {
		budget = s.settings.Roll
	}
	s.options.Iterations, s.options.Seed = budget.Iterations*s.openFixtures(), s.settings.Seed
}

func (s search) lastBeforeRoll() bool {
	roll := s.settings.Horizon.WindowAt(s.now).Days[0].End.Time()
	return horizon.NewSchedule(s.settings.Timing, s.settings.Horizon, s.now).Next().Equal(roll)
}

// atPapersPace turns a budget of tuned iterations into as many of the paper's as take at least the same time.
func atPapersPace(s search) {
	cost := max(1, s.openFixtures()/fixturesPerIteration)
	s.options.Iterations = (s.options.Iterations + cost - 1) / cost
}

func (s search) openFixtures() int {
	n := 0
	for _, fixture := range s.request.Problem.Fixtures {
		if s.request.Open.Has(fixture.Start) {
			n++
		}
	}
	return n
}
