package obstacle

import (
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// slot is a shift that is not over, or an availability that could hold a new one, whose shift has no hours.
type slot struct {
	shift roster.Shift
	// frame is what the facts and the past leave to the shift. It has none of the operator's other shifts.
	frame shiftfit.Frame
}

func (x *Finder) slotsOf(operator string) []slot {
	if _, known := x.facts.RulesFor(operator); !known {
		return nil
	}
	presence := x.presences[operator]
	var slots []slot
	taken := map[string]bool{}
	for _, shift := range x.shifts[operator] {
		taken[shift.ID] = true
		a, found := presence.AvailabilityOf(shift)
		if found && shift.End > x.when.Now {
			taken[a.ID] = true
			slots = append(slots, slot{shift, x.frameOf(shift, a)})
		}
	}
	for _, a := range presence.Availabilities {
		if !taken[a.ID] && a.End > x.when.Now {
			empty := roster.Shift{ID: a.ID, Operator: operator}
			slots = append(slots, slot{empty, x.frameOf(empty, a)})
		}
	}
	return slots
}

// frameOf lets a shift start anywhere in its availability, and run on into those that touch it. One that is under
// way keeps its start, and the breaks and time away that it has had.
func (x *Finder) frameOf(shift roster.Shift, a roster.Availability) shiftfit.Frame {
	now, presence := x.when.Now, x.presences[shift.Operator]
	rules, _ := x.facts.RulesOf(a)
	frame := shiftfit.Frame{
		Rules:       rules,
		Within:      roster.Span{Start: max(a.Start, now), End: max(a.End, shift.End)},
		LatestStart: max(a.End-1, shift.Start),
		Hours:       shift.Span,
		Breaks:      shift.Breaks,
		BreaksFrom:  now,
		Zone:        x.facts.ZoneOf(shift.Operator),
		Now:         now,
	}
	for _, offered := range presence.Offered {
		if offered.Has(frame.Within.End - 1) {
			frame.Within.End = offered.End
		}
	}
	toCome := roster.Spans{frame.Within}
	if x.underWay(shift) {
		frame.Within.Start = shift.Start
		frame.LatestStart = shift.Start
		frame.EarliestEnd = now
		frame.Rules.MinShift = 0
		toCome[0].Start = now
	}
	past := roster.Union(shift.Away).Within(roster.Span{End: now})
	frame.Away = roster.Union(slices.Concat(past, toCome.Less(presence.Present)))
	return frame
}

func (x *Finder) underWay(shift roster.Shift) bool {
	return shift.Span != roster.Span{} && shift.Start < x.when.Now
}

// keep says what of an operator's work from now on must stay. Its zero value keeps nothing.
type keep struct {
	fixture func(shift roster.Shift, f roster.Fixture) bool
	// shift names those that stay as they are even with no fixture to keep.
	shift func(roster.Shift) bool
	// closed names those that may not take the fixture in question either.
	closed func(roster.Shift) bool
}

var keepAll = keep{
	fixture: func(roster.Shift, roster.Fixture) bool { return true },
	shift:   func(roster.Shift) bool { return true },
}

// items are the shift's fixtures that must stay and have not ended, other than the one in question.
func (x *Finder) items(shift roster.Shift, asked string, kept keep) []shiftfit.Item {
	if kept.fixture == nil {
		return nil
	}
	items := make([]shiftfit.Item, 0, len(shift.Fixtures)+1)
	skills := x.facts.Operators[shift.Operator].Skills
	for _, held := range shift.Fixtures {
		f, known := x.facts.Fixtures[held.ID]
		if !known || f.ID == asked || !held.Bare() && held.Watched().End <= x.when.Now || !kept.fixture(shift, f) {
			continue
		}
		held.Span = f.Span
		f.Span = held.Watched()
		f.Span = x.remaining(f)
		items = append(items, shiftfit.NewItem(f, skills[f.Group], roster.Weights{}))
	}
	return items
}

// neighbours are the operator's other shifts as far as they must stay: whole where they hold something that is kept,
// and else only what has been worked.
func (x *Finder) neighbours(own roster.Shift, asked string, kept keep) []shiftfit.Neighbour {
	var others []shiftfit.Neighbour
	for _, shift := range x.shifts[own.Operator] {
		switch {
		case shift.ID == own.ID:
			continue
		case shift.End <= x.when.Now || kept.shift != nil && kept.shift(shift) || len(x.items(shift, asked, kept)) > 0:
		case x.underWay(shift):
			shift.End = x.when.Now
			shift.Breaks = roster.Union(shift.Breaks).Within(shift.Span)
			shift.Away = roster.Union(shift.Away).Within(shift.Span)
		default:
			continue
		}
		a, _ := x.presences[shift.Operator].AvailabilityOf(shift)
		a.Operator = shift.Operator
		rules, _ := x.facts.RulesOf(a)
		others = append(others, shiftfit.Neighbour{Shift: shift, Rest: rules.Rest})
	}
	return others
}
