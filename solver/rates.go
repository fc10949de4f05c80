package solver

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// points are the objective in fixed point, so that running sums are exact and the same on every machine.
type points int64

// rates are the weights and the costs of change, in points.
type rates struct {
	scale float64 // points for 1 of the objective
	// reduced says that these are not the request's weights, but smaller ones that rank all plans alike.
	reduced bool

	priority, penalty, consecutive points
	groups, workload               float64
	fairness                       float64 // for the square of a minute
	assignment, hours, message     points

	typical       points // the worth of an ordinary assignment, which sets the temperature
	requiredBonus points // what a mandatory fixture is first worth to the search
	// keepsHours says that published hours have a cost, however small.
	keepsHours bool
	// means says that groups or workload have a weight, and secondary that anything does
	// that is not a sum over fixtures: those two, consecutive fixtures or fairness.
	means, secondary bool
}

const (
	// largestRate leaves room in an int64 for the sum over a million fixtures.
	largestRate = 1 << 36
	largestCost = 1e9
	// amplePoints for one unit of a term keep its rounding far below what the search can tell apart.
	amplePoints = 1 << 10
	// worstRounding is the share by which a weight may be off before the request is refused.
	worstRounding = 0.01

	largestPenalty = 100
	hoursInAWeek   = 7 * 24
)

// term is one weighted measure in what the search maximises.
type term struct {
	name   string // empty for a cost of change
	weight *float64
	// step is the most that one fixture, shift or hour adds to the measure, and total the most that a whole plan does.
	step, total float64
	// whole says that the measure is a whole number.
	whole bool
}

func (t term) size() float64 { return math.Abs(*t.weight) }

// newRates picks the finest scale on which no sum can overflow. It fails where a weight would be lost on that scale.
func newRates(req *Request) (rates, error) {
	r := rates{keepsHours: req.Stability.Hours > 0}
	w := req.Weights
	costs := req.Stability
	fairness := req.Fairness
	for _, cost := range []*float64{&costs.Assignment, &costs.Hours, &costs.Shift} {
		*cost = min(*cost, largestCost)
	}
	terms := termsOf(req.Problem, &w, &costs, &fairness)
	r.scale = scaleFor(terms)
	if len(terms) > 0 && terms[0].size()*r.scale < amplePoints {
		r.reduced = reduce(terms)
		r.scale = scaleFor(terms)
	}
	for _, t := range terms {
		exact := float64(t.size() * r.scale)
		lost := exact < 1 || t.whole && math.Abs(math.Round(exact)-exact) > worstRounding*exact
		if lost && t.name != "" {
			return r, fmt.Errorf("the weight on %s is too small to count beside the largest weight or cost of change: "+
				"make it 0, or bring them closer together", t.name)
		}
	}
	r.priority = r.points(w.Priority)
	r.penalty = r.points(w.Penalty)
	r.consecutive = r.points(w.Consecutive)
	r.groups = w.Groups * r.scale
	r.workload = w.Workload * r.scale
	r.fairness = fairness * r.scale / (60 * 60)
	r.assignment = r.points(costs.Assignment)
	r.hours = r.points(costs.Hours)
	r.message = r.points(costs.Shift)
	r.means = w.Groups != 0 || w.Workload != 0
	r.secondary = r.means || w.Consecutive != 0 || fairness != 0
	return r, nil
}

// termsOf lists the terms that have a weight, the lightest first.
func termsOf(p *roster.Problem, w *roster.Weights, costs *Stability, fairness *float64) []term {
	top, sum := 1, 1.0
	for _, f := range p.Fixtures {
		top = max(top, f.Priority)
		sum += float64(f.Priority)
	}
	fixtures := float64(1 + len(p.Fixtures))
	shifts := float64(1 + len(p.Availabilities))
	farthest := float64(hoursInAWeek) // that a week's hours can be from their target
	for _, set := range p.Rulesets {
		farthest = max(farthest, float64(set.TargetWeek)/60)
	}
	terms := []term{
		{"priority", &w.Priority, float64(top), sum, true},
		{"penalty", &w.Penalty, largestPenalty, largestPenalty * fixtures, true},
		{"groups", &w.Groups, 1, fixtures, false},
		{"consecutive fixtures", &w.Consecutive, 1, fixtures, true},
		{"workload", &w.Workload, 1, 1, false},
		{"fairness", fairness, 2 * farthest, farthest * farthest * 2 * shifts, false},
		{"", &costs.Assignment, 1, fixtures, true},
		{"", &costs.Hours, 1, shifts, true},
		{"", &costs.Shift, 1, shifts, true},
	}
	terms = slices.DeleteFunc(terms, func(t term) bool { return t.size() == 0 })
	slices.SortStableFunc(terms, func(a, b term) int { return cmp.Compare(a.size(), b.size()) })
	return terms
}

// scaleFor is a power of two, so that a weight such as 1 or 0.5 is exact.
func scaleFor(terms []term) float64 {
	largest := 1e-200
	for _, t := range terms {
		largest = max(largest, t.size()*t.step)
	}
	_, exponent := math.Frexp(largest)
	return math.Ldexp(largestRate, -exponent)
}

// reduce narrows the gaps between weights without changing the order of any two plans, and reports whether it did.
//
// Say that the heavier terms are all whole multiples of one weight, and that this is more than all the lighter terms
// can ever add up to. Then the lighter ones only break ties, and they still do if that weight is just above their sum.
func reduce(terms []term) (reduced bool) {
	lighter := 0.0
	for i, t := range terms {
		unit := t.size()
		_, exponent := math.Frexp(lighter)
		enough := math.Ldexp(1, exponent)
		fractional := func(heavier term) bool { return !heavier.whole || math.Mod(heavier.size(), unit) != 0 }
		if i > 0 && unit > enough && !slices.ContainsFunc(terms[i:], fractional) {
			for _, heavier := range terms[i:] {
				*heavier.weight = *heavier.weight / unit * enough
			}
			reduced = true
		}
		lighter += float64(t.size() * t.total)
	}
	return reduced
}

func (r *rates) points(objective float64) points { return points(math.Round(objective * r.scale)) }
