package solver

import (
	"math"

	"github.com/rosterd/rosterd/internal/shiftfit"
)

// auction lets several shifts claim one fixture, and moves its price until one claim is left.
//
// It is a Lagrangian relaxation of the rules that tie shifts together, with a penalty on clashes that grows until they
// die out. In each sweep, every shift answers the prices by being packed anew, and then the prices answer the claims.
// Claims need not be legal: settle makes a plan of them through the exact test, so whatever the auction knows only
// roughly costs quality, not legality.
type auction struct {
	*model
	random
	slopes
	lots    []lot    // by fixture
	claims  []claim  // by slot
	bidding []slotID // in order of time
	bidders []*bidder
	// roundsOnSale lists the rounds that some bidding slot could claim, so a sweep of a few is quick in any problem.
	roundsOnSale []int32
	// weekly lists, for each operator whose shifts are weighed together, their slots that bid, in order of time.
	weekly [][]slotID
	// minutePrices are by week, and so is fixedWork: the minutes in shifts that do not bid.
	minutePrices []points
	fixedWork    []int32
	// clash is what a claim pays, over the price, for each rival.
	clash  points
	sweeps int
	// pace scales the steps of prices. With sweeps to spare, smaller steps find truer prices.
	pace float64
	// incumbent, where set, is a plan to be bettered. Its assignments get a small bonus, so that fewer change.
	incumbent *plan
}

// lot is a fixture on sale.
type lot struct {
	price points
	// floor is the lowest price. It is below 0 for a fixture that must be taken.
	floor points
	// reserved is the only operator who may claim it, or anyone, or nobody.
	reserved int32
}

const anyone, nobody = -1, -2

// claim is what a slot asks for.
type claim struct {
	fixtures []fixtureID
	start    int32 // of the frame that they were packed in
	// An anchored shift keeps its start, and what it has before from. It has had its break if it is rested.
	anchored, rested bool
	from             int32
	// keptHours are an anchored shift's hours with no claim at all.
	keptHours shiftfit.Hours
	// off says that the shift is not to be worked. It still bids, to show what it would be worth, but claims nothing.
	off bool
	// limits are the slot's rules across shifts, less the two that have a price: rest and the work in a week.
	limits *shiftfit.Limits
}

func newAuction(start *plan, targets []target, threads, iterations int, r random) *auction {
	a := &auction{
		model: start.model, random: r, slopes: slopesAt(start), bidding: slotsOf(targets),
		lots: make([]lot, len(start.fixtures)), claims: make([]claim, len(start.slots)),
	}
	a.pace = math.Sqrt(min(1, ampleSweeps*float64(a.sweepCost())/float64(iterations)))
	for id := range a.lots {
		f, l := &a.fixtures[id], &a.lots[id]
		l.reserved = anyone
		if start.holder[id] != noSlot || !f.movable {
			l.reserved = nobody
		}
		if f.mandatory {
			l.price = -a.rates.typical / 2
			l.floor = -requiredWorth * a.rates.typical
		}
	}
	for _, t := range targets {
		a.admit(start, t)
	}
	a.roundsOnSale = a.roundsFor(a.bidding)
	a.admitWeeks(start)
	for range threads {
		a.bidders = append(a.bidders, newBidder(a, start))
	}
	return a
}

// roundsFor lists, in order, the rounds that are candidates of these slots.
func (m *model) roundsFor(slots []slotID) (rounds []int32) {
	wanted := make([]bool, len(m.rounds))
	for _, s := range slots {
		for i := range m.slots[s].candidates {
			wanted[m.slots[s].candidates[i].round] = true
		}
	}
	for i := range wanted {
		if wanted[i] {
			rounds = append(rounds, int32(i))
		}
	}
	return rounds
}

// admit puts on sale all that a target's shift can give up. A shift that is frozen or published, or that holds a
// fixture that must stay, is anchored: it keeps its start and all that it has up to some minute, and bids only for the
// time after that.
func (a *auction) admit(start *plan, t target) {
	sl := &a.slots[t.slot]
	sh := &start.shifts[t.slot]
	c := &a.claims[t.slot]
	c.anchored = sh.worked && (sl.startFrozen || sl.published != nil)
	if c.anchored {
		c.from = max(t.Start, sl.bounds.BreaksFrom, sh.hours.Start)
	}
	for _, id := range sh.held {
		if f := &a.fixtures[id]; f.Start < c.from || !f.movable {
			c.anchored = true
			c.from = max(c.from, f.End)
		}
	}
	var taken int32
	for _, part := range sh.hours.BreaksBefore(c.from) {
		taken += part.Length()
		c.from = max(c.from, part.End+sl.rules.Preparation)
	}
	c.start = sh.hours.Start
	c.rested = c.anchored && taken >= sl.rules.BreakOwed(sl.rules.MaxShift) && (taken > 0 || sl.rules.MaxStretch == 0)
	for _, id := range sh.held {
		if f := &a.fixtures[id]; f.Start >= c.from && f.pin == sl.operator {
			a.lots[id].reserved = f.pin
		} else if f.Start >= c.from {
			a.lots[id].reserved = anyone
		}
	}
}

// kept is the time that a shift takes with no claim at all.
func (c *claim) kept() span {
	if c.anchored {
		return span{Start: c.start, End: c.from}
	}
	return span{}
}

// deal begins a sweep, in which every slot bids once. Each bidder gets one arc of time, so that
// it seldom matters that it sees the others' claims only as they were before the sweep.
func (a *auction) deal(progress float64) {
	a.clash = points(float64(a.rates.typical) * cooled(firstClash, lastClash, progress))
	offset := a.below(len(a.bidding))
	for _, b := range a.bidders {
		b.slotsDealt = b.slotsDealt[:0]
	}
	for i := range a.bidding {
		b := a.bidders[i*len(a.bidders)/len(a.bidding)]
		b.slotsDealt = append(b.slotsDealt, a.bidding[(offset+i)%len(a.bidding)])
	}
}

// reprice ends a sweep: a price rises with each claim too many, and falls where there is none.
func (a *auction) reprice(progress float64) {
	first := a.bidders[0]
	a.shareBids()
	a.sweeps++
	share := float64(a.pace*cooled(firstStep, lastStep, progress)) + earlyStep/float64(a.sweeps+1)
	step := points(float64(a.rates.typical) * share)
	for _, i := range a.roundsOnSale {
		r := &a.rounds[i]
		for id := r.first; id < r.end; id++ {
			l, excess := &a.lots[id], points(min(first.demand[id]-1, steepestRise))
			l.price = max(l.floor, l.price+(step+max(0, -l.price)/subsidySweeps)*excess)
		}
		a.level(r)
	}
	a.repriceWeeks(first.worked, step)
}

// shareBids gives every bidder a true view of all the claims, once days off have been chosen.
func (a *auction) shareBids() {
	first := a.bidders[0]
	a.gatherBids()
	first.chooseDays()
	for _, b := range a.bidders[1:] {
		b.copyView(first)
	}
}

// gatherBids gives the first bidder a true view of all the claims.
func (a *auction) gatherBids() {
	if len(a.bidders) == 1 {
		return
	}
	first := a.bidders[0]
	clear(first.demand)
	copy(first.worked, a.fixedWork)
	for _, b := range a.bidders {
		for _, s := range b.slotsDealt {
			first.extents[s] = b.extents[s]
			first.hours[s].Set(&b.hours[s])
			first.count(s, 1)
		}
	}
}

// level evens out the profit on a round's priced fixtures. They can stand in for each other, so at the right prices it
// is the same on all.
func (a *auction) level(r *round) {
	var sum, count points
	for id := r.first; id < r.end; id++ {
		if l := &a.lots[id]; l.price > 0 {
			sum = sum + a.fixtures[id].priority - l.price
			count = count + 1
		}
	}
	for id := r.first; count > 1 && id < r.end; id++ {
		if l := &a.lots[id]; l.price > 0 {
			l.price = max(l.floor, a.fixtures[id].priority-sum/count)
		}
	}
}

// sweep is for an auction with one bidder.
func (a *auction) sweep(progress float64, b *budget) int {
	a.deal(progress)
	done := a.bidders[0].bidAll(b)
	a.reprice(progress)
	return done
}

// sweepCost is what a sweep counts for in iterations.
func (a *auction) sweepCost() int { return repackCost * len(a.bidding) }

// settle makes a legal plan of the claims, on a worker that holds the auction's starting plan. The first to claim a
// fixture gets it.
func (a *auction) settle(w *worker) {
	for _, s := range a.bidding {
		sh := &w.shifts[s]
		for n := len(sh.held); n > 0 && w.fixtures[sh.held[n-1]].Start >= a.claims[s].from; n-- {
			w.remove(sh.held[n-1])
		}
	}
	for i, s := range w.touched {
		w.tidy(s, &w.saved[i])
	}
	for _, s := range a.bidding {
		for _, id := range a.claims[s].fixtures {
			if w.holder[id] == noSlot && !a.claims[s].off {
				w.insert(s, id)
			}
		}
	}
	w.weigh()
	w.commit()
	w.fill()
}
