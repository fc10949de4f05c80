package solver

import (
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
)

// editor changes a plan one move at a time. A journal of the shifts that a move touches lets it be undone.
type editor struct {
	*plan
	random
	touched []slotID
	saved   []shift // beside touched
	inMove  []bool  // by slot
	// urge is what the search adds to the worth of each pinned or mandatory fixture. It grows while one is unmet.
	urge  []points
	price []points
	// gain is what the move has so far won in worth and urge.
	gain points
	// pending is the plan's total with the move in it, once the move has been weighed.
	pending tally

	arranger shiftfit.Arranger
	busy     []span
	spare    shiftfit.Hours
}

func newEditor(p *plan, seed, stream uint64) editor {
	e := editor{plan: p, random: newRandom(seed, stream), inMove: make([]bool, len(p.slots)), price: make([]points, len(p.fixtures)), urge: make([]points, len(p.fixtures))}
	e.resetUrges()
	return e
}

// pinUrge is how many mandatory fixtures a pin outweighs in a greedy choice. Acceptance ranks them strictly.
const pinUrge = 64

func (e *editor) resetUrges() {
	for _, f := range e.required {
		e.urge[f] = e.rates.urge
	}
}

// bid is what the search would give to have the fixture in this slot.
func (e *editor) bid(s slotID, id fixtureID) points {
	f := &e.fixtures[id]
	bid := e.worth(s, f) - e.price[id]
	if f.required() {
		bid += e.urgeFor(s, id)
	}
	return bid
}

func (e *editor) urgeFor(s slotID, id fixtureID) (urge points) {
	f := &e.fixtures[id]
	if f.mandatory {
		urge = e.urge[id]
	}
	if f.pin == e.slots[s].operator {
		urge += pinUrge * e.rates.urge
	}
	return urge
}

func (e *editor) touch(s slotID) *shift {
	sh := &e.shifts[s]
	if !e.inMove[s] {
		e.inMove[s] = true
		if len(e.saved) == len(e.touched) {
			e.saved = append(e.saved, shift{})
		}
		e.saved[len(e.touched)].set(sh)
		e.touched = append(e.touched, s)
	}
	return sh
}

// add puts a free fixture in a shift that has room for it. The caller sees to the hours.
func (e *editor) add(s slotID, id fixtureID) {
	sh, sl, f := e.touch(s), &e.slots[s], &e.fixtures[id]
	i := len(sh.held)
	sh.held = append(sh.held, id)
	for ; i > 0 && sh.held[i-1] > id; i-- {
		sh.held[i] = sh.held[i-1]
	}
	sh.held[i] = id
	sh.profile = sh.profile.plus(f.span, sl.bandwidth(f), 1<<(sl.skills[f.group].counter&63))
	sh.worked = true
	e.hold(s, id)
	e.count(s, id, 1)
}

// remove frees a fixture. The hours stay as they are, and so stay legal.
func (e *editor) remove(id fixtureID) {
	s := e.holder[id]
	sh, sl, f := e.touch(s), &e.slots[s], &e.fixtures[id]
	i := slices.Index(sh.held, id)
	for ; i+1 < len(sh.held); i++ {
		sh.held[i] = sh.held[i+1]
	}
	sh.held = sh.held[:i]
	sh.profile = sh.profile.plus(f.span, -sl.bandwidth(f), -(uint64(1) << (sl.skills[f.group].counter & 63)))
	sh.worked = sl.standing || i > 0
	e.let(id)
	e.count(s, id, -1)
}

func (e *editor) count(s slotID, id fixtureID, sign int32) {
	f, t := &e.fixtures[id], &e.shifts[s].tally
	if !f.scored {
		return
	}
	worth := points(sign) * e.worth(s, f)
	t.worth += worth
	e.gain += worth - points(sign)*e.price[id]
	if f.required() {
		e.gain += points(sign) * e.urgeFor(s, id)
		if f.mandatory {
			t.mandatory += sign
		}
		if f.pin == e.slots[s].operator {
			t.pins += sign
		}
	}
}

// weigh scores the move. It returns the change in standing, and in the urges that are met.
func (e *editor) weigh() (change standing, urged points) {
	e.pending = e.total
	for i, s := range e.touched {
		if e.rates.secondary || e.slots[s].published != nil {
			e.tidy(s, &e.saved[i])
			e.measure(s)
		}
		e.pending.subtract(&e.saved[i].tally)
		e.pending.add(&e.shifts[s].tally)
	}
	return e.rates.standing(&e.pending).minus(e.standing()), e.gain - (e.pending.worth - e.total.worth)
}

// commit keeps a move that has been weighed.
func (e *editor) commit() {
	for i, s := range e.touched {
		if !e.rates.secondary && e.slots[s].published == nil {
			e.tidy(s, &e.saved[i])
		}
		e.shifts[s].closed = e.closedTicks(s)
	}
	e.total = e.pending
	e.forget()
}

func (e *editor) undo() {
	for _, s := range e.touched {
		e.release(s)
	}
	for i, s := range e.touched {
		e.shifts[s].set(&e.saved[i])
		e.claim(s)
	}
	e.forget()
}

func (e *editor) forget() {
	for _, s := range e.touched {
		e.inMove[s] = false
	}
	e.touched, e.gain = e.touched[:0], 0
}

// keepIfBetter ends a move, and reports whether it gained.
func (e *editor) keepIfBetter() bool {
	if change, _ := e.weigh(); change.positive() {
		e.commit()
		return true
	}
	e.undo()
	return false
}

// measure brings up to date the parts of a shift's tally that are not sums over its fixtures.
func (e *editor) measure(s slotID) {
	sh := &e.shifts[s]
	t := &sh.tally
	t.extra = -e.costOfChange(s)
	if e.rates.consecutive != 0 {
		for _, id := range sh.held {
			if f := &e.fixtures[id]; f.scored && f.follows != noFixture && e.holder[f.follows] == s {
				t.extra += e.rates.consecutive
			}
		}
	}
	t.shifts, t.groups, t.busy, t.worked = 0, 0, 0, 0
	if !e.rates.means || !sh.worked || sh.hours.Start < e.open.Start || sh.hours.Start >= e.open.End {
		return
	}
	t.shifts, t.worked = 1, int64(sh.hours.Length())
	for i, id := range sh.held {
		group := e.fixtures[id].group
		if !slices.ContainsFunc(sh.held[:i], func(other fixtureID) bool { return e.fixtures[other].group == group }) {
			t.groups++
		}
	}
	for i := 1; i < len(sh.profile); i++ {
		if sh.profile[i].load > 0 {
			t.busy += int64(sh.profile[i].end - sh.profile[i-1].end)
		}
	}
}
