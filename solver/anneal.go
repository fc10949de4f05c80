package solver

// anneal searches from hot to cold until a share of the budget is spent. The threads share a large
// plan. A small one they each anneal for themselves, several times over if there is time.
func (s *search) anneal(targets []target, until float64) {
	shared := len(s.workers) > 1 && len(targets) >= leastShared*len(s.workers)
	each := s.leftUntil(until)
	if !shared {
		each /= len(s.workers)
	}
	for runs := 1 + each/(longestRun*len(targets)*len(targets)); runs > 0 && s.spent() < until; runs-- {
		run := cooling{from: s.spent(), until: until}
		if runs > 1 {
			run.until = run.from + (until-run.from)/float64(runs)
		}
		for _, w := range s.workers {
			w.set(s.best)
			w.confine(slotsOf(targets))
			w.targets, w.lenient, w.thrifty = targets, true, false
		}
		if shared {
			s.annealTogether(targets, run)
		} else {
			s.annealApart(targets, run)
		}
	}
}

// cooling is one run from hot to cold, between two shares of the budget.
type cooling struct{ from, until float64 }

func (c cooling) progress(spent float64) float64 { return (spent - c.from) / (c.until - c.from) }

func (s *search) temperature(progress float64) points {
	return points(cooled(hotShare, coldShare, progress) * float64(s.rates.typical))
}

func (s *search) annealApart(targets []target, run cooling) {
	for spent := s.spent(); spent < run.until; spent = s.spent() {
		progress := run.progress(spent)
		iterations := min(s.leftUntil(run.until), max(annealSweeps*len(targets), leastEpoch)*len(s.workers))
		s.together(len(s.workers), func(thread int) (done int) {
			w := s.workers[thread]
			w.temperature = s.temperature(progress)
			for mine := portion(iterations, len(s.workers), thread); done < mine && !s.interrupted(); {
				sweeps := w.run(min(mine-done, annealSweeps*len(targets)), &s.budget)
				w.reprice(progress, float64(sweeps)/float64(len(targets)))
				done += sweeps
			}
			return done
		})
		for _, w := range s.workers {
			s.keepIfBest(w.plan)
		}
		s.report()
	}
	for _, w := range s.workers {
		s.harvest(w)
	}
}

func (s *search) annealTogether(targets []target, run cooling) {
	t := newTeam(s.workers, s.best)
	for spent := s.spent(); spent < run.until; spent = s.spent() {
		progress := run.progress(spent)
		iterations := min(s.leftUntil(run.until), max(annealSweeps*len(targets), leastEpoch))
		t.divide(targets)
		s.together(len(s.workers), func(thread int) int {
			w := t.brief(thread)
			w.temperature = s.temperature(progress)
			return w.run(portion(iterations, len(s.workers), thread), &s.budget)
		})
		t.gather()
		t.lead.reprice(progress, float64(iterations)/float64(len(targets)))
		s.keepIfBest(t.lead.plan)
		s.report()
	}
	t.disband()
	t.lead.confine(slotsOf(targets))
	s.harvest(t.lead)
}

// keepIfBest takes a better plan whole. That is only for plans that nobody has been told of.
func (s *search) keepIfBest(p *plan) {
	if !s.published && p.standing().beats(s.best.standing()) {
		s.best.set(p)
	}
}

// harvest ends a run, even one that was cut short while hot.
func (s *search) harvest(w *worker) {
	clear(w.price)
	w.resetUrges()
	w.temperature, w.lenient = 0, false
	w.fill()
	s.cross.improve(s.best, w.plan, s.movable)
}

// reprice moves each fixture's price so that it is free for a set share of the time, which falls to nothing as the plan cools.
//
// The prices estimate what a fixture is worth to the other shifts. While they are charged, a shift
// gives up a fixture that suits another better, without waiting for one move that does both.
func (w *worker) reprice(progress, sweeps float64) {
	if progress >= pricesEnd {
		kept := 1 / (1 + float64(priceDecay*sweeps))
		for id := range w.price {
			w.price[id] = points(float64(w.price[id]) * kept)
		}
		return
	}
	vacancy := float64(firstVacancy*(1-progress/pricesEnd)) + lastVacancy
	step := priceStep * sweeps * float64(w.rates.typical)
	rise, fall := points(step*vacancy), points(step*(1-float64(vacancy)))
	for id, holder := range w.holder {
		if holder == noSlot {
			w.price[id] = max(0, w.price[id]-fall)
		} else {
			w.price[id] += rise
		}
	}
	for _, id := range w.required {
		w.price[id] = 0
	}
}
