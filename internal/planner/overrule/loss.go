package overrule

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

// loss is a shift that was called off or cut, with the fixtures that it lost and that are not over.
type loss struct {
	roster.Shift
	uncovered, taken []roster.Fixture
}

// losses are the operator's, in order of time.
func (p Planner) losses(operator string) []loss {
	uncovered := map[string]bool{}
	for _, f := range explain.StandingAt(p.View, p.Now).Uncovered() {
		uncovered[f.ID] = true
	}
	watcher := watchers(p.View.Shifts)
	var losses []loss
	for _, recorded := range p.View.Losses {
		if recorded.Shift.Operator != operator {
			continue
		}
		lost := loss{Shift: recorded.Shift}
		for _, held := range lost.Fixtures {
			switch f := p.View.Problem.Fixtures[held.ID]; {
			case f.End <= p.minute() || !f.Overlaps(lost.Span):
				// It is over, cancelled, or moved to another time.
			case uncovered[f.ID]:
				lost.uncovered = append(lost.uncovered, f)
			case watcher[f.ID] != "" && watcher[f.ID] != operator:
				lost.taken = append(lost.taken, f)
			}
		}
		if len(lost.uncovered)+len(lost.taken) > 0 {
			losses = append(losses, lost)
		}
	}
	slices.SortFunc(losses, func(a, b loss) int { return cmp.Compare(a.Start, b.Start) })
	return losses
}

// findLoss gives the first on the day that still needs cover, or else the first.
func (p Planner) findLoss(operator string, day roster.Span) (loss, error) {
	losses := slices.DeleteFunc(p.losses(operator), func(lost loss) bool { return !p.isOn(day, lost.Shift) })
	if len(losses) == 0 {
		words, when := p.Words(), ""
		if day != roster.Always() {
			when = " on " + words.Day(day.Start)
		}
		return loss{}, Moot(fmt.Sprintf("%s has lost no fixture%s that is still to be watched, so there is nothing to "+
			"cover. Report a sick call first", words.Operator(operator), when))
	}
	return losses[max(0, slices.IndexFunc(losses, func(lost loss) bool { return len(lost.uncovered) > 0 }))], nil
}

// isOn reports whether a shift starts on the day. Last night's shift counts as today's while it runs.
func (p Planner) isOn(day roster.Span, shift roster.Shift) bool {
	return day.Has(shift.Start) || day.Has(p.minute()) && shift.Has(p.minute())
}

func (p Planner) lossText(lost loss) string {
	text := fmt.Sprintf("%s has lost %s still to be watched.",
		p.shiftText(lost.Shift), describe.Count(len(lost.uncovered)+len(lost.taken), "fixture"))
	switch {
	case len(lost.uncovered) == 0:
		return text + " Colleagues have taken all of that."
	case len(lost.taken) == 0:
		text += " Nobody has taken any."
	default:
		text += fmt.Sprintf(" Colleagues have taken %d, which leaves %d.", len(lost.taken), len(lost.uncovered))
	}
	for _, shown := range explain.StandingAt(p.View, p.Now).LostShifts() {
		if shown.Shift == lost.ID && shown.Operator == lost.Operator && len(shown.LostAgain) > 0 {
			text += " That includes " + describe.Count(len(shown.LostAgain), "fixture") +
				" that a colleague took over and then lost too."
		}
	}
	return text
}
