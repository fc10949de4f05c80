package solver

import "github.com/rosterd/rosterd/internal/shiftfit"

// week is one week of one operator. Fairness is scored by it, and the auction puts a price on its minutes.
type week struct {
	span
	// limit is 0 where there is none. Only the auction reads it: shiftfit is what holds a plan to it.
	limit, target int32
}

// addWeeks lists the weeks in which operators are available, where they have a limit or fairness has a weight.
func (b *builder) addWeeks() {
	needed := b.rates.fairness > 0
	for i := range b.slots {
		needed = needed || b.slots[i].across
	}
	if !needed {
		return
	}
	byOperator := make([][]int32, len(b.operators))
	for _, w := range b.problem.Weeks(nil) {
		operator, works := b.operators[w.Operator]
		if works && (w.Limit > 0 || b.rates.fairness > 0) {
			byOperator[operator] = append(byOperator[operator], int32(len(b.weeks)))
			b.weeks = append(b.weeks, week{shiftfit.SpanOf(w.Span), int32(w.Limit), int32(w.Target)})
		}
	}
	for i := range b.slots {
		s := &b.slots[i]
		for _, w := range byOperator[s.operator] {
			if b.weeks[w].Overlaps(s.available) {
				s.weeks = append(s.weeks, w)
			}
		}
	}
}

func (s *shift) workIn(period span) int32 {
	if !s.worked {
		return 0
	}
	return s.hours.WorkIn(period)
}

// moveWork books the change from one shift to another in the slot's weeks, and returns what it adds to the squares.
// Calling it again with the two shifts swapped takes it back.
func (p *plan) moveWork(s slotID, from, to *shift) (squares int64) {
	if p.rates.fairness == 0 {
		return 0
	}
	for _, w := range p.slots[s].weeks {
		before := p.excess[w]
		p.excess[w] += to.workIn(p.weeks[w].span) - from.workIn(p.weeks[w].span)
		squares += square(p.excess[w]) - square(before)
	}
	return squares
}

func square(minutes int32) int64 { return int64(minutes) * int64(minutes) }

// idleSquares is the imbalance of a plan with no work, in square minutes.
func (m *model) idleSquares() (squares float64) {
	for i := range m.weeks {
		squares += float64(square(m.weeks[i].target))
	}
	return squares
}

// weekAt finds, among a slot's weeks, the one that has an instant.
func (m *model) weekAt(s slotID, instant int32) (w int32, found bool) {
	for _, w := range m.slots[s].weeks {
		if m.weeks[w].Start <= instant && instant < m.weeks[w].End {
			return w, true
		}
	}
	return 0, false
}

// costOfMoreWork is what fairness would take for so many more minutes in the week that has this instant.
func (p *plan) costOfMoreWork(s slotID, instant, minutes int32) points {
	w, found := p.weekAt(s, instant)
	if !found {
		return 0
	}
	return points(p.rates.fairness * float64(square(p.excess[w]+minutes)-square(p.excess[w])))
}
