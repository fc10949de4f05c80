package bound

import (
	"math"
	"math/big"

	"github.com/rosterd/rosterd/roster"
)

// scale counts worth in whole units, so that no sum of the proof is rounded. Each worth is rounded once, upward.
type scale struct {
	weights roster.Weights
	// A point of the objective is 2 to the power of exponent units.
	exponent int
	known    map[worthKey]int32
}

type worthKey struct {
	priority, penalty int
	follows           bool
}

// worthBits is the size of the largest worth. It leaves room in 64 bits for sums that are multiplied by a bandwidth.
const worthBits = 22

// exactBits hold any sum of three products of a float64 and a whole number, whatever their exponents.
const exactBits = 2300

func newScale(w roster.Weights, lots []lot) scale {
	s := scale{weights: w, known: map[worthKey]int32{}}
	largest := new(big.Float)
	seen := map[worthKey]bool{}
	for i := range lots {
		l := &lots[i]
		key := worthKey{priority: l.fixture.Priority, follows: l.follows}
		if w.Penalty < 0 {
			key.penalty = l.fixture.Skill
		}
		if seen[key] {
			continue
		}
		seen[key] = true
		if worth := s.exactly(key); worth.Cmp(largest) > 0 {
			largest = worth
		}
	}
	s.exponent = worthBits - largest.MantExp(nil)
	return s
}

func (s *scale) exactly(key worthKey) *big.Float {
	sum := new(big.Float).SetPrec(exactBits)
	add := func(weight float64, measure int) {
		term := new(big.Float).SetPrec(exactBits).SetFloat64(weight)
		sum.Add(sum, term.Mul(term, big.NewFloat(float64(measure))))
	}
	add(s.weights.Priority, key.priority)
	add(-s.weights.Penalty, key.penalty)
	if key.follows {
		add(s.weights.Consecutive, 1)
	}
	return sum
}

// worth is no less than what one of the lot adds in these hands, and 0 where it adds nothing.
func (s *scale) worth(l *lot, skill roster.Skill) int32 {
	key := worthKey{l.fixture.Priority, skill.Penalty(l.fixture), l.follows}
	worth, known := s.known[key]
	if known {
		return worth
	}
	if exact := s.exactly(key); exact.Sign() > 0 {
		units, accuracy := exact.SetMantExp(exact, s.exponent).Int64()
		worth = int32(units)
		if accuracy == big.Below {
			worth++
		}
	}
	s.known[key] = worth
	return worth
}

// roundingMargin is the share by which a score, which is summed in floating point, could come out too high.
const roundingMargin = 1e-12

// points is no less than the score of any plan whose worth is at most so many units.
func (s *scale) points(units int64) float64 {
	points := math.Ldexp(float64(units), -s.exponent)
	w := s.weights
	if isWhole(w.Priority) && isWhole(w.Penalty) && isWhole(w.Consecutive) && points < 1<<53 {
		return math.Floor(points)
	}
	return points * (1 + roundingMargin)
}

func isWhole(x float64) bool { return x == math.Trunc(x) }
