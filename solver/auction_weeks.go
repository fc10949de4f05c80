package solver

import "github.com/rosterd/rosterd/internal/shiftfit"

// The auction treats the rules across shifts in three ways. Rest and the work in a week have prices. Every other rule
// is put to shiftfit, with hours drafted around each claim. And which days are worked is chosen in auction_days.go.
// Drafted hours are only roughly those that the shift will get, so a miss costs quality, not legality.

// weekly reports whether the slot's shift is weighed together with its operator's others, beyond rest.
func (s *slot) weekly() bool { return s.across || len(s.weeks) > 0 }

// admitWeeks sets up the slots that are weekly. Those that are free to go start as days off.
func (a *auction) admitWeeks(start *plan) {
	a.minutePrices = make([]points, len(a.weeks))
	a.fixedWork = make([]int32, len(a.weeks))
	places := map[int32]int{} // in weekly, by operator
	for _, s := range a.bidding {
		sl, c := &a.slots[s], &a.claims[s]
		if !sl.weekly() {
			continue
		}
		c.off = !c.anchored
		if c.anchored {
			c.keptHours.Set(&start.shifts[s].hours)
			c.keptHours.End = min(c.keptHours.End, c.from)
		}
		availability := a.request.Problem.Availabilities[sl.id]
		rules, _ := a.request.Problem.RulesOf(availability)
		rules.Rest, rules.MaxWeek = 0, 0
		c.limits = a.limitsOf(availability, rules)
		if _, listed := places[sl.operator]; !listed {
			places[sl.operator] = len(a.weekly)
			a.weekly = append(a.weekly, nil)
		}
		a.weekly[places[sl.operator]] = append(a.weekly[places[sl.operator]], s)
	}
	for s := range a.slots {
		if bids := a.claims[s].limits != nil; bids {
			continue
		}
		for _, w := range a.slots[s].weeks {
			a.fixedWork[w] += start.shifts[s].workIn(a.weeks[w].span)
		}
	}
}

// repriceWeeks raises the price of a minute in each week that is over its limit, and lowers it in the others.
func (a *auction) repriceWeeks(worked []int32, step points) {
	for w := range a.weeks {
		if limit := a.weeks[w].limit; limit > 0 {
			over := min(max(worked[w]-limit, -steepestOvertime), steepestOvertime)
			change := step * points(over) / points(steepestOvertime) / minutesPerStep
			a.minutePrices[w] = max(0, a.minutePrices[w]+change)
		}
	}
}

func (b *bidder) countWork(s slotID, by int32) {
	for _, w := range b.slots[s].weeks {
		b.worked[w] += by * b.hours[s].WorkIn(b.weeks[w].span)
	}
}

// costOfWork is what these hours cost a slot that is not counted: their price, a penalty on overtime, and fairness.
// A shift that is off would take the place of another, so it pays only what one more minute costs, for each minute.
func (b *bidder) costOfWork(s slotID, hours *shiftfit.Hours) (cost points) {
	if b.claims[s].off {
		return b.costOfMinute(s, hours.Start) * points(hours.Work())
	}
	for _, w := range b.slots[s].weeks {
		cost += b.costOfWeek(w, b.worked[w]+hours.WorkIn(b.weeks[w].span)) - b.costOfWeek(w, b.worked[w])
	}
	return cost
}

func (b *bidder) costOfWeek(w, worked int32) points {
	week := &b.weeks[w]
	cost := b.minutePrices[w]*points(worked) + points(b.rates.fairness*float64(square(worked-week.target)))
	if week.limit > 0 && worked > week.limit {
		cost += b.clash * points(worked-week.limit) / overtimeMinutes
	}
	return cost
}

// costOfMinute is the price and the fairness of one more minute at this instant, for a slot that is not counted.
func (b *bidder) costOfMinute(s slotID, instant int32) points {
	w, found := b.weekAt(s, instant)
	if !found {
		return 0
	}
	excess := b.worked[w] - b.weeks[w].target
	if !b.claims[s].off {
		excess += b.hours[s].WorkIn(b.weeks[w].span)
	}
	return b.minutePrices[w] + points(b.rates.fairness*float64(2*excess))
}

// narrow sets b.bounds to what the operator's other claims leave to a shift with this start. One that is off sees
// only those next to it. It could not be worked beside all of them, and chooseDays finds which would have to go.
func (b *bidder) narrow(s slotID, start int32) {
	sl, c := &b.slots[s], &b.claims[s]
	around := span{Start: start - nearby, End: start + nearby + sl.rules.MaxShift}
	b.room.Reset(c.limits)
	for _, other := range sl.siblings {
		hours := &b.hours[other]
		if hours.Length() > 0 && !b.claims[other].off && (!c.off || hours.Overlaps(around)) {
			b.room.Add(hours, 0)
		}
	}
	b.bounds = sl.bounds
	b.room.Narrow(&b.bounds, start)
}

// endInRoom is about how late a shift with this start can end. Now and then it also keeps within the week's limit.
func (b *bidder) endInRoom(s slotID, start int32) int32 {
	b.narrow(s, start)
	lastEnd, work := b.room.From(start)
	w, found := b.weekAt(s, start)
	if found && b.weeks[w].limit > 0 && !b.claims[s].off && b.percent(withinWeekChance) {
		work = min(work, b.weeks[w].limit-b.worked[w])
	}
	return min(lastEnd, start+work+b.slots[s].rules.BreakOwed(work))
}

// draftHours sets b.trial to hours for the proposed fixtures, which take this extent
// of the frame. It reports whether they fit the room that the frame was given.
func (b *bidder) draftHours(s slotID, extent, frame span) bool {
	sl := &b.slots[s]
	if len(b.proposed) == 0 {
		b.trial.Set(&b.claims[s].keptHours)
		return true
	}
	start := max(frame.Start, min(extent.Start, frame.End-sl.rules.MinShift))
	alone := sl.bounds
	alone.FirstStart, alone.LastStart = start, start
	alone.FirstEnd = max(alone.FirstEnd, extent.End)
	found := b.arranger.Any(&sl.rules, nil, &alone, &b.trial)
	return found && b.bounds.Holds(&sl.rules, &b.trial, nil)
}
