package solver

import (
	"math"

	"github.com/rosterd/rosterd/solver/internal/pack"
)

// tuned fills the starting plan, plans afresh where change is free, and polishes the whole.
//
// Planning afresh gains most but needs a large budget, and polishing gains at once. So it plans afresh where the plan
// was mostly empty or the budget allows, and otherwise polishes, first where facts have changed. The best plan never
// gets worse.
func (s *search) tuned() {
	first := newWorker(s.best.clone(), s.opts.Seed, 0)
	first.confine(s.movable)
	first.fill()
	free := s.targets(s.unpublished())
	before := s.best.worthOf(free)
	s.cross.improve(s.best, first.plan, s.movable)
	s.review()
	if s.spent() >= 1 {
		return
	}
	s.workers = append(s.workers, first)
	for thread := 1; thread < s.opts.Threads; thread++ {
		s.workers = append(s.workers, newWorker(newPlan(s.model), s.opts.Seed, thread))
	}

	all, inFocus := s.targets(everywhere), s.targets(s.inFocus)
	share := min(1, freshWeight*float64(len(free))/float64(len(all)))
	affords := func(each int) bool { return len(free) > 0 && share*float64(s.left()) >= float64(each*len(free)) }
	fresh := s.best.worthOf(free)-before > before/emptyGain // the fill did much, so the plan was mostly empty
	switch {
	case fresh:
	case !s.published:
		s.polish(inFocus, repairShare/2)
		s.polish(all, repairShare)
		// Only a long search can better a plan that a polish has hardly improved.
		rough := s.best.worthOf(free)-before > before/roughGain
		fresh = affords(ampleFresh) || rough && affords(leastFresh)
	case len(s.request.Focus) == 0 && affords(leastFresh):
		fresh = true
	case len(inFocus) > 0:
		s.polish(inFocus, min(1, focusEffort*float64(len(inFocus))/float64(s.left())))
	}
	if fresh && len(free) > 0 {
		if s.published {
			share *= 1 - publishedShare
		}
		s.planAfresh(free, stage{s.spent(), 1}.first(share*(1-polishShare)))
	}
	s.polish(all, 1)
	for _, w := range s.workers {
		s.addStats(w.repacks)
		s.addStats(w.wheel.stats...)
		s.addStats(w.forced)
	}
}

func (p *plan) worthOf(targets []target) (worth points) {
	for _, t := range targets {
		worth += p.shifts[t.slot].tally.worth
	}
	return worth
}

// planAfresh puts all the threads on one auction where the plan is large for the budget, and otherwise lets each try
// alone.
func (s *search) planAfresh(targets []target, now stage) {
	iterations := s.leftUntil(now.until)
	few := len(targets) < leastShared*len(s.workers)
	blends := s.suitsBlend(targets, iterations)
	// A large plan gains more from being blended again in parts than from separate attempts at the whole.
	large := blends && len(targets) > againSlots*len(s.workers)
	ample := !large && iterations/len(targets) > mostShared*len(s.workers)
	if few || ample || !s.suitsAuction(targets, iterations) {
		s.attemptApart(targets, now.until)
		return
	}
	if blends {
		prices := s.blendTogether(targets, now)
		s.blendAgain(targets, prices, now.until)
	} else {
		bidding := now.first(auctionShare)
		s.newJointAuction(targets, bidding, bidding).bidFrom(0, bidding.until)
	}
	s.polish(targets, now.until)
}

// suitsAuction reports whether there is time for prices to settle, whether one break is enough for most shifts, which
// is all that the packing plans, and whether the objective is mostly the worth that prices see.
func (s *search) suitsAuction(targets []target, iterations int) bool {
	r := &s.rates
	means := (math.Abs(r.groups) + float64(math.Abs(r.workload)/workloadPart)) / float64(len(s.movable))
	timeToSettle := iterations >= leastSweeps*repackCost*len(targets)
	fewRequired := 100*len(s.required) < mostRequired*len(s.fixtures)
	misfits := 0
	for _, t := range targets {
		rules := &s.slots[t.slot].rules
		misfits += one(pack.Longest(rules) < min(rules.MaxShift, s.slots[t.slot].available.Length()))
	}
	packable := 100*misfits <= mostMisfits*len(targets)
	return timeToSettle && fewRequired && packable && means < float64(r.typical)
}

// polish anneals coolly from the best plan, over and over until a share of the budget is spent, and keeps only
// the changes that gain. The threads take different times, so that their gains can mostly be combined.
func (s *search) polish(targets []target, until float64) {
	threads := len(s.workers)
	for _, w := range s.workers {
		w.confine(s.movable)
		w.preferUnassigned = true
	}
	now := stage{s.spent(), until}
	for spent := now.from; spent < until && len(targets) > 0; spent = s.spent() {
		iterations := min(s.surelyLeftUntil(until), polishSweeps*len(targets))
		offset := s.workers[0].below(len(targets))
		s.together(threads, func(thread int) int {
			w := s.workers[thread]
			w.set(s.best)
			w.targets = arcOf(targets, offset, threads, thread)
			w.lenient = thread == 0 && now.progress(spent) < lenientShare
			return w.quench(portion(iterations, threads, thread), &s.budget)
		})
		for _, w := range s.workers {
			s.cross.improve(s.best, w.plan, s.movable)
		}
		s.review()
	}
}

// quench cools from a low heat to none.
func (w *worker) quench(iterations int, b *budget) (done int) {
	for step := range quenchSteps {
		w.temperature = points(polishHeat * float64(w.rates.typical) * float64(quenchSteps-1-step) / (quenchSteps - 1))
		w.lenient = w.lenient && step < quenchSteps/2
		done += w.run(portion(iterations, quenchSteps, step), b)
	}
	return done
}
