package simulation

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

var (
	errOverpaid  = errors.New("a shift is paid for time in which its operator was known to be away")
	errUnderpaid = errors.New("a shift is not paid for time that its operator was rostered and there for")
)

// reaction is how long an event may take to have its effect: the burst's end, the replan, and the rest of the minute.
const reaction = time.Minute

// presence is when one operator was there, as it was known after each of the events that say so.
type presence struct {
	world  *world
	events []*roster.Event
	// present[n] is by the first n events.
	present []roster.Spans
}

func (w *world) presenceOf(operator string) presence {
	p := presence{world: w, present: []roster.Spans{nil}}
	own := map[roster.Key]bool{}
	for _, event := range w.script.events() {
		switch fact := event.Fact.(type) {
		case roster.Availability:
			own[event.Key] = fact.Operator == operator
		case roster.Absence:
			own[event.Key] = fact.Operator == operator
		}
		if own[event.Key] {
			p.events = append(p.events, event)
			p.present = append(p.present, factsOf(p.events).Presences()[operator].Present)
		}
	}
	return p
}

// knownAt lists what the desk may have held of the presence in one minute.
// That is one answer, except in the minute around an event, or where a wrong clock moved the event's effect.
func (p presence) knownAt(m roster.Minute) []roster.Spans {
	surely, possibly := len(p.events), 0
	for i, event := range p.events {
		skew := p.world.skews[event]
		if roster.Floor(event.Time.Add(skew.late+reaction)) > m {
			surely = min(surely, i)
		}
		if roster.Floor(event.Time.Add(-skew.early)) <= m {
			possibly = i + 1
		}
	}
	return p.present[min(surely, possibly) : possibly+1]
}

func minuteAt(m roster.Minute) roster.Span { return roster.Span{Start: m, End: m + 1} }

// auditPay holds each shift's pay to the events alone, from above and from below.
// The bounds know nothing of crashes or outages, so neither may change what is paid.
func (w *world) auditPay(h *history, records shiftRecords) error {
	if left := h.fold.Roster(); len(left) > 0 {
		return fmt.Errorf("shift %s was never paid", left[0].ID)
	}
	presences := map[string]presence{}
	for number := range w.script.operators {
		presences[operatorID(number)] = w.presenceOf(operatorID(number))
	}
	unpaid := maps.Clone(records)
	for _, paid := range h.paid {
		shift := paid.Shift
		record := unpaid[shift.ID]
		delete(unpaid, shift.ID)
		if record == nil || record.current == nil || !shift.Equal(*record.current) || !addsUp(paid) {
			return fmt.Errorf("shift %s was paid twice, or not as last published", shift.ID)
		}
		p := presences[shift.Operator]
		if m, found := p.firstOverpaid(shift); found {
			return fmt.Errorf("%w, from %s: %s", errOverpaid, m, describeShift(&shift))
		}
		if record.begun == nil || record.refitted {
			continue
		}
		lost := p.owed(*record.begun).Less(onDuty(&shift)).Less(breaksTurnedAway(record))
		if len(lost) > 0 {
			return fmt.Errorf("%w, from %s:\n  began as %s\n  paid as  %s",
				errUnderpaid, lost[0].Start, describeShift(record.begun), describeShift(&shift))
		}
	}
	return nil
}

// breaksTurnedAway is time that was a break, and is time away in the end. It is unpaid either way.
func breaksTurnedAway(record *shiftRecord) roster.Spans {
	var turned []roster.Span
	for _, earlier := range record.earlier {
		for _, part := range earlier.Breaks {
			turned = append(turned, roster.Spans(record.current.Away).Within(part)...)
		}
	}
	return roster.Union(turned)
}

// addsUp reports whether a consumer who subtracts break_minutes, and knows of nothing else, pays the work.
func addsUp(paid publish.ShiftCompleted) bool {
	return paid.ShiftMinutes == paid.Shift.Length() && paid.AwayMinutes == paid.Shift.AwayMinutes() &&
		paid.ShiftMinutes-paid.BreakMinutes == paid.Shift.WorkMinutes()
}

func (p presence) firstOverpaid(shift roster.Shift) (roster.Minute, bool) {
	for _, work := range shift.Work() {
		for m := work.Start; m < work.End; m++ {
			there := func(present roster.Spans) bool { return present.Covers(minuteAt(m)) }
			if !slices.ContainsFunc(p.knownAt(m), there) {
				return m, true
			}
		}
	}
	return 0, false
}

// owed is the part of a shift, as it stood when it began, that must be in it when it is paid. That is all of it up
// to midnight, after which the search may change it, less what was called off while its operator may have been away.
func (p presence) owed(begun roster.Shift) roster.Spans {
	nextDay := begun.Start - (begun.Start-midnight)%day + day
	owed := onDuty(&begun).Within(roster.Span{Start: begun.Start, End: nextDay})
	for m := begun.Start; m < begun.End; m++ {
		for _, present := range p.knownAt(m) {
			if !present.Covers(minuteAt(m)) {
				owed = owed.Less(roster.Spans{{Start: m, End: begun.End}}.Less(present))
			}
		}
	}
	return owed
}
