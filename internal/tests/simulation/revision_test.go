package simulation

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

var errNoReading = errors.New("nothing is known of what it was planned on")

// shiftRecord is what the messages have said of one shift.
type shiftRecord struct {
	// current is nil while the shift is removed.
	current *roster.Shift
	// earlier holds each version that a change replaced.
	earlier []roster.Shift
	// begun is the shift as it stood when it began, and nil if it has not changed since.
	begun *roster.Shift
	// refitted says that its hours have changed since it began, for a cause other than its operator's presence.
	refitted bool
	// dropped says that it was removed from an open day, though its operator could have worked it.
	dropped bool
}

type shiftRecords map[string]*shiftRecord

func (records shiftRecords) roster() []roster.Shift {
	var shifts []roster.Shift
	for _, record := range records {
		if record.current != nil {
			shifts = append(shifts, *record.current)
		}
	}
	roster.SortShifts(shifts)
	return shifts
}

// revision is one revision as the audit sees it.
type revision struct {
	now     roster.Minute
	grace   roster.Minutes
	changes []roster.Change
	// before and after are the whole roster, with the shifts that are over.
	before, after []roster.Shift
	records       shiftRecords
	// open is the first minute whose hours the search may change, and freeFixtures the same for fixtures.
	open, freeFixtures roster.Minute
}

// auditRevisions follows the roster from the first revision on. It goes on past
// one that it cannot accept, so that the other audits have every shift's record.
func (w *world) auditRevisions(h *history) (shiftRecords, error) {
	records := shiftRecords{}
	var last time.Time
	var first error
	for number := int64(1); number <= h.latest; number++ {
		at := last
		var err error
		plan, _ := publish.Decode(h.plans[number])
		if messages := h.changes[number]; len(messages) > 0 {
			at = messages[0].Time
		} else if plan.PlanPublished != nil {
			at = plan.Time
		}
		r := w.newRevision(at, records)
		for _, m := range h.changes[number] {
			for _, change := range m.RosterChanged.Changes {
				err = errors.Join(err, r.apply(change))
			}
		}
		r.after = records.roster()
		lost, outboxLost := w.lostOutboxes[revisionID{number, at.UnixNano()}]
		switch {
		case at.Before(last):
			err = errors.New("it is dated before an earlier one")
		case err != nil:
		case plan.PlanPublished != nil && plan.PlanPublished.Messages == len(h.changes[number]):
			err = w.judge(r, w.known[string(h.plans[number])])
		case outboxLost:
			// Only a store that forgot its outbox can leave a revision half sent. The next one mends it.
			r.noteHalfSent(lost)
		default:
			err = errors.New("it is not whole")
		}
		if err != nil && first == nil {
			first = fmt.Errorf("revision %d at %s: %w", number, at.Format(time.DateTime), err)
		}
		last = at
	}
	return records, first
}

func (w *world) newRevision(at time.Time, records shiftRecords) *revision {
	settings := w.settings.Horizon
	r := &revision{
		now:     roster.Floor(at),
		grace:   roster.Minutes(settings.Grace / time.Minute),
		before:  records.roster(),
		records: records,
		open:    settings.WindowAt(at).Open.Start,
	}
	if len(records) == 0 {
		r.open = roster.Ceil(at.Add(settings.Notice))
	}
	r.freeFixtures = r.open
	if settings.Rescue == horizon.RescueAll {
		r.freeFixtures = min(r.open, r.now+15)
	}
	return r
}

func (r *revision) apply(change roster.Change) error {
	id := change.Shift().ID
	if r.records[id] == nil {
		r.records[id] = &shiftRecord{}
	}
	record := r.records[id]
	held := record.current
	record.current = change.After
	r.changes = append(r.changes, change)
	if (held == nil) != (change.Before == nil) || held != nil && !held.Equal(*change.Before) {
		return fmt.Errorf("shift %s: before is not what was last published", id)
	}
	if held != nil {
		record.earlier = append(record.earlier, *held)
	}
	if held != nil && held.Start < r.now && record.begun == nil {
		record.begun = held
	}
	if err := r.keepsThePast(change.Before, change.After); err != nil {
		return fmt.Errorf("%w: %s", err, describe(change))
	}
	return nil
}

// keepsThePast lets a change reach back only by the grace, and only to say that work went on.
func (r *revision) keepsThePast(before, after *roster.Shift) error {
	if before == nil || before.Start >= r.now {
		if after != nil && after.Start < r.now {
			return errors.New("a shift starts before it was planned")
		}
		return nil
	}
	fixed := roster.Span{Start: before.Start, End: r.now.Add(-r.grace)}
	switch {
	case before.End < fixed.End:
		return errors.New("a shift changed after its grace")
	case after == nil || after.Start != before.Start:
		return errors.New("a shift under way lost its start")
	case after.End < min(before.End, r.now):
		return errors.New("a shift was ended in the past")
	case !slices.Equal(before.Work().Within(fixed), after.Work().Within(fixed)):
		return errors.New("the hours that were worked have changed")
	}
	for _, held := range before.Fixtures {
		end := held.Watched().End
		if end < fixed.End && !slices.Contains(after.Fixtures, held) || end <= r.now && !after.Holds(held.ID) {
			return fmt.Errorf("fixture %s was worked, and has changed", held.ID)
		}
	}
	return nil
}

// noteHalfSent keeps the pay audit whole for a revision that cannot be judged, because some of its changes are missing.
func (r *revision) noteHalfSent(k knowledge) {
	for _, reading := range k.readings {
		r.causesIn(factsOf(reading.events)).noteCauses()
	}
}

// judge holds a revision to the rules, and each of its changes to a cause, on one and the same reading of the events.
func (w *world) judge(r *revision, k knowledge) error {
	if len(k.readings) == 0 {
		return errNoReading
	}
	for _, change := range r.changes {
		for _, id := range change.Events {
			if !slices.ContainsFunc(k.delivered, func(e *roster.Event) bool { return e.ID == id }) {
				return fmt.Errorf("event %s had not been read: %s", id, describe(change))
			}
		}
	}
	var faults []error
	for _, reading := range k.readings {
		facts := factsOf(reading.events)
		causes := r.causesIn(facts)
		err := causes.explainAll(k.inOutage)
		if broken := facts.CheckAt(r.after, r.now); len(broken) > 0 {
			err = fmt.Errorf("it breaks a rule: %v", broken)
		}
		if err == nil {
			causes.noteCauses()
			w.readingsUsed[reading.name]++
			return nil
		}
		faults = append(faults, fmt.Errorf("on %s, %w", reading.name, err))
	}
	return errors.Join(faults...)
}

func describe(change roster.Change) string {
	return fmt.Sprintf("%s by %v\n  from %s\n  to   %s",
		change.Reason, change.Events, describeShift(change.Before), describeShift(change.After))
}

func describeShift(shift *roster.Shift) string {
	if shift == nil {
		return "nothing"
	}
	clock := func(spans ...roster.Span) (text string) {
		for _, span := range spans {
			text += span.Start.Time().Format(" 15:04-") + span.End.Time().Format("15:04")
		}
		return text
	}
	text := fmt.Sprintf("%s %s%s, breaks%s, away%s", shift.ID, shift.Start.Time().Format("Mon 2"),
		clock(shift.Span), clock(shift.Breaks...), clock(shift.Away...))
	for _, held := range shift.Fixtures {
		text += ", " + held.ID + clock(held.Watched())
	}
	return text
}
