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
		return VerdictCalledOff, "It is called off, so it needs nobody."
	case f.Start < x.now:
		return VerdictBegun, x.begunText(f, best != nil, who)
	case best == nil:
		return x.judgeWithNoSwap(f)
	}
	switch {
	case best.Obstacle == ObstacleLocked:
		return VerdictLocked, fmt.Sprintf("The best choice is %s, but that would change a locked shift. "+
			"A pin can do it, and %s.", who, outcome(best))
	case best.Obstacle == ObstacleFrozen:
		return VerdictFrozen, x.frozenText(f, best, who)
	case best.Obstacle != ObstacleNone:
		return VerdictOutranked, outrankedText
	case best.pays() || f.Mandatory:
		return VerdictImprovable, who + " could take it, but the search has not found that change. A pin can make it."
	}
	return VerdictNotWorthIt, fmt.Sprintf("It is not worth covering: the best choice is %s, and that %s.",
		who, outcome(best))
}

const outrankedText = "Whoever took it would have to drop a pinned or mandatory fixture."

func (x *Explainer) judgeWithNoSwap(f roster.Fixture) (Verdict, string) {
	if f.Start >= x.view.Window.End {
		return VerdictFrozen, "It is not planned yet, because it starts after the last day of the roster."
	}
	if why := x.finder.WhyNobodyCan(f, func(id string) string { return fmt.Sprintf("operator %q", id) }); why != "" {
		return VerdictImpossible, "Nobody can take it: " + x.plain(why) + "."
	}
	for _, c := range x.colleagues {
		if x.finder.BesidePins(f, c.id).Rule == "" {
			return VerdictImprovable, "No rule keeps it from " + x.words.Operator(c.id) +
				", but no way was found to give it to them."
		}
	}
	return VerdictOutranked, outrankedText
}

func (x *Explainer) coveredText(e Explanation, hasSwap bool, who string) string {
	f := e.Fixture
	if x.unwatched(f) {
		return x.unwatchedText(f)
	}
	text := "It is covered by " + x.words.Operator(e.Operator)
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
		return fmt.Sprintf("It is over. %s left it %s before its end, and nobody took it over.", name, left)
	case f.End <= x.now:
		return "It is over, and nobody watched it."
	case wasWatched && leftAt(leaver, f.ID) > x.now:
		text = fmt.Sprintf("%s must leave it %s before its end, and nobody takes it over.", name, left)
	case wasWatched:
		text = fmt.Sprintf("%s left it %s before its end, and nobody has taken it over.", name, left)
	default:
		text = "It has begun, and nobody is watching it."
	}
	if hasSwap {
		return text + " A pin can give the rest to " + who + "."
	}
	return text + " Nobody could take the rest."
}

func (x *Explainer) frozenText(f roster.Fixture, best *Swap, who string) string {
	switch {
	case f.Start >= x.open().End:
		return fmt.Sprintf("It is not planned yet, because it starts after the open days. "+
			"A pin can give it to %s now.", who)
	case f.Start < x.open().Start:
		return fmt.Sprintf("It starts too soon for rosterd to change the roster by itself. "+
			"A pin can give it to %s, and %s.", who, outcome(best))
	}
	return fmt.Sprintf("The best choice is %s, but that would change a frozen part of the roster. "+
		"A pin can do it, and %s.", who, outcome(best))
}

// pinText gives the same reason as the list of what is unmet. It is empty unless f has a pin that is not met.
func (x *Explainer) pinText(f roster.Fixture) string {
	pin, pinned := x.problem.Pins[f.ID]
	if !pinned || x.keptByPin(f) || x.calledOff(f) || f.Start >= x.view.Window.End {
		return ""
	}
	return " " + x.unmetPinText(roster.Unmet{Operator: pin.Operator, Reason: x.finder.WhyPinIsUnmet(pin)})
}
