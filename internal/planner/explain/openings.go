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
		left[best.Group] = slices.DeleteFunc(left[best.Group], func(f roster.Fixture) bool { return slices.Contains(best.Covers, f.ID) })
		offers[0] = x.bestOpening(best.Group, left[best.Group])
	}
	return found
}

func compareOpenings(a, b Opening) int {
	return cmp.Or(cmp.Compare(b.Mandatory, a.Mandatory), cmp.Compare(b.Priority, a.Priority), cmp.Compare(b.Fixtures, a.Fixtures),
		cmp.Compare(a.Start, b.Start), cmp.Compare(a.Group, b.Group))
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
	best, tried := Opening{Group: group}, map[roster.Minute]bool{}
	for _, first := range fixtures {
		if hour := first.Start / 60; !tried[hour] {
			tried[hour] = true
			from := max(hour*60, x.open().Start)
			opening := x.fill(rules, skill, roster.Span{Start: from, End: from.Add(rules.MaxShift + 59)}, fixtures)
			if opening.Group = group; compareOpenings(opening, best) < 0 {
				best = opening
			}
		}
	}
	return best
}

func (x *Explainer) fill(rules roster.Rules, skill roster.Skill, within roster.Span, fixtures []roster.Fixture) Opening {
	opening := Opening{Parallel: skill.Parallel}
	var held []shiftfit.Item
	for _, f := range fixtures {
		item := shiftfit.NewItem(f, skill, x.view.Weights)
		if !within.Covers(f.Span) || !shiftfit.Carries(held, item, 1) {
			continue
		}
		if hours, breaks, ok := shiftfit.Arrange(shiftfit.Frame{Rules: rules, Within: within}, append(spans(held), f.Span)); ok {
			held, opening.Covers, opening.Loss = append(held, item), append(opening.Covers, f.ID), opening.with(f)
			opening.Span, opening.Breaks = hours, append([]roster.Span{}, breaks...)
		}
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
	if slices.Sort(parallels); len(parallels) == 0 {
		return roster.Skill{Parallel: 1}
	}
	return roster.Skill{Parallel: parallels[(len(parallels)-1)/2]}
}
