package explain

import (
	"math"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// ruleOrder is the order in which rules are tried. The one in the way is the first that no hours and breaks get past.
var ruleOrder = []roster.Rule{
	roster.RuleSkill, roster.RuleAvailability, roster.RuleBandwidth, roster.RuleGroups,
	roster.RuleLength, roster.RuleBreak, roster.RuleRest,
}

// ruleInTheWay is empty where f fits beside all that the availability's shift holds, and the other shifts as they are.
func (x *Explainer) ruleInTheWay(f roster.Fixture, a roster.Availability) roster.Rule {
	skill, skilled := x.problem.Operators[a.Operator].Skills[f.Group]
	switch {
	case !skilled:
		return roster.RuleSkill
	case !a.Covers(f.Span):
		return roster.RuleAvailability
	}
	frame, _ := x.frame(a, x.future())
	held, added := x.items(x.shifts[a.ID], x.future()), shiftfit.NewItem(f, skill, x.view.Weights)
	switch {
	case !shiftfit.Carries(held, added, math.MaxInt):
		return roster.RuleBandwidth
	case !shiftfit.Carries(held, added, frame.Rules.MaxParallelGroups):
		return roster.RuleGroups
	}
	held = append(held, added)
	unbroken := frame
	unbroken.Rules.BreakTotal, unbroken.Breaks = 0, nil
	for _, begun := range frame.Breaks {
		if begun.Start < x.now {
			unbroken.EarliestEnd = max(unbroken.EarliestEnd, begun.End)
		}
	}
	switch {
	case !arranges(unbroken, held):
		return roster.RuleLength
	case !arranges(frame, held):
		return roster.RuleBreak
	case !arranges(narrowed(frame, x.rested(a, f.Start)), held):
		return roster.RuleRest
	}
	return ""
}

func arranges(frame shiftfit.Frame, items []shiftfit.Item) bool {
	_, _, ok := shiftfit.Arrange(frame, spans(items))
	return ok
}

func spans(items []shiftfit.Item) []roster.Span {
	busy := make([]roster.Span, len(items))
	for i, item := range items {
		busy[i] = item.Span
	}
	return busy
}

// neighbours are the operator's shifts in other availabilities.
func (x *Explainer) neighbours(a roster.Availability) []roster.Shift {
	return slices.DeleteFunc(slices.Clone(x.byOperator[a.Operator]), func(s roster.Shift) bool { return s.ID == a.ID })
}

// rested is the time around an instant that the operator's other shifts and their rest leave to this
// availability's. It passes over the shifts with the ids given.
func (x *Explainer) rested(a roster.Availability, around roster.Minute, except ...string) roster.Span {
	free := roster.Always()
	own, worked := x.shifts[a.ID]
	for _, other := range x.neighbours(a) {
		switch {
		case slices.Contains(except, other.ID):
		case other.Start > around:
			free.End = min(free.End, other.Start.Add(-x.rest(other.ID)))
		case !worked || own.Start >= x.now || other.Start > own.Start: // the rest before a shift under way is past judging
			free.Start = max(free.Start, other.End.Add(x.rest(a.ID)))
		}
	}
	return free
}

// rest is what must come before the shift with this id.
func (x *Explainer) rest(id string) roster.Minutes {
	rules, _ := x.problem.RulesOf(x.problem.Availabilities[id])
	return rules.Rest
}
