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

// operator is a way to destroy part of a plan. It reports false where it cannot.
type operator struct {
	name    string
	destroy func(*worker, *target) bool
}

var operators = []operator{
	{"force", (*worker).forceOne},
	{"clear and force", (*worker).clearAndForce},
	{"clear", (*worker).clearSome},
}

var tunedAdaptation = adaptation{segment: 2000, reaction: 0.2, rewards: [...]float64{improved: 100, newBest: 100}, floor: 0.1}

func newWorker(p *plan, seed uint64, thread int) *worker {
	names := make([]string, len(operators))
	for i, op := range operators {
		names[i] = op.name
	}
	return &worker{
		editor: newEditor(p, seed, uint64(thread)+1), inScope: make([]bool, len(p.slots)),
		wheel: newWheel(tunedAdaptation, names), urgent: OperatorStats{Name: "force required"}, repacks: OperatorStats{Name: "repack"},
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
		if len(w.wanting) > 0 && w.below(len(w.required)+len(w.fixtures)/16) < len(w.required) && i%8 != 0 {
			w.urgent.count(w.conclude(w.forceWanted()))
			continue
		}
		op := w.wheel.spin(&w.random)
		if mix1 > 0 {
			op = 0
			if x := w.below(100); x < mix1 {
				op = 1
			} else if x < mix1+mix2 {
				op = 2
			}
		}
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

// pick draws a fixture for a target, the efficient more often than the rest.
func (w *worker) pick(t *target) fixtureID {
	s, best, most := t.slot, noFixture, 0.0
	if t.first == t.end {
		return noFixture
	}
	for range tournament {
		c := &w.slots[s].candidates[t.first+int32(w.below(int(t.end-t.first)))]
		r := &w.rounds[c.round]
		id := r.first + fixtureID(w.below(int(r.end-r.first)))
		if free := w.free[c.round] & c.wanted; free != 0 && (w.holder[id] == noSlot || w.thrifty) {
			id = r.best(free)
		}
		if c.wanted&w.fixtures[id].member == 0 || w.holder[id] == s || !w.within(id) {
			continue
		}
		appeal := float64(w.bid(s, id)*points(c.lanes)) / float64(r.Length()+lengthBias)
		if w.thrifty && w.holder[id] != noSlot {
			appeal *= stealShare
		}
		if best == noFixture || appeal > most {
			best, most = id, appeal
		}
	}
	return best
}

// within reports whether the fixture is this worker's to move.
func (w *worker) within(id fixtureID) bool {
	if holder := w.holder[id]; holder != noSlot {
		return w.inScope[holder]
	}
	return w.free[w.fixtures[id].round]&w.fixtures[id].member != 0
}

func (w *worker) mayTake(s slotID, id fixtureID) bool {
	return w.holder[id] != s && w.inScope[s] && w.within(id) && w.wants(s, &w.fixtures[id])
}

func (w *worker) forceOne(t *target) bool {
	id := w.pick(t)
	return id != noFixture && w.force(t.slot, id)
}

func (w *worker) clearAndForce(t *target) bool {
	id := w.pick(t)
	if id == noFixture {
		return false
	}
	f := &w.fixtures[id]
	margin := int32(w.below(clearMargin))
	w.vacate(t.slot, span{Start: f.Start - margin, End: f.End + margin})
	if !w.force(t.slot, id) {
		return false
	}
	w.stack(t.slot, id)
	return true
}

// clearSome drops one fixture for good, or clears around it, or empties the shift.
func (w *worker) clearSome(t *target) bool {
	sh := &w.shifts[t.slot]
	if len(sh.held) == 0 {
		w.wound(t.slot, t.span)
		return true
	}
	id := sh.held[w.below(len(sh.held))]
	f := &w.fixtures[id]
	if !f.movable || !f.Overlaps(t.span) {
		return false
	}
	switch w.below(8) {
	case 0:
		w.remove(id)
	case 1:
		w.vacate(t.slot, t.span)
	default:
		w.vacate(t.slot, f.span)
	}
	return true
}

// largestUrge keeps sums of urges inside an int64.
const largestUrge = 1 << 50

// forceWanted forces an unmet pin or mandatory fixture into a shift, and makes it more urgent for next time.
func (w *worker) forceWanted() bool {
	i := w.below(len(w.wanting))
	id := w.wanting[i]
	if !w.unmet(id) {
		w.wanting[i] = w.wanting[len(w.wanting)-1]
		w.wanting = w.wanting[:len(w.wanting)-1]
		return false
	}
	f := &w.fixtures[id]
	slots := w.rounds[f.round].slots
	pinned := f.pin >= 0 && (!f.mandatory || w.holder[id] != noSlot || w.percent(50))
	at := w.below(len(slots))
	for i := range slots {
		s := slots[(at+i)%len(slots)]
		if !w.mayTake(s, id) || pinned && w.slots[s].operator != f.pin {
			continue
		}
		if w.lenient && w.holder[id] == noSlot {
			w.urge[id] = min(w.urge[id]+w.rates.urge/16, largestUrge)
		}
		return w.force(s, id)
	}
	return false
}

// meetRequired honours what pins and mandatory fixtures it can at once.
func (w *worker) meetRequired() {
	for _, id := range w.required {
		f := &w.fixtures[id]
		for _, s := range w.rounds[f.round].slots {
			if w.unmet(id) && w.slots[s].operator == f.pin && w.mayTake(s, id) {
				w.conclude(w.force(s, id))
			}
		}
	}
	for _, id := range w.required {
		f := &w.fixtures[id]
		if w.holder[id] == noSlot && f.mandatory {
			w.offer(id)
			w.keepIfBetter()
		}
		for _, s := range w.rounds[f.round].slots {
			if w.holder[id] == noSlot && f.mandatory && w.mayTake(s, id) {
				w.conclude(w.force(s, id))
			}
		}
	}
}

// fill fills spare room wherever that gains.
func (w *worker) fill() {
	w.meetRequired()
	for _, s := range w.scope {
		w.refill(s, w.slots[s].available, 0)
		w.keepIfBetter()
	}
}
