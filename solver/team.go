package solver

// team lets several workers change one plan at once. For each short epoch it deals out the slots, by time, and the
// free fixtures, so that no two workers can clash and the outcome does not depend on which is faster.
type team struct {
	// lead holds the whole plan between epochs, and the prices and urges that all read.
	lead    *worker
	workers []*worker
	targets [][]target // by worker
	owner   []int16    // by slot: its worker, or -1
	keeper  []int16    // by round: who may take its free fixtures
	own     [][2][]points
}

func newTeam(workers []*worker, start *plan) *team {
	t := &team{
		lead: newWorker(start.clone(), workers[0].draw(), 0), workers: workers, targets: make([][]target, len(workers)),
		owner: make([]int16, len(start.slots)), keeper: make([]int16, len(start.rounds)),
	}
	for _, w := range workers {
		t.own = append(t.own, [2][]points{w.price, w.urge})
		w.price, w.urge = t.lead.price, t.lead.urge
	}
	return t
}

func (t *team) disband() {
	for i, w := range t.workers {
		w.price, w.urge = t.own[i][0], t.own[i][1]
	}
}

// divide gives each worker one arc of the targets, from a random place on. A slot that could break
// the rest of another worker's sits the epoch out.
func (t *team) divide(targets []target) {
	for s := range t.owner {
		t.owner[s] = -1
	}
	for i := range t.targets {
		t.targets[i] = t.targets[i][:0]
	}
	offset := t.lead.below(len(targets))
	for i := range targets {
		next, worker := targets[(offset+i)%len(targets)], int16(i*len(t.workers)/len(targets))
		clash := false
		for _, sibling := range t.lead.slots[next.slot].siblings {
			clash = clash || t.owner[sibling] >= 0 && t.owner[sibling] != worker
		}
		if !clash {
			t.owner[next.slot], t.targets[worker] = worker, append(t.targets[worker], next)
		}
	}
	for r := range t.keeper {
		if slots := t.lead.rounds[r].slots; len(slots) > 0 {
			t.keeper[r] = max(t.owner[slots[t.lead.below(len(slots))]], 0)
		}
	}
}

// brief gives a worker the plan, less the free fixtures of the others. Each may be briefed on its own thread.
func (t *team) brief(thread int) *worker {
	w := t.workers[thread]
	w.set(t.lead.plan)
	w.targets = t.targets[thread]
	w.confine(nil)
	for _, target := range w.targets {
		w.scope, w.inScope[target.slot] = append(w.scope, target.slot), true
	}
	for r, keeper := range t.keeper {
		w.free[r] &= -members(one(int(keeper) == thread))
	}
	return w
}

func (t *team) gather() {
	for _, w := range t.workers {
		t.lead.take(w.plan, w.scope)
	}
}
