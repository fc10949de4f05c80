package explain

import (
	"fmt"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

// judge gives the verdict on a fixture whose candidates are known, and says it in a sentence or two.
func (x *Explainer) judge(e Explanation) (Verdict, string) {
	f := e.Fixture
	var best *Swap
	var who string
	if len(e.Candidates) > 0 {
		best = e.Candidates[0].Swap
		who = x.words.Operator(e.Candidates[0].Operator)
	}
	switch {
	case e.Shift != "":
		return VerdictCovered, x.coveredText(e, best != nil, who)
	case x.calledOff(f):
		return VerdictCalledOff, "Called off: an exclusion keeps it from everybody."
	case f.Start < x.now:
		return VerdictBegun, x.begunText(f, best != nil, who)
	case best == nil:
		return x.judgeWithNoSwap(f)
	}
	switch {
	case best.Obstacle == ObstacleLocked:
		return VerdictLocked, fmt.Sprintf("Locked: the best swap, with %s, changes a locked shift. "+
			"A pin can make that change, which %s.", who, outcome(best))
	case best.Obstacle == ObstacleFrozen:
		return VerdictFrozen, x.frozenText(f, best, who)
	case best.Obstacle != ObstacleNone:
		return VerdictOutranked, outrankedText
	case best.pays() || f.Mandatory:
		return VerdictImprovable, "It could be covered: the search has not found the swap that gives it to " + who + "."
	}
	return VerdictNotWorthIt, fmt.Sprintf("Not worth it: the best swap, with %s, %s.", who, outcome(best))
}

const outrankedText = "Outranked: whoever took it would have to drop a pinned or mandatory fixture."

func (x *Explainer) judgeWithNoSwap(f roster.Fixture) (Verdict, string) {
	if f.Start >= x.view.Window.End {
		return VerdictFrozen, "Not planned yet: it starts after the window."
	}
	if why := x.finder.WhyNobodyCan(f, x.words.Operator); why != "" {
		return VerdictImpossible, "Nobody could: " + describe.Text(why) + "."
	}
	for _, operator := range x.operators {
		if x.finder.BesidePins(f, operator).Rule == "" {
			return VerdictImprovable, "No rule keeps it from " + x.words.Operator(operator) +
				", but no swap was found that gives it to them."
		}
	}
	return VerdictOutranked, outrankedText
}

func (x *Explainer) coveredText(e Explanation, hasSwap bool, who string) string {
	f := e.Fixture
	text := "Covered by " + x.words.Operator(e.Operator)
	if x.keptByPin(f) {
		text += ", to whom it is pinned"
	}
	if leaver, handedOver := x.leavers[f.ID]; handedOver && leaver.Operator != e.Operator {
		text += ", after a handover from " + x.words.Operator(leaver.Operator)
	}
	switch {
	case f.End <= x.now:
		return text + ". It is over."
	case f.Start < x.now && hasSwap:
		return text + ". It has begun, so only a pin hands it over. The next choice is " + who + "."
	case f.Start < x.now:
		return text + ". It has begun, and nobody else could take it over."
	case hasSwap:
		return text + ". The next choice is " + who + "."
	}
	return text + ". Nobody else could take it."
}

// begunText does not say how a fixture came to have no watcher, unless a shift shows it: it may have been dropped
// before it began, or after.
func (x *Explainer) begunText(f roster.Fixture, hasSwap bool, who string) string {
	leaver, wasWatched := x.leavers[f.ID]
	name := x.words.Operator(leaver.Operator)
	left := describe.Duration(roster.Minutes(f.End - leftAt(leaver, f.ID)))
	var text string
	switch {
	case f.End <= x.now && wasWatched:
		return fmt.Sprintf("Too late: it is over. %s left it %s before its end, and nobody took it over.", name, left)
	case f.End <= x.now:
		return "Too late: it is over, and no shift holds it."
	case wasWatched && leftAt(leaver, f.ID) > x.now:
		text = fmt.Sprintf("Unfinished: %s must leave it %s before its end, and nobody takes it over.", name, left)
	case wasWatched:
		text = fmt.Sprintf("Unfinished: %s left it %s before its end, and nobody has taken it over.", name, left)
	default:
		text = "Unwatched: it has begun, and no shift holds it."
	}
	if hasSwap {
		return text + " A pin can give the rest to " + who + "."
	}
	return text + " Nobody could take the rest."
}

func (x *Explainer) frozenText(f roster.Fixture, best *Swap, who string) string {
	switch {
	case f.Start >= x.open().End:
		return fmt.Sprintf("Not planned yet: it starts after the open days. A pin can give it to %s now.", who)
	case f.Start < x.open().Start:
		return fmt.Sprintf("Frozen: it starts in frozen time, which the search leaves alone. "+
			"A pin can give it to %s, which %s.", who, outcome(best))
	}
	return fmt.Sprintf("Frozen: the best swap, with %s, changes frozen time. A pin can make that change, which %s.",
		who, outcome(best))
}

// pinText gives the same reason as the list of what is unmet. It is empty unless f has a pin that is not met.
func (x *Explainer) pinText(f roster.Fixture) string {
	pin, pinned := x.problem.Pins[f.ID]
	if !pinned || x.keptByPin(f) || x.calledOff(f) || f.Start >= x.view.Window.End {
		return ""
	}
	why := describe.Text(x.finder.WhyPinIsUnmet(pin))
	return fmt.Sprintf(" Its pin to %s is not met: %s.", x.words.Operator(pin.Operator), why)
}
