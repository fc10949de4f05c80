package solver

// jointAuction is one auction on all the threads of a search.
type jointAuction struct {
	*auction
	search *search
	start  *plan
	// checkpoint is the share of the budget after which the claims are next settled on trial, and interval how far
	// those lie apart.
	checkpoint, interval float64
}

// newJointAuction spreads its checkpoints over the longest stage that it may take, and paces prices for the shortest.
func (s *search) newJointAuction(targets []target, shortest, longest stage) *jointAuction {
	w, start := s.workers[0], s.best.clone()
	a := newAuction(start, targets, len(s.workers), s.leftUntil(shortest.until), newRandom(w.draw(), 0))
	w.confine(a.bidding)
	return &jointAuction{
		auction: a, search: s, start: start,
		checkpoint: longest.from, interval: (longest.until - longest.from) / checkpoints,
	}
}

// blendTogether opens an auction with a blend, polishes the outcome, and returns the prices that the blend found.
//
// It leaves part of the stage only once it has had ample sweeps. They are counted, not foreseen, since the time that
// one takes varies tenfold with how dense the fixtures are.
func (s *search) blendTogether(targets []target, whole stage) (prices []points) {
	const blending = blendAuctionShare * blendShare
	shortest, longest := whole.first(leastFirstShare*blending), whole.first(blending)
	a := s.newJointAuction(targets, whole.first(leastFirstShare*auctionShare), whole)
	bl := newBlend(a.auction)
	progressAt := func(spent float64) float64 {
		return max(longest.progress(spent), min(shortest.progress(spent), float64(a.sweeps)/ampleBlendSweeps))
	}
	a.sweepThrough(progressAt, func(progress float64) { bl.sweep(progress, &s.budget, s.together) })
	bl.handOver()
	taken := whole.first(min(1, whole.progress(s.spent())/blending))
	a.bidFrom(progressAtHandOver, taken.first(blendAuctionShare).until)
	s.polish(targets, taken.until)
	return bl.prices[:len(a.lots)]
}

// bidFrom sweeps from some progress on until a share of the budget is spent, and keeps what the claims gain.
func (a *jointAuction) bidFrom(begun, until float64) {
	s := a.search
	if now := (stage{s.spent(), until}); now.from < until {
		a.sweepThrough(now.progress, func(progress float64) {
			progress = begun + float64((1-begun)*progress)
			a.deal(progress)
			s.together(len(a.bidders), func(thread int) int { return a.bidders[thread].bidAll(&s.budget) })
			a.reprice(progress)
		})
	}
	s.cross.improve(s.best, a.settled(), s.movable)
	for _, b := range a.bidders {
		s.workers[0].repacks.add(b.stats)
	}
}

// sweepThrough sweeps until the progress is 1, or the budget has no room for a sweep.
func (a *jointAuction) sweepThrough(progressAt func(spent float64) float64, sweep func(progress float64)) {
	s := a.search
	for spent := s.spent(); progressAt(spent) < 1 && s.left() >= a.sweepCost(); spent = s.spent() {
		sweep(progressAt(spent))
		// Settling now and then costs little, and shows a watcher how the search is doing.
		if a.sweeps%checkpointSweeps == 0 && spent > a.checkpoint && !s.published {
			a.checkpoint = spent + a.interval
			s.keepIfBest(a.settled())
		}
		s.review()
	}
}

// settled is a legal plan of the present claims. It lasts until the first worker is next used.
func (a *jointAuction) settled() *plan {
	w := a.search.workers[0]
	w.set(a.start)
	a.settle(w)
	return w.plan
}
