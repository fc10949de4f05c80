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
	// requiredBonus is what the search adds to the worth of each pinned or mandatory fixture. It grows while one is
	// unmet.
	requiredBonus []points
	price         []points
	// gain is what the move has so far won in worth and bonus.
	gain points
	// pending is the plan's total with the move in it, once the move has been weighed.
	pending tally

	arranger shiftfit.Arranger
	room     shiftfit.Room
	busy     []span
	spare    shiftfit.Hours
}

func newEditor(p *plan, seed, stream uint64) editor {
	e := editor{
		plan: p, random: newRandom(seed, stream), inMove: make([]bool, len(p.slots)),
		price: make([]points, len(p.fixtures)), requiredBonus: make([]points, len(p.fixtures)),
	}
	e.resetBonuses()
	return e
}

// pinBonus is how many mandatory fixtures a pin outweighs in a greedy choice. Acceptance ranks them strictly.
const pinBonus = 64

func (e *editor) resetBonuses() {
	for _, f := range e.required {
		e.requiredBonus[f] = e.rates.requiredBonus
	}
}

// bid is what the search would give to have the fixture in this slot.
func (e *editor) bid(s slotID, id fixtureID) points {
	f := &e.fixtures[id]
	bid := e.worth(s, f) - e.price[id]
	if f.required() {
		bid += e.bonusFor(s, id)
	}
	return bid
}

func (e *editor) bonusFor(s slotID, id fixtureID) (bonus points) {
	f := &e.fixtures[id]
	if f.mandatory {
		bonus = e.requiredBonus[id]
	}
	if f.pin == e.slots[s].operator {
		bonus += pinBonus * e.rates.requiredBonus
	}
	return bonus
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
	sh := e.touch(s)
	sl := &e.slots[s]
	f := &e.fixtures[id]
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
	sh := e.touch(s)
	sl := &e.slots[s]
	f := &e.fixtures[id]
	i := slices.Index(sh.held, id)
	for ; i+1 < len(sh.held); i++ {
		sh.held[i] = sh.held[i+1]
	}
	sh.held = sh.held[:i]
	sh.profile = sh.profile.plus(f.span, -sl.bandwidth(f), -(uint64(1) << (sl.skills[f.group].counter & 63)))
	sh.worked = sl.startFrozen || i > 0
	e.setFree(id)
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
		e.gain += points(sign) * e.bonusFor(s, id)
		if f.mandatory {
			t.mandatory += sign
		}
		if f.pin == e.slots[s].operator {
			t.pins += sign
		}
	}
}

// weigh scores the move. It returns the change in the score, and in the bonuses of required fixtures.
func (e *editor) weigh() (change lexScore, bonuses points) {
	e.pending = e.total
	for i, s := range e.touched {
		if e.rates.secondary || e.slots[s].published != nil {
			e.tidy(s, &e.saved[i])
			e.measure(s)
		}
		e.pending.subtract(&e.saved[i].tally)
		e.pending.add(&e.shifts[s].tally)
	}
	if e.rates.fairness > 0 {
		e.weighFairness()
	}
	return e.rates.lexScore(&e.pending).minus(e.lexScore()), e.gain - (e.pending.worth - e.total.worth)
}

// weighFairness adds the move to the pending squares, and leaves the weeks as they were, since it may yet be undone.
func (e *editor) weighFairness() {
	for i, s := range e.touched {
		e.pending.squares += e.moveWork(s, &e.saved[i], &e.shifts[s])
	}
	for i, s := range e.touched {
		e.moveWork(s, &e.shifts[s], &e.saved[i])
	}
}

// commit keeps a move that has been weighed.
func (e *editor) commit() {
	for i, s := range e.touched {
		if !e.rates.secondary && e.slots[s].published == nil {
			e.tidy(s, &e.saved[i])
		}
		e.moveWork(s, &e.saved[i], &e.shifts[s])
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
	change, _ := e.weigh()
	if change.positive() {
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
	t.shifts = 0
	t.groups = 0
	t.busy = 0
	t.worked = 0
	if !e.rates.means || !sh.worked || sh.hours.Start < e.scored.Start || sh.hours.Start >= e.scored.End {
		return
	}
	t.shifts = 1
	t.worked = int64(sh.hours.Length())
	for i, id := range sh.held {
		if !e.hasGroup(sh.held[:i], e.fixtures[id].group) {
			t.groups++
		}
	}
	for i := 1; i < len(sh.profile); i++ {
		if sh.profile[i].load > 0 {
			t.busy += int64(sh.profile[i].end - sh.profile[i-1].end)
		}
	}
}
