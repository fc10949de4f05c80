package simulation

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

// history is the rosters topic as a consumer reads it who skips repeats.
type history struct {
	fold    publish.Fold
	changes map[int64][]publish.Message
	plans   map[int64][]byte
	paid    []publish.ShiftCompleted
	// latest is the highest revision in any message.
	latest int64
}

func (w *world) consume() (*history, error) {
	h := &history{changes: map[int64][]publish.Message{}, plans: map[int64][]byte{}}
	first := map[string][]byte{}
	for _, value := range w.landed {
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
			revision := m.RosterChanged.Revision
			h.changes[revision] = append(h.changes[revision], m)
			h.latest = max(h.latest, revision)
		case m.ShiftCompleted != nil:
			h.paid = append(h.paid, *m.ShiftCompleted)
		default:
			h.plans[m.PlanPublished.Revision] = value
			h.latest = max(h.latest, m.PlanPublished.Revision)
		}
	}
	return h, nil
}

// audit checks what has been delivered, at a moment when the desk has nothing in hand.
// Once the script is over, it checks the pay and the coverage too.
func (w *world) audit(over bool) error {
	h, err := w.consume()
	if err != nil {
		return err
	}
	view, err := desk.Stored(w.settings, w.store.Snapshot())
	if err != nil {
		return err
	}
	stored := slices.DeleteFunc(slices.Clone(view.Shifts), func(s roster.Shift) bool { return view.Completed[s.ID] })
	if !slices.EqualFunc(stored, h.fold.Roster(), roster.Shift.Equal) || view.Revision != h.latest {
		return fmt.Errorf("the consumer holds revision %d, %v, and the store revision %d, %v",
			h.latest, h.fold.Roster(), view.Revision, stored)
	}
	facts := factsOf(w.acknowledged())
	if broken := facts.CheckAt(append(stored, paidShifts(h)...), roster.Floor(view.At)); len(broken) > 0 {
		return fmt.Errorf("the settled roster is not legal: %v", broken)
	}
	if err := w.auditInput(view, facts); err != nil || !over {
		return err
	}
	records, err := w.auditRevisions(h)
	return errors.Join(err, w.auditPay(h, records), w.auditCoverage(h))
}

func paidShifts(h *history) []roster.Shift {
	shifts := make([]roster.Shift, len(h.paid))
	for i, paid := range h.paid {
		shifts[i] = paid.Shift
	}
	return shifts
}

func (w *world) acknowledged() []*roster.Event {
	var events []*roster.Event
	for _, record := range slices.Concat(w.input[:]...) {
		if record.event != nil {
			events = append(events, record.event)
		}
	}
	return events
}

// auditInput checks that no acknowledged record is lost: each is a fact, overtaken, or on the rejected topic.
func (w *world) auditInput(view *desk.View, want *roster.Problem) error {
	for _, record := range slices.Concat(w.input[:]...) {
		isCopy := func(r publish.Record) bool { return bytes.Equal(r.Value, record.value) }
		if record.event == nil && !slices.ContainsFunc(w.rejected, isCopy) {
			return fmt.Errorf("the bad event %s is not on the rejected topic", record.value)
		}
	}
	for _, fact := range view.Problem.Facts() {
		if !reflect.DeepEqual(fact, want.Get(fact.Key())) {
			return fmt.Errorf("the store holds %v, which is not what the events make", fact)
		}
	}
	if view.At.Sub(opening) < w.settings.Horizon.Memory {
		if want.Len() != view.Facts {
			return fmt.Errorf("the store holds %d facts, and the events make %d", view.Facts, want.Len())
		}
		return nil
	}
	// The past may have been forgotten, so what can be counted on is the rest of the window.
	rest := roster.Span{Start: roster.Floor(view.At), End: view.Window.End}
	for _, fact := range want.Facts() {
		timed, ok := fact.(interface{ Overlaps(roster.Span) bool })
		if ok && timed.Overlaps(rest) && view.Problem.Get(fact.Key()) == nil {
			return fmt.Errorf("the store has lost %v", fact)
		}
	}
	return nil
}
