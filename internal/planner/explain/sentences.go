package explain

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

func (x *Explainer) summary(e Explanation) string {
	text := x.verdictText(e)
	if pin, pinned := x.problem.Pins[e.Fixture.ID]; pinned && !x.keptByPin(e.Fixture) {
		text += fmt.Sprintf(" Its pin to %s is not met.", x.words.Operator(pin.Operator))
	}
	return text
}

func (x *Explainer) verdictText(e Explanation) string {
	switch e.Verdict {
	case VerdictCovered:
		return x.coveredText(e)
	case VerdictBegun:
		return "Too late: it began uncovered, and a fixture that has begun is given to nobody new."
	case VerdictImpossible:
		return "Nobody could: " + x.whyImpossible(e) + "."
	}
	best, who := e.Candidates[0].Swap, x.words.Operator(e.Candidates[0].Operator)
	switch {
	case e.Verdict == VerdictFrozen && e.Fixture.Start >= x.open().End:
		return fmt.Sprintf("Not planned yet: it starts after the open days. A pin can give it to %s now.", who)
	case e.Verdict == VerdictFrozen && e.Fixture.Start < x.open().Start:
		return fmt.Sprintf("Frozen: it starts in frozen time, which the search leaves alone. A pin can give it to %s, which %s.", who, outcome(best))
	case e.Verdict == VerdictFrozen:
		return fmt.Sprintf("Frozen: %s could take it, but only by a change to frozen time. A pin can make that change.", who)
	case e.Verdict == VerdictOutranked:
		return "Outranked: whoever took it would have to drop a pinned or mandatory fixture."
	case e.Verdict == VerdictImprovable:
		return fmt.Sprintf("It could be covered: the search has not found the swap that gives it to %s.", who)
	}
	return fmt.Sprintf("Not worth it: the best swap, with %s, %s.", who, outcome(best))
}

func (x *Explainer) coveredText(e Explanation) string {
	text := "Covered by " + x.words.Operator(e.Operator)
	if x.keptByPin(e.Fixture) {
		text += ", to whom it is pinned"
	}
	switch {
	case e.Fixture.Start < x.now:
		return text + ". It has begun, so it goes to nobody else."
	case len(e.Candidates) == 0 || e.Candidates[0].Swap == nil:
		return text + ". Nobody else could take it."
	}
	return fmt.Sprintf("%s. The next choice is %s.", text, x.words.Operator(e.Candidates[0].Operator))
}

func (x *Explainer) whyImpossible(e Explanation) string {
	group := describe.Text(e.Fixture.Group)
	if len(e.Candidates) > 0 && e.Candidates[0].Rule != roster.RuleSkill && e.Candidates[0].Rule != roster.RuleAvailability {
		return "those with the skill and the time would break a rule, whatever they dropped"
	}
	for _, operator := range x.problem.Operators {
		if _, skilled := operator.Skills[e.Fixture.Group]; skilled {
			return fmt.Sprintf("no operator with a skill in %s is available for all of it", group)
		}
	}
	return "no operator has a skill in " + group
}

func (x *Explainer) candidateText(f roster.Fixture, c Candidate) string {
	switch {
	case c.Rule == roster.RuleSkill:
		return fmt.Sprintf("Is available, but has no skill in %s.", describe.Text(f.Group))
	case c.Rule == roster.RuleAvailability:
		return fmt.Sprintf("Would have to be available for %s more.", describe.Count(int(c.uncovered), "minute"))
	case c.Swap == nil:
		return x.ruleText(c) + " Dropping what can be dropped does not help."
	}
	sentences := []string{x.ruleText(c), x.swapText(c)}
	if penalty := x.problem.Operators[c.Operator].Skills[f.Group].Penalty(f); penalty > 0 {
		sentences = append(sentences, fmt.Sprintf("That counts a level %d short of the one wanted.", penalty))
	}
	return strings.TrimSpace(strings.Join(append(sentences, x.obstacleText(f, c)), " "))
}

func (x *Explainer) ruleText(c Candidate) string {
	rules, _ := x.problem.RulesOf(x.problem.Availabilities[c.Availability])
	switch c.Rule {
	case roster.RuleBandwidth:
		return "Has no bandwidth left for it."
	case roster.RuleGroups:
		return fmt.Sprintf("Would watch more than %s at once.", describe.Count(rules.MaxParallelGroups, "group"))
	case roster.RuleLength:
		return fmt.Sprintf("No shift of %s to %s holds it too.", duration(rules.MinShift), duration(rules.MaxShift))
	case roster.RuleBreak:
		return "Would have no room left for a break."
	case roster.RuleRest:
		return "Would get too little rest between shifts."
	}
	return ""
}

func (x *Explainer) swapText(c Candidate) string {
	before, published := x.shifts[c.Availability]
	var steps []string
	switch taker := c.Swap.Shifts[0]; {
	case !published:
		steps = append(steps, "a new shift")
	case before.Span != taker.Span:
		steps = append(steps, "other hours")
	case !slices.Equal(before.Breaks, taker.Breaks):
		steps = append(steps, "a moved break")
	}
	if slices.ContainsFunc(c.Swap.Shifts[1:], func(s roster.Shift) bool { return s.Operator == c.Operator }) {
		steps = append(steps, "another of their shifts moved or cut")
	}
	if slices.ContainsFunc(c.Swap.Removed, func(id string) bool { return x.shifts[id].Operator == c.Operator }) {
		steps = append(steps, "another of their shifts called off")
	}
	how := "in spare capacity"
	if len(steps) > 0 {
		how = "with " + x.words.List(steps)
	}
	if len(c.Swap.Drops) == 0 {
		return fmt.Sprintf("Could take it %s: that %s.", how, outcome(c.Swap))
	}
	drops := make([]string, len(c.Swap.Drops))
	for i, id := range c.Swap.Drops {
		drops[i] = fmt.Sprintf("%s (priority %d)", x.words.Fixture(id), x.problem.Fixtures[id].Priority)
	}
	if how = ", " + how; len(steps) == 0 {
		how = ""
	}
	return fmt.Sprintf("Could take it by dropping %s%s: that %s.", x.words.List(drops), how, outcome(c.Swap))
}

func (x *Explainer) obstacleText(f roster.Fixture, c Candidate) string {
	for _, id := range c.Swap.Drops {
		switch {
		case c.Swap.Obstacle == ObstaclePin && x.problem.Pins[id].Operator == c.Operator:
			return x.words.Fixture(id) + " is pinned to them."
		case c.Swap.Obstacle == ObstacleMandatory && x.problem.Fixtures[id].Mandatory:
			return x.words.Fixture(id) + " is mandatory."
		}
	}
	switch c.Swap.Obstacle {
	case ObstaclePin:
		return fmt.Sprintf("The pin to %s stands in the way.", x.words.Operator(x.problem.Pins[f.ID].Operator))
	case ObstacleFrozen:
		return "It changes frozen time, so it takes a pin."
	}
	return ""
}

func outcome(s *Swap) string {
	switch gain := points(s.Gain); {
	case gain == "0" || gain == "-0":
		return "gains nothing"
	case s.Gain < 0:
		return "loses " + points(-s.Gain)
	case !s.pays():
		return fmt.Sprintf("gains %s, where the change costs %s", gain, points(s.ChangeCost))
	default:
		return "gains " + gain
	}
}

func points(value float64) string { return strconv.FormatFloat(math.Round(value*100)/100, 'f', -1, 64) }

func duration(m roster.Minutes) string {
	switch {
	case m < 60:
		return fmt.Sprintf("%d min", m)
	case m%60 == 0:
		return fmt.Sprintf("%d h", m/60)
	}
	return fmt.Sprintf("%d h %d min", m/60, m%60)
}
