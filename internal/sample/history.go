package sample

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// Source is the source of every generated event.
const Source = "/generated"

// feedEvery is how often the imagined upstream systems send what is new, so changes come in bursts.
const feedEvery = 30

// History tells a problem as it might have become known, in the order of arrival. It opens on the morning before the
// first day. People call in sick or leave early; fixtures come late, move, are cancelled or change in priority; and
// some events come twice or out of date. So its final facts are near the problem's, and not the same.
func History(problem *roster.Problem, seed uint64) []roster.Event {
	return newHistory(problem, seed, false)
}

func newHistory(problem *roster.Problem, seed uint64, matchDay bool) []roster.Event {
	facts, first := problem.Facts(), roster.Always().End
	for _, a := range problem.Availabilities {
		first = min(first, a.Start)
	}
	for _, f := range problem.Fixtures {
		first = min(first, f.Start)
	}
	h := &history{dice: newDice(seed, 3), opening: (first - first%roster.Minute(day)).Add(8*hour - day)}
	// Two logs that go to one daemon must not be taken for repeats of each other.
	h.name = fmt.Sprintf("%08x", crc32.ChecksumIEEE(fmt.Append(nil, seed, first, len(facts))))
	if matchDay {
		h.name += "-live"
		h.live = new(newDice(seed, 4))
	}
	for _, fact := range facts {
		switch fact := fact.(type) {
		case roster.Availability:
			h.tellAvailability(fact)
		case roster.Fixture:
			h.tellFixture(fact)
		default:
			h.tell(h.opening, fact.Key(), fact)
		}
	}
	slices.SortStableFunc(h.arrivals, func(a, b arrival) int { return cmp.Compare(a.at, b.at) })
	events := make([]roster.Event, len(h.arrivals))
	for i, a := range h.arrivals {
		events[i] = a.event
	}
	return events
}

type history struct {
	dice
	// live is nil but for a history with match day. It is a stream of its own, so that all else stays the same.
	live     *dice
	name     string
	opening  roster.Minute
	arrivals []arrival
}

type arrival struct {
	at    roster.Minute
	event roster.Event
}

// tell adds an event to the feed's last run before an instant, and returns the run after that. A nil fact is a removal.
func (h *history) tell(at roster.Minute, key roster.Key, fact roster.Fact) roster.Minute {
	at = max(h.opening, at-at%feedEvery)
	event := h.add(at, key, fact)
	if h.percent(1) {
		h.arrivals = append(h.arrivals, arrival{at.Add(oneOf(h.dice, 0, 3*hour, day)), event})
	}
	return at.Add(feedEvery)
}

func (h *history) add(at roster.Minute, key roster.Key, fact roster.Fact) roster.Event {
	id := fmt.Sprintf("%s-%d", h.name, len(h.arrivals)+1)
	event := roster.Event{Source: Source, ID: id, Time: at.Time(), Key: key, Fact: fact}
	h.arrivals = append(h.arrivals, arrival{at, event})
	return event
}

func (h *history) tellAvailability(a roster.Availability) {
	next := h.tell(a.Start.Add(-between(h.dice, 5*day, 9*day)), a.Key(), a)
	call := max(next, a.Start.Add(-oneOf(h.dice, hour, 5*hour, day, 3*day)))
	switch {
	case h.percent(3): // calls in sick
		h.tellSick(call, a)
	case h.percent(1.5): // goes home ill
		h.tellSick(a.Start.Add(a.Length()/2), a)
	case h.percent(4.5): // has to leave early
		a.End = a.End.Add(-min(a.Length()/2, between[roster.Minutes](h.dice, 1, 3)*hour))
		h.tell(call, a.Key(), a)
	case h.live != nil:
		h.tellDayOfWork(a)
	}
}

func (h *history) tellSick(at roster.Minute, a roster.Availability) {
	if h.live == nil {
		h.tell(at, a.Key(), nil)
		return
	}
	sick := absence(a, "sick", max(a.Start, at-at%feedEvery), a.End)
	h.tell(at, sick.Key(), sick)
}

func (h *history) tellFixture(f roster.Fixture) {
	notice := between(h.dice, 5*day, 9*day)
	if h.percent(15) {
		notice = between(h.dice, 6*hour, 3*day)
	}
	next := h.tell(f.Start.Add(-notice), f.Key(), f)
	at := between(h.dice, max(next, f.Start.Add(-4*day)), f.Start.Add(-2*hour))
	switch {
	case h.percent(3):
		by := oneOf(h.dice, -hour, -30, 15, 30, hour, 150, 23*hour, 2*day)
		f.Span = roster.Span{Start: f.Start.Add(by), End: f.End.Add(by)}
		h.tell(at, f.Key(), f)
	case h.percent(1.5):
		h.tell(at, f.Key(), nil)
		return
	case h.percent(3):
		f.Priority = 10 * between(h.dice, 1, 10)
		h.tell(at, f.Key(), f)
	case h.percent(45): // a feed sends much again that has not changed
		h.tell(at, f.Key(), f)
	}
	if h.live != nil {
		h.tellKickOff(f)
	}
}
