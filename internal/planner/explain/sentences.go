package explain

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/shiftfit/obstacle"
	"github.com/rosterd/rosterd/roster"
)

func (x *Explainer) candidateText(f roster.Fixture, c Candidate) string {
	if c.Swap == nil {
		return x.noSwapText(f, c)
	}
	sentences := []string{sentence(c.inTheWay), x.swapText(c), x.passedOnText(f, c)}
	if penalty := x.problem.Operators[c.Operator].Skills[f.Group].Penalty(f); penalty > 0 {
		sentences = append(sentences, fmt.Sprintf("That counts a level %d short of the one wanted.", penalty))
	}
	switch fair := c.Swap.forFairness; {
	case fair > rounding:
		sentences = append(sentences, fmt.Sprintf("Fairer hours count %s for it.", points(fair)))
	case fair < -rounding:
		sentences = append(sentences, fmt.Sprintf("Less fair hours count %s against it.", points(-fair)))
	}
	return joined(append(sentences, x.obstacleText(f, c))...)
}

func joined(sentences ...string) string {
	return strings.Join(slices.DeleteFunc(sentences, func(s string) bool { return s == "" }), " ")
}

// sentence is empty where no rule is in the way.
func sentence(o obstacle.Obstacle) string {
	if o.Phrase == "" {
		return ""
	}
	return strings.ToUpper(o.Phrase[:1]) + describe.Text(o.Phrase[1:]) + "."
}

func (x *Explainer) noSwapText(f roster.Fixture, c Candidate) string {
	switch {
	case c.Rule == roster.RuleSkill:
		return "Is available, but " + describe.Text(c.inTheWay.Phrase) + "."
	case c.inTheWay.Missing > 0:
		return fmt.Sprintf("Would have to be available for %s more.", describe.Count(int(c.inTheWay.Missing), "minute"))
	case c.Rule == roster.RuleAvailability || c.Rule == roster.RuleAbsence || c.Rule == roster.RuleExcluded:
		return sentence(c.inTheWay)
	}
	rule := sentence(c.inTheWay)
	switch barrier := x.finder.WhateverGoes(f, c.Operator); barrier.Phrase {
	case "":
	case c.inTheWay.Phrase:
		return joined(rule, "Dropping what can be dropped does not help.")
	default:
		return joined(rule, "Even with all else dropped, "+describe.Text(barrier.Phrase)+".")
	}
	var names []string
	for _, id := range x.finder.BesidePins(f, c.Operator).Blamed {
		names = append(names, x.words.Fixture(id))
	}
	switch len(names) {
	case 0:
		return joined(rule, "No swap was found.")
	case 1:
		return joined(rule, names[0]+" is pinned to them.")
	}
	return joined(rule, x.words.List(names)+" are pinned to them.")
}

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
		ways = []string{"in spare capacity"}
	default:
		ways = []string{"with no fixture left uncovered"}
	}
	return fmt.Sprintf("Could take it %s: that %s.", strings.Join(ways, ", "), outcome(c.Swap))
}

// stepsOf names what a swap does to the candidate's hours.
func stepsOf(c Candidate) []string {
	var steps []string
	switch taker := c.Swap.changes[0]; {
	case taker.Before == nil:
		steps = append(steps, "a new shift")
	case taker.Before.Span != taker.After.Span:
		steps = append(steps, "other hours")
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
	return "That passes " + x.words.List(moves) + "."
}

func (x *Explainer) obstacleText(f roster.Fixture, c Candidate) string {
	switch c.Swap.Obstacle {
	case ObstaclePin:
		if !x.keptByPin(f) {
			return x.words.Fixture(x.oustedPin(c.Swap)) + " is pinned to them."
		}
		return fmt.Sprintf("The pin to %s stands in the way.", x.words.Operator(x.problem.Pins[f.ID].Operator))
	case ObstacleMandatory:
		at := slices.IndexFunc(c.Swap.Drops, func(id string) bool { return x.problem.Fixtures[id].Mandatory })
		return x.words.Fixture(c.Swap.Drops[at]) + " is mandatory."
	case ObstacleLocked:
		return "It changes a locked shift, so it takes a pin."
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
