package bound

import "math"

// pricing looks for the prices that make the bound least. It moves each against its resource's excess demand, with
// momentum, as if the pools held every shift that there is.
type pricing struct {
	*model
	prices
	pools []pool // by slot
	// exact are the prices before they are rounded.
	exact, speeds []float64
	steps         int
	// priced says that the pools have answered some prices, so that there is demand to go by.
	priced bool

	demand, markRises, shares []float64
}

func newPricing(m *model) *pricing {
	resources := len(m.supply)
	p := &pricing{
		model:     m,
		prices:    prices{of: make([]int64, resources), before: make([]int64, resources+1)},
		pools:     make([]pool, len(m.slots)),
		exact:     make([]float64, resources),
		speeds:    make([]float64, resources),
		demand:    make([]float64, resources),
		markRises: make([]float64, resources+1),
	}
	for i := range m.lots {
		p.exact[i] = firstPrice * float64(m.lots[i].bestWorth)
	}
	p.publish()
	return p
}

// publish rounds the prices, and appraises every pool at them.
func (p *pricing) publish() {
	for i, price := range p.exact {
		p.of[i] = int64(price)
		p.before[i+1] = p.before[i] + p.of[i]
	}
	for i := range p.pools {
		p.pools[i].appraise(&p.prices)
	}
}

// step moves every price once. The heat is in units of worth.
func (p *pricing) step(heat float64) {
	p.steps++
	clear(p.demand)
	clear(p.markRises)
	for i := range p.pools {
		p.shares = p.pools[i].demand(&p.prices, heat, p.steps, p.demand, p.markRises, p.shares)
	}
	var marked float64
	for i := range p.exact {
		marked += p.markRises[i]
		supply := float64(p.supply[i])
		pace := markPace
		most := math.Inf(1)
		if i < len(p.lots) {
			pace = lotPace / math.Sqrt(supply)
			most = float64(p.lots[i].bestWorth)
		}
		excess := min(p.demand[i]+marked-supply, steepestRise*supply)
		p.speeds[i] = float64(momentum*p.speeds[i]) + float64(pace*heat*excess)
		moved := p.exact[i] + p.speeds[i]
		p.exact[i] = max(0, min(most, moved))
		if p.exact[i] != moved {
			p.speeds[i] = 0
		}
	}
	p.publish()
}

// takings is what all resources cost together. A bound is that, and the most that each slot can make.
func (p *pricing) takings() int64 {
	var sum int64
	for i, price := range p.of {
		sum += price * p.supply[i]
	}
	return sum
}
