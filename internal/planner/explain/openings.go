package explain

import (
	"cmp"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// Opening is where one more availability would pay: a legal shift, under the default ruleset, of uncovered
// fixtures of one group. It moves nothing in the roster, so a replan can only make more of it.
type Opening struct {
	Group string `json:"group"`
	roster.Span
	Loss
	// Parallel is what the operator is taken to manage: the median of those who have the skill.
	Parallel int           `json:"parallel"`
	Breaks   []roster.Span `json:"breaks"`
	Covers   []string      `json:"covers"`
	// Frozen says that it starts in frozen time, where only pins make a new shift.
	Frozen bool `json:"frozen,omitempty"`
}

// openings takes the best one again and again, so that no two count the same fixture.
func (x *Explainer) openings(uncovered []roster.Fixture, most int) []Opening {
	left := byGroup(uncovered)
	var offers []Opening
	for group, fixtures := range left {
		offers = append(offers, x.bestOpening(group, fixtures))
	}
	found := []Opening{}
	for len(found) < most && len(offers) > 0 {
		slices.SortFunc(offers, compareOpenings)
		best := offers[0]
		if best.Fixtures == 0 {
			break
		}
		found = append(found, best)
		left[best.Group] = slices.DeleteFunc(left[best.Group], func(f roster.Fixture) bool {
			return slices.Contains(best.Covers, f.ID)
		})
		offers[0] = x.bestOpening(best.Group, left[best.Group])
	}
	// Filling is greedy, so a later one can be the better.
	slices.SortFunc(found, compareOpenings)
	return found
}

func compareOpenings(a, b Opening) int {
	return cmp.Or(
		cmp.Compare(b.Mandatory, a.Mandatory),
		cmp.Compare(b.Priority, a.Priority),
		cmp.Compare(b.Fixtures, a.Fixtures),
		cmp.Compare(a.Start, b.Start),
		cmp.Compare(a.Group, b.Group),
	)
}

// bestOpening fills a shift greedily from each hour in which one of the fixtures starts.
func (x *Explainer) bestOpening(group string, fixtures []roster.Fixture) Opening {
	rules, skill := roster.DefaultRules(), x.typicalSkill(group)
	if ruleset, replaced := x.problem.Rulesets[roster.DefaultRuleset]; replaced {
		rules = ruleset.Rules
	}
	efficiency := func(f roster.Fixture) float64 {
		return float64(f.Priority) / float64(skill.Bandwidth(f)) / float64(f.Length())
	}
	slices.SortStableFunc(fixtures, func(a, b roster.Fixture) int {
		return cmp.Or(mandatoryFirst(a, b), cmp.Compare(efficiency(b), efficiency(a)))
	})
	best := Opening{Group: group}
	tried := map[roster.Minute]bool{}
	for _, first := range fixtures {
		hour := first.Start / 60
		if tried[hour] {
			continue
		}
		tried[hour] = true
		from := max(hour*60, x.now.Add(1))
		within := roster.Span{Start: from, End: from.Add(rules.MaxShift + 59)}
		opening := x.fill(shiftfit.Frame{Rules: rules, Within: within, Zone: x.problem.Zone}, skill, fixtures)
		opening.Group = group
		opening.Frozen = opening.Start < x.open().Start
		if compareOpenings(opening, best) < 0 {
			best = opening
		}
	}
	return best
}

// fill takes each fixture in turn that a legal shift in the frame holds beside those before it.
func (x *Explainer) fill(frame shiftfit.Frame, skill roster.Skill, fixtures []roster.Fixture) Opening {
	opening := Opening{Parallel: skill.Parallel}
	var held []shiftfit.Item
	var busy []roster.Span
	for _, f := range fixtures {
		item := shiftfit.NewItem(f, skill, x.view.Weights)
		if !frame.Within.Covers(f.Span) || !shiftfit.Carries(held, item, 1) {
			continue
		}
		hours, breaks, fits := shiftfit.Arrange(frame, append(busy, f.Span))
		if !fits {
			continue
		}
		held = append(held, item)
		busy = append(busy, f.Span)
		opening.Span = hours
		opening.Breaks = append([]roster.Span{}, breaks...)
		opening.Covers = append(opening.Covers, f.ID)
		opening.Loss = opening.with(f)
	}
	return opening
}

func (x *Explainer) typicalSkill(group string) roster.Skill {
	var parallels []int
	for _, operator := range x.problem.Operators {
		if skill, skilled := operator.Skills[group]; skilled {
			parallels = append(parallels, max(1, skill.Parallel))
		}
	}
	slices.Sort(parallels)
	if len(parallels) == 0 {
		return roster.Skill{Parallel: 1}
	}
	return roster.Skill{Parallel: parallels[(len(parallels)-1)/2]}
}
