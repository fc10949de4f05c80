package simulation

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

// history is the rosters topic as a consumer who follows the contract reads it.
type history struct {
	fold    publish.Fold
	changes map[int64][]publish.Message
	plans   map[int64][]byte
	paid    []publish.ShiftCompleted
}

func (w *world) consume() (*history, error) {
	h := &history{changes: map[int64][]publish.Message{}, plans: map[int64][]byte{}}
	first := map[string][]byte{}
	for _, value := range slices.Concat(w.rosters[:]...) {
		m, err := publish.Decode(value)
		if err != nil {
			return nil, err
		}
		if earlier, repeat := first[m.ID]; repeat && !bytes.Equal(earlier, value) {
			return nil, fmt.Errorf("the id %s was used again for other content", m.ID)
		}
		first[m.ID] = value
		fresh, err := h.fold.Apply(m)
		switch {
		case err != nil:
			return nil, err
		case !fresh:
		case m.RosterChanged != nil:
			h.changes[m.RosterChanged.Revision] = append(h.changes[m.RosterChanged.Revision], m)
		case m.ShiftCompleted != nil:
			h.paid = append(h.paid, *m.ShiftCompleted)
		default:
			h.plans[m.PlanPublished.Revision] = value
		}
	}
	return h, nil
}

// audit checks the delivery promise at a moment when the desk has nothing in hand.
func (w *world) audit() error {
	h, err := w.consume()
	if err != nil {
		return err
	}
	snapshot := w.store.Snapshot()
	view, err := desk.Stored(w.settings, snapshot)
	if err != nil {
		return err
	}
	stored := slices.DeleteFunc(slices.Clone(view.Shifts), func(shift roster.Shift) bool { return view.Completed[shift.ID] })
	if !slices.EqualFunc(stored, h.fold.Roster(), roster.Shift.Equal) {
		return fmt.Errorf("the consumer holds %v, and the store %v", h.fold.Roster(), stored)
	}
	if broken := view.Problem.CheckAt(view.Shifts, roster.Floor(view.At)); len(broken) > 0 {
		return fmt.Errorf("the settled roster is not legal: %v", broken)
	}
	return errors.Join(w.auditInput(view), w.auditRevisions(h, view.Revision))
}

// auditInput checks that no acknowledged record is lost: each is a fact, overtaken, or on the rejected topic.
func (w *world) auditInput(view *desk.View) error {
	var events []*roster.Event
	for _, record := range slices.Concat(w.input[:]...) {
		if record.event != nil {
			events = append(events, record.event)
		} else if !slices.ContainsFunc(w.rejected, func(r publish.Record) bool { return bytes.Equal(r.Value, record.value) }) {
			return fmt.Errorf("the bad event %s is not on the rejected topic", record.value)
		}
	}
	want := factsOf(events)
	if len(want.Facts()) != view.Facts {
		return fmt.Errorf("the store holds %d facts, and the events make %d", view.Facts, len(want.Facts()))
	}
	for _, fact := range view.Problem.Facts() {
		if !slices.ContainsFunc(want.Facts(), func(other roster.Fact) bool { return reflect.DeepEqual(fact, other) }) {
			return fmt.Errorf("the store holds %v, which is not what the events make", fact)
		}
	}
	return nil
}

func (w *world) auditRevisions(h *history, latest int64) error {
	shifts := map[string]roster.Shift{}
	var last time.Time
	for revision := int64(1); revision <= latest; revision++ {
		before := slices.Collect(maps.Values(shifts))
		for _, m := range h.changes[revision] {
			if m.Time.Before(last) {
				return fmt.Errorf("revision %d is dated before an earlier one", revision)
			}
			last = m.Time
			for _, change := range m.RosterChanged.Changes {
				if err := applyChange(shifts, change, roster.Floor(m.Time)); err != nil {
					return fmt.Errorf("revision %d: shift %s: %w", revision, change.Shift().ID, err)
				}
			}
		}
		plan, _ := publish.Decode(h.plans[revision])
		if plan.PlanPublished == nil || plan.PlanPublished.Messages != len(h.changes[revision]) {
			// Only a store that forgot its outbox can leave a revision half sent. The next one mends it.
			if w.struck[storeLost]+w.struck[storeRolledBack] == 0 {
				return fmt.Errorf("revision %d is not whole", revision)
			}
			continue
		}
		if err := w.known[string(h.plans[revision])].judge(before, slices.Collect(maps.Values(shifts)), roster.Floor(plan.Time)); err != nil {
			return fmt.Errorf("revision %d %w", revision, err)
		}
	}
	for _, paid := range h.paid {
		if !paid.Shift.Equal(shifts[paid.Shift.ID]) || paid.ShiftMinutes != paid.Shift.Length() || paid.BreakMinutes != paid.Shift.BreakMinutes() {
			return fmt.Errorf("shift %s was paid twice, or not as last published", paid.Shift.ID)
		}
		delete(shifts, paid.Shift.ID)
	}
	return nil
}

// judge holds a revision to the rules. One that is dated in an outage must also have had an availability to repair then.
func (k knowledge) judge(before, after []roster.Shift, now roster.Minute) (err error) {
	for _, events := range k.readings {
		facts := factsOf(events)
		lost := slices.ContainsFunc(facts.CheckAt(before, now), func(v roster.Violation) bool { return v.Rule == roster.RuleAvailability })
		switch broken := facts.CheckAt(after, now); {
		case len(broken) > 0:
			err = fmt.Errorf("breaks a rule: %v", broken)
		case k.inOutage && !lost:
			err = errors.New("is dated before any availability went")
		default:
			return nil
		}
	}
	return err
}

func applyChange(shifts map[string]roster.Shift, change roster.Change, now roster.Minute) error {
	id, before, after := change.Shift().ID, change.Before, change.After
	held, published := shifts[id]
	switch {
	case published != (before != nil) || published && !held.Equal(*before):
		return errors.New("before is not what was last published")
	case published && before.End <= now:
		return errors.New("it was over")
	case published && before.Start < now:
		lost := func(a roster.Assignment) bool { return a.End <= now && !slices.Contains(after.Fixtures, a) }
		if after == nil || after.Start != before.Start || slices.ContainsFunc(before.Fixtures, lost) {
			return errors.New("it was under way, and its past changed")
		}
	case after != nil && after.Start < now:
		return errors.New("it starts before it was planned")
	}
	if delete(shifts, id); after != nil {
		shifts[id] = *after
	}
	return nil
}

// auditPay checks, once all shifts are over, that each was paid, and none for time after a sick call.
func (w *world) auditPay() error {
	h, err := w.consume()
	if err != nil {
		return err
	}
	if left := h.fold.Roster(); len(left) > 0 {
		return fmt.Errorf("shift %s was never paid", left[0].ID)
	}
	slack := time.Minute
	if w.struck[clockForward]+w.struck[clockBack] > 0 {
		slack += 2 * maxClockError
	}
	for _, paid := range h.paid {
		if sick, ok := w.script.sick[paid.Shift.ID]; ok && paid.Shift.End.Time().After(sick.Add(slack)) {
			return fmt.Errorf("shift %s was paid until %s, though its availability went at %s", paid.Shift.ID, paid.Shift.End, sick)
		}
	}
	return nil
}
