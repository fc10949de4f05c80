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
	// thrifty makes it look first at free fixtures, since with no prices a theft seldom pays.
	thrifty bool
	// temperature is the mean loss that it accepts.
	temperature points
	// lenient lets a mandatory fixture give way to one with a greater urge.
	lenient         bool
	wheel           *wheel
	urgent, repacks OperatorStats

	holes   []hole
	evicted []fixtureID
	options []option
	sieve   sieve
	wanting []fixtureID
}

var tunedAdaptation = adaptation{segment: 2000, reaction: 0.2, rewards: [...]float64{improved: 30, newBest: 30}, floor: 0.25}

func newWorker(p *plan, seed uint64, thread int) *worker {
	choices := newWheel(tunedAdaptation)
	for _, op := range operators {
		choices.add(op.name, op.weight)
	}
	return &worker{
		editor: newEditor(p, seed, uint64(thread)+1), inScope: make([]bool, len(p.slots)),
		wheel: choices, urgent: OperatorStats{Name: "force required"}, repacks: OperatorStats{Name: "repack"},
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
	w.wanting = w.wanting[:0]
	for _, id := range w.required {
		if w.unmet(id) && w.within(id) {
			w.wanting = append(w.wanting, id)
		}
	}
	w.visits = w.below(len(w.targets)) * visitLength
	for i := range iterations {
		if i%256 == 255 && b.interrupted() {
			return i
		}
		if w.urgencyIsDue(i) {
			w.urgent.count(w.conclude(w.forceWanted()))
			continue
		}
		op := w.wheel.spin(&w.random)
		w.visits++
		w.wheel.reward(op, w.conclude(operators[op].destroy(w, &w.targets[w.visits/visitLength%len(w.targets)])))
	}
	return iterations
}

// conclude repairs what an operator has destroyed, and keeps or undoes the move.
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
				w.wanting = append(w.wanting, id)
			}
		}
		w.commit()
	}
	w.holes, w.evicted = w.holes[:0], w.evicted[:0]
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
	change, urged := w.weigh()
	if w.lenient && change.pins == 0 {
		change = standing{value: change.value + urged}
	}
	switch {
	case change.positive():
		return improved
	case (standing{value: -w.tolerance(w.temperature)}).beats(change):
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
