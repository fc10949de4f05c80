package bound

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

var seeds = flag.Int("seeds", 60, "how many shifts and blocks to hold to enumeration")

// origin is 2026-03-02T00:00Z.
const origin roster.Minute = 29540160

func at(start, end int) roster.Span {
	return roster.Span{Start: origin + roster.Minute(start), End: origin + roster.Minute(end)}
}

// draw keeps to a scale of minutes, so that every rule binds and every start and end can be tried.
type draw struct {
	*rand.Rand
	*roster.Problem
}

func (d draw) between(least, most int) int { return least + d.IntN(most-least+1) }

func (d draw) minutes(least, most int) roster.Minutes { return roster.Minutes(d.between(least, most)) }

// drawOperator gives one operator three groups, one availability, and some fixtures that are no longer than longest.
func drawOperator(seed, fixtures, longest int) draw {
	d := draw{rand.New(rand.NewPCG(uint64(seed), 1)), roster.NewProblem()}
	skills := map[string]roster.Skill{}
	for group := range 3 {
		skills[fmt.Sprint(group)] = roster.Skill{Level: d.between(50, 100), Parallel: d.between(1, 12)}
	}
	d.Put(roster.Operator{ID: "op", Skills: skills})
	d.Put(roster.Ruleset{ID: roster.DefaultRuleset, Rules: roster.Rules{
		MinShift: d.minutes(0, 25), MaxShift: d.minutes(25, 50),
		BreakAfter: d.minutes(0, 25), BreakTotal: d.minutes(0, 12), BreakPart: d.minutes(0, 5),
		BreakEarliest: d.minutes(0, 15), BreakLatest: d.minutes(15, 45), Preparation: d.minutes(0, 3),
		Rest: d.minutes(0, 30), MaxParallelGroups: d.between(1, 3),
	}})
	d.Put(roster.Availability{ID: "av", Operator: "op", Span: at(d.between(0, 5), d.between(45, 60))})
	var f roster.Fixture
	for i := range fixtures {
		if i == 0 || d.IntN(4) > 0 {
			start := d.between(0, 50)
			f.Span = at(start, start+d.between(1, longest))
			f.Group = fmt.Sprint(d.IntN(3))
			f.Skill = d.between(0, 70)
			f.Parallel = d.between(1, 5)
		}
		f.ID = fmt.Sprint("fx", i)
		f.Priority = 20 * d.between(1, 5)
		d.Put(f)
	}
	return d
}

func (d draw) changeRules(change func(*roster.Rules)) {
	ruleset := d.Rulesets[roster.DefaultRuleset]
	change(&ruleset.Rules)
	d.Put(ruleset)
}

// price draws prices at which most fixtures still make a profit.
func (d draw) price(m *model) *prices {
	p := newPricing(m)
	for i := range p.exact {
		p.exact[i] = 0.03 * m.typical * float64(d.IntN(2))
		if i < len(m.lots) {
			p.exact[i] = 0.6 * m.typical * d.Float64()
		}
	}
	p.publish()
	return &p.prices
}

// profitOf is what a fixture makes at the prices.
func profitOf(m *model, p *prices, skills map[string]roster.Skill, f roster.Fixture) int64 {
	for i := range m.lots {
		like := m.lots[i].fixture
		like.ID = f.ID
		if like == f {
			return int64(m.worth(&m.lots[i], skills[f.Group])) - p.of[i]
		}
	}
	panic("no lot holds " + f.ID)
}

// bestShift tries every set of fixtures with every start and end, and leaves legality to the checker.
func (d draw) bestShift(m *model, p *prices) int64 {
	var best int64
	ids := slices.Sorted(maps.Keys(d.Fixtures))
	rules, _ := d.RulesFor("op")
	available := d.Availabilities["av"]
	present := d.Presences()["op"].Present
	for set := 1<<len(ids) - 1; set > 0; set-- {
		shift := roster.Shift{ID: "av", Operator: "op"}
		var profit int64
		busy := roster.Span{Start: roster.Always().End}
		for i, id := range ids {
			if f := d.Fixtures[id]; set>>i&1 == 1 {
				shift.Fixtures = append(shift.Fixtures, f.Assignment())
				profit += profitOf(m, p, d.Operators["op"].Skills, f)
				busy = roster.Span{Start: min(busy.Start, f.Start), End: max(busy.End, f.End)}
			}
		}
		last := min(busy.Start, available.End-1)
	hours:
		for shift.Start = available.Start; shift.Start <= last && profit > best; shift.Start++ {
			shift.End = max(busy.End, shift.Start.Add(rules.MinShift))
			for ; shift.Length() <= rules.MaxShift && shift.End <= present[len(present)-1].End; shift.End++ {
				net := profit - p.ofMarks(m.slots[0].marksOf(shiftfit.SpanOf(shift.Span)))
				if net <= best {
					break
				}
				shift.Away = roster.Spans{shift.Span}.Less(present)
				shift.Breaks = everyBreak(shift, rules)
				broken := d.Check([]roster.Shift{shift})
				if len(broken) == 0 {
					best = net
				}
				if slices.ContainsFunc(broken, isOverload) {
					break hours
				}
			}
		}
	}
	return best
}

func isOverload(v roster.Violation) bool {
	return v.Rule == roster.RuleBandwidth || v.Rule == roster.RuleGroups
}

// everyBreak spends every minute on a break that can be, which suits every rule on breaks best.
func everyBreak(shift roster.Shift, rules roster.Rules) []roster.Span {
	taken := slices.Clone(shift.Away)
	for _, f := range shift.Fixtures {
		taken = append(taken, roster.Span{Start: f.Start.Add(-rules.Preparation), End: f.End})
	}
	window := roster.Span{Start: shift.Start.Add(rules.BreakEarliest), End: shift.Start.Add(rules.BreakLatest)}
	free := roster.Spans{shift.Span}.Within(window).Less(roster.Union(taken))
	return slices.DeleteFunc(free, func(part roster.Span) bool { return part.Length() < rules.BreakPart })
}

func TestAShiftsBoundIsNeverBelowEnumeration(t *testing.T) {
	if testing.Short() {
		t.Skip("enumeration takes minutes under the race detector, and starts no goroutine")
	}
	kinds := []struct {
		name string
		// exact says that the bound must also be no higher.
		exact bool
		add   func(draw)
	}{
		{"plain", true, func(draw) {}},
		{"a second availability, so marks and running on", true, func(d draw) {
			own := d.Availabilities["av"]
			own.End -= roster.Minute(d.between(10, 30))
			d.Put(own)
			d.Put(roster.Availability{ID: "later", Operator: "op", Span: roster.Span{Start: own.End, End: origin + 65}})
		}},
		{"a long break", false, func(d draw) {
			d.changeRules(func(r *roster.Rules) {
				r.LongBreakAfter = d.minutes(15, 40)
				r.LongBreakTotal = d.minutes(5, 16)
			})
		}},
		{"a stretch", false, func(d draw) { d.changeRules(func(r *roster.Rules) { r.MaxStretch = d.minutes(8, 25) }) }},
		{"time away", false, func(d draw) {
			start := d.between(0, 45)
			d.Put(roster.Absence{ID: "away", Operator: "op", Span: at(start, start+d.between(1, 9))})
			d.changeRules(func(r *roster.Rules) { r.MaxStretch = d.minutes(0, 1) * d.minutes(8, 25) })
		}},
		{"all at once, and a gap between availabilities", false, func(d draw) {
			own := d.Availabilities["av"]
			own.End -= roster.Minute(d.between(10, 30))
			d.Put(own)
			later := roster.Span{Start: own.End + roster.Minute(d.between(-5, 5)), End: origin + 65}
			d.Put(roster.Availability{ID: "later", Operator: "op", Span: later})
			for _, id := range []string{"away", "again"}[:d.between(0, 2)] {
				start := d.between(10, 55)
				d.Put(roster.Absence{ID: id, Operator: "op", Span: at(start, start+d.between(1, 5))})
			}
			d.changeRules(func(r *roster.Rules) {
				r.LongBreakAfter = d.minutes(15, 40)
				r.LongBreakTotal = d.minutes(5, 16)
				r.MaxStretch = d.minutes(0, 1) * d.minutes(12, 25)
			})
		}},
	}
	for _, kind := range kinds {
		t.Run(kind.name, func(t *testing.T) {
			var bounds, optima int64
			for seed := range *seeds {
				d := drawOperator(seed, 7, 12)
				kind.add(d)
				m := newModel(&Request{Problem: d.Problem, Weights: roster.DefaultWeights()})
				if len(m.slots) == 0 || m.slots[0].starts[0].Start >= int32(d.Availabilities["av"].End) {
					continue
				}
				p := d.price(m)
				best := d.bestShift(m, p)
				for _, patience := range []int{0, 1, 5, 1 << 30} {
					looks := 0
					shifts := prover{model: m, expired: func() bool {
						looks++
						return looks > patience
					}}
					bound, _ := shifts.bound(&m.slots[0], p, 0)
					if bound < best || kind.exact && looks <= patience && bound > best {
						t.Fatalf("seed %d, after %d steps: the bound is %d, and the best shift makes %d",
							seed, looks, bound, best)
					}
					if looks <= patience {
						bounds += bound
						optima += best
					}
				}
			}
			if optima == 0 || bounds*100 > optima*110 {
				t.Errorf("the bounds come to %d, and the best shifts to %d", bounds, optima)
			}
		})
	}
}

// bestBlock tries every count of every offer, and looks at the load where each starts.
func bestBlock(offers []offer, counts []int64, maxGroups int) int64 {
	var value, load int64
	groups := map[uint8]bool{}
	for i, count := range counts {
		for _, it := range offers[i].items[:count] {
			value += it.profit
		}
		if count > 0 && offers[i].End > offers[len(counts)-1].Start {
			load += count * offers[i].bandwidth()
			groups[offers[i].group] = true
		}
	}
	if load > full || len(groups) > maxGroups {
		return 0
	}
	if len(counts) < len(offers) {
		for count := range int64(len(offers[len(counts)].items) + 1) {
			value = max(value, bestBlock(offers, append(counts, count), maxGroups))
		}
	}
	return value
}

func TestABlocksBoundIsTrueAtAnyWidthAndExactWhenWide(t *testing.T) {
	loose := 0
	for seed := range *seeds {
		d := drawOperator(seed, 15, 30)
		d.Put(roster.Availability{ID: "av", Operator: "op", Span: at(0, 80)})
		d.changeRules(func(r *roster.Rules) { r.MaxShift = 80 })
		m := newModel(&Request{Problem: d.Problem, Weights: roster.DefaultWeights()})
		var offered market
		offered.gather(m, &m.slots[0], shiftfit.SpanOf(at(0, 80)), d.price(m))
		best := bestBlock(offered.offers, nil, m.slots[0].maxGroups)
		for _, width := range []int{0, 1, 3, 10_000} {
			var blocks table
			blocks.index(offered.offers)
			blocks.estimate(m.slots[0].maxGroups)
			whole := blocks.whole()
			fluid := blocks.flow(whole)
			blocks.pack(whole, 0, width, func() bool { return false })
			upper, lower := blocks.upper(whole), blocks.cell(whole).lower
			if fluid < best || upper < best || lower > best || width == 10_000 && lower != upper {
				t.Fatalf("seed %d, width %d: fluid %d, between %d and %d, and the best is %d",
					seed, width, fluid, lower, upper, best)
			}
			if lower < best {
				loose++
			}
		}
	}
	if loose < *seeds/2 {
		t.Errorf("a narrow search missed the best only %d times, so its bound was hardly tried", loose)
	}
}
