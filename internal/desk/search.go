package desk

import (
	"context"
	"time"

	"github.com/rosterd/rosterd/horizon"
)

// A search never holds up a repair or a completion. They are published beside it, and it is then overtaken: its
// plan no longer follows from the published roster. It still runs to its end, since one that was stopped for every
// sick call would never cool. Its plan is then set aside, and a short search fits it to what has happened since.
// That short search cannot be overtaken, only cut short, so a stream of events cannot keep the plan from going out.

// maxHold is how long a search may hold up a repair or a completion. Most searches after a burst
// end sooner, and then the repair and the search make one revision, and people get one message.
const maxHold = 200 * time.Millisecond

// search is a replan whose search has been launched.
type search struct {
	attempt
	effort effort
	// fitting says that it only fits the plan of an overtaken search to the present.
	fitting bool
	// holdUntil is when what is due stops waiting for it.
	holdUntil time.Time
	// repairChecked says that the repair which its own replan began with has gone out, or was not needed.
	repairChecked bool
	overtaken     bool

	// running ends when the search has stopped, or the desk has. The result may be read once done is closed.
	running context.Context
	cancel  context.CancelFunc
	done    chan struct{}
}

// launch starts a replan's search, which goes on from the one that was set aside, if any.
func (d *desk) launch(ctx context.Context, a attempt, setAside *search) {
	s := &search{
		attempt:   a,
		effort:    effortFor(a.replan.Search, a.trigger),
		holdUntil: d.clock.Add(maxHold),
		done:      make(chan struct{}),
	}
	if setAside != nil {
		s.goOnFrom(setAside)
	}
	searching, cancel := context.WithCancel(ctx)
	running, stopped := context.WithCancel(ctx)
	s.running = running
	s.cancel = cancel
	d.search = s
	settings, solve := d.settings, d.Solve
	d.Launch(func() {
		defer stopped()
		defer close(s.done)
		defer cancel()
		s.result, s.err = settings.search(searching, s.replan, s.effort, solve)
	})
}

// goOnFrom makes this search the sequel of an overtaken one. It is short, unless much is new that the other never saw.
func (s *search) goOnFrom(overtaken *search) {
	s.trigger = overtaken.trigger
	s.began = overtaken.began
	s.earlierIterations = overtaken.earlierIterations + overtaken.result.Iterations
	if !overtaken.changedAt.IsZero() {
		s.changedAt = overtaken.changedAt
	}
	unplanned := overtaken.effort != effortRoll || outgrows(s.replan.Search, overtaken.replan.Search)
	if s.effort == effortRoll && unplanned {
		return
	}
	s.effort = effortBurst
	s.fitting = true
}

// outgrows reports whether a search has a new day, or over a quarter more to plan than an earlier one had.
func outgrows(now, then *horizon.Search) bool {
	grown := func(now, then int) bool { return 4*now > 5*then }
	return now.Until != then.Until || grown(now.Fixtures, then.Fixtures) ||
		grown(len(now.Problem.Availabilities), len(then.Problem.Availabilities)) ||
		grown(len(now.Problem.Operators), len(then.Problem.Operators))
}

func (s *search) ended() bool {
	select {
	case <-s.done:
		return true
	default:
		return false
	}
}

// collectSearch publishes the plan of a search that has ended, or sets it aside.
func (d *desk) collectSearch(ctx context.Context) error {
	s := d.search
	// A search that shutdown cut short is no plan to publish.
	if s == nil || !s.ended() || ctx.Err() != nil {
		return nil
	}
	d.search = nil
	// A long search would otherwise roster someone who has called in sick since it began.
	outdated := s.effort == effortRoll && !d.changedAt.IsZero()
	if !s.overtaken && !outdated {
		return d.finish(ctx, &s.attempt)
	}
	if s.err != nil {
		d.Log.Error("the search failed, and is tried again", "reason", s.err)
	}
	d.state.Interrupt(s.replan, s.plan())
	d.setAside = s
	return nil
}

// actBesideSearch publishes the repairs and completions that are due while a search runs.
func (d *desk) actBesideSearch(ctx context.Context) error {
	s := d.search
	if d.clock.Before(s.holdUntil) {
		return nil
	}
	burstOver := d.burstOver()
	if burstOver && s.effort == effortTick {
		s.cancel() // it only looks for gain, and the burst's own search matters more
	}
	if s.fitting && !s.overtaken {
		d.hurrySearch(burstOver)
		return nil
	}
	if burstOver || !s.repairChecked {
		if err := d.repair(ctx); err != nil {
			return err
		}
	}
	return d.complete(ctx)
}

// hurrySearch stops the search where something is waiting for it. Its best plan so far then goes out.
func (d *desk) hurrySearch(burstOver bool) {
	s := d.search
	completion, rostered := d.nextCompletion()
	completionDue := rostered && !completion.After(d.clock)
	if burstOver || completionDue || !s.repairChecked && d.state.NeedsRepair(d.clock) {
		s.cancel()
	}
	s.repairChecked = true
}

// repair publishes what the events so far force, if anything, beside the running search.
func (d *desk) repair(ctx context.Context) error {
	s := d.search
	ownChanges := !s.repairChecked && !s.changedAt.IsZero()
	s.repairChecked = true
	d.schedule.Repaired()
	d.unrepairedAt = time.Time{}
	if !d.state.NeedsRepair(d.clock) {
		return nil
	}
	a := attempt{trigger: horizon.TriggerRepair, began: time.Now(), changedAt: d.changedAt}
	a.replan = d.state.BeginRepair(d.clock, d.settings.Weights)
	if a.replan == nil {
		return nil
	}
	if ownChanges {
		a.changedAt = s.changedAt
		s.changedAt = time.Time{}
	}
	d.changedAt = time.Time{}
	s.overtaken = true
	return d.finish(ctx, &a)
}
