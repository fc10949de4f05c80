package explain

import (
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// Which fixtures give way to which.
const (
	rankOrdinary = iota
	rankMandatory
	rankPinned
	rankAsked // the fixture in question
	rankFixed // begun, or in frozen time
)

// future is the time that a pin may change. The search may change only the window's open time.
func (x *Explainer) future() roster.Span { return roster.Span{Start: x.now, End: roster.Always().End} }

func (x *Explainer) open() roster.Span {
	return roster.Span{Start: max(x.now, x.view.Window.Open.Start), End: x.view.Window.Open.End}
}

// frame is what the availability's shift may become where only the free time may change.
// It reports false for a shift that lies wholly outside that time.
func (x *Explainer) frame(a roster.Availability, free roster.Span) (shiftfit.Frame, bool) {
	rules, known := x.problem.RulesOf(a)
	shift, worked := x.shifts[a.ID]
	frame := shiftfit.Frame{Rules: rules, Hours: shift.Span, Breaks: shift.Breaks, BreaksFrom: free.Start}
	if worked && shift.Start < free.Start {
		frame.Within = roster.Span{Start: shift.Start, End: a.End}
		frame.LatestStart, frame.EarliestEnd = shift.Start, free.Start
		if shift.Start < x.now {
			frame.Rules.MinShift = 0
		}
		return frame, known && shift.End >= free.Start && shift.End > x.now
	}
	frame.Within = roster.Span{Start: max(a.Start, free.Start), End: a.End}
	frame.LatestStart = min(a.End, free.End-1)
	return frame, known && (!worked || shift.Start < free.End)
}

func narrowed(frame shiftfit.Frame, to roster.Span) shiftfit.Frame {
	frame.Within = roster.Span{Start: max(frame.Within.Start, to.Start), End: min(frame.Within.End, to.End)}
	frame.LatestStart = min(frame.LatestStart, frame.Within.End)
	return frame
}

// items are the shift's fixtures that have not ended.
func (x *Explainer) items(shift roster.Shift, free roster.Span) []shiftfit.Item {
	items := make([]shiftfit.Item, 0, len(shift.Fixtures)+1)
	for _, held := range shift.Fixtures {
		f, known := x.problem.Fixtures[held.ID]
		if !known || held.End <= x.now {
			continue
		}
		item := shiftfit.NewItem(f, x.problem.Operators[shift.Operator].Skills[f.Group], x.view.Weights)
		switch {
		case !free.Has(f.Start):
			item.Rank = rankFixed
		case x.problem.Pins[f.ID].Operator == shift.Operator:
			item.Rank = rankPinned
		case f.Mandatory:
			item.Rank = rankMandatory
		}
		items = append(items, item)
	}
	return items
}

// refit is the availability's shift with as much of the items as the frame holds.
// It reports false where one that must stay does not fit.
func (x *Explainer) refit(a roster.Availability, frame shiftfit.Frame, items []shiftfit.Item) (roster.Shift, []shiftfit.Item, bool) {
	fitted, ok := fit(frame, items)
	if !ok || slices.ContainsFunc(fitted.Dropped, func(item shiftfit.Item) bool { return item.Rank >= rankAsked }) {
		return roster.Shift{}, nil, false
	}
	shift := roster.Shift{ID: a.ID, Operator: a.Operator, Span: fitted.Hours, Breaks: fitted.Breaks}
	for _, held := range x.shifts[a.ID].Fixtures {
		if held.End <= x.now {
			shift.Fixtures = append(shift.Fixtures, held)
		}
	}
	for _, item := range fitted.Kept {
		shift.Fixtures = append(shift.Fixtures, item.Assignment)
	}
	return shift.Clone(), fitted.Dropped, true
}

// fit is shiftfit.Fit with two short cuts that leave it less to search. What cannot share a shift with the
// fixture in question goes first. Then, where settling the clashes at its own time is enough, nothing else is tried.
func fit(frame shiftfit.Frame, items []shiftfit.Item) (shiftfit.Fitted, bool) {
	at := slices.IndexFunc(items, func(item shiftfit.Item) bool { return item.Rank == rankAsked })
	if at < 0 {
		return shiftfit.Fit(frame, items)
	}
	asked := items[at]
	if !arranges(frame, items[at:at+1]) {
		return shiftfit.Fitted{}, false
	}
	var beside, apart, hopeless []shiftfit.Item
	for i, item := range items {
		shares := i == at || shiftfit.Carries(items[at:at+1], item, frame.Rules.MaxParallelGroups) && arranges(frame, []shiftfit.Item{asked, item})
		switch {
		case !shares:
			hopeless = append(hopeless, item)
		case item.Overlaps(asked.Span):
			beside = append(beside, item)
		default:
			apart = append(apart, item)
		}
	}
	fitted, ok := shiftfit.Fit(frame, beside)
	fitted.Kept = append(fitted.Kept, apart...)
	if ok {
		fitted.Hours, fitted.Breaks, ok = shiftfit.Arrange(frame, spans(fitted.Kept))
	}
	if !ok {
		fitted, ok = shiftfit.Fit(frame, append(beside, apart...))
	}
	fitted.Dropped = append(fitted.Dropped, hopeless...)
	return fitted, ok
}
