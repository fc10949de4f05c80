package desk

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

// leastFixtures is the size that a smaller search is given the effort of, which costs next to nothing.
const leastFixtures = 100

// search is a replan in flight.
type search struct {
	replan    *horizon.Replan
	trigger   horizon.Trigger
	began     time.Time // on this machine's own clock
	changedAt time.Time
	// yields says that it is only looking for gain, and stops early for a burst.
	yields bool

	// running ends when the search has stopped, and only then may result and err be read.
	running context.Context
	cancel  context.CancelFunc
	done    chan struct{}
	result  solver.Result
	err     error
}

// begin repairs the roster, and launches the search unless an adopted roster is still waiting.
func (d *desk) begin(ctx context.Context, trigger horizon.Trigger) {
	if trigger == horizon.TriggerTick && !d.changedAt.IsZero() {
		trigger = horizon.TriggerBurst // the tick has only ended it early
	}
	s := &search{trigger: trigger, began: time.Now(), changedAt: d.changedAt, done: make(chan struct{})}
	d.schedule.Started(d.clock)
	d.owed, d.changedAt = false, time.Time{}
	if s.replan = d.state.Begin(d.clock, d.settings.Weights); s.replan == nil {
		d.unshown = true
		return
	}
	searching, cancel := context.WithCancel(ctx)
	running, stopped := context.WithCancel(ctx)
	s.running, s.cancel, d.search = running, cancel, s
	s.yields = trigger == horizon.TriggerTick && s.replan.Search != nil && !s.replan.Search.Fresh
	settings, solve := d.settings, d.Solve
	d.Launch(func() {
		defer stopped()
		defer close(s.done)
		defer cancel()
		s.result, s.err = settings.search(searching, s.replan, trigger, solve)
	})
}

func (d *desk) tendSearch(ctx context.Context) error {
	s := d.search
	select {
	case <-s.done:
	default:
		if end, inBurst := d.schedule.BurstEnd(); s.yields && inBurst && !end.After(d.clock) {
			s.cancel()
		}
		return nil
	}
	if ctx.Err() != nil {
		return nil // a search that shutdown cut short is no plan to publish
	}
	d.search = nil
	if err := d.finish(ctx, s); err != nil {
		return err
	}
	// After an adoption the open days are still to be searched.
	d.owed = s.replan.Search == nil && s.replan.Window.Open.Length() > 0
	return d.complete(ctx)
}

// search spends on a replan the effort that its trigger and its news call for.
func (s Settings) search(ctx context.Context, replan *horizon.Replan, trigger horizon.Trigger,
	solve func(context.Context, solver.Request, solver.Options) (solver.Result, error)) (result solver.Result, err error) {
	asked := replan.Search
	if asked == nil {
		return solver.Result{}, nil
	}
	request := solver.Request{
		Problem: asked.Problem, Weights: s.Weights, From: asked.From, Open: asked.Open, Locked: asked.Locked,
		Stability: solver.Stability{
			Published: asked.Published, Changed: asked.Changed, Until: asked.Until,
			Assignment: s.Stability.Assignment, Hours: s.Stability.Hours, Shift: s.Stability.Shift,
		},
	}
	budget, fixtures := s.Tick, asked.Fixtures
	switch {
	case fixtures == 0 && len(asked.Changed) == 0:
		return solver.Result{Plan: roster.Plan{Shifts: asked.From}}, nil
	case asked.Fresh:
		budget = s.Roll
	case len(asked.Focus) > 0:
		budget, fixtures, request.Focus = s.Burst, asked.FixturesInFocus, asked.Focus
	case trigger == horizon.TriggerBurst:
		return solver.Result{Plan: roster.Plan{Shifts: asked.From}}, nil // it struck only frozen time
	}
	// A fault in the search must not stop the repair from going out, or the desk would fail on every start.
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("the search panicked: %v", fault)
		}
	}()
	return solve(ctx, request, solver.Options{
		Method: s.Method, Threads: s.Threads, Seed: s.Seed + uint64(replan.At.Unix()),
		Iterations: budget.Iterations * max(fixtures, leastFixtures), TimeLimit: budget.TimeLimit,
	})
}

// finish checks the search's plan, commits the revision with its messages, and sends them.
func (d *desk) finish(ctx context.Context, s *search) error {
	revision := s.conclude(d.state)
	if revision.Refused != nil {
		d.Log.Error("the search's plan was refused, and the repaired previous plan goes out in its place", "reason", revision.Refused)
	}
	for _, violation := range revision.Adoption {
		d.Log.Warn("the adopted roster broke a rule, and is repaired", "shift", violation.Shift, "rule", violation.Rule, "detail", violation.Detail)
		d.adoption = append(d.adoption, violation)
	}
	records, err := d.announce(revision)
	if err != nil {
		return err
	}
	if err := d.commit(ctx, records); err != nil {
		return err
	}
	account := s.account(revision)
	if !s.changedAt.IsZero() {
		account.Waited = d.Now().Sub(s.changedAt)
	}
	if revision.Publish {
		account.Revision = d.ledger.Revision
		d.recent = newestFirst(account, d.recent, recentRevisions)
		d.Log.Info("published a revision", "revision", account.Revision, "trigger", account.Trigger, "changes", len(account.Changes),
			"objective", account.Score.Objective, "unmet", len(account.Unmet), "took", account.Took.Round(time.Millisecond))
	}
	if s.trigger != horizon.TriggerOutage {
		d.show()
	}
	if d.Observer.Replan != nil {
		d.Observer.Replan(account)
	}
	return nil
}

func (s *search) conclude(state *horizon.State) horizon.Revision {
	plan := s.result.Plan.Shifts
	if s.err != nil {
		plan = s.replan.Search.From
	}
	revision := state.Finish(s.replan, plan)
	revision.Refused = errors.Join(s.err, revision.Refused)
	return revision
}

func (s *search) account(revision horizon.Revision) Replan {
	account := Replan{
		Trigger: s.trigger, At: revision.At, Changes: revision.Changes, Score: revision.Score, Unmet: revision.Unmet,
		Causes: revision.Causes, Iterations: s.result.Iterations, Took: time.Since(s.began), Refused: revision.Refused != nil,
	}
	for _, f := range revision.Problem.Fixtures {
		if revision.Window.Open.Has(f.Start) {
			account.OpenFixtures++
			account.OpenPriority += f.Priority
		}
	}
	return account
}
