package solver

import (
	"cmp"
	"slices"
	"strconv"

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
		if locked := b.slots[i].locked; locked != nil {
			p.shifts[i].worked = true
			p.shifts[i].hours = shiftfit.HoursOf(locked)
		}
	}
	for _, from := range l.firmestFirst() {
		if s, known := b.slotOf(from); known && !p.shifts[s].worked {
			l.place(s, from)
		} else if !req.isLocked(from) {
			l.damage = append(l.damage, shiftfit.SpanOf(from.Span))
		}
	}
	for i := range b.slots {
		s, sh := slotID(i), &p.shifts[i]
		p.total.squares += p.moveWork(s, &shift{}, sh)
		if b.slots[i].locked == nil {
			l.editor.measure(s)
			sh.closed = p.closedTicks(s)
			p.total.add(&sh.tally)
		}
	}
	b.findCandidates()
	return p, l.damage
}

// firmestFirst orders the starting shifts so that, where two clash, the one that is open gives
// way to one that is frozen, then one with no lock to one with a lock, and else the later one.
func (l *loader) firmestFirst() []*roster.Shift {
	order := make([]*roster.Shift, len(l.request.From))
	for i := range order {
		order[i] = &l.request.From[i]
	}
	looseness := func(s *roster.Shift) int {
		return 2*one(l.request.Open.Has(s.Start)) + one(!l.request.hasLock(s))
	}
	slices.SortStableFunc(order, func(a, b *roster.Shift) int {
		return cmp.Or(cmp.Compare(looseness(a), looseness(b)), cmp.Compare(a.Start, b.Start))
	})
	return order
}

// place puts a starting shift in its slot: as it is if it is legal beside those placed before it, and else repaired.
func (l *loader) place(s slotID, from *roster.Shift) {
	e := &l.editor
	sl, sh := &l.slots[s], &e.shifts[s]
	given := shiftfit.HoursOf(from)
	openBounds := sl.bounds
	l.boundAsGiven(sl, from)
	l.wanted = l.wanted[:0]
	for _, held := range from.Fixtures {
		id, known := l.fixtureOf(held)
		if !known || e.holder[id] != noSlot || slices.Contains(l.wanted, id) {
			continue
		}
		if f := &l.fixtures[id]; sl.lanes(f) > 0 && !l.bars(s, f) {
			l.wanted = append(l.wanted, id)
		}
	}
	l.addWanted(s)
	sh.hours.Set(&given)
	sh.worked = sl.startFrozen || len(sh.held) > 0
	legal := len(sh.held) == len(l.wanted) && l.holds(s)
	if !legal {
		l.repair(s, from)
	}
	if !legal || len(sh.held) < len(from.Fixtures) {
		l.damage = append(l.damage, given.Span)
	}
	e.forget()
	l.freeze(s, from, openBounds)
}

// boundAsGiven sets the bounds by which a starting shift is judged. One in frozen time may lie anywhere
// in its availability. One that is under way keeps its start and its past, and may be too short.
func (l *loader) boundAsGiven(sl *slot, from *roster.Shift) {
	b := &sl.bounds
	sl.startFrozen = !l.request.Open.Has(from.Start) || l.request.hasLock(from)
	switch {
	case l.underWay(from):
		b.FirstStart = minuteOf(from.Start)
		b.LastStart = b.FirstStart
		b.Now = minuteOf(l.request.past())
		sl.rules.MinShift = min(sl.rules.MinShift, shiftfit.SpanOf(from.Span).Length())
	case !l.request.Open.Has(from.Start):
		availability := shiftfit.SpanOf(l.problem.Availabilities[sl.id].Span)
		b.FirstStart = availability.Start
		b.LastStart = availability.End - 1
	}
}

func (l *loader) underWay(from *roster.Shift) bool {
	return l.request.past() != 0 && from.Start < l.request.past()
}

func (l *loader) addWanted(s slotID) {
	for _, id := range l.wanted {
		if l.editor.hasRoom(s, &l.fixtures[id]) {
			l.editor.add(s, id)
		}
	}
}

// holds reports whether the slot's hours are legal as they are.
func (l *loader) holds(s slotID) bool {
	e := &l.editor
	b := e.around(s, span{})
	return b.Holds(&l.slots[s].rules, &e.shifts[s].hours, e.busy)
}

// repair keeps the most that it can of an illegal shift, as near to its old hours as it can.
// Where no shift is left, the slot is empty, unless the shift is under way: that cannot be taken back.
func (l *loader) repair(s slotID, from *roster.Shift) {
	e := &l.editor
	sh := &e.shifts[s]
	items := make([]shiftfit.Item, len(l.wanted))
	for i, id := range l.wanted {
		items[i] = l.itemOf(s, id)
	}
	fitted, found := shiftfit.Fit(l.frameOf(s, from), items)
	if !found && l.underWay(from) {
		return
	}
	l.empty(s)
	if !found {
		return
	}
	l.wanted = slices.DeleteFunc(l.wanted, func(id fixtureID) bool {
		return !slices.Contains(fitted.Kept, l.itemOf(s, id))
	})
	l.addWanted(s)
	sh.hours = shiftfit.HoursOf(&roster.Shift{Span: fitted.Hours, Breaks: fitted.Breaks, Away: fitted.Away})
	sh.worked = len(sh.held) > 0 || !l.request.Open.Has(from.Start)
	if !l.underWay(from) && !l.holds(s) {
		l.empty(s) // Fit takes a start that has no choice for one that is past, and does not judge it
	}
}

func (l *loader) empty(s slotID) {
	sh := &l.editor.shifts[s]
	for len(sh.held) > 0 {
		l.editor.remove(sh.held[0])
	}
	sh.worked = false
}

// itemOf ranks a pin above a mandatory fixture, and prefers one that the search could not assign again.
func (l *loader) itemOf(s slotID, id fixtureID) shiftfit.Item {
	const frozenFactor = 1000
	sl, f := &l.slots[s], &l.fixtures[id]
	item := shiftfit.Item{
		// Two parts of one fixture have the same id in the problem, but not in the model.
		Assignment: roster.Assignment{ID: strconv.Itoa(int(id)), Group: l.groups[f.group], Span: f.Roster()},
		Bandwidth:  sl.bandwidth(f),
		Rank:       2*one(f.pin == sl.operator) + one(f.mandatory),
		Worth:      float64(l.worth(s, f)) / l.rates.scale,
	}
	if !f.movable {
		item.Worth *= frozenFactor
	}
	return item
}

// frameOf is the slot's bounds, and the operator's shifts so far, as Fit takes them.
func (l *loader) frameOf(s slotID, from *roster.Shift) shiftfit.Frame {
	sl := &l.slots[s]
	b := &sl.bounds
	rules, _ := l.problem.RulesOf(l.problem.Availabilities[sl.id])
	rules.MinShift = roster.Minutes(sl.rules.MinShift)
	frame := shiftfit.Frame{
		Rules:       rules,
		Within:      span{Start: b.FirstStart, End: b.LastEnd}.Roster(),
		LatestStart: roster.Minute(b.LastStart),
		EarliestEnd: roster.Minute(b.Now),
		Hours:       from.Span,
		Breaks:      from.Breaks,
		BreaksFrom:  roster.Minute(b.Now),
		MaxAway:     roster.Minutes(b.MaxAway),
		Zone:        l.problem.ZoneOf(from.Operator),
		Now:         roster.Minute(b.Now),
	}
	for _, away := range b.Away {
		frame.Away = append(frame.Away, away.Roster())
	}
	for _, other := range sl.siblings {
		if sh := &l.editor.shifts[other]; sh.worked {
			rest := roster.Minutes(l.slots[other].rest)
			frame.Others = append(frame.Others, shiftfit.Neighbour{Shift: sh.hours.Shift(), Rest: rest})
		}
	}
	return frame
}

// freeze sets what the search may still do to a shift that has been placed.
func (l *loader) freeze(s slotID, from *roster.Shift, openBounds shiftfit.Bounds) {
	sl, sh := &l.slots[s], &l.editor.shifts[s]
	h := &sh.hours
	switch {
	case sh.worked && l.request.hasLock(from):
		l.fix(s)
	case !sh.worked || l.open.Start <= h.Start && h.Start < l.open.End:
		sl.startFrozen = false
		sl.bounds = openBounds
		sh.worked = len(sh.held) > 0
	case h.End < l.scored.Start || h.Start >= l.open.End:
		l.fix(s)
	case l.underWay(from) && !l.holds(s):
		l.fix(s) // only its past excuses it, and the search has no other hours to offer
	default:
		b := &sl.bounds
		b.FirstStart, b.LastStart = h.Start, h.Start
		b.FirstEnd = min(h.End, l.open.Start)
		if h.End < l.open.Start {
			b.LastEnd = h.End
		}
		b.Taken = slices.Clone(h.BreaksBefore(l.scored.Start))
		b.BreaksFrom = l.scored.Start
	}
}

func (l *loader) fix(s slotID) {
	l.slots[s].fixed = true
	for _, id := range l.editor.shifts[s].held {
		l.fixtures[id].movable = false
	}
}
