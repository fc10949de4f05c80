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
	// floor is the least share of the largest weight that a move keeps.
	floor float64
}

// wheel picks moves at random, by weights that follow their rewards in each segment of the search.
type wheel struct {
	adaptation
	sectors []sector
	sum     float64
	spins   int
	stats   []OperatorStats
}

// sector is one move on a wheel. Its chance is in proportion to its prior times its weight.
type sector struct {
	prior, weight, score float64
	uses                 int
}

func newWheel(how adaptation) *wheel { return &wheel{adaptation: how} }

func (w *wheel) add(name string, prior float64) {
	w.sectors = append(w.sectors, sector{prior: prior, weight: 1})
	w.stats = append(w.stats, OperatorStats{Name: name})
	w.sum += prior
}

func (w *wheel) spin(r *random) int {
	left := float64(r.unit() * w.sum)
	for i := range w.sectors {
		left -= float64(w.sectors[i].prior * w.sectors[i].weight)
		if left < 0 {
			return i
		}
	}
	return r.below(len(w.sectors))
}

func (w *wheel) reward(move int, result outcome) {
	w.stats[move].count(result)
	w.sectors[move].score += w.rewards[result]
	w.sectors[move].uses++
	w.spins++
	if w.spins < w.segment {
		return
	}
	var largest float64
	for i := range w.sectors {
		s := &w.sectors[i]
		s.weight = float64((1-w.reaction)*s.weight) + w.reaction*s.score/float64(max(1, s.uses))
		s.score = 0
		s.uses = 0
		largest = max(largest, s.weight)
	}
	w.spins, w.sum = 0, 0
	for i := range w.sectors {
		s := &w.sectors[i]
		s.weight = max(s.weight, w.floor*largest)
		w.sum += float64(s.prior * s.weight)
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
	s.Used = s.Used + more.Used
	s.Accepted = s.Accepted + more.Accepted
	s.Improved = s.Improved + more.Improved
}
