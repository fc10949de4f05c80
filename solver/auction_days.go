package solver

// dayChoice is the search for which of one operator's claims to work. Sets of slots are bits, by place in slots.
type dayChoice struct {
	slots []slotID
	// values are what the claims are worth apart from their time. ahead is the most that those from each on can add.
	values [chosenTogether]points
	ahead  [chosenTogether + 1]points
	best   uint
	most   points
}

// chooseDays chooses anew, for some of the operators, which shifts are worked and which are off.
//
// Days off cannot be found one shift at a time: to work one more day, an operator must mostly give up another, and
// the rules decide which. So every lawful set of their claims is valued at today's prices. Operators choose one after
// another, and only a few after each sweep, or all would rush to the same day.
func (b *bidder) chooseDays() {
	for _, slots := range b.weekly {
		if b.sweeps > 0 && !b.percent(chooseChance) {
			continue
		}
		// A long run of slots is cut in a new place each time.
		length := chosenTogether
		if len(slots) > chosenTogether {
			length = 1 + b.below(chosenTogether)
		}
		for len(slots) > 0 {
			length = min(length, len(slots))
			b.chooseAmong(slots[:length])
			slots = slots[length:]
			length = chosenTogether
		}
	}
}

func (b *bidder) chooseAmong(slots []slotID) {
	d := &b.days
	d.slots = d.slots[:0]
	for _, s := range slots {
		if c := &b.claims[s]; !c.anchored {
			b.count(s, -1)
			c.off = true
			if len(c.fixtures) > 0 {
				d.slots = append(d.slots, s)
			}
		}
	}
	d.ahead[len(d.slots)] = 0
	for i := len(d.slots) - 1; i >= 0; i-- {
		s := d.slots[i]
		d.values[i] = b.appraise(s, b.claims[s].fixtures)
		// A claim's time can only cost more once others are worked too.
		b.claims[s].off = false
		d.ahead[i] = d.ahead[i+1] + max(0, d.values[i]-b.costOfWork(s, &b.hours[s]))
		b.claims[s].off = true
	}
	d.best, d.most = 0, 0
	b.tryDays(0, 0, 0)
	for i, s := range d.slots {
		b.claims[s].off = d.best>>i&1 == 0
		b.count(s, 1)
	}
}

// tryDays is a branch and bound over the slots from next on. Those before it that are worked are lawful together.
func (b *bidder) tryDays(next int, worked uint, value points) {
	d := &b.days
	if value > d.most {
		d.best, d.most = worked, value
	}
	if value+d.ahead[next] <= d.most {
		return
	}
	s := d.slots[next]
	c, hours := &b.claims[s], &b.hours[s]
	c.off = false
	gain := d.values[next] - b.costOfWork(s, hours) - b.charge(s, b.extents[s])
	if gain > 0 && value+gain+d.ahead[next+1] > d.most {
		b.narrow(s, hours.Start)
		if b.bounds.Holds(&b.slots[s].rules, hours, nil) {
			b.countWork(s, 1)
			b.tryDays(next+1, worked|1<<next, value+gain)
			b.countWork(s, -1)
		}
	}
	c.off = true
	b.tryDays(next+1, worked, value)
}
