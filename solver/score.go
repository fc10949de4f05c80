package solver

import "cmp"

// tally is what one shift, or a whole plan, adds to each part of the score.
type tally struct {
	// worth is the sum of the fixtures' worth, and extra is the bonus for consecutive fixtures less the cost of changed
	// shifts.
	worth, extra    points
	pins, mandatory int32
	shifts, groups  int32
	busy, worked    int64
	// squares is the imbalance in square minutes, less that of a plan with no work. Only a plan's total has any.
	squares int64
}

func (t *tally) add(other *tally) {
	t.worth += other.worth
	t.extra += other.extra
	t.pins += other.pins
	t.mandatory += other.mandatory
	t.shifts += other.shifts
	t.groups += other.groups
	t.busy += other.busy
	t.worked += other.worked
}

func (t *tally) subtract(other *tally) {
	t.worth -= other.worth
	t.extra -= other.extra
	t.pins -= other.pins
	t.mandatory -= other.mandatory
	t.shifts -= other.shifts
	t.groups -= other.groups
	t.busy -= other.busy
	t.worked -= other.worked
}

// lexScore is how good a plan is, in lexicographic order: each field outranks those after it.
type lexScore struct {
	pins, mandatory int32
	value           points
}

func (r *rates) lexScore(t *tally) lexScore {
	value := t.worth + t.extra
	if r.means {
		value += points(r.groups * float64(t.groups) / float64(max(1, t.shifts)))
		value += points(r.workload * float64(t.busy) / float64(max(1, t.worked)))
	}
	value -= points(r.fairness * float64(t.squares))
	return lexScore{t.pins, t.mandatory, value}
}

func (s lexScore) plus(other lexScore) lexScore {
	return lexScore{s.pins + other.pins, s.mandatory + other.mandatory, s.value + other.value}
}

func (s lexScore) minus(other lexScore) lexScore {
	return lexScore{s.pins - other.pins, s.mandatory - other.mandatory, s.value - other.value}
}

func (s lexScore) compare(other lexScore) int {
	return cmp.Or(cmp.Compare(s.pins, other.pins), cmp.Compare(s.mandatory, other.mandatory),
		cmp.Compare(s.value, other.value))
}

func (s lexScore) beats(other lexScore) bool { return s.compare(other) > 0 }

func (s lexScore) positive() bool { return s.beats(lexScore{}) }

// objective is the plan's score, with no cost of change in it.
func (p *plan) objective() float64 {
	if p.rates.reduced {
		return p.request.score(p.roster()).Objective
	}
	value := p.lexScore().value
	for i := range p.slots {
		if p.slots[i].published == nil {
			continue
		}
		value += p.costOfChange(slotID(i))
		for _, id := range p.shifts[i].held {
			if f := &p.fixtures[id]; f.scored && f.published == slotID(i) {
				value -= p.rates.assignment
			}
		}
	}
	return (float64(value) - float64(p.rates.fairness*p.idleSquares())) / p.rates.scale
}

// perfect reports whether every fixture that any slot could hold is held at its full worth, with nothing else to gain.
func (p *plan) perfect() bool {
	if p.rates.secondary || p.published || p.rates.penalty < 0 {
		return false
	}
	for id := range p.fixtures {
		f := &p.fixtures[id]
		if !f.movable || p.holder[id] == noSlot && len(p.rounds[f.round].slots) == 0 {
			continue
		}
		if p.unmet(fixtureID(id)) || p.worth(p.holder[id], f) != max(0, f.priority) {
			return false
		}
	}
	return true
}
