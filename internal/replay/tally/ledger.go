package tally

import (
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/roster"
)

const dayLength = 24 * time.Hour

// Ledger keeps the account of one roster. A day is closed, handed on and forgotten once it lies beyond the horizon's
// memory.
type Ledger struct {
	horizon horizon.Settings
	weights roster.Weights
	closed  func(*Period)

	total *Period
	days  map[string]*Period
	// open is the start of the first day that is not closed, and swept when days were last closed.
	open  roster.Minute
	swept time.Time

	// facts keeps the last upsert of each operator, ruleset and fixture: a removal does not undo work that was done.
	facts    *roster.Problem
	fixtures map[string]*fate
	// shifts holds the hours of published shifts, which keep their day open until they are over.
	shifts map[string]roster.Span
	weeks  map[operatorWeek]roster.Week
	warned map[string]bool
}

// New starts a ledger. It calls closed for each day on which anything happened, in order.
func New(settings horizon.Settings, weights roster.Weights, closed func(*Period)) *Ledger {
	return &Ledger{
		horizon: settings, weights: weights, closed: closed,
		total: newPeriod(""), days: map[string]*Period{},
		facts: roster.NewProblem(), fixtures: map[string]*fate{}, shifts: map[string]roster.Span{},
		weeks: map[operatorWeek]roster.Week{}, warned: map[string]bool{},
	}
}

// Event counts an event that was read at now.
func (l *Ledger) Event(now time.Time, event roster.Event, outcome horizon.Outcome) {
	applied := outcome == horizon.OutcomeApplied
	for _, p := range l.periods(roster.Floor(now)) {
		p.Events.count(outcome)
		if applied && now.Sub(event.Time) > dayLength {
			p.Events.OutOfOrder++
		}
	}
	if !applied {
		return
	}
	if event.Fact == nil {
		l.remove(event.Key)
		return
	}
	// The first plan may fill today, so nothing is frozen before it.
	fixture, ok := event.Fact.(roster.Fixture)
	l.put(event.Fact, ok && l.total.Changes.Messages.Total > 0 && fixture.Start < l.horizon.WindowAt(now).Open.Start)
}

// put keeps the facts that the account needs. Frozen says that a fixture's start is already in frozen time.
func (l *Ledger) put(fact roster.Fact, frozen bool) {
	switch fact := fact.(type) {
	case roster.Fixture:
		l.putFixture(fact, frozen)
	case roster.Operator, roster.Ruleset, roster.Availability, roster.Absence, roster.Exclusion:
		l.facts.Put(fact)
	}
}

func (l *Ledger) remove(key roster.Key) {
	switch {
	case key.Kind == roster.KindFixture:
		if f := l.fixtures[key.ID]; f != nil {
			f.cancelled = true
		}
	case key.Kind == roster.KindOperator, key.Kind == roster.KindRuleset && key.ID != roster.DefaultRuleset:
		// Their last shifts are still to be counted by them.
	default:
		l.facts.Remove(key)
	}
}

// Replan counts a replan and its changes.
func (l *Ledger) Replan(replan desk.Replan) {
	now := roster.Floor(replan.At)
	periods := l.periods(now)
	gravest, withdrawn := map[string]cause{}, 0
	for _, change := range replan.Changes {
		shift, e := change.Shift(), effectOf(change)
		l.shifts[shift.ID] = shift.Span
		if change.Before != nil {
			l.noteBegun(*change.Before, roster.Ceil(replan.At))
		}
		gravest[shift.Operator] = max(gravest[shift.Operator], e.cause)
		withdrawn += e.Withdrawn
		for _, p := range periods {
			p.Changes.count(shift.Operator, e, now)
		}
	}
	for _, p := range periods {
		for operator, c := range gravest {
			p.Changes.countMessage(operator, c)
		}
		p.Replans.count(replan, len(gravest), withdrawn)
	}
	l.noteUnmet(replan)
	if replan.At.Sub(l.swept) >= dayLength {
		l.swept = replan.At
		l.closeBefore(l.oldestNeeded(replan.At))
	}
}

// noteUnmet prefers a reason from when the fixture was open, since in the end every one is frozen.
func (l *Ledger) noteUnmet(replan desk.Replan) {
	for _, unmet := range replan.Unmet {
		f := l.fixtures[unmet.Fixture]
		if f == nil || unmet.Operator != "" {
			continue
		}
		if f.whyUnmet == "" || f.late || l.horizon.WindowAt(replan.At).Open.Has(l.facts.Fixtures[unmet.Fixture].Start) {
			f.whyUnmet = unmet.Reason
		}
	}
}

func (r *Replans) count(replan desk.Replan, messages, withdrawn int) {
	trigger := entry(r.ByTrigger, replan.Trigger)
	r.Count++
	trigger.Count++
	r.Iterations += int64(replan.Iterations)
	trigger.Iterations += int64(replan.Iterations)
	trigger.Messages += messages
	trigger.Withdrawn += withdrawn
	if replan.Revision > 0 {
		r.Published++
		trigger.Published++
	}
	if replan.Refused {
		r.Refused++
	}
}

// Close closes every day, and returns the account of them all.
func (l *Ledger) Close() *Period {
	l.closeBefore(roster.Always().End)
	l.total.finish(l.weights)
	l.finishWeeks()
	return l.total
}

// oldestNeeded is the start of the first day that an event or a shift could still add to.
func (l *Ledger) oldestNeeded(now time.Time) roster.Minute {
	oldest := roster.Floor(now.Add(-max(l.horizon.Memory, 2*dayLength)))
	for id, hours := range l.shifts {
		if now.Sub(hours.End.Time()) > dayLength {
			delete(l.shifts, id)
		} else {
			oldest = min(oldest, hours.Start)
		}
	}
	return max(l.open, l.horizon.WindowAt(oldest.Time()).Start)
}

func (l *Ledger) closeBefore(open roster.Minute) {
	l.retireBefore(open)
	l.settleBefore(open)
	l.open = open
	for _, day := range slices.Sorted(maps.Keys(l.days)) {
		if day >= l.date(open) {
			break
		}
		l.days[day].finish(l.weights)
		l.closed(l.days[day])
		delete(l.days, day)
	}
}

// periods gives the two that an instant counts in: the whole log, and its day or else the first that is still open.
func (l *Ledger) periods(at roster.Minute) [2]*Period {
	day := l.date(max(at, l.open))
	if l.days[day] == nil {
		l.days[day] = newPeriod(day)
	}
	return [2]*Period{l.total, l.days[day]}
}

func (l *Ledger) date(at roster.Minute) string {
	return at.Time().In(l.horizon.Location).Format(time.DateOnly)
}
