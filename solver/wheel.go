package solver

// outcome is what became of a move.
type outcome int

const (
	rejected outcome = iota
	accepted         // though no better
	improved
	newBest
)

// adaptation says how a wheel learns.
type adaptation struct {
	segment  int
	reaction float64
	rewards  [newBest + 1]float64
	// floor is the least share of the largest weight that an operator keeps.
	floor float64
}

// wheel picks operators at random, by weights that follow their rewards in each segment of the search.
type wheel struct {
	adaptation
	weights, scores []float64
	uses            []int
	sum             float64
	spins           int
	stats           []OperatorStats
}

func newWheel(how adaptation, names []string) *wheel {
	n := len(names)
	w := &wheel{adaptation: how, weights: make([]float64, n), scores: make([]float64, n), uses: make([]int, n), sum: float64(n)}
	for i, name := range names {
		w.weights[i] = 1
		w.stats = append(w.stats, OperatorStats{Name: name})
	}
	return w
}

func (w *wheel) spin(r *random) int {
	left := float64(r.unit() * w.sum)
	for i, weight := range w.weights {
		if left -= weight; left < 0 {
			return i
		}
	}
	return r.below(len(w.weights))
}

func (w *wheel) reward(operator int, result outcome) {
	w.stats[operator].count(result)
	w.scores[operator] += w.rewards[result]
	w.uses[operator]++
	if w.spins++; w.spins < w.segment {
		return
	}
	var largest float64
	for i := range w.weights {
		w.weights[i] = float64((1-w.reaction)*w.weights[i]) + w.reaction*w.scores[i]/float64(max(1, w.uses[i]))
		w.scores[i], w.uses[i], largest = 0, 0, max(largest, w.weights[i])
	}
	w.spins, w.sum = 0, 0
	for i := range w.weights {
		w.weights[i] = max(w.weights[i], w.floor*largest)
		w.sum += w.weights[i]
	}
}

func (s *OperatorStats) count(result outcome) {
	s.Used++
	if result >= accepted {
		s.Accepted++
	}
	if result >= improved {
		s.Improved++
	}
}

func (s *OperatorStats) add(more OperatorStats) {
	s.Used, s.Accepted, s.Improved = s.Used+more.Used, s.Accepted+more.Accepted, s.Improved+more.Improved
}
