package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/shiftfit/obstacle"
	"github.com/rosterd/rosterd/roster"
)

// ruleTexts say in a few words what each rule means for a candidate.
var ruleTexts = map[roster.Rule]string{
	roster.RuleSkill:        "lacks the skill",
	roster.RuleAvailability: "not available",
	roster.RuleAbsence:      "absent",
	roster.RuleExcluded:     "kept off it",
	roster.RuleBandwidth:    "busy then",
	roster.RuleGroups:       "too many sports at once",
	roster.RuleLength:       "shift would not fit",
	roster.RuleBreak:        "no room for a break",
	roster.RuleLongBreak:    "no room for a long break",
	roster.RuleStretch:      "too long without a break",
	roster.RuleRest:         "too little rest",
	roster.RuleDay:          "too many hours that day",
	roster.RuleWeek:         "too many hours that week",
	roster.RuleWeeklyRest:   "no weekly rest",
	roster.RuleDaysInARow:   "too many days in a row",
}

func (x *Explainer) candidateText(f roster.Fixture, c Candidate) string {
	name := x.words.Operator(c.Operator)
	if c.Swap == nil {
		return x.noSwapText(f, c)
	}
	subject := name
	if c.Rule != "" {
		subject = "They"
	}
	var worth string
	if !c.Swap.outranked() { // its gain does not count what it would cost
		worth = "That " + outcome(c.Swap) + "."
	}
	return joined(
		x.ruleSentence(name, c.inTheWay),
		subject+" "+x.swapText(c),
		x.passedOnText(f, c),
		x.levelText(f, c),
		fairnessText(c.Swap),
		worth,
		x.obstacleText(f, c),
	)
}

func (x *Explainer) levelText(f roster.Fixture, c Candidate) string {
	skill := x.problem.Operators[c.Operator].Skills[f.Group]
	if skill.Penalty(f) == 0 {
		return ""
	}
	return fmt.Sprintf("Their level in %s is %d, and it asks for %d.", describe.Text(f.Group), skill.Level, f.Skill)
}

func fairnessText(s *Swap) string {
	switch {
	case s.forFairness > rounding:
		return "The week's hours would be shared more fairly."
	case s.forFairness < -rounding:
		return "The week's hours would be shared less fairly."
	}
	return ""
}

func joined(sentences ...string) string {
	return strings.Join(slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), " ")
}

// ruleSentence is empty where no rule is in the way.
func (x *Explainer) ruleSentence(name string, o obstacle.Obstacle) string {
	if o.Phrase == "" {
		return ""
	}
	return name + " " + x.plain(o.Phrase) + "."
}

// plain gives a reason names in place of its ids.
func (x *Explainer) plain(reason string) string { return x.words.Reason(roster.Unmet{Reason: reason}) }

func (x *Explainer) noSwapText(f roster.Fixture, c Candidate) string {
	name := x.words.Operator(c.Operator)
	rule := x.ruleSentence(name, c.inTheWay)
	switch {
	case c.Rule == roster.RuleSkill:
		return name + " is available, but " + x.plain(c.inTheWay.Phrase) + "."
	case c.inTheWay.Missing > 0:
		return fmt.Sprintf("%s would have to be available for %s more.", name, describe.Duration(c.inTheWay.Missing))
	case c.Rule == roster.RuleAvailability || c.Rule == roster.RuleAbsence || c.Rule == roster.RuleExcluded:
		return rule
	}
	switch barrier := x.finder.WhateverGoes(f, c.Operator); barrier.Phrase {
	case "":
	case c.inTheWay.Phrase:
		return joined(rule, "Dropping other fixtures would not help.")
	default:
		return joined(rule, "Even with everything else dropped, "+x.ruleSentence(name, barrier))
	}
	var names []string
	for _, id := range x.finder.BesidePins(f, c.Operator).Blamed {
		names = append(names, x.words.Fixture(id))
	}
	switch len(names) {
	case 0:
		return joined(rule, "No way was found to give it to them.")
	case 1:
		return joined(rule, names[0]+" is pinned to them.")
	}
	return joined(rule, x.words.List(names)+" are pinned to them.")
}

// swapText goes on from the candidate's name.
func (x *Explainer) swapText(c Candidate) string {
	steps := x.words.List(stepsOf(c))
	var drops []string
	for _, id := range c.Swap.Drops {
		drops = append(drops, fmt.Sprintf("%s (priority %d)", x.words.Fixture(id), x.problem.Fixtures[id].Priority))
	}
	var ways []string
	if len(drops) > 0 {
		ways = append(ways, "by dropping "+x.words.List(drops))
	}
	if steps != "" {
		ways = append(ways, "with "+steps)
	}
	switch {
	case len(ways) > 0:
	case c.Rule == "":
		ways = []string{"with no other change"}
	default:
		ways = []string{"with no fixture left uncovered"}
	}
	return "could take it " + strings.Join(ways, ", ") + "."
}

// stepsOf names what a swap does to the candidate's hours.
func stepsOf(c Candidate) []string {
	var steps []string
	switch taker := c.Swap.changes[0]; {
	case taker.Before == nil:
		steps = append(steps, "a new shift")
	case taker.Before.Span != taker.After.Span:
		steps = append(steps, "a change to their hours")
	case !slices.Equal(taker.Before.Breaks, taker.After.Breaks):
		steps = append(steps, "a moved break")
	}
	calledOff := 0
	for _, change := range c.Swap.changes[1:] {
		var step string
		switch d := describe.Compare(change.Before, change.After); {
		case change.Shift().Operator != c.Operator:
		case change.After == nil:
			calledOff++
		case d.Hours:
			step = "another of their shifts moved or cut"
		case d.Breaks:
			step = "other breaks in another of their shifts"
		}
		if step != "" && !slices.Contains(steps, step) {
			steps = append(steps, step)
		}
	}
	if calledOff == 1 {
		steps = append(steps, "another of their shifts called off")
	} else if calledOff > 1 {
		steps = append(steps, fmt.Sprintf("%d of their other shifts called off", calledOff))
	}
	return steps
}

// passedOnText names the fixtures that go to others, where any do.
func (x *Explainer) passedOnText(f roster.Fixture, c Candidate) string {
	var moves []string
	for _, change := range c.Swap.changes[1:] {
		for _, held := range describe.Compare(change.Before, change.After).Gained {
			if held.ID != f.ID {
				moves = append(moves, x.words.Fixture(held.ID)+" to "+x.words.Operator(change.After.Operator))
			}
		}
	}
	if len(moves) == 0 {
		return ""
	}
	return "That would pass " + x.words.List(moves) + "."
}

func (x *Explainer) obstacleText(f roster.Fixture, c Candidate) string {
	switch c.Swap.Obstacle {
	case ObstaclePin:
		if !x.keptByPin(f) {
			return "But " + x.words.Fixture(x.oustedPin(c.Swap)) + " is pinned to them."
		}
		return fmt.Sprintf("The pin to %s stands in the way.", x.words.Operator(x.problem.Pins[f.ID].Operator))
	case ObstacleMandatory:
		at := slices.IndexFunc(c.Swap.Drops, func(id string) bool { return x.problem.Fixtures[id].Mandatory })
		return "But " + x.words.Fixture(c.Swap.Drops[at]) + " is mandatory."
	case ObstacleLocked:
		return "It would change a locked shift, which only a pin may do."
	case ObstacleFrozen:
		return "Only a pin can make that change, because that part of the roster is frozen."
	}
	return ""
}

// outcome goes on from "that". It gives no figure, since the points of the objective mean nothing to a planner, who has
// the priorities to compare.
func outcome(s *Swap) string {
	switch {
	case s.Gain < -rounding:
		return "would make the roster worse"
	case s.Gain <= rounding:
		return "would leave the roster no better"
	case !s.pays():
		return "would gain too little to be worth changing published shifts"
	}
	return "would make the roster better"
}
