package solver

import (
	"cmp"
	"math"
)

// points are the objective in fixed point, so that running sums are exact and the same on every machine.
type points int64

// rates are the weights and the costs of change, in points.
type rates struct {
	scale                      float64 // points for 1 of the objective
	penalty, consecutive       points
	groups, workload           float64
	assignment, hours, message points
	typical                    points // the worth of an ordinary assignment, which sets the temperature
	urge                       points // what a mandatory fixture is first worth to the search
	// keepsHours says that published hours have a cost, however small.
	keepsHours bool
	// means says that groups or workload have a weight, and secondary that those or consecutive fixtures do.
	means, secondary bool
}

const (
	// largestRate leaves room in an int64 for the sum over a million fixtures.
	largestRate = 1 << 36
	largestCost = 1e9
)

func newRates(req *Request, topPriority int) rates {
	w, st := req.Weights, req.Stability
	cost := func(c float64) float64 { return min(max(c, 0), largestCost) }
	largest := max(math.Abs(w.Priority)*float64(topPriority), math.Abs(w.Penalty)*100, math.Abs(w.Groups),
		math.Abs(w.Consecutive), math.Abs(w.Workload), cost(st.Assignment), cost(st.Hours), cost(st.Shift), 1e-9)
	_, exponent := math.Frexp(largest)
	r := rates{scale: math.Ldexp(largestRate, -exponent), keepsHours: st.Hours > 0}
	r.penalty, r.consecutive = r.points(w.Penalty), r.points(w.Consecutive)
	r.groups, r.workload = w.Groups*r.scale, w.Workload*r.scale
	r.assignment, r.hours, r.message = r.points(cost(st.Assignment)), r.points(cost(st.Hours)), r.points(cost(st.Shift))
	r.means = w.Groups != 0 || w.Workload != 0
	r.secondary = r.means || w.Consecutive != 0
	return r
}

func (r *rates) points(objective float64) points { return points(math.Round(objective * r.scale)) }

// tally is what one shift, or a whole plan, adds to each part of the score.
type tally struct {
	// worth is the sum of the fixtures' worth, and extra is the bonus for consecutive fixtures less the cost of changed shifts.
	worth, extra    points
	pins, mandatory int32
	shifts, groups  int32
	busy, worked    int64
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

// standing is how good a plan is. Each field outranks those after it.
type standing struct {
	pins, mandatory int32
	value           points
}

func (r *rates) standing(t *tally) standing {
	value := t.worth + t.extra
	if r.means {
		value += points(r.groups*float64(t.groups)/float64(max(1, t.shifts))) + points(r.workload*float64(t.busy)/float64(max(1, t.worked)))
	}
	return standing{t.pins, t.mandatory, value}
}

func (s standing) plus(other standing) standing {
	return standing{s.pins + other.pins, s.mandatory + other.mandatory, s.value + other.value}
}

func (s standing) minus(other standing) standing {
	return standing{s.pins - other.pins, s.mandatory - other.mandatory, s.value - other.value}
}

func (s standing) compare(other standing) int {
	return cmp.Or(cmp.Compare(s.pins, other.pins), cmp.Compare(s.mandatory, other.mandatory), cmp.Compare(s.value, other.value))
}

func (s standing) beats(other standing) bool { return s.compare(other) > 0 }

func (s standing) positive() bool { return s.beats(standing{}) }

// objective is the plan's score, with no cost of change in it.
func (p *plan) objective() float64 {
	value := p.standing().value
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
	return float64(value) / p.rates.scale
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
