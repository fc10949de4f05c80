package solver

import "slices"

// The parameters of Gutjahr, Parragh and Tricoire.
const (
	leastChance, mostChance = 0.1, 0.5
	leastWidth, mostWidth   = 180, 300
	// acceptedLoss is how far below the incumbent a plan may be, as one part in this many: 0.5%.
	acceptedLoss = 200
)

var (
	sliceLengths    = [...]int{0, 4, 8, 16}
	paperAdaptation = adaptation{
		segment: 100, reaction: 0.1, rewards: [...]float64{accepted: 8, improved: 25, newBest: 40},
	}
)

// chain is one run of the paper's ALNS.
type chain struct {
	editor
	best               *plan
	movable            []slotID
	orders             *orders
	removals, repairs  *wheel
	withSuccessors     bool
	slice              []pairing
	ranked             []slotID
	removed            []fixtureID
	destroyedOperators map[int32]bool
}

func newChain(start *plan, movable []slotID, o *orders, seed uint64, thread int) *chain {
	c := &chain{
		editor: newEditor(start.clone(), seed, uint64(thread)+1), best: start.clone(), movable: movable, orders: o,
		destroyedOperators: map[int32]bool{},
	}
	c.removals = newWheel(paperAdaptation)
	c.repairs = newWheel(paperAdaptation)
	for _, r := range removals {
		c.removals.add(r.name, 1)
	}
	for _, r := range sortings[:priorityFirst] {
		c.repairs.add(r.name, 1)
	}
	return c
}

// paper runs one chain on each thread, and keeps the best plan of any.
func (s *search) paper() {
	o := &orders{model: s.model}
	s.construct(o, byEfficiency)
	o.limit = &s.budget
	chains := make([]*chain, s.opts.Threads)
	for thread := range chains {
		chains[thread] = newChain(s.best, s.movable, o, s.opts.Seed, thread)
	}
	// An iteration reads every pairing, so a batch of this many takes about as long on any problem.
	batch := len(chains) * (1 + 2_000_000/(len(o.sorted(byEfficiency))+100))
	s.review()
	for s.spent() < 1 {
		iterations := min(batch, s.left())
		s.together(len(chains), func(thread int) (done int) {
			for ; done < portion(iterations, len(chains), thread) && !s.interrupted(); done++ {
				chains[thread].iterate()
			}
			return done
		})
		for _, c := range chains {
			s.keepBest(c.best)
		}
		s.review()
	}
	for _, c := range chains {
		s.addStats(slices.Concat(c.removals.stats, c.repairs.stats)...)
	}
}

// keepBest takes a better plan whole, unless people would hear of each change: then it takes only those that gain.
func (s *search) keepBest(p *plan) {
	switch {
	case !p.lexScore().beats(s.best.lexScore()):
	case s.published:
		s.cross.improve(s.best, p, s.movable)
	default:
		s.best.set(p)
	}
}

func (s *search) priorityFirst() { s.construct(&orders{model: s.model}, priorityFirst) }

// construct repairs the starting plan in one order, after forcing in what pins and mandatory fixtures it can.
func (s *search) construct(o *orders, by sorting) {
	w := newWorker(s.best.clone(), s.opts.Seed, 0)
	w.confine(s.movable)
	w.meetRequired()
	s.keepBest(w.plan)
	c := chain{editor: w.editor, orders: o}
	c.repair(by, 0)
	c.weigh()
	c.commit()
	if len(s.request.From) > 0 {
		s.cross.improve(s.best, c.plan, s.movable)
	}
	s.keepBest(c.plan)
}

func (c *chain) iterate() {
	removal, repair := c.removals.spin(&c.random), c.repairs.spin(&c.random)
	c.withSuccessors = c.rates.consecutive != 0 && c.percent(50)
	removals[removal].remove(c)
	c.repair(sorting(repair), sliceLengths[c.below(len(sliceLengths))])
	change, _ := c.weigh()
	result := judgeByPaper(c.lexScore(), change, c.best.lexScore())
	if result == rejected {
		c.undo()
	} else {
		c.commit()
	}
	if result == newBest {
		c.best.set(c.plan)
	}
	if change == (lexScore{}) {
		result = rejected // most likely the same plan again, which earns nothing
	}
	c.removals.reward(removal, result)
	c.repairs.reward(repair, result)
}

func judgeByPaper(incumbent, change, best lexScore) outcome {
	switch {
	case incumbent.plus(change).beats(best):
		return newBest
	case change.positive():
		return improved
	case (lexScore{value: -max(incumbent.value, -incumbent.value) / acceptedLoss}).beats(change):
		return rejected
	}
	return accepted
}
