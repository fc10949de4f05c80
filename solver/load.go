package solver

import (
	"cmp"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// loader turns the request's starting plan into a legal one, and fixes what must not move.
type loader struct {
	*builder
	editor editor
	// damage is where the starting plan had to be repaired.
	damage []span
	wanted []fixtureID
}

// load builds the model of a request and its repaired starting plan.
func load(req *Request, r rates) (start *plan, damage []span) {
	b := newBuilder(req, r)
	l := loader{builder: b, editor: newEditor(newPlan(b.model), 0, 0)}
	p := l.editor.plan
	for i := range b.slots {
		if sl := &b.slots[i]; sl.locked != nil {
			p.shifts[i].worked = true
			p.shifts[i].hours.Span = sl.available
		}
	}
	for _, from := range l.frozenFirst() {
		if s, known := b.slotOf(from); known && !p.shifts[s].worked {
			l.place(s, from)
		} else if !req.Locked[from.ID] {
			l.damage = append(l.damage, spanOf(from.Span))
		}
	}
	for i := range b.slots {
		if b.slots[i].locked == nil {
			l.editor.measure(slotID(i))
			p.shifts[i].closed = p.closedTicks(slotID(i))
			p.total.add(&p.shifts[i].tally)
		}
	}
	b.findCandidates()
	return p, l.damage
}

// frozenFirst orders the starting shifts so that, where two clash, the one that is open gives way, or else the later
// one.
func (l *loader) frozenFirst() []*roster.Shift {
	order := make([]*roster.Shift, len(l.request.From))
	for i := range order {
		order[i] = &l.request.From[i]
	}
	rank := func(s *roster.Shift) roster.Minute {
		if l.request.Open.Has(s.Start) {
			return s.Start + roster.Minute(never)
		}
		return s.Start
	}
	slices.SortStableFunc(order, func(a, b *roster.Shift) int { return cmp.Compare(rank(a), rank(b)) })
	return order
}

func (l *loader) place(s slotID, from *roster.Shift) {
	e := &l.editor
	sl := &l.slots[s]
	sh := &l.editor.shifts[s]
	given, openBounds := hoursOf(from), sl.bounds
	if !l.request.Open.Has(from.Start) {
		sl.bounds = shiftfit.Bounds{
			FirstStart: sl.available.Start, LastStart: sl.available.End, LastEnd: sl.available.End,
		}
		sl.startFrozen = true
	}
	l.wanted = l.wanted[:0]
	for _, held := range from.Fixtures {
		if id, known := l.fixtureIDs[held.ID]; known && e.holder[id] == noSlot && sl.lanes(&l.fixtures[id]) > 0 {
			l.wanted = append(l.wanted, id)
			if e.hasRoom(s, &l.fixtures[id]) {
				e.add(s, id)
			}
		}
	}
	sh.hours.Set(&given)
	sh.worked = sl.startFrozen || len(sh.held) > 0
	b := e.around(s, span{})
	if len(sh.held) < len(l.wanted) || !b.Allow(given.Span) || !sl.rules.Legal(&given, e.busy) {
		l.repair(s, &given)
		l.damage = append(l.damage, given.Span)
	} else if len(sh.held) < len(from.Fixtures) {
		l.damage = append(l.damage, given.Span)
	}
	e.forget()
	l.freeze(s, openBounds)
}

// repair builds the shift again from its most valuable fixtures down, as near to its old hours as it can.
func (l *loader) repair(s slotID, given *shiftfit.Hours) {
	e := &l.editor
	sl := &l.slots[s]
	sh := &l.editor.shifts[s]
	for len(sh.held) > 0 {
		e.remove(sh.held[0])
	}
	rank := func(id fixtureID) lexScore {
		f := &l.fixtures[id]
		rank := lexScore{value: l.worth(s, f)}
		if !f.scored {
			rank.mandatory++
		}
		if f.mandatory {
			rank.mandatory += 2
		}
		if f.pin == sl.operator {
			rank.pins++
		}
		return rank
	}
	slices.SortStableFunc(l.wanted, func(a, b fixtureID) int { return rank(b).compare(rank(a)) })
	arrange := func(extra span) bool {
		b := e.around(s, extra)
		if b.Allow(given.Span) && sl.rules.Legal(given, e.busy) {
			sh.hours.Set(given)
			return true
		}
		return e.arranger.Near(&sl.rules, e.busy, &b, given.Span, &sh.hours)
	}
	sh.worked = sl.startFrozen && arrange(span{})
	for _, id := range l.wanted {
		if f := &l.fixtures[id]; e.holder[id] == noSlot && e.hasRoom(s, f) && arrange(f.span) {
			e.add(s, id)
		}
	}
}

// freeze sets what the search may still do to a shift that has been placed.
func (l *loader) freeze(s slotID, openBounds shiftfit.Bounds) {
	sl, sh := &l.slots[s], &l.editor.shifts[s]
	switch h := &sh.hours; {
	case !sh.worked || l.open.Start <= h.Start && h.Start < l.open.End:
		sl.startFrozen = false
		sl.bounds = openBounds
		sh.worked = len(sh.held) > 0
	case h.End < l.open.Start || h.Start >= l.open.End:
		sl.fixed = true
		for _, id := range sh.held {
			l.fixtures[id].movable = false
		}
	default:
		sl.bounds = shiftfit.Bounds{
			FirstStart: h.Start, LastStart: h.Start, FirstEnd: l.open.Start, LastEnd: sl.available.End,
			Taken: slices.Clone(h.BreaksBefore(l.open.Start)), BreaksFrom: l.open.Start,
		}
	}
}
