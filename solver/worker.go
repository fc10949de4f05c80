package solver

// worker is one thread of the tuned search, with a plan of its own.
type worker struct {
	editor
	// scope is the slots that it may change.
	scope   []slotID
	inScope []bool
	// targets are where its moves begin. It visits them in turn, which keeps what they read in the cache.
	targets []target
	visits  int
	// preferUnassigned makes it look first at free fixtures, since with no prices it seldom pays to take a held one.
	preferUnassigned bool
	// temperature is the mean loss that it accepts.
	temperature points
	// lenient lets a mandatory fixture give way to one with a greater bonus.
	lenient         bool
	wheel           *wheel
	forced, repacks OperatorStats

	holes         []hole
	evicted       []fixtureID
	options       []option
	sieve         sieve
	unmetRequired []fixtureID
}

var tunedAdaptation = adaptation{segment: 2000, reaction: 0.2, rewards: [...]float64{improved: 30, newBest: 30},
	floor: 0.25}

func newWorker(p *plan, seed uint64, thread int) *worker {
	choices := newWheel(tunedAdaptation)
	for _, move := range destroyMoves {
		choices.add(move.name, move.weight)
	}
	return &worker{
		editor: newEditor(p, seed, uint64(thread)+1), inScope: make([]bool, len(p.slots)),
		wheel: choices, forced: OperatorStats{Name: "force required"}, repacks: OperatorStats{Name: "repack"},
	}
}

func (w *worker) confine(scope []slotID) {
	for _, s := range w.scope {
		w.inScope[s] = false
	}
	w.scope = append(w.scope[:0], scope...)
	for _, s := range scope {
		w.inScope[s] = true
	}
}

// run makes this many moves, unless it is interrupted, and returns how many it made.
func (w *worker) run(iterations int, b *budget) int {
	if len(w.targets) == 0 {
		return iterations
	}
	w.unmetRequired = w.unmetRequired[:0]
	for _, id := range w.required {
		if w.unmet(id) && w.within(id) {
			w.unmetRequired = append(w.unmetRequired, id)
		}
	}
	w.visits = w.below(len(w.targets)) * visitLength
	for i := range iterations {
		if i%256 == 255 && b.interrupted() {
			return i
		}
		if w.requiredIsDue(i) {
			destroyed := w.forceRequired()
			w.forced.count(w.conclude(destroyed))
			continue
		}
		move := w.wheel.spin(&w.random)
		w.visits++
		target := &w.targets[w.visits/visitLength%len(w.targets)]
		destroyed := destroyMoves[move].destroy(w, target)
		w.wheel.reward(move, w.conclude(destroyed))
	}
	return iterations
}

// conclude repairs what a move has destroyed, and keeps or undoes the move.
func (w *worker) conclude(destroyed bool) outcome {
	result := rejected
	if destroyed {
		w.repair()
		result = w.judge()
	}
	if result == rejected {
		w.undo()
	} else {
		for _, id := range w.evicted {
			if w.fixtures[id].mandatory && w.holder[id] == noSlot {
				w.unmetRequired = append(w.unmetRequired, id)
			}
		}
		w.commit()
	}
	w.holes = w.holes[:0]
	w.evicted = w.evicted[:0]
	return result
}

func (w *worker) repair() {
	for i := len(w.holes) - 1; i >= 0; i-- {
		w.refill(w.holes[i].slot, w.holes[i].span, refillNoise)
	}
	for _, id := range w.evicted {
		if w.holder[id] == noSlot {
			w.offer(id)
		}
	}
}

func (w *worker) judge() outcome {
	change, bonuses := w.weigh()
	if w.lenient && change.pins == 0 {
		change = lexScore{value: change.value + bonuses}
	}
	if change.positive() {
		return improved
	}
	worstAccepted := lexScore{value: -w.tolerance(w.temperature)}
	if worstAccepted.beats(change) {
		return rejected
	}
	return accepted
}

// fill fills spare room wherever that gains.
func (w *worker) fill() {
	w.meetRequired()
	for _, s := range w.scope {
		w.refill(s, w.slots[s].available, 0)
		w.keepIfBetter()
	}
}
