package solver

// blendAgain auctions one stretch of the best plan after another, each thread its own, and keeps what gains.
//
// One long blend gains little over a short one, but two short ones differ all over. Each here starts from the plan and
// the prices in hand, at a middling loyalty, so its changes are local and the crossover can take the good ones alone.
func (s *search) blendAgain(targets []target, prices []points, until float64) {
	threads := len(s.workers)
	const each = (againSweeps+againPlainSweeps)*repackCost + againPolish
	for s.spent() < until && s.surelyLeftUntil(until) >= each*min(len(targets), threads*againSlots) {
		offset := s.workers[0].below(len(targets))
		s.together(threads, func(thread int) int {
			arc := arcOf(targets, offset, threads, thread)
			return s.workers[thread].blendAgain(s.best, arc[:min(len(arc), againSlots)], prices, &s.budget)
		})
		for _, w := range s.workers {
			s.cross.improve(s.best, w.plan, s.movable)
		}
		s.review()
	}
}

// blendAgain returns the iterations that it spent.
func (w *worker) blendAgain(start *plan, targets []target, prices []points, limit *budget) (done int) {
	a := newAuction(start, targets, 1, 1, newRandom(w.draw(), 0))
	bl := newBlend(a)
	bl.resume(start, prices)
	alone := func(_ int, job func(thread int) int) { done += job(0) }
	for i := 0; i < againSweeps && !limit.interrupted(); i++ {
		bl.sweep(againFrom+(againUntil-againFrom)*float64(i)/againSweeps, limit, alone)
	}
	bl.handOver()
	for i := 0; i < againPlainSweeps && !limit.interrupted(); i++ {
		done += a.sweep(progressAtHandOver+(1-progressAtHandOver)*float64(i)/againPlainSweeps, limit)
	}
	w.set(start)
	w.confine(a.bidding)
	a.settle(w)
	w.repacks.add(a.bidders[0].stats)
	w.targets = targets
	w.preferUnassigned = true
	w.lenient = false
	return done + w.quench(againPolish*len(targets), limit)
}

// resume starts a blend with one thread from the fixtures' earlier prices, and each slot from its shift in a plan.
func (bl *blend) resume(from *plan, prices []points) {
	copy(bl.prices, prices)
	bl.reprice(0)
	b := bl.blenders[0]
	for _, s := range bl.bidding {
		sh := &from.shifts[s]
		b.proposed = b.proposed[:0]
		for _, id := range sh.held {
			if bl.fixtures[id].Start >= bl.claims[s].from {
				b.proposed = append(b.proposed, id)
			}
		}
		if len(b.proposed) == 0 {
			continue
		}
		c := &bl.blended[s]
		c.keep(b.packingOf(s, sh.hours.Start, sh.hours.Span))
		b.reshare(c)
		b.claimLargest(s)
		b.count(s, 1)
	}
}
