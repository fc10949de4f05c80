package solver

func (s *search) tuned() {
	w := newWorker(s.best.clone(), s.opts.Seed, 0)
	w.confine(s.movable)
	w.fill()
	s.cross.improve(s.best, w.plan, s.movable)
	heat := 1.0
	if len(s.request.From) > 0 && s.left() < 1000*len(s.movable) {
		heat = 0.2
	}
	for spent := s.spent(); spent < 1; spent = s.spent() {
		w.temperature = points(heat * cooled(hotShare, coldShare, spent) * float64(s.rates.typical))
		w.lenient = spent < 0.9
		n := min(s.left(), 500)
		w.run(n)
		s.iterations += n
	}
	s.cross.improve(s.best, w.plan, s.movable)
	s.addStats(w.wheel.stats...)
	s.addStats(w.urgent)
}
