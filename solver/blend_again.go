package solver

// blendAgain auctions one arc of the best plan after another, each thread its own, and keeps what gains.
//
// One long blend gains little over a short one, but two short ones differ all over. Each here starts from the best plan
// and the first blend's prices of fixtures, so it ends about as good as that plan, and now and then better.
func (s *search) blendAgain(targets []target, prices []points, until float64) {
	threads := len(s.workers)
	slots := len(targets)
	if len(targets) > againSlots {
		slots = min(againSlots, (len(targets)+threads-1)/threads)
	}
	const each = (againSweeps+againPlainSweeps)*repackCost + againPolish
	stats := OperatorStats{Name: "blend again"}
	for s.spent() < until && s.surelyLeftUntil(until) >= each*slots*threads {
		offset := s.workers[0].below(len(targets))
		s.together(threads, func(thread int) int {
			arc := arcFrom(targets, offset+thread*len(targets)/threads, slots)
			return s.workers[thread].blendAgain(s.best, arc, prices, &s.budget)
		})
		for _, w := range s.workers {
			result := rejected
			gained := s.cross.improve(s.best, w.plan, s.movable)
			if gained {
				result = improved
			}
			stats.count(result)
		}
		s.review()
	}
	if stats.Used > 0 {
		s.addStats(stats)
	}
}

// blendAgain returns the iterations that it spent.
func (w *worker) blendAgain(start *plan, targets []target, prices []points, limit *budget) (done int) {
	a := newAuction(start, targets, 1, 1, newRandom(w.draw(), 0))
	a.incumbent = start
	bl := newBlend(a)
	bl.step = againStep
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
