package desk

import (
	"context"
	"errors"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

// attempt is one replan from its beginning until it is published.
type attempt struct {
	replan  *horizon.Replan
	trigger horizon.Trigger
	// began is on this machine's own clock.
	began time.Time
	// changedAt is when the first change that it serves was read, and zero with none.
	changedAt time.Time
	// earlierIterations were spent by the overtaken searches whose plan it starts from.
	earlierIterations int

	// result and err are the search's, where one ran.
	result solver.Result
	err    error
}

// replan repairs the roster and launches the search. With nothing to search, or with
// a search that runs in line, it also publishes. An adopted roster that is not whole holds it off.
func (d *desk) replan(ctx context.Context, trigger horizon.Trigger) error {
	a := attempt{trigger: trigger, began: time.Now(), changedAt: d.changedAt}
	setAside := d.setAside
	d.schedule.Started(d.clock)
	d.replanPending = false
	d.changedAt = time.Time{}
	d.unrepairedAt = time.Time{}
	d.setAside = nil

	a.replan = d.state.Begin(d.clock, d.settings.Weights)
	switch {
	case a.replan == nil:
		d.viewStale = true
		return nil
	case a.replan.Search == nil:
		// After an adoption the open days are still to be searched.
		d.replanPending = a.replan.Window.Open.Length() > 0
		return d.finish(ctx, &a)
	}
	d.launch(ctx, a, setAside)
	return d.collectSearch(ctx)
}

// finish checks the search's plan, commits the revision with its messages, and sends them.
func (d *desk) finish(ctx context.Context, a *attempt) error {
	revision := a.conclude(d.state)
	d.warnOfRevision(revision)
	d.adoption = append(d.adoption, revision.Adoption...)
	records, err := d.announce(revision)
	if err != nil {
		return err
	}
	account := a.account(revision)
	if revision.Publish {
		account.Revision = d.ledger.Revision
	}
	d.recent.noteReplan(account, revision.Problem)
	if d.Observer.Committing != nil {
		d.Observer.Committing(a.trigger)
	}
	if err := d.publish(ctx, records); err != nil {
		return err
	}
	account.Took = time.Since(a.began)
	if !a.changedAt.IsZero() {
		account.Waited = d.Now().Sub(a.changedAt)
	}
	if revision.Publish {
		d.recent.noteTimes(account)
		d.Log.Info("published a revision", "revision", account.Revision, "trigger", account.Trigger,
			"changes", len(account.Changes), "objective", account.Score.Objective, "unmet", len(account.Unmet),
			"took", account.Took.Round(time.Millisecond))
	}
	if a.trigger == horizon.TriggerOutage {
		d.viewStale = true
	} else {
		d.show()
		d.warnOfFacts(revision.Problem)
		d.warnOfLongWeeks(revision.Changes)
	}
	if d.Observer.Replan != nil {
		d.Observer.Replan(account)
	}
	return nil
}

// plan is the search's, or the one that it started from where it failed.
func (a *attempt) plan() []roster.Shift {
	if a.err != nil {
		return a.replan.Search.From
	}
	return a.result.Plan.Shifts
}

func (a *attempt) conclude(state *horizon.State) horizon.Revision {
	revision := state.Finish(a.replan, a.plan())
	revision.Refused = errors.Join(a.err, revision.Refused)
	return revision
}

func (a *attempt) account(revision horizon.Revision) Replan {
	account := Replan{
		Trigger:    a.trigger,
		At:         revision.At,
		Changes:    revision.Changes,
		Score:      revision.Score,
		Unmet:      revision.Unmet,
		Causes:     revision.Causes,
		Iterations: a.earlierIterations + a.result.Iterations,
		Took:       time.Since(a.began),
		Refused:    revision.Refused != nil,
	}
	for _, f := range revision.Problem.Fixtures {
		if revision.Window.Open.Has(f.Start) {
			account.OpenFixtures++
			account.OpenPriority += f.Priority
		}
	}
	return account
}
