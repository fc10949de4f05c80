package obstacle

import (
	"fmt"
	"math"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// inSlot names the rule that keeps f out of one slot, beside what must stay.
func (x *Finder) inSlot(f roster.Fixture, s slot, kept keep) Obstacle {
	found := Obstacle{Availability: s.shift.ID}
	held := x.items(s.shift, f.ID, kept)
	f.Span = x.remaining(f)
	asked := shiftfit.NewItem(f, x.facts.Operators[s.shift.Operator].Skills[f.Group], roster.Weights{})
	groups := s.frame.Rules.MaxParallelGroups
	switch {
	case !shiftfit.Carries(held, asked, math.MaxInt):
		return found.by(roster.RuleBandwidth, "has no bandwidth left for it")
	case !shiftfit.Carries(held, asked, groups):
		phrase := fmt.Sprintf("would watch %d groups at once, and may watch %d", groups+1, groups)
		return found.by(roster.RuleGroups, phrase)
	}
	busy := []roster.Span{f.Span}
	for _, item := range held {
		busy = append(busy, item.Span)
	}
	frame := s.frame
	frame.Others = x.neighbours(s.shift, f.ID, kept)
	if _, _, fits := shiftfit.Arrange(frame, busy); fits {
		return found
	}
	return found.by(firstBroken(frame, busy))
}

// ruleSwitches turn off the rules of hours and breaks one by one, in the order of Order.
var ruleSwitches = []struct {
	rule roster.Rule
	off  func(*shiftfit.Frame)
}{
	{roster.RuleBreak, withoutBreaks},
	{roster.RuleLongBreak, func(f *shiftfit.Frame) { f.Rules.LongBreakAfter, f.Rules.LongBreakTotal = 0, 0 }},
	{roster.RuleStretch, func(f *shiftfit.Frame) { f.Rules.MaxStretch = 0 }},
	{roster.RuleRest, func(f *shiftfit.Frame) { f.Others = nil }},
	{roster.RuleDay, func(f *shiftfit.Frame) { f.Rules.MaxDay = 0 }},
	{roster.RuleWeek, func(f *shiftfit.Frame) { f.Rules.MaxWeek = 0 }},
	{roster.RuleWeeklyRest, func(f *shiftfit.Frame) { f.Rules.WeeklyRest = 0 }},
	{roster.RuleDaysInARow, func(f *shiftfit.Frame) { f.Rules.MaxConsecutiveDays = 0 }},
}

// withoutBreaks still has the shift last as long as the breaks that have begun.
func withoutBreaks(frame *shiftfit.Frame) {
	for _, part := range frame.Breaks {
		if part.Start < frame.BreaksFrom {
			frame.EarliestEnd = max(frame.EarliestEnd, part.End)
		}
	}
	frame.Rules.BreakTotal = 0
	frame.Breaks = nil
}

// firstBroken is for a frame that holds no shift around the busy spans. It turns the rules off from the last to the
// first, until a shift fits. The rule turned off last is then the first that no hours get past, and the shift that
// fits without it gives the figures.
func firstBroken(frame shiftfit.Frame, busy []roster.Span) (roster.Rule, string) {
	relaxed := frame
	for _, step := range slices.Backward(ruleSwitches) {
		rules, others := relaxed.Rules, len(relaxed.Others)
		step.off(&relaxed)
		if relaxed.Rules == rules && len(relaxed.Others) == others && step.rule != roster.RuleBreak {
			continue // it was off already
		}
		if span, breaks, fits := shiftfit.Arrange(relaxed, busy); fits {
			shift := roster.Shift{Span: span, Breaks: breaks, Away: frame.AwayIn(span)}
			return inWords(step.rule, frame, shift)
		}
	}
	return roster.RuleLength, lengthPhrase(frame, busy)
}

// inWords says how a shift that keeps every earlier rule breaks this one.
func inWords(rule roster.Rule, frame shiftfit.Frame, shift roster.Shift) (roster.Rule, string) {
	const noRoom = "would have no room for the %d minutes of breaks that the shift needs"
	begun := slices.ContainsFunc(frame.Breaks, func(part roster.Span) bool { return part.Start < frame.Now })
	switch {
	case rule == roster.RuleBreak && begun:
		return rule, "would have no room for their breaks, with the preparation after them"
	case rule == roster.RuleBreak:
		return rule, fmt.Sprintf(noRoom, frame.Rules.BreakTotal)
	case rule == roster.RuleLongBreak:
		return rule, fmt.Sprintf(noRoom, frame.Rules.LongBreakTotal)
	case rule == roster.RuleStretch:
		return rule, fmt.Sprintf("would work for over %s without a break", hours(frame.Rules.MaxStretch))
	}
	breaches := frame.Breaches(shift)
	if len(breaches) == 0 {
		return rule, fmt.Sprintf("would break the %s rule", rule)
	}
	// A rule across shifts that has no switch goes off with the other shifts, and is then the first breach.
	breach := breaches[max(0, slices.IndexFunc(breaches, func(b shiftfit.Breach) bool { return b.Rule == rule }))]
	return breach.Rule, breach.String()
}

func hours(m roster.Minutes) string { return shiftfit.InHours(int(m)) }

func lengthPhrase(frame shiftfit.Frame, busy []roster.Span) string {
	needed := roster.Span{Start: frame.LatestStart, End: frame.EarliestEnd}
	for _, span := range busy {
		needed = roster.Span{Start: min(needed.Start, span.Start), End: max(needed.End, span.End)}
	}
	if needed.Length() > frame.Rules.MaxShift {
		return fmt.Sprintf("would need a shift of %s, and may work one of %s",
			hours(needed.Length()), hours(frame.Rules.MaxShift))
	}
	return fmt.Sprintf("is not free for the %s that a shift must last", hours(frame.Rules.MinShift))
}
