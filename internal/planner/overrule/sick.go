package overrule

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

const (
	absencePrefix = idPrefix + "absence-"

	day roster.Minutes = 24 * 60
)

// Sick sends an absence, which outranks every availability that is sent before or after it. The past stays as it is.
func (p Planner) Sick(operator string, period Period, reason string) (Order, error) {
	words := p.Words()
	found, err := explain.FindOperator(words, operator)
	if err != nil {
		return Order{}, err
	}
	span, err := p.comingPart(found.ID, period)
	if err != nil {
		return Order{}, err
	}
	if period.FromDayStart && period.Start > roster.Floor(p.Now) {
		// The night shift before the first day off belongs to the day on which it starts.
		span.Start = min(p.endOfNightShift(found.ID, period.Start), span.End-1)
	}
	name := words.Operator(found.ID)
	for _, sent := range p.sentAbsences(found.ID) {
		if sent.Covers(span) {
			return Order{}, Moot(fmt.Sprintf("%s is already absent %s", name, words.Span(sent.Span)))
		}
	}
	absence := roster.Absence{ID: absencePrefix + randomID(), Operator: found.ID, Span: span, Reason: reason}
	order := Order{Title: name + " is " + describe.Absence(p.View.Problem, absence), operator: found.ID}
	p.put(&order, "sick", absence, "%s is absent %s", name, words.Span(span))
	p.unpinTakenOver(&order, absence)
	return order, nil
}

// unpinTakenOver removes the pins by which a cover or a swap gave the operator work in the time of an absence. They
// have done their job, and would only be listed as unmet.
func (p Planner) unpinTakenOver(order *Order, absence roster.Absence) {
	var ids []string
	for _, a := range p.sentAvailabilities(idPrefix) {
		if a.Operator != absence.Operator {
			continue
		}
		for _, f := range p.pinnedIn(a) {
			if f.Overlaps(absence.Span) && !slices.Contains(ids, f.ID) {
				ids = append(ids, f.ID)
				p.remove(order, "sick", roster.Pin{ID: f.ID}.Key(), "")
			}
		}
	}
	if len(ids) > 0 {
		order.Lines = append(order.Lines, "unpin "+describe.Count(len(ids), "fixture")+" from a cover or swap")
	}
}

// UndoSick takes a period out of the absences that Sick sent. With no period it takes back all that are not over.
// Whoever was brought in for that time hands the work back, unless keepCover is set.
func (p Planner) UndoSick(operator string, period *Period, keepCover bool) (Order, error) {
	words := p.Words()
	found, err := explain.FindOperator(words, operator)
	if err != nil {
		return Order{}, err
	}
	back := roster.Span{Start: roster.Floor(p.Now), End: roster.Always().End}
	if period != nil {
		back, err = p.comingPart(found.ID, *period)
		if err != nil {
			return Order{}, err
		}
	}
	order := Order{Title: words.Operator(found.ID) + " is back", operator: found.ID}
	for _, absence := range p.sentAbsences(found.ID) {
		part := back
		if period != nil && period.FromDayStart && absence.Start < period.Start {
			// The night before the first day back belongs to the last day off.
			part.Start = max(part.Start, p.endOfNight(found.ID, period.Start))
		}
		if part.Length() > 0 && absence.Overlaps(part) {
			p.takeBack(&order, absence, part)
		}
	}
	if len(order.Events) == 0 {
		return Order{}, p.nothingToUndo(found.ID, back)
	}
	return p.welcomeBack(order, back, keepCover)
}

// takeBack leaves of an absence what is still to come on either side of a span.
func (p Planner) takeBack(order *Order, absence roster.Absence, back roster.Span) {
	words := p.Words()
	name := words.Operator(absence.Operator)
	before, after := absence, absence
	before.End = back.Start
	after.Start = back.End
	keepsBefore := before.End > max(before.Start, roster.Floor(p.Now))
	keepsAfter := after.Length() > 0
	switch {
	case keepsBefore && keepsAfter:
		// The new part goes first, so that the daemon never sees its hours free.
		after.ID = absencePrefix + randomID()
		p.put(order, "undo", after, "%s is still absent %s", name, words.Span(after.Span))
		p.put(order, "undo", before, "%s is also still absent %s", name, words.Span(before.Span))
	case keepsBefore:
		p.put(order, "undo", before, "%s is now absent only %s", name, words.Span(before.Span))
	case keepsAfter:
		p.put(order, "undo", after, "%s is now absent only %s", name, words.Span(after.Span))
	default:
		p.remove(order, "undo", absence.Key(), "take back %s's absence %s", name, words.Span(absence.Span))
	}
}

func (p Planner) nothingToUndo(operator string, back roster.Span) Moot {
	words := p.Words()
	text := words.Operator(operator) + " has no absence from rosterd sick to take back"
	if back.End != roster.Always().End {
		text += " in " + words.Span(back)
	}
	for _, other := range p.absences(operator) {
		if other.Overlaps(back) && !strings.HasPrefix(other.ID, absencePrefix) {
			return Moot(fmt.Sprintf("%s. The absence %s (%q) came from elsewhere, so change it there",
				text, words.Span(other.Span), other.ID))
		}
	}
	return Moot(text)
}

// comingPart is the period from now on, with the night that belongs to its last day.
func (p Planner) comingPart(operator string, period Period) (roster.Span, error) {
	span := period.Span
	if period.UntilDayEnd {
		span.End = p.endOfNight(operator, span.End)
	}
	if span.End <= roster.Floor(p.Now) {
		return span, Moot(p.Words().Span(span) + " is over, and the past is fixed")
	}
	span.Start = max(span.Start, roster.Floor(p.Now))
	return span, nil
}

// endOfNight is when the operator's work of the day that ends at this midnight is over, since a night belongs to the
// day on which it starts. That is the end of a shift that runs past midnight, or of an availability that does, unless
// it is over a day long. An availability's night stops where one of the next day begins.
func (p Planner) endOfNight(operator string, midnight roster.Minute) roster.Minute {
	end, nextDay := midnight, roster.Always().End
	for _, a := range slices.AppendSeq(slices.Clone(p.View.Later), maps.Values(p.View.Problem.Availabilities)) {
		switch {
		case a.Operator != operator:
		case a.Start >= midnight:
			nextDay = min(nextDay, a.Start)
		case a.Length() <= day:
			end = max(end, a.End)
		}
	}
	return max(min(end, nextDay), p.endOfNightShift(operator, midnight))
}

// endOfNightShift is the end of the operator's shift that runs past this midnight, or else the midnight.
func (p Planner) endOfNightShift(operator string, midnight roster.Minute) roster.Minute {
	end := midnight
	for _, shift := range p.View.Shifts {
		if shift.Operator == operator && shift.Start < midnight {
			end = max(end, shift.End)
		}
	}
	return end
}

// absences are the operator's that are not over, in order of start.
func (p Planner) absences(operator string) []roster.Absence {
	var own []roster.Absence
	for _, absence := range p.View.Problem.Absences {
		if absence.Operator == operator && absence.End > roster.Floor(p.Now) {
			own = append(own, absence)
		}
	}
	slices.SortFunc(own, func(a, b roster.Absence) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.ID, b.ID))
	})
	return own
}

func (p Planner) sentAbsences(operator string) []roster.Absence {
	return slices.DeleteFunc(p.absences(operator), func(absence roster.Absence) bool {
		return !strings.HasPrefix(absence.ID, absencePrefix)
	})
}
