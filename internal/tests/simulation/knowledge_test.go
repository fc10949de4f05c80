package simulation

import (
	"slices"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// skew is what a wrong clock did to one event. Under a true clock it is zero.
type skew struct {
	// early is how long before its own time the event was planned on, because the clock was slow.
	early time.Duration
	// late is how far a fast clock had passed its time when it came, or when a running desk read it.
	late time.Duration
	// predated says that the clock had.
	predated bool
}

// The ways to read the events that a revision knew.
const (
	plainReading = "the events up to its date"
	withEarly    = "those, and the later ones that were planned on under a slow clock"
	withFirsts   = "those, and the first event of each fact that was planned on under a slow clock, and then forgotten"
	withoutStale = "those, less the overtaken ones that a fast clock had passed"
)

// reading is one set of events that a revision may have been planned on.
type reading struct {
	name   string
	events []*roster.Event
}

// knowledge is what a revision was planned on.
type knowledge struct {
	inOutage bool
	// delivered holds all events that had been read.
	delivered []*roster.Event
	// readings has the plain one first. It has others only where a wrong clock gives rise to them.
	readings []reading
}

func knowing(events []*roster.Event) knowledge {
	return knowledge{delivered: events, readings: []reading{{plainReading, events}}}
}

// knownInOutage is for a revision that is dated back. It knows the events up to its date, and no others unless the
// clock was wrong. A slow clock lets a replan act on an event that is dated later, which the roster then rests on.
// A fast clock dates a replan after events that are yet to come, and such an event never holds if it is overtaken.
func (o *owner) knownInOutage(at time.Time) knowledge {
	delivered := o.delivered()
	k := knowledge{inOutage: true, delivered: delivered}
	add := func(name string, known func(*roster.Event) bool) {
		events := slices.DeleteFunc(slices.Clone(delivered), func(e *roster.Event) bool { return !known(e) })
		if !slices.ContainsFunc(k.readings, func(r reading) bool { return slices.Equal(r.events, events) }) {
			k.readings = append(k.readings, reading{name, events})
		}
	}
	hasOther := func(e *roster.Event, is func(time.Time) bool) bool {
		return slices.ContainsFunc(delivered, func(other *roster.Event) bool {
			return other.Key == e.Key && is(other.Time)
		})
	}
	dated := func(e *roster.Event) bool { return !e.Time.After(at) }
	early := func(e *roster.Event) bool { return o.skews[e].early > 0 }
	stale := func(e *roster.Event) bool { return o.skews[e].predated && !o.planned[e] && hasOther(e, e.Time.Before) }

	add(plainReading, dated)
	add(withEarly, func(e *roster.Event) bool { return dated(e) || early(e) })
	if o.everForgot {
		add(withFirsts, func(e *roster.Event) bool {
			staffed := e.Key.Kind == roster.KindFixture || e.Key.Kind == roster.KindAvailability
			return dated(e) || early(e) && staffed && !hasOther(e, e.Time.After)
		})
	}
	add(withoutStale, func(e *roster.Event) bool { return (dated(e) || early(e)) && !stale(e) })
	return k
}

// notePlanned records that a replan has begun on these events.
func (o *owner) notePlanned(events []*roster.Event) {
	for _, event := range events {
		o.planned[event] = true
		skew := o.skews[event]
		skew.early = max(skew.early, event.Time.Sub(o.clock()))
		o.skews[event] = skew
	}
}

// noteProduced records how far the desk's clock had passed an event's time before the event came about. What the desk
// did by then, it did in ignorance. That is all the slack there is for an event that a rebuild is the first to read.
func (w *world) noteProduced(record produced) {
	if record.event != nil && record.at.Equal(record.event.Time) {
		skew := w.skews[record.event]
		skew.predated = w.clockError > 0 || w.latestClock.After(record.at)
		skew.late = max(0, w.latestClock.Sub(record.at))
		w.skews[record.event] = skew
	}
}

// noteRead records how late a fast clock makes an event, which no revision can be dated back to.
func (o *owner) noteRead(event *roster.Event) {
	if skew := o.skews[event]; skew.predated && !o.planned[event] {
		o.clock()
		skew.late = max(skew.late, o.latestClock.Sub(event.Time))
		o.skews[event] = skew
	}
}
