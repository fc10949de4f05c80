package solver

// tuned fills the starting plan, anneals where change is free, and polishes the rest.
func (s *search) tuned() {
	first := newWorker(s.best.clone(), s.opts.Seed, 0)
	first.confine(s.movable)
	first.fill()
	free := s.targets(s.unpublished())
	before := s.best.worthOf(free)
	s.cross.improve(s.best, first.plan, s.movable)
	if s.spent() >= 1 {
		return
	}
	s.report()
	s.workers = append(s.workers, first)
	for thread := 1; thread < s.opts.Threads; thread++ {
		s.workers = append(s.workers, newWorker(newPlan(s.model), s.opts.Seed, thread))
	}

	all, struck := s.targets(everywhere), s.targets(s.inFocus)
	share := min(1, annealWeight*float64(len(free))/float64(len(all)))
	sparse := s.best.worthOf(free)-before > before/4
	if len(free) > 0 && (sparse || share*float64(s.left()) >= float64(leastAnneal*len(free))) {
		if len(struck) > 0 && !sparse {
			s.polish(struck, repairShare)
		}
		if len(free) < len(all) {
			share *= 1 - publishedShare
		}
		s.anneal(free, s.spent()+float64((1-s.spent())*share*(1-polishShare)))
	} else if len(struck) > 0 {
		s.polish(struck, min(1, focusEffort*float64(len(struck))/float64(s.left())))
	}
	s.polish(all, 1)
	for _, w := range s.workers {
		s.addStats(w.wheel.stats...)
		s.addStats(w.urgent)
	}
}

func (p *plan) worthOf(targets []target) (worth points) {
	for _, t := range targets {
		worth += p.shifts[t.slot].tally.worth
	}
	return worth
}

// polish searches coolly from the best plan until a share of the budget is spent, and keeps only the changes that gain.
func (s *search) polish(targets []target, until float64) {
	for _, w := range s.workers {
		w.confine(s.movable)
		w.targets, w.lenient, w.thrifty = targets, false, true
	}
	for s.spent() < until {
		iterations := min(s.leftUntil(until), max(polishSweeps*len(targets), leastEpoch))
		s.together(len(s.workers), func(thread int) int {
			w, mine := s.workers[thread], portion(iterations, len(s.workers), thread)
			w.set(s.best)
			w.temperature = points(polishHeat * float64(s.rates.typical))
			done := w.run(mine*3/4, &s.budget)
			w.temperature = 0
			return done + w.run(mine-done, &s.budget)
		})
		for _, w := range s.workers {
			s.cross.improve(s.best, w.plan, s.movable)
		}
		s.report()
	}
}
