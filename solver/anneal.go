package solver

import "math"

// stage is a stretch of the budget, between two shares of it.
type stage struct{ from, until float64 }

func (s stage) progress(spent float64) float64 { return (spent - s.from) / (s.until - s.from) }

// first is the first share of the stage.
func (s stage) first(share float64) stage {
	return stage{s.from, s.from + float64(share*(s.until-s.from))}
}

// attempt is one thread's try at a whole plan. It is an auction and a cool anneal, or else a hot anneal under prices.
type attempt struct {
	*worker
	auction *auction // until it is settled
	priced  bool
	heat    float64
}

// attemptApart gives each thread several attempts of its own, and combines their results.
func (s *search) attemptApart(targets []target, until float64) {
	threads := len(s.workers)
	each := s.leftUntil(until) / threads
	rounds := 1 + each/(longestAttempt*len(targets)*max(1, breadth(targets)))
	for round := 0; round < rounds && s.spent() < until; round++ {
		attempts := make([]attempt, threads)
		for thread, w := range s.workers {
			attempts[thread] = s.newAttempt(w, targets, round*threads+thread, each/rounds)
		}
		now := stage{s.spent(), until}.first(1 / float64(rounds-round))
		for spent := s.spent(); spent < now.until; spent = s.spent() {
			epoch := max(repackCost*len(targets), min(longestEpoch, each/rounds/leastEpochs))
			iterations := min(s.leftUntil(now.until), threads*epoch)
			s.together(threads, func(thread int) int {
				return attempts[thread].advance(now.progress(spent), portion(iterations, threads, thread), &s.budget)
			})
			for _, a := range attempts {
				s.keepIfBest(a.plan)
			}
			s.review()
		}
		for i := range attempts {
			attempts[i].finish()
			s.cross.improve(s.best, attempts[i].plan, s.movable)
		}
	}
}

// breadth is how many candidates the targets have in all: the more, the longer one attempt keeps gaining.
func breadth(targets []target) (candidates int) {
	for _, t := range targets {
		candidates += int(t.end - t.first)
	}
	return candidates
}

// newAttempt takes turns between the two kinds, and makes some anneals hotter, to cross high ridges.
func (s *search) newAttempt(w *worker, targets []target, number, iterations int) attempt {
	w.set(s.best)
	w.confine(slotsOf(targets))
	w.targets = targets
	w.preferUnassigned = false
	if number%2 == 0 && s.suitsAuction(targets, iterations) {
		alone := newAuction(s.best, targets, 1, iterations, newRandom(w.draw(), 0))
		return attempt{worker: w, auction: alone, heat: coolShare}
	}
	heat := hotShare * [...]float64{1, 1, 1, 3, 1, 10}[number/2%6]
	// Among few shifts, one move can change the mean workload by more than any fixture is worth.
	heat *= max(1, math.Abs(s.rates.workload)/float64(10*len(s.movable))/float64(s.rates.typical))
	return attempt{worker: w, priced: true, heat: heat}
}

// advance returns the iterations that it spent, which are all that it is given unless it is interrupted.
func (a *attempt) advance(progress float64, iterations int, b *budget) (done int) {
	if a.auction != nil && progress < auctionShare {
		for done+a.auction.sweepCost() <= iterations && !b.interrupted() {
			done += a.auction.sweep(progress/auctionShare, b)
		}
		if done > 0 {
			return done
		}
	}
	a.settle()
	if !a.priced {
		progress = max(0, progress-auctionShare) / (1 - auctionShare)
	}
	a.lenient = progress < lenientShare
	a.temperature = points(cooled(a.heat, coldShare, progress) * float64(a.rates.typical))
	for done < iterations && !b.interrupted() {
		moves := a.run(min(iterations-done, repriceSweeps*len(a.targets)), b)
		done += moves
		if a.priced {
			a.reprice(progress, float64(moves)/float64(len(a.targets)))
		}
	}
	return done
}

func (a *attempt) settle() {
	if a.auction != nil {
		a.auction.settle(a.worker)
		a.repacks.add(a.auction.bidders[0].stats)
		a.auction = nil
	}
}

// finish leaves a plan that is worth comparing, even where the attempt was cut short.
func (a *attempt) finish() {
	a.settle()
	clear(a.price)
	a.resetBonuses()
	a.temperature, a.lenient = 0, false
	a.fill()
}

// keepIfBest takes a better plan whole. That is only for plans that nobody has been told of.
func (s *search) keepIfBest(p *plan) {
	if !s.published && p.lexScore().beats(s.best.lexScore()) {
		s.best.set(p)
	}
}

// reprice moves each fixture's price so that it is free for a set share of the time, which falls to nothing as the plan
// cools.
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
	vacancy := float64(firstVacancy * (1 - progress/pricesEnd))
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
