package explain

import (
	"cmp"
	"math"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// colleague is what is asked again and again about one operator, looked up once.
type colleague struct {
	id       string
	skills   map[string]roster.Skill
	rules    roster.Rules
	presence roster.Presence
	shifts   []roster.Shift
	// items has the fixtures of each of the shifts that are not over, cheapest first for the bandwidth that they take.
	items [][]shiftfit.Item
}

func (x *Explainer) newColleague(id string) *colleague {
	c := &colleague{id: id, skills: x.problem.Operators[id].Skills, presence: x.presences[id], shifts: x.byOperator[id]}
	c.rules, _ = x.problem.RulesFor(id)
	for _, shift := range c.shifts {
		var items []shiftfit.Item
		for _, held := range shift.Fixtures {
			if f, known := x.problem.Fixtures[held.ID]; known && held.End > x.now {
				item := shiftfit.NewItem(f, c.skills[f.Group], x.view.Weights)
				item.Worth = max(0, item.Worth)
				items = append(items, item)
			}
		}
		slices.SortStableFunc(items, cheapestFirst)
		c.items = append(c.items, items)
	}
	return c
}

func cheapestFirst(p, q shiftfit.Item) int {
	return cmp.Compare(p.Worth/float64(p.Bandwidth), q.Worth/float64(q.Bandwidth))
}

// estimate is about what the operator gains by taking f, less the fixtures that cannot stay beside it. It is quick
// and errs high, and only says whom to try: a poor one costs a good candidate, and never a true answer.
func (c *colleague) estimate(f roster.Fixture, weights roster.Weights) float64 {
	asked, rules := shiftfit.NewItem(f, c.skills[f.Group], weights), &c.rules
	gain := asked.Worth
	near := make([]shiftfit.Item, 0, 32)
	var inBreak bool
	for i := range c.shifts {
		shift := &c.shifts[i]
		if shift.End.Add(rules.Rest) <= f.Start || f.End.Add(rules.Rest) <= shift.Start {
			continue
		}
		inBreak = inBreak || !shiftfit.HasTime(roster.Always(), shift.Breaks, *rules, f.Span)
		for j := range c.items[i] {
			item := &c.items[i][j]
			both := roster.Span{Start: min(f.Start, item.Start), End: max(f.End, item.End)}
			switch {
			case both.Length() <= rules.MaxShift:
				near = append(near, *item)
			case both.Length() < f.Length()+item.Length()+rules.Rest:
				gain -= item.Worth
			}
		}
	}
	var loss float64
	if inBreak {
		loss = leastLossForBreak(f.Span, near, rules)
	}
	beside := slices.DeleteFunc(near, func(item shiftfit.Item) bool { return !item.Overlaps(f.Span) })
	seen := make([]roster.Minute, 0, 16)
	for i := range beside {
		at := max(f.Start, beside[i].Start)
		if slices.Contains(seen, at) {
			continue
		}
		seen = append(seen, at)
		loss = max(loss, leastLossAt(at, asked, beside), leastLossOfGroup(at, f.Group, beside, rules.MaxParallelGroups))
	}
	return gain - loss
}

// leastLossForBreak is what must go where a fixture takes the place of a break: enough to make the shift so short that
// it needs none, or enough to free the shortest break elsewhere.
func leastLossForBreak(asked roster.Span, items []shiftfit.Item, rules *roster.Rules) float64 {
	least := math.Inf(1)
	try := func(hours, free roster.Span) {
		if !hours.Covers(asked) || free.Overlaps(asked) {
			return
		}
		var loss float64
		for i := 0; i < len(items) && loss < least; i++ {
			if item := &items[i]; !hours.Covers(item.Span) || item.Overlaps(free) {
				loss += item.Worth
			}
		}
		least = min(least, loss)
	}
	tryBreakAt := func(start roster.Minute) {
		hours := roster.Span{Start: start.Add(-rules.BreakLatest), End: start.Add(rules.MaxShift - rules.BreakEarliest)}
		try(hours, roster.Span{Start: start, End: start.Add(rules.BreakPart + rules.Preparation)})
	}
	tryBeside := func(span roster.Span) {
		try(roster.Span{Start: span.Start, End: span.Start.Add(rules.BreakAfter)}, roster.Span{})
		tryBreakAt(span.End)
		tryBreakAt(span.Start.Add(-rules.BreakPart - rules.Preparation))
	}
	tryBeside(asked)
	for i := range items {
		tryBeside(items[i].Span)
	}
	return least
}

// leastLossOfGroup is the worth of the cheapest group at one instant, where one more group would be too many.
func leastLossOfGroup(at roster.Minute, asked string, items []shiftfit.Item, most int) float64 {
	groups, worths := make([]string, 0, 4), make([]float64, 0, 4)
	for i := range items {
		item := &items[i]
		if !item.Has(at) || item.Group == asked {
			continue
		}
		if !slices.Contains(groups, item.Group) {
			groups = append(groups, item.Group)
			worths = append(worths, 0)
		}
		worths[slices.Index(groups, item.Group)] += item.Worth
	}
	if len(groups) == 0 || len(groups) < most {
		return 0
	}
	return slices.Min(worths)
}

// leastLossAt makes room at one instant as if a part of a fixture could be dropped, though never for less than the
// cheapest whole one. The items come cheapest first.
func leastLossAt(at roster.Minute, asked shiftfit.Item, items []shiftfit.Item) (loss float64) {
	excess, cheapest := asked.Bandwidth-roster.FullBandwidth, math.Inf(1)
	for i := range items {
		if item := &items[i]; item.Has(at) {
			excess += item.Bandwidth
			cheapest = min(cheapest, item.Worth)
		}
	}
	if excess <= 0 {
		return 0
	}
	for i := range items {
		if item := &items[i]; item.Has(at) && excess > 0 {
			loss += item.Worth * float64(min(excess, item.Bandwidth)) / float64(item.Bandwidth)
			excess -= item.Bandwidth
		}
	}
	return max(loss, cheapest)
}
